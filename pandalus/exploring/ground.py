"""What lies under the hauls on the map: strata, land and a graticule, on an equal-area plane."""

from dataclasses import astuple, dataclass, field

import numpy as np
import pandas as pd
import shapely
from matplotlib.ticker import MaxNLocator

from pandalus.exploring.contents import Contents
from pandalus.figures.maps import coast
from pandalus.figures.maps.frame import Array, Frame, frame_around
from pandalus.figures.maps.graticule import degree_label
from pandalus.figures.maps.shapes import Shapes, degrees_on_plane, layer_on_plane, layer_positions

LIMITS = ["lon_min", "lat_min", "lon_max", "lat_max"]
SHAPE = 1.5  # width over height, about that of the map on a screen
ZOOM = 10  # outlines keep so much more detail than in print
STRAY = 5.0  # times as far from the middle as nine in ten positions are


class _Zoomable(Frame):
    @property
    def grain_km(self) -> float:
        """The smallest detail that shows after zooming in."""
        return super().grain_km / ZOOM


@dataclass(frozen=True)
class Ground:
    """``lines`` are the meridians and parallels by label. With no position, all are empty."""

    frame: Frame
    strata: dict[str, Shapes] = field(default_factory=dict)
    land: Shapes = field(default_factory=lambda: np.array([], object))
    lines: dict[str, Array] = field(default_factory=dict)
    credit: str = ""


def ground_of(contents: Contents) -> Ground:
    """The ground of the strata, stations and hauls. A stray haul lies beyond it."""
    tables = [table for table in (contents.found.tows, contents.plan) if table is not None]
    places = _without_strays(pd.concat(t[["lon", "lat"]] for t in tables).dropna().to_numpy(float))
    polygons, boxes = contents.polygons, _boxes(contents.strata)
    if polygons is not None:
        places = np.vstack([places, np.column_stack(layer_positions(polygons))])
    elif boxes:
        places = np.vstack([places, *map(shapely.get_coordinates, boxes.values())])
    if not len(places):
        return Ground(Frame(0.0, 0.0))
    lon, lat, width_km, height_km = astuple(frame_around(*places.T))
    frame = _Zoomable(lon, lat, max(width_km, SHAPE * height_km), max(height_km, width_km / SHAPE))
    if polygons is not None:
        strata = {str(name): layer_on_plane(p, frame) for name, p in polygons.groupby("stratum")}
    else:
        strata = {name: degrees_on_plane(box, frame) for name, box in boxes.items()}
    if contents.land is not None:
        return Ground(frame, strata, layer_on_plane(contents.land, frame), _graticule(frame))
    on_one_side = np.hypot(frame.width_km, frame.height_km) < 10_000
    land = coast.coast_on_plane(Frame(*astuple(frame))) if on_one_side else np.array([], object)
    return Ground(frame, strata, land, _graticule(frame), coast.CREDIT if len(land) else "")


def _without_strays(places: Array) -> Array:
    """One wrong sign should not bend the projection for all the other hauls."""
    places = places[np.abs(places[:, 1]) <= 90]
    if not len(places):
        return places
    lon, lat = np.radians(places.T)
    on_sphere = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    away = np.linalg.norm(on_sphere - np.median(on_sphere, axis=0), axis=1)
    return places[away <= STRAY * np.quantile(away, 0.9, method="lower")]


def _boxes(strata: pd.DataFrame | None) -> dict[str, Shapes]:
    """The strata that have all four limits of position."""
    if strata is None or not {"stratum", *LIMITS} <= set(strata):
        return {}
    return {
        name: np.array([shapely.box(west, south, east + 360 * (east < west), north)], object)
        for name, west, south, east, north in strata[["stratum", *LIMITS]].dropna().to_numpy()
    }


def _graticule(frame: Frame) -> dict[str, Array]:
    """Each line within the frame, from its southern or western end."""
    west, south, east, north = frame.window
    round_values = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values
    lats, lons = np.linspace(south, north, 400), np.linspace(west, east, 400)
    lines = {degree_label(lon, "EW"): frame.xy(lon, lats) for lon in round_values(west, east)}
    lines |= {degree_label(lat, "NS"): frame.xy(lons, lat) for lat in round_values(south, north)}
    within = {}
    for label, (x, y) in lines.items():
        if (inside := shapely.intersects_xy(frame.box, x, y)).any():
            within[label] = np.where(inside, [x, y], np.nan)[:, inside.argmax() :]
    return within
