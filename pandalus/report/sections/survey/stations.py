"""The map of density at the stations (the paper's Figure 1)."""

from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
from matplotlib.lines import Line2D

from pandalus.figures import style
from pandalus.figures.maps import Map, map_panel
from pandalus.project.results import Results
from pandalus.report.blocks import Block, Figure
from pandalus.report.sections.survey.stock import Stock
from schemas.wording import counted

WIDEST_PT, NARROWEST_PT = 20.0, 2.0
CATCH: dict[str, Any] = {"facecolors": style.BLUE + "66", "edgecolors": style.BLUE}
NO_CATCH: dict[str, Any] = {"marker": "x", "color": style.RED, "markersize": 3, "linestyle": "none"}


def station_blocks(stock: Stock) -> list[Block]:
    """The latest survey's map, if its hauls have positions."""
    hauls = stock.rows("haul_densities")
    hauls = hauls[hauls["year"] == stock.year]
    shown = hauls.dropna(subset=["lat", "lon", "density_t_km2"])
    if shown.empty:
        return []
    strata, land = _strata(stock), _layer(stock.results, "land")

    def draw() -> matplotlib.figure.Figure:
        figure, chart = map_panel((shown["lon"], shown["lat"]), strata=strata, land=land)
        _stations(chart, shown, stock)
        return figure

    caption = (
        f"density at {counted(len(shown), 'station')} in {stock.year}. "
        "A circle's area is in proportion to the density, down to a dot."
    )
    if left_out := len(hauls) - len(shown):
        caption += f" Not shown: {counted(left_out, 'haul')} without a position or a weight."
    if strata is not None and stock.results.about.schematic_polygons:
        caption += " The strata's outlines are schematic."
    return [Figure(stock.name("station_map"), stock.title(caption), draw)]


def _layer(results: Results, name: str) -> Any:
    return results.layer(name) if results.has_layer(name) else None


def _strata(stock: Stock) -> Any:
    """The polygons of the latest year's strata."""
    polygons, design = _layer(stock.results, "strata"), stock.results.table("design")
    if polygons is None:
        return None
    current = polygons[polygons["stratum"].isin(design["stratum"][design["year"] == stock.year])]
    return current if len(current) else None


def _stations(chart: Map, hauls: pd.DataFrame, stock: Stock) -> None:
    hauls = hauls.sort_values("density_t_km2", ascending=False)  # small circles lie on top
    density = hauls["density_t_km2"].to_numpy() / stock.density_unit.size
    (x, y), caught = chart.xy(hauls["lon"], hauls["lat"]), density > 0
    key = []
    if caught.any():
        widths = _width_pt(density[caught], density[0])
        chart.axes.scatter(x[caught], y[caught], widths**2, linewidths=0.6, zorder=3, **CATCH)
        key = [_sample(value, density[0]) for value in _round_values(density[0])]
    if not caught.all():
        look = NO_CATCH | {"markeredgewidth": 0.7, "label": "No catch", "zorder": 4}
        key += chart.axes.plot(x[~caught], y[~caught], **look)
    chart.axes.figure.legend(
        handles=key,
        title=f"Density ({stock.density_unit.name})",
        loc="outside upper center",
        ncols=len(key),
        borderpad=0.9,
        labelspacing=1.0,
        title_fontsize=8,
    )


def _width_pt(density: Any, greatest: float) -> Any:
    return np.maximum(WIDEST_PT * np.sqrt(density / greatest), NARROWEST_PT)


def _round_values(greatest: float) -> list[float]:
    """Four round densities for the key, from near the greatest down.

    >>> _round_values(33.0)
    [20.0, 10.0, 2.0, 0.5]
    """
    power = 10.0 ** int(np.floor(np.log10(greatest)))
    ladder = [digit * power / 10**step for step in range(4) for digit in (5, 2, 1)]
    fitting = [value for value in ladder if value <= greatest * (1 + 1e-9)]
    return [fitting[place] for place in (0, 1, 3, 5)]


def _sample(density: float, greatest: float) -> Line2D:
    return Line2D(
        [],
        [],
        linestyle="none",
        marker="o",
        markersize=_width_pt(density, greatest),
        markerfacecolor=CATCH["facecolors"],
        markeredgecolor=CATCH["edgecolors"],
        markeredgewidth=0.6,
        label=f"{density:,g}",
    )
