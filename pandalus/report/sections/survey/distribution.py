"""Where a species lies: spread, latitude and depth (the paper's Figures 4 and 5c)."""

import matplotlib.figure
import pandas as pd
from matplotlib.axes import Axes

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Headline, Paragraph, Section, Table
from pandalus.report.numbers import Unit, listing, percent, year_span
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.depth import depth_blocks
from pandalus.report.sections.survey.stock import Stock
from pandalus.report.sentences import against_last_year, coverage_caveat, summarise

# Column: its name, its unit and what it means.
INDICES = {
    "spread_index": (
        "Spread index",
        "",
        "The spread index is the number of equally rich areas that the stock amounts to.",
    ),
    "lat_index": (
        "Latitude index",
        "",
        "The latitude index is the areas' south-to-north rank, weighted by biomass.",
    ),
    "depth_index_m": (
        "Depth index",
        "m",
        "The depth index is the strata's central depth, weighted by biomass.",
    ),
}


def distribution_section(stock: Stock, *, alone: bool) -> Section:
    """The indices and the depth bands. They reach the first page if the species is ``alone``."""
    title, table = stock.title("distribution"), _with_errors(stock)
    names = [name for name in INDICES if table[name].notna().any()]
    if not names or stock.rows("biomass_strata")["stratum"].nunique() < 2:
        return Section(title, [])
    caveat = coverage_caveat(table["coverage"] + stock.unweighed)
    caveat = f"{caveat} {stock.unweighed_caveat}".strip()
    caveat += " A missed stratum looks like a shift of the stock." if caveat else ""
    texts = [summarise(*_series(table, name), relative=False) for name in names]
    brief = [against_last_year(*_series(table, name), relative=False) for name in names]
    blocks: list[Block] = [Paragraph(text) for text in (*texts, caveat) if text]
    blocks.append(_table(stock, table, names))
    blocks += [_figure(stock, table, names)] if len(table) > 1 else []
    blocks += depth_blocks(stock)
    if not alone:
        return Section(title, blocks)
    known = [name for name in names if pd.notna(table[name].iloc[-1])]
    return Section(title, blocks, [" ".join(brief)], [_headline(table, known)] if known else [])


def _headline(table: pd.DataFrame, names: list[str]) -> Headline:
    now, labels = table.iloc[-1], listing(INDICES[name][0].split()[0].lower() for name in names)
    label = f"{labels.capitalize()} {'indices' if len(names) > 1 else 'index'}, {now.name}"
    values = " · ".join(Unit(INDICES[name][1]).text(now[name]) for name in names)
    return Headline(label, values, f"{percent(now['coverage'], 1)} of the area surveyed")


def _with_errors(stock: Stock) -> pd.DataFrame:
    """The indices by year, with ``NAME_se``, ``NAME_lower`` and ``NAME_upper`` where known."""
    table = stock.rows("distribution").set_index("year").sort_index()
    if not stock.results.has("distribution_errors"):
        return table
    for name, rows in stock.rows("distribution_errors").dropna(subset="cv").groupby("index"):
        rows = rows.set_index("year")
        table[f"{name}_se"] = rows["cv"] * rows["value"].abs()
        table[f"{name}_lower"], table[f"{name}_upper"] = rows["lower"], rows["upper"]
    return table


def _series(table: pd.DataFrame, name: str) -> tuple[str, pd.Series, Unit]:
    label, unit, _ = INDICES[name]
    return f"The {label.lower()}", table[name], Unit(unit)


def _label(name: str) -> str:
    label, unit, _ = INDICES[name]
    return f"{label} ({unit})" if unit else label


def _table(stock: Stock, table: pd.DataFrame, names: list[str]) -> Table:
    columns, decimals = {}, {"Coverage (%)": 1, "Depth coverage (%)": 1}
    for name in names:
        stem = INDICES[name][0].split()[0]
        parts = {_label(name): name, f"{stem} SE": f"{name}_se", f"{stem} MA": f"{name}_smooth"}
        for heading, column in parts.items():
            if column in table and table[column].notna().any():
                columns[heading], decimals[heading] = table[column], 0 if INDICES[name][1] else 2
    columns["Coverage (%)"] = 100 * table["coverage"]
    caption = [f"indices of distribution, {year_span(table.index)}."]
    caption += [INDICES[name][2] for name in names]
    key = {" SE": "SE: bootstrap standard error.", " MA": "MA: moving average of three surveys."}
    caption += [text for end, text in key.items() if any(each.endswith(end) for each in columns)]
    if "depth_index_m" in names and (table["coverage"] - table["depth_coverage"] > 1e-9).any():
        columns["Depth coverage (%)"] = 100 * table["depth_coverage"]
        caption.append("Depth coverage leaves out strata that have no depth limits.")
    frame = pd.DataFrame(columns).rename_axis("Year").reset_index()
    return Table(stock.name("distribution"), stock.title(" ".join(caption)), frame, decimals)


def _figure(stock: Stock, table: pd.DataFrame, names: list[str]) -> Figure:
    def draw() -> matplotlib.figure.Figure:
        ratios = [2] * len(names) + [1]
        figure, panels = style.panels(len(ratios), height=1.25, sharex=True, height_ratios=ratios)
        for axes, name in zip(panels, names, strict=False):
            _index(axes, table, name)
        _coverage(panels[-1], table["coverage"])
        figure.align_ylabels()
        return figure

    caption = f"indices of distribution, and the survey's coverage, {year_span(table.index)}."
    caption += plots.smoothing_key(len(table))
    if any(f"{name}_lower" in table for name in names):
        kind = stock.interval if stock.patchy else f"{stock.level} bootstrap interval"
        caption += f" Bars are {kind}s."
    return Figure(stock.name("distribution"), stock.title(caption), draw)


def _index(axes: Axes, table: pd.DataFrame, name: str) -> None:
    if f"{name}_lower" in table:
        limits = table[f"{name}_lower"], table[f"{name}_upper"]
        axes.vlines(table.index, *limits, color=style.BLUE, linewidth=1, alpha=0.5)
    plots.smoothed(axes, table[name], table[f"{name}_smooth"])
    axes.set_ylabel(_label(name))
    axes.margins(y=0.12)
    if name == "depth_index_m":
        axes.invert_yaxis()


def _coverage(axes: Axes, coverage: pd.Series) -> None:
    axes.plot(100 * coverage, "s", color=style.GREY, clip_on=False)
    floor = 10 * min(9, int(10 * coverage.min()))
    axes.set(ylim=(floor, 100), yticks=[floor, 100], ylabel="Coverage\n(%)", xlabel="Year")
    plots.years_on(axes, coverage.index)
