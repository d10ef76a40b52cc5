"""Meridians and parallels, labelled where they meet the map's lower and left edges."""

import numpy as np
import shapely
from matplotlib.axes import Axes

from pandalus.figures.maps.frame import Frame

STEPS_MIN = (0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1200, 1800)
LABEL_GAP = 0.12  # between labels, as a share of the map's longer side


def degree_label(degrees: float, hemispheres: str) -> str:
    """A longitude (``"EW"``) or latitude (``"NS"``) in degrees and, if it has any, minutes.

    >>> degree_label(190, "EW"), degree_label(-68.5, "NS"), degree_label(-180, "EW")
    ('170°W', '68°30′S', '180°')
    """
    signed = (degrees + 180) % 360 - 180
    whole, minutes = divmod(round(abs(signed) * 60, 2), 60)
    side = "" if whole in (0, 180) and not minutes else hemispheres[int(signed < 0)]
    return (
        f"{whole:.0f}°" + (f"{'0' if minutes < 10 else ''}{minutes:g}′" if minutes else "") + side
    )


def draw_graticule(axes: Axes, frame: Frame) -> None:
    """Draw and label the lines."""
    west, south, east, north = frame.window
    lats, lons = np.linspace(south, north, 60), np.linspace(west, east, 180)
    longer = max(frame.width_km, frame.height_km)
    meridians = {
        degree_label(lon, "EW"): _line(axes, frame, lon, lats)
        for lon in _round_values(west, east, 11 * frame.width_km / longer)
    }
    parallels = {
        degree_label(lat, "NS"): _line(axes, frame, lons, lat)
        for lat in _round_values(south, north, 9 * frame.height_km / longer)
        if abs(lat) < 90
    }
    left, bottom, right, top = frame.box.bounds
    lower = shapely.LineString([(left, bottom), (right, bottom)])
    side = shapely.LineString([(left, bottom), (left, top)])
    axes.set_xticks(*_ticks(meridians, lower, 0, LABEL_GAP * longer))
    axes.set_yticks(*_ticks(parallels, side, 1, LABEL_GAP * longer / 3))
    if east - west > 120:
        _label_rings(axes, frame, {k: v for k, v in parallels.items() if not v.intersects(side)})


def _round_values(low: float, high: float, most: float) -> np.ndarray:
    step = next((s for s in STEPS_MIN if 60 * (high - low) / s <= most), STEPS_MIN[-1]) / 60
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)


def _line(
    axes: Axes, frame: Frame, lon: float | np.ndarray, lat: float | np.ndarray
) -> shapely.LineString:
    points = np.column_stack(frame.xy(lon, lat))
    line = shapely.LineString(points[np.isfinite(points).all(axis=1)]).simplify(frame.grain_km / 4)
    axes.plot(*line.xy, color="#c4ccd2", linewidth=0.4, linestyle="-", marker="", zorder=0.6)
    return line


def _ticks(
    lines: dict[str, shapely.LineString], edge: shapely.LineString, along: int, gap_km: float
) -> tuple[list[float], list[str]]:
    """Where lines cross an edge, and their labels, less those that would crowd another."""
    crossings = sorted(
        (place, label)
        for label, line in lines.items()
        for place in shapely.get_coordinates(line.intersection(edge))[:, along]
    )
    kept: dict[float, str] = {}
    for place, label in crossings:
        if place - max(kept, default=-np.inf) >= gap_km:
            kept[place] = label
    return list(kept), list(kept.values())


def _label_rings(axes: Axes, frame: Frame, parallels: dict[str, shapely.LineString]) -> None:
    """Near a pole, parallels close on themselves: label them on the central meridian."""
    middle = shapely.LineString([(0, -frame.height_km * 0.47), (0, frame.height_km * 0.47)])
    for label, line in parallels.items():
        for x, y in shapely.get_coordinates(line.intersection(middle))[:1]:
            axes.text(x, y, label, fontsize=7, color="#555555", ha="center", va="bottom")
