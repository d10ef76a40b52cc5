"""The plan's map, its curve of CV against stations, and the trials of designs."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from pandalus.figures import style
from pandalus.figures.maps import Map, map_panel
from pandalus.figures.maps.shapes import layer_on_plane
from pandalus.report.cruise.cruise import Cruise

LOOKS: dict[str, dict[str, Any]] = {
    "fixed": {"marker": "s", "color": style.BLUE, "linewidths": 0},
    "new": {"marker": "o", "color": style.RED, "linewidths": 0},
    "extra": {"marker": "^", "facecolors": "none", "edgecolors": style.BLACK, "linewidths": 0.4},
}
CLOSED: dict[str, Any] = {"fill": False, "hatch": "////", "color": style.PURPLE, "linewidth": 0.5}
MOST_NAMED = 80  # more names would hide one another
HALF_PAGE_IN = 3.6


def station_map(cruise: Cruise, *, small: bool = False) -> Figure:
    """The stations on the strata, for a whole page or for half a page's width."""
    stations, layers = cruise.plan.stations, cruise.layers
    base: dict[str, Any] = {"strata": layers.get("strata"), "land": layers.get("land")}
    figure, chart = map_panel((stations["lon"], stations["lat"]), height=9, **base)
    few = len(stations) <= MOST_NAMED
    _stations(chart, stations, size=(30 if few else 12) / (2 if small else 1))
    if "closed_areas" in layers:
        _closed_areas(chart, layer_on_plane(layers["closed_areas"], chart.frame))
    if small:
        height = 0.6 + 3.1 * chart.frame.height_km / chart.frame.width_km
        figure.set_size_inches(HALF_PAGE_IN, min(5.0, height))
        chart.axes.tick_params(labelsize=6)
    elif few:
        _names(chart, stations)
    look: dict[str, Any] = {"fontsize": 7} if small else {"title": cruise.title}
    figure.legend(loc="outside upper center", ncols=4, columnspacing=0.6, handletextpad=0.2, **look)
    return figure


def _stations(chart: Map, stations: pd.DataFrame, size: float) -> None:
    for kind, own in stations.groupby("kind", sort=False):
        label, look = f"{str(kind).capitalize()} ({len(own):,})", LOOKS[str(kind)]
        chart.axes.scatter(*chart.xy(own["lon"], own["lat"]), size, label=label, zorder=3, **look)


def _closed_areas(chart: Map, shapes: Any) -> None:
    rings = shapely.get_rings(shapely.orient_polygons(shapes))
    if len(rings):
        paths = [Path(shapely.get_coordinates(ring), closed=True) for ring in rings]
        chart.axes.add_patch(PathPatch(Path.make_compound_path(*paths), label="Closed", **CLOSED))


def _names(chart: Map, stations: pd.DataFrame) -> None:
    places = zip(stations["station"], *chart.xy(stations["lon"], stations["lat"]), strict=True)
    for name, x, y in places:
        chart.axes.text(x, y, f"  {name}", fontsize=6, va="center", clip_on=True, in_layout=False)


def cv_curve(cruise: Cruise) -> Figure:
    """Each species' expected CV against the number of stations, with the plan marked."""
    figure, [axes] = style.panels()
    figure.set_size_inches(HALF_PAGE_IN, 2.7 + 0.08 * len(cruise.precision))
    curve, planned = cruise.plan.curve, cruise.plan.allocation["stations"].sum()
    key = []
    for position, row in enumerate(cruise.precision.itertuples()):
        own, look = curve[curve["species"] == row.species], style.series_style(position)
        axes.plot(own["stations"], 100 * own["cv"], color=look["color"])
        axes.plot(own["stations"], 100 * own["cv_proportional"], ":", color=look["color"])
        marked = axes.plot(planned, 100 * row.cv, **look | {"linestyle": "-"})
        key.append((marked[0], row.name[:26]))
    target = axes.axhline(100 * cruise.precision["target_cv"].iloc[0], color=style.GREY, lw=0.8)
    key += [(Line2D([], [], linestyle=":", color=style.BLACK), "Proportional"), (target, "Target")]
    top = min(axes.get_ylim()[1], 200 * np.nanmax(cruise.precision[["cv", "target_cv"]]))
    axes.set(xlabel="Stations", ylabel="Expected CV (%)", ylim=(0, top))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    figure.legend(*zip(*key, strict=True), loc="outside upper center", ncols=2, fontsize=7)
    return figure


def trial_figure(designs: pd.DataFrame) -> Figure:
    """True CV, bias and coverage of each design, side by side at each number of stations."""
    figure, (cv, bias, coverage) = style.panels(3, columns=3, height=3.0, sharex=True)
    totals, groups = sorted(set(designs["stations"])), designs.groupby(["allocation", "placing"])
    for position, (names, own) in enumerate(groups):
        look = style.series_style(position) | {"linestyle": "none", "elinewidth": 0.8}
        x = own["stations"].map(totals.index) + 0.16 * (position - (len(groups) - 1) / 2)
        error = (own["coverage"] * (1 - own["coverage"]) / own["replicates"]) ** 0.5
        label = ", ".join(names).capitalize()
        cv.errorbar(x, 100 * own["true_cv"], 200 * own["true_cv_se"], label=label, **look)
        bias.errorbar(x, 100 * own["bias"], 200 * own["bias_se"], **look)
        coverage.errorbar(x, 100 * own["coverage"], 200 * error, **look)
    bias.axhline(0, color=style.GREY, lw=0.8)
    coverage.axhline(100 * designs["level"].iloc[0], color=style.GREY, lw=0.8)
    cv.set(ylabel="True CV (%)", ylim=(0, None), xlim=(-0.5, len(totals) - 0.5))
    cv.set_xticks(range(len(totals)), map(str, totals))
    bias.set(ylabel="Bias (%)", xlabel="Stations; bars are two standard errors")
    coverage.set(ylabel="Interval coverage (%)")
    style.legend_above(figure, cv, columns=2)
    return figure
