"""Biomass by region and by other groupings (the paper's Tables 3-5, and Figures 2b and 3)."""

from collections.abc import Callable

import matplotlib.figure
import pandas as pd

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Table
from pandalus.report.numbers import places, year_span
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import (
    Stock,
    by_year,
    estimated_area,
    marks_of,
    year_table,
)

MOST_PANELS = 12


def region_blocks(stock: Stock) -> list[Block]:
    """Biomass, CV and density by region and year; the regions' series and their shares."""
    if stock.groups("region")["group"].nunique() < 2:
        return []
    tables = [group_table(stock, "region", quantity) for quantity in ("biomass", "cv", "density")]
    if len(stock.total) == 1:
        return [*tables, one_year_figure(stock, "region", "biomass")]
    return [*tables, _panels(stock, "region", "biomass"), _shares(stock)]


def grouping_blocks(stock: Stock) -> list[Block]:
    """Biomass and density for each further grouping, such as inshore and offshore."""
    counts = stock.rows("biomass_groups").groupby("grouping", sort=False)["group"].nunique()
    blocks: list[Block] = []
    figure = _panels if len(stock.total) > 1 else one_year_figure
    for grouping in counts.index[(counts > 1) & (counts.index != "depth_band")]:
        blocks += [group_table(stock, grouping, "biomass"), figure(stock, grouping, "density")]
    return blocks


def group_table(stock: Stock, grouping: str, quantity: str) -> Table:
    """``biomass``, ``cv`` or ``density`` by group and year, with the whole survey last."""
    unit, density = stock.unit, stock.density_unit
    column, size, words, figures = {
        "biomass": ("biomass_t", unit.size, f"biomass ({unit.name})", 4),
        "cv": ("cv", 0.01, "error CV of the biomass (%)", 0),
        "density": ("density_t_km2", density.size, f"mean density ({density.name})", 3),
    }[quantity]
    rows, total = stock.groups(grouping), stock.total
    wide, signs = (
        pd.concat([by_year(rows, values, total.index), whole.rename("Total")], axis=1)
        for values, whole in (
            (rows[column] / size, total[column] / size),
            (marks_of(rows), marks_of(total)),
        )
    )
    decimals = places(total[column].max() / size, figures) if figures else 1
    caption = f"{words} by {_spoken(grouping)}, {year_span(total.index)}."
    if wide.isna().any(axis=None):
        caption += " A dash: not surveyed" + ", or not weighed" * bool(stock.unweighed.any())
        caption += ", or nothing caught." if quantity == "cv" else "."
    name = stock.name(f"{quantity}_{grouping}")
    return year_table(name, stock.title(caption), wide, signs, decimals)


def _spoken(grouping: str) -> str:
    return "depth (m)" if grouping == "depth_band" else grouping.replace("_", " ")


def _scale(rows: pd.DataFrame, quantity: str) -> pd.Series | float:
    """What turns a biomass into the quantity."""
    return 1.0 if quantity == "biomass" else 1 / estimated_area(rows)


def one_year_figure(stock: Stock, grouping: str, quantity: str) -> Figure:
    """The groups side by side, where there is no series to draw."""
    every = stock.groups(grouping)
    rows = every.nlargest(MOST_PANELS, "biomass_t").sort_index().reset_index(drop=True)
    unit = stock.unit if quantity == "biomass" else stock.density_unit

    def draw() -> matplotlib.figure.Figure:
        figure, (axes,) = style.panels(height=2.6)
        plots.estimates(axes, rows, _scale(rows, quantity) / unit.size, joined=False)
        labels = [plots.short(name) for name in rows["group"]]
        slanted = len(rows) * max(map(len, labels)) > 70
        axes.set_xticks(
            rows.index, labels, rotation=30 * slanted, ha="right" if slanted else "center"
        )
        axes.set(xlim=(-0.5, len(rows) - 0.5), ylabel=f"{quantity.capitalize()} ({unit.name})")
        return figure

    return _figure(stock, grouping, quantity, len(rows), draw)


def _figure(
    stock: Stock,
    grouping: str,
    quantity: str,
    shown: int,
    draw: Callable[[], matplotlib.figure.Figure],
) -> Figure:
    rows, years = stock.groups(grouping), stock.total.index
    caption = f"{quantity} by {_spoken(grouping)} with {stock.interval}s, {year_span(years)}."
    caption += " Each panel has its own scale." if len(years) > 1 else ""
    caption += plots.marker_key(rows)
    if shown < rows["group"].nunique():
        caption += f" Only the {shown} with most biomass are shown."
    return Figure(stock.name(f"{quantity}_by_{grouping}"), stock.title(caption), draw)


def _panels(stock: Stock, grouping: str, quantity: str) -> Figure:
    rows, years = stock.groups(grouping), stock.total.index
    names = plots.largest(by_year(rows, rows["biomass_t"], years), MOST_PANELS).columns
    unit = stock.unit if quantity == "biomass" else stock.density_unit
    columns = 2 if len(names) in (2, 4) else 3

    def draw() -> matplotlib.figure.Figure:
        height = 2.4 if len(names) <= columns else 1.7
        figure, panels = style.panels(len(names), columns=columns, height=height)
        for axes, name in zip(panels, names, strict=True):
            group = rows[rows["group"] == name].set_index("year").reindex(years)
            plots.estimates(axes, group, _scale(group, quantity) / unit.size)
            plots.years_on(axes, years, ticks=6 if columns == 2 else 4)
            axes.locator_params(axis="y", nbins=4)
            axes.set_title(plots.short(name))
        figure.supylabel(f"{quantity.capitalize()} ({unit.name})")
        return figure

    return _figure(stock, grouping, quantity, len(names), draw)


def _shares(stock: Stock) -> Figure:
    rows, years = stock.groups("region"), stock.total.index

    def draw() -> matplotlib.figure.Figure:
        figure, (axes,) = style.panels(height=2.7)
        plots.shares(axes, by_year(rows, rows["biomass_t"], years))
        plots.years_on(axes, years)
        plots.legend_beside(axes, "Region", reverse=True)
        axes.set_xlabel("Year")
        return figure

    caption = f"the regions' shares of the survey biomass, {year_span(years)}."
    if (stock.total["status"] == "gaps").any():
        caption += " What has no estimate has no share."
    return Figure(stock.name("region_shares"), stock.title(caption), draw)
