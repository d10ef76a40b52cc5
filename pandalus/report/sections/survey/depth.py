"""Biomass by depth, and depth against temperature (the paper's Figures 5a, 5b and 6)."""

import matplotlib.figure
import pandas as pd

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Table
from pandalus.report.numbers import year_span
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.regions import group_table, one_year_figure
from pandalus.report.sections.survey.stock import Stock, by_year, marks_of, year_table
from pandalus.report.sections.survey.temperature import survey_temperature
from survey import moving_average

FEWEST_PAIRS = 3


def depth_blocks(stock: Stock) -> list[Block]:
    """The depth bands' biomass and shares, and the depth index against temperature."""
    rows = stock.groups("depth_band")
    if rows["group"].nunique() < 2:
        return []
    tables = [group_table(stock, "depth_band", "biomass"), _share_table(stock, rows)]
    if len(stock.total) == 1:
        return [*tables, one_year_figure(stock, "depth_band", "biomass")]
    return [*tables, _bands(stock, rows), *_against_temperature(stock)]


def _share_table(stock: Stock, rows: pd.DataFrame) -> Table:
    years = stock.total.index
    shares, signs = (by_year(rows, each, years) for each in (100 * rows["share"], marks_of(rows)))
    caption = stock.title(f"shares of the biomass (%) by depth (m), {year_span(years)}.")
    return year_table(stock.name("depth_shares"), caption, shares, signs, 1)


def _bands(stock: Stock, rows: pd.DataFrame) -> Figure:
    years = stock.total.index
    biomass = by_year(rows, rows["biomass_t"] / stock.unit.size, years)

    def draw() -> matplotlib.figure.Figure:
        figure, (upper, lower) = style.panels(2, height=2.1, sharex=True)
        for position, (name, values) in enumerate(plots.named_groups(biomass).items()):
            smooth = pd.Series(moving_average(values.to_numpy(float)), years)
            look = style.series_style(position) | {"label": plots.short(name)}
            plots.smoothed(upper, values, smooth, **look)
        upper.set(ylim=(0, None), ylabel=f"Biomass ({stock.unit.name})")
        plots.shares(lower, biomass)
        plots.legend_beside(upper, "Depth (m)")
        plots.legend_beside(lower, "Depth (m)", reverse=True)
        plots.years_on(lower, years)
        lower.set_xlabel("Year")
        figure.align_ylabels()
        return figure

    caption = f"biomass by depth, and each band's share of it, {year_span(years)}."
    caption += plots.smoothing_key(len(years))
    if biomass.shape[1] > plots.MOST_SERIES:
        caption += " Only the bands with most biomass are shown singly."
    return Figure(stock.name("depth_bands"), stock.title(caption), draw)


def _against_temperature(stock: Stock) -> list[Block]:
    depth = stock.rows("distribution").set_index("year")["depth_index_m"]
    temperature = survey_temperature(stock.results)["bottom_temp_c"]
    pairs = pd.DataFrame({"temperature": temperature, "depth": depth}).dropna()
    if len(pairs) < FEWEST_PAIRS:
        return []

    def draw() -> matplotlib.figure.Figure:
        figure, (axes,) = style.panels(height=2.8)
        axes.plot(pairs["temperature"], pairs["depth"], "o")
        axes.plot(*pairs.iloc[-1], "D", color=style.RED, markersize=5)
        axes.set(xlabel="Mean bottom temperature (°C)", ylabel="Depth index (m)")
        axes.margins(0.1, 0.12)
        axes.invert_yaxis()
        plots.label_points(axes, pairs)
        return figure

    caption = (
        f"the depth index against the survey's mean bottom temperature, {year_span(pairs.index)}. "
        f"The diamond is {pairs.index[-1]}."
    )
    return [Figure(stock.name("depth_temperature"), stock.title(caption), draw)]
