"""Biomass by region and by other groupings (the paper's Tables 3-5, and Figures 2b and 3)."""

import matplotlib.figure
import pandas as pd

from pandalus.report import style
from pandalus.report.blocks import Block, Figure, Table
from pandalus.report.numbers import places, year_span
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import Stock, by_year, marks_of, year_table

MOST_PANELS = 12


def region_blocks(stock: Stock) -> list[Block]:
    """Biomass, CV and density by region and year; the regions' series and their shares."""
    if stock.groups("region")["group"].nunique() < 2:
        return []
    return [
        *(group_table(stock, "region", quantity) for quantity in ("biomass", "cv", "density")),
        _panels(stock, "region", "biomass"),
        _shares(stock),
    ]


def grouping_blocks(stock: Stock) -> list[Block]:
    """Biomass and density for each further grouping, such as inshore and offshore."""
    counts = stock.rows("biomass_groups").groupby("grouping", sort=False)["group"].nunique()
    blocks: list[Block] = []
    for grouping in counts.index[(counts > 1) & (counts.index != "depth_band")]:
        blocks += [group_table(stock, grouping, "biomass"), _panels(stock, grouping, "density")]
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
        caption += " A dash: not surveyed" + (", or nothing caught." if quantity == "cv" else ".")
    name = stock.name(f"{quantity}_{grouping}")
    return year_table(name, stock.title(caption), wide, signs, decimals)


def _spoken(grouping: str) -> str:
    return "depth (m)" if grouping == "depth_band" else grouping.replace("_", " ")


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
            area = (group["surveyed_area_km2"] + group["filled_area_km2"]).replace(0, float("nan"))
            plots.estimates(axes, group, (1 if quantity == "biomass" else 1 / area) / unit.size)
            plots.years_on(axes, years, ticks=6 if columns == 2 else 4)
            axes.locator_params(axis="y", nbins=4)
            axes.set_title(plots.short(name))
        figure.supylabel(f"{quantity.capitalize()} ({unit.name})")
        return figure

    caption = (
        f"{quantity} by {_spoken(grouping)} with {stock.level} intervals, {year_span(years)}. "
        f"Each panel has its own scale.{plots.marker_key(rows)}"
    )
    if len(names) < rows["group"].nunique():
        caption += f" Only the {len(names)} with most biomass are shown."
    return Figure(stock.name(f"{quantity}_by_{grouping}"), stock.title(caption), draw)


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
        caption += " What was not surveyed has no share."
    return Figure(stock.name("region_shares"), stock.title(caption), draw)
