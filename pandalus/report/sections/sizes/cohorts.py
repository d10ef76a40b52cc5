"""The joint fit's length frequencies, stacked by year, so that a year class can be followed."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure
from pandalus.report.numbers import year_span
from pandalus.report.sections.sizes import common, mixtures
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import Stock

YEARS, REGIONS = 22, 3  # on one page
YEAR_CLASSES = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY, style.RED)
PEAK = 0.92  # of the room between two years
SHOWN = 0.995  # of the animals; a few very long ones would squeeze the young ages together


def blocks(stock: Stock, age2: pd.DataFrame) -> list[Block]:
    """One figure for each page of the years and regions that were fitted jointly."""
    classes, parts = (common.rows_of(stock, f"age2_{name}") for name in ("classes", "components"))
    if parts.empty:
        return []
    joint = age2.loc[age2["method"] == "joint", ["year", "region"]]
    parts, classes = parts.merge(joint), classes[classes["region"].isin(joint["region"])]
    if parts.empty:
        return []
    settings = stock.results.settings("survey")["age2"]
    ranges = {
        region: settings["mean_range_by_region_mm"].get(region, settings["mean_range_mm"])
        for region in sorted(set(parts["region"]))
    }
    found: list[Block] = []
    for regions in mixtures.pages(list(ranges), REGIONS):
        for years in mixtures.pages(sorted(set(classes["year"])), YEARS):
            caption = (
                f"length frequencies of {year_span(years)}, with the fitted ages. A year class "
                "keeps its colour, and should move to the right from each year to the one below. "
                "Each year is scaled to its own peak."
            )
            name = stock.name(f"age2_cohorts_{len(found) + 1}")
            draw = partial(_page, classes, parts, years, {r: ranges[r] for r in regions})
            found.append(Figure(name, stock.title(caption), draw))
    return found


def _page(
    classes: pd.DataFrame,
    parts: pd.DataFrame,
    years: Sequence[int],
    ranges: Mapping[str, Sequence[float]],
) -> Drawing:
    height = 1.2 + 0.45 * len(years)
    figure, panels = style.panels(len(ranges), columns=REGIONS, height=height, sharey=True)
    by_length = classes.groupby("upper_mm")["number"].sum().cumsum()
    longest = by_length.index[np.searchsorted(by_length, SHOWN * by_length.iloc[-1])]
    curves = dict(iter(parts.groupby(["year", "region"])))
    for axes, (region, range_mm) in zip(panels, ranges.items(), strict=True):
        bars = mixtures.densities(classes[classes["region"] == region])
        for row, year in enumerate(years):
            if (year, region) in bars:
                _year(axes, -row, *bars[year, region], curves.get((year, region), parts.iloc[:0]))
        for length in range_mm:
            axes.axvline(length, color=style.BLACK, lw=0.6, ls=":")
        axes.set(xlim=(by_length.index[0], max(longest, range_mm[1])), ylim=(0.9 - len(years), 1))
        axes.set_yticks(0.4 - np.arange(len(years)), list(map(str, years)))
        axes.tick_params(axis="y", length=0)
        axes.grid(False)
        if parts["region"].nunique() > 1:
            axes.set_title(plots.short(region, 26))
    figure.supxlabel("Length (mm)")
    key = [
        Patch(color=mixtures.BARS, label="Raised numbers"),
        Patch(facecolor=style.BLUE, edgecolor=style.BLACK, label="Age 2 (filled)"),
        Line2D([], [], color=style.BLUE, lw=1, label="Ages 1 and 3 to 6+"),
        Line2D([], [], color=style.BLACK, lw=0.6, ls=":", label="Age-2 range"),
    ]
    figure.legend(handles=key, loc="outside upper center", ncols=4)
    return figure


def _year(
    axes: Axes, base: int, edges: np.ndarray, density: np.ndarray, ages: pd.DataFrame
) -> None:
    scale = PEAK / (density.max() or 1)
    axes.stairs(base + scale * density, edges, baseline=base, fill=True, color=mixtures.BARS, lw=0)
    for age in ages.to_dict("records"):
        length = age["mean_mm"] + age["sd_mm"] * np.linspace(-3, 3, 41)
        curve = base + scale * mixtures.normal(length, age["number"], age["mean_mm"], age["sd_mm"])
        colour = YEAR_CLASSES[(age["year"] - age["component"]) % len(YEAR_CLASSES)]
        if age["age2"]:
            axes.fill_between(
                length, base, curve, facecolor=colour, edgecolor="k", lw=0.5, alpha=0.8
            )
        elif curve.max() - base > 0.01:
            axes.plot(length, curve, color=colour, lw=0.9)
