"""A plot of each mixture, laid out by region and year: Figure 9 of the survey paper."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure
from pandalus.report.numbers import year_span
from pandalus.report.sections.sizes import common
from pandalus.report.sections.sizes.bars import classes_per_bar
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import Stock

YEARS, REGIONS = 8, 6  # on one page
BARS = "#cfcfcf"
UNIDENTIFIED = {
    "none": "none in range",
    "ambiguous": "several in range",
    "not_converged": "not converged",
    "too_few": "too few measured",
    "unsexed": "not sexed",
}
STATUS = UNIDENTIFIED | {"ok": "identified", "no_catch": "no catch", "unsampled": "not surveyed"}
FLAWED = {
    "borrowed_lengths": "lengths mostly borrowed",
    "unrecorded": "catches missing",
    **{f"doubtful_{what}": f"{what} in doubt" for what in ("catches", "hauls", "sizes")},
}
STATUS |= FLAWED


def blocks(stock: Stock, age2: pd.DataFrame) -> list[Block]:
    """One figure for each page of years and regions."""
    classes, parts = (common.rows_of(stock, f"age2_{name}") for name in ("classes", "components"))
    if parts.empty:
        return []
    fits = age2[age2["region"] != "total"].set_index(["year", "region"]).sort_index()
    years, regions = (sorted(fits.index.unique(level)) for level in ("year", "region"))
    found: list[Block] = []
    for these in pages(years, YEARS if len(regions) > 1 else 3 * YEARS):
        for those in pages(regions, REGIONS):
            caption = (
                f"the modal analyses of {year_span(these)}{', by region' * (len(regions) > 1)}. "
                "Each panel is scaled to its own peak; its figure is the share of age 2."
            )
            name = stock.name(f"age2_mixtures_{len(found) + 1}")
            draw = partial(_page, fits, classes, parts, these, those)
            found.append(Figure(name, stock.title(caption), draw))
    return found


def pages(items: list, most: int) -> list[list]:
    """Runs of near-equal length.

    >>> pages([1, 2, 3, 4, 5], 4)
    [[1, 2, 3], [4, 5]]
    """
    return [page.tolist() for page in np.array_split(np.array(items), -(-len(items) // most))]


def _page(
    fits: pd.DataFrame,
    classes: pd.DataFrame,
    parts: pd.DataFrame,
    years: Sequence[int],
    regions: Sequence[str],
) -> Drawing:
    places = [(year, region) for year in years for region in regions]
    lone = len(regions) == 1 or len(years) == 1
    columns = 3 if lone else len(regions)
    rows = -(-len(places) // columns)
    height = {1: 2.6, 2: 1.9, 3: 1.5}.get(rows, 1.1)
    figure, panels = style.panels(len(places), columns=columns, height=height)
    bars = densities(classes[classes["year"].isin(years) & classes["region"].isin(regions)])
    curves = dict(iter(parts.groupby(["year", "region"])))
    span = classes["upper_mm"].min(), classes["lower_mm"].max()
    for position, (axes, (year, region)) in enumerate(zip(panels, places, strict=True)):
        axes.set(xlim=span, ylim=(0, 1.15), yticks=[])
        axes.grid(False)
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        if position < len(places) - columns:
            axes.set_xticks([])
        if (year, region) in bars:
            _fit(axes, *bars[year, region], curves.get((year, region), parts.iloc[:0]))
        _note(axes, fits.loc[year, region] if (year, region) in fits.index else None)
        if lone or position < columns:
            axes.set_title(str(year) if len(regions) == 1 else plots.short(region, 84 // columns))
        if not lone and position % columns == 0:
            axes.set_ylabel(str(year))
    figure.supxlabel("Length (mm)")
    key = [
        Patch(color=BARS, label="Raised numbers"),
        Patch(color=style.RED, label="Age 2"),
        Line2D([], [], color=style.BLUE, lw=0.8, label="Other components"),
        Line2D([], [], color=style.BLACK, lw=1, label="Fitted sum"),
    ]
    figure.legend(handles=key, loc="outside upper center", ncols=4)
    return figure


def densities(classes: pd.DataFrame) -> dict[Any, tuple[np.ndarray, np.ndarray]]:
    """For each year and region, the edges of bars that show no false modes, and numbers per mm."""
    closed, bars = classes.dropna(subset=["lower_mm", "upper_mm"]), {}
    for place, rows in closed.groupby(["year", "region"]):
        number, widths = rows["number"].to_numpy(), rows["upper_mm"] - rows["lower_mm"]
        per_bar = classes_per_bar([number / widths.to_numpy()])
        first = np.arange(0, len(rows), per_bar)
        top = rows["upper_mm"].iloc[-1] + widths.iloc[-1] * (-len(rows) % per_bar)
        edges = np.append(rows["lower_mm"].to_numpy()[first], top)
        bars[place] = edges, np.add.reduceat(number, first) / np.diff(edges)
    return bars


def normal(length: np.ndarray, number: Any, mean: Any, sd: Any) -> np.ndarray:
    """A component's numbers per mm at these lengths."""
    return number * np.exp(-0.5 * ((length - mean) / sd) ** 2) / (sd * np.sqrt(2 * np.pi))


def _fit(axes: Axes, edges: np.ndarray, density: np.ndarray, parts: pd.DataFrame) -> None:
    peak = density.max() or 1
    axes.stairs(density / peak, edges, fill=True, color=BARS, lw=0)
    length = np.linspace(edges[0], edges[-1], 90)
    number, mean, sd = (parts[name].to_numpy()[:, None] for name in ("number", "mean_mm", "sd_mm"))
    curves = normal(length, number, mean, sd) / peak
    for curve, age2 in zip(curves, parts["age2"], strict=True):
        if age2:
            axes.fill_between(length, curve, color=style.RED, lw=0)
        else:
            axes.plot(length, curve, color=style.BLUE, lw=0.5)
    if len(parts):
        axes.plot(length, curves.sum(axis=0), color=style.BLACK, lw=0.8)


def _note(axes: Axes, fit: pd.Series | None) -> None:
    status = "unsampled" if fit is None else fit["status"]
    text = STATUS[status]
    if fit is not None and status in ("ok", *FLAWED):
        text = f"{100 * fit['share']:.1f}%" + f"\n{text}" * (status != "ok")
    colour = style.RED if status in UNIDENTIFIED else style.BLACK
    axes.text(0.04, 0.98, text, transform=axes.transAxes, va="top", fontsize=7, color=colour)
