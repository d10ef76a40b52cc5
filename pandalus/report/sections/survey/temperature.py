"""Bottom temperature (the paper's Figure 14)."""

import matplotlib.figure
import pandas as pd

from pandalus.figures import style
from pandalus.project.results import Results
from pandalus.report.blocks import Block, Figure, Paragraph, Section, Table
from pandalus.report.numbers import Unit, percent, year_span
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import UNREAD, by_year, year_table
from pandalus.report.sentences import summarise

TITLE = "Bottom temperature"
GROUPINGS = {"region": "Region", "depth_band": "Depth (m)"}


def survey_temperature(results: Results) -> pd.DataFrame:
    """The whole survey's rows, by year."""
    table = results.table("temperature")
    return table[table["grouping"] == "total"].set_index("year").sort_index()


def temperature_section(results: Results) -> Section:
    """The area-weighted means of the whole survey, its regions and its depth bands."""
    if not results.has("temperature") or results.table("temperature").empty:
        return Section(TITLE, [])
    total, table = survey_temperature(results), results.table("temperature")
    groups = {
        name: table[table["grouping"] == name].rename(columns={name: "group"})
        for name in GROUPINGS
        if table[name][table["grouping"] == name].nunique() > 1
    }
    subject = "The area-weighted mean bottom temperature"
    text = summarise(subject, total["bottom_temp_c"], Unit("°C"), relative=False)
    if 0 < (coverage := total["coverage"].iloc[-1]) < 1 - 1e-9:
        text += f" Strata with a reading made up {percent(coverage, 1)} of the area."
    blocks: list[Block] = [Paragraph(text), _total_table(total)]
    blocks += [_figure(total, groups)] if len(total) > 1 else []
    blocks += [_table(name, rows, total.index) for name, rows in groups.items()]
    return Section(TITLE, blocks, [text])


def _figure(total: pd.DataFrame, groups: dict[str, pd.DataFrame]) -> Figure:
    years = total.index

    def draw() -> matplotlib.figure.Figure:
        figure, panels = style.panels(1 + len(groups), height=2.0, sharex=True)
        plots.smoothed(panels[0], total["bottom_temp_c"], total["bottom_temp_smooth_c"])
        panels[0].set_title("Whole survey")
        for axes, (grouping, rows) in zip(panels[1:], groups.items(), strict=True):
            values = by_year(rows, rows["bottom_temp_c"], years)
            smooth = by_year(rows, rows["bottom_temp_smooth_c"], years)
            for position, name in enumerate(plots.largest(by_year(rows, rows["hauls"], years))):
                look = style.series_style(position) | {"label": plots.short(name)}
                plots.smoothed(axes, values[name], smooth[name], **look)
            plots.legend_beside(axes, GROUPINGS[grouping])
        plots.years_on(panels[-1], years)
        panels[-1].set_xlabel("Year")
        figure.supylabel("Bottom temperature (°C)")
        return figure

    caption = f"Area-weighted mean bottom temperature, {year_span(years)}."
    if any(rows["group"].nunique() > plots.MOST_SERIES for rows in groups.values()):
        caption += f" A panel shows at most the {plots.MOST_SERIES} groups with most readings."
    return Figure("temperature", caption + plots.smoothing_key(len(years)), draw)


def _total_table(total: pd.DataFrame) -> Table:
    columns = {
        "Temperature (°C)": total["bottom_temp_c"],
        "Moving average (°C)": total["bottom_temp_smooth_c"],
        "Hauls with a reading": total["hauls"],
        "Coverage (%)": 100 * total["coverage"],
    }
    frame = pd.DataFrame(columns).dropna(axis=1, how="all").rename_axis("Year").reset_index()
    caption = (
        "Mean bottom temperature of the whole survey, weighted by stratum area. "
        "Coverage is the share of the area in strata with a reading."
    )
    places = {"Temperature (°C)": 2, "Moving average (°C)": 2, "Coverage (%)": 1}
    return Table("temperature", caption, frame, places)


def _table(grouping: str, rows: pd.DataFrame, years: pd.Index) -> Table:
    signs = (rows["coverage"] < 1 - 1e-9).map({True: UNREAD, False: ""})
    caption = f"Area-weighted mean bottom temperature (°C) by {GROUPINGS[grouping].lower()}."
    wide = by_year(rows, rows["bottom_temp_c"], years)
    return year_table(f"temperature_{grouping}", caption, wide, by_year(rows, signs, years), 2)
