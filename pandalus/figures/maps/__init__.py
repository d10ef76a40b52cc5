"""Base maps for any survey: land, strata, a graticule and a scale, on an equal-area plane."""

from pandalus.figures.maps.panel import Map, map_panel, map_panels

__all__ = ["Map", "map_panel", "map_panels"]
