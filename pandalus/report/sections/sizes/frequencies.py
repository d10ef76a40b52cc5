"""Length frequencies: Figures 7 and 10 of the survey paper."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing
from matplotlib.ticker import MaxNLocator

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure
from pandalus.report.numbers import count_unit, year_span
from pandalus.report.sections.sizes import bars, common
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import Stock

MOST_YEARS, MOST_AREAS, MOST_BARS = 8, 3, 90
SEXES = {
    "Males": (["male"], style.SKY),
    "Females": (["female", "primiparous", "multiparous"], style.RED),
    "Unsexed": (["unsexed"], style.GREY),
}


def blocks(stock: Stock) -> list[Block]:
    """The latest year against those before; then years by areas; then the latest by region."""
    rows = common.rows_of(stock, "sizes_frequencies")
    if rows.empty:
        return []
    rows, edges = _binned(rows)
    whole, year = rows[rows["grouping"] == "total"], rows["year"].max()
    found: list[Block] = [_against_earlier(stock, whole, edges)]
    areas = rows[rows["grouping"] == coarsest(rows)]
    areas = areas if 1 < areas["region"].nunique() <= MOST_AREAS else areas.iloc[:0]
    if whole["year"].nunique() > 1 or len(areas):
        found.append(_by_year(stock, pd.concat([areas, whole]), edges))
    regions = rows[(rows["grouping"] == "region") & (rows["year"] == year)]
    if regions["region"].nunique() > 1 and "region" not in set(areas["grouping"]):
        found.append(_by_region(stock, regions, edges))
    return found


def coarsest(rows: pd.DataFrame) -> str:
    """The grouping of strata that has the fewest groups, such as inshore and offshore."""
    counts = rows[rows["grouping"] != "total"].groupby("grouping")["region"].nunique()
    return str(counts.idxmin()) if len(counts) else "total"


def _binned(rows: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """Bars of whole steps of measuring in each year shown, and few enough to see."""
    micrometres = np.rint(1000 * rows["length_mm"].to_numpy()).astype(np.int64)
    first, span = micrometres.min(), np.ptp(micrometres)
    step = int(np.gcd.reduce(micrometres - first)) if len(set(micrometres)) > 4 else 0
    step = step or round(1000 * rows["width_mm"].iloc[0])
    shown = (rows["grouping"] == "total") & rows["year"].isin(np.unique(rows["year"])[-MOST_YEARS:])
    by_year = rows.assign(bar=(micrometres - first) // step)[shown].groupby("year")
    step *= bars.classes_per_bar(np.bincount(year["bar"], year["number"]) for _, year in by_year)
    step *= max(-(-span // (step * MOST_BARS)), 1)
    bar = (micrometres - first) // step
    return rows.assign(bar=bar), (first + step * np.arange(bar.max() + 2)) / 1000


def _heights(rows: pd.DataFrame, edges: np.ndarray) -> np.ndarray:
    return np.bincount(rows["bar"], rows["number"], len(edges) - 1)


def _stack(
    axes: Axes, rows: pd.DataFrame, edges: np.ndarray, size: float, of: pd.DataFrame
) -> None:
    """The sexes that ``of`` has, one upon another."""
    base = np.zeros(len(edges) - 1)
    for label, (sexes, colour) in SEXES.items():
        if of["sex"].isin(sexes).any():
            top = base + _heights(rows[rows["sex"].isin(sexes)], edges) / size
            axes.stairs(top, edges, baseline=base, fill=True, color=colour, label=label, lw=0)
            base = top
    axes.set_xlim(edges[0], edges[-1])


def _per(edges: np.ndarray) -> str:
    return f"per {edges[1] - edges[0]:g} mm"


def _against_earlier(stock: Stock, whole: pd.DataFrame, edges: np.ndarray) -> Figure:
    *earlier, year = sorted(set(whole["year"]))
    earlier, now = earlier[1 - MOST_YEARS :], whole[whole["year"] == year]

    def draw() -> Drawing:
        figure, (axes,) = style.panels(height=2.7)
        _stack(axes, now, edges, now["number"].sum() / 100, now)
        if earlier:
            heights = np.array([_heights(whole[whole["year"] == y], edges) for y in earlier])
            mean = 100 * (heights / heights.sum(axis=1, keepdims=True)).mean(axis=0)
            axes.stairs(mean, edges, color=style.BLACK, lw=1.1, label=f"All, {year_span(earlier)}")
        axes.set(xlabel="Length (mm)", ylabel=f"Numbers (% {_per(edges)})")
        style.legend_above(figure, axes)
        return figure

    against = f", and their mean distribution in {year_span(earlier)}" if earlier else ""
    return Figure(
        stock.name("length_distribution"), stock.title(f"lengths in {year}{against}."), draw
    )


def _by_year(stock: Stock, rows: pd.DataFrame, edges: np.ndarray) -> Figure:
    years = sorted(set(rows["year"]))[-MOST_YEARS:]
    areas, rows = list(rows["region"].unique()), rows[rows["year"].isin(years)]
    unit = count_unit(rows.groupby(["year", "region", "bar"])["number"].sum())
    places = [(year, area) for year in years for area in areas]

    def draw() -> Drawing:
        columns, share = (len(areas), "col") if len(areas) > 1 else (2, True)
        height = 1.0 if len(places) > 4 * columns else 2.3 if len(places) <= columns else 1.5
        figure, panels = style.panels(
            len(places), columns=columns, height=height, sharex=True, sharey=share
        )
        for axes, (year, area) in zip(panels, places, strict=True):
            _stack(
                axes,
                rows[(rows["year"] == year) & (rows["region"] == area)],
                edges,
                unit.size,
                rows,
            )
            axes.text(0.02, 0.96, year, transform=axes.transAxes, va="top", fontsize=8)
            if year == years[0] and len(areas) > 1:
                axes.set_title("Total" if area == "total" else plots.short(area, 20))
        return _finished(figure, panels, f"Number ({common.count_heading(unit)} {_per(edges)})")

    caption = f"length frequencies{' by area' * (len(areas) > 1)}, {year_span(years)}."
    return Figure(stock.name("length_frequencies"), stock.title(caption), draw)


def _by_region(stock: Stock, rows: pd.DataFrame, edges: np.ndarray) -> Figure:
    numbers = rows.groupby("region")["number"].sum()
    regions, unit = sorted(numbers.nlargest(12).index), count_unit(_heights(rows, edges) / 10)

    def draw() -> Drawing:
        height = 1.5 if len(regions) > 3 else 2.3
        figure, panels = style.panels(len(regions), columns=3, height=height, sharex=True)
        for axes, region in zip(panels, regions, strict=True):
            _stack(axes, rows[rows["region"] == region], edges, unit.size, rows)
            axes.set_title(plots.short(region, 24))
        return _finished(figure, panels, f"Number ({common.count_heading(unit)} {_per(edges)})")

    which = "by region" if len(regions) == len(numbers) else "in the 12 richest regions"
    caption = f"length frequencies {which} in {rows['year'].iloc[0]}. The panels' scales differ."
    return Figure(stock.name("length_frequencies_by_region"), stock.title(caption), draw)


def _finished(figure: Drawing, panels: list[Axes], label: str) -> Drawing:
    for axes in panels:
        axes.yaxis.set_major_locator(MaxNLocator(3))
        axes.set_ylim(bottom=0)
    figure.supxlabel("Length (mm)")
    figure.supylabel(label)
    style.legend_above(figure, panels[0])
    return figure
