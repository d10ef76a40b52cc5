"""The base map, on which a report's section draws its stations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from numpy.typing import ArrayLike

from pandalus.figures import style
from pandalus.figures.maps import coast
from pandalus.figures.maps.frame import Array, Frame, frame_around
from pandalus.figures.maps.graticule import draw_graticule
from pandalus.figures.maps.shapes import Shapes, layer_on_plane, layer_positions

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

LAND = {"facecolor": "#e4dfd3", "edgecolor": "#9c9684", "linewidth": 0.3, "zorder": 0.5}
STRATA = {"facecolor": "#eef5fa", "edgecolor": "#8497a6", "linewidth": 0.35, "zorder": 0.4}
LAND_BELOW = 0.55  # in the order of drawing
WIDEST_WITH_LAND_KM = 10_000  # corner to corner; a wider map may wrap round the globe


@dataclass(frozen=True)
class Map:
    """A base map's axes, whose units are km. All that it holds lies under what is added."""

    axes: Axes
    frame: Frame

    def xy(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Array, Array]:
        """Positions in degrees as coordinates of the axes; NaN where one is missing."""
        return self.frame.xy(lon, lat)


def map_panel(
    extent: tuple[ArrayLike, ArrayLike],
    *,
    strata: GeoDataFrame | None = None,
    land: GeoDataFrame | None = None,
    height: float = 7.0,
    whole_strata: bool = True,
) -> tuple[Figure, Map]:
    """A page-wide figure, at most ``height`` inches tall, that covers ``(lon, lat)``.

    It covers the strata too, unless ``whole_strata`` is false. Without a ``land`` layer, the
    coastline of the extra ``coast`` is drawn if that is installed.

    >>> figure, chart = map_panel(([179.0, -179.0], [52.0, 52.0]))
    >>> x, y = chart.xy([179.0, -179.0], [52.0, 52.0])
    >>> round(float(x[1] - x[0]))
    137
    """
    lon, lat = _positions(extent, strata if whole_strata else None)
    frame = frame_around(lon, lat)
    fitting = (style.WIDTH_IN - 0.6) * frame.height_km / frame.width_km + 0.7
    figure, [axes] = style.panels(height=min(height, fitting))
    if strata is not None:
        _draw(axes, layer_on_plane(strata, frame), STRATA)
    _draw_land([axes], frame, land)
    _draw_scale(axes, frame, *frame.xy(lon, lat))
    return figure, _framed(axes, frame)


def map_panels(
    extent: tuple[ArrayLike, ArrayLike], count: int, *, land: GeoDataFrame | None = None
) -> tuple[Figure, list[Map]]:
    """A page-wide figure of so many small maps, which all cover ``(lon, lat)``."""
    lon, lat = _positions(extent, None)
    frame = frame_around(lon, lat)
    shape = frame.height_km / frame.width_km
    columns = min(count, 2 if count <= 4 else 4 if count > 6 and shape > 1.2 else 3)
    height = min((style.WIDTH_IN - 0.6) / columns * shape, 4.5) + 0.25
    figure, panels = style.panels(count, columns=columns, height=height + 0.9 * columns / count)
    _draw_land(panels, frame, land)
    _draw_scale(panels[0], frame, *frame.xy(lon, lat))
    charts = [_framed(axes, frame) for axes in panels]
    for position, axes in enumerate(panels):
        lowest, first = position >= count - columns, position % columns == 0
        axes.tick_params(labelsize=6, length=2, labelbottom=lowest, labelleft=first)
        axes.set_xticks(axes.get_xticks()[::2], [t.get_text() for t in axes.get_xticklabels()][::2])
        axes.set_rasterization_zorder(LAND_BELOW)  # else an SVG file holds the coast many times
    return figure, charts


def _framed(axes: Axes, frame: Frame) -> Map:
    draw_graticule(axes, frame)
    left, bottom, right, top = frame.box.bounds
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.grid(False)
    axes.spines[:].set(visible=True, linewidth=0.6)
    return Map(axes, frame)


def _positions(
    extent: tuple[ArrayLike, ArrayLike], strata: GeoDataFrame | None
) -> tuple[Array, Array]:
    places = np.array([np.ravel(np.asarray(degrees, float)) for degrees in extent])
    if strata is not None:
        places = np.hstack([places, layer_positions(strata)])
    lon, lat = places[:, np.isfinite(places).all(axis=0)]
    if not len(lon):
        raise ValueError("A map needs at least one position or polygon.")
    return lon, lat


def _draw_land(panels: list[Axes], frame: Frame, land: GeoDataFrame | None) -> None:
    if np.hypot(frame.width_km, frame.height_km) > WIDEST_WITH_LAND_KM:
        return
    shapes = coast.coast_on_plane(frame) if land is None else layer_on_plane(land, frame)
    for axes in panels:
        _draw(axes, shapes, LAND)
    if land is None and len(shapes):
        place: dict[str, Any] = {"va": "bottom", "rotation": 90, "transform": axes.transAxes}
        axes.text(1.006, 0, coast.CREDIT, fontsize=6, color=style.GREY, **place)


def _draw(axes: Axes, shapes: Shapes, look: dict[str, Any]) -> None:
    """Polygons as one filled path, and lines as another, which keeps an SVG file small."""
    closed = shapely.get_dimensions(shapes) == 2
    rings = shapely.get_rings(shapely.orient_polygons(shapes[closed]))
    for lines, fill in ((rings, True), (shapes[~closed], False)):
        if len(lines):
            paths = [Path(shapely.get_coordinates(line), closed=fill) for line in lines]
            axes.add_artist(PathPatch(Path.make_compound_path(*paths), fill=fill, **look))


def _draw_scale(axes: Axes, frame: Frame, x: Array, y: Array) -> None:
    """A bar of round length, in whichever lower corner has more room."""
    power = 10 ** np.floor(np.log10(frame.width_km / 4))
    km = max(power * digit for digit in (1, 2, 5) if power * digit <= frame.width_km / 4)
    low = y < -0.3 * frame.height_km
    left, right = (np.sum(low & (side * x > 0.15 * frame.width_km)) for side in (-1, 1))
    bar = AnchoredSizeBar(
        axes.transData,
        km,
        f"{km:,g} km",
        "lower left" if left <= right else "lower right",
        borderpad=0.6,
        sep=3,
        frameon=False,
        size_vertical=4 * frame.grain_km,
        fontproperties=FontProperties(size=8),
    )
    axes.add_artist(bar)
