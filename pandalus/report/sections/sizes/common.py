"""What the sections on sizes share: their rows, marks and ways of drawing a series."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from pandalus.figures import style
from pandalus.report.blocks import Headline, Table
from pandalus.report.numbers import Unit, percent
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey import stock as survey_marks
from pandalus.report.sections.survey.stock import FILLED, KEY, Stock

PARTIAL, UNSEXED, BORROWED = "§", "¶", "~"
SIGNS = survey_marks.SIGNS | {"filled": FILLED, "incomplete": PARTIAL, "partly_unsexed": UNSEXED}
SIGNS |= {"borrowed_lengths": BORROWED, "far_from_count": "≠", "doubtful_sizes": "¿"}
MEANINGS = KEY | {
    PARTIAL: "Age 2 was not identified in every region; the others are summed.",
    UNSEXED: "Many animals were not sexed, and count as neither sex.",
    BORROWED: "Most of the stock had no length sample, and took the lengths of other catches.",
    "≠": "The number at age 2 and the plain count differ much.",
    "¿": "The year's lengths, or their weights, look to be in a wrong unit.",
}
REASONS = survey_marks.REASONS | {
    "filled": "part of the area is filled in from other years",
    "incomplete": "age 2 was not identified in every region",
    "partly_unsexed": "many animals were not sexed",
    "borrowed_lengths": "most of the stock had no length sample",
    "doubtful_sizes": "the lengths or their weights are in doubt",
}


def rows_of(stock: Stock, name: str) -> pd.DataFrame:
    """The species' rows of a table that may not be there."""
    return stock.rows(name) if stock.results.has(name) else pd.DataFrame()


def index_of(stock: Stock, name: str) -> pd.DataFrame:
    """One of the survey's indices, with a row for every year of the survey."""
    indices = stock.rows("indices")
    return indices[indices["index"] == name].set_index("year").reindex(stock.total.index)


def count_heading(unit: Unit) -> str:
    """A unit of numbers, as it stands in a heading.

    >>> count_heading(Unit("billion", 1e9))
    'billions'
    """
    return unit.name if unit.size == 1 else f"{unit.name}s"


def years_table(
    stock: Stock,
    name: str,
    caption: str,
    wide: pd.DataFrame,
    status: Mapping[str, pd.Series],
    decimals: Mapping[str, int] | None = None,
) -> Table:
    """A table by year. ``status`` gives, for some columns, what their cells are marked for."""
    marks = {
        (row, 1 + list(wide).index(column)): sign
        for column, states in status.items()
        for row, sign in enumerate(states.reindex(wide.index).map(SIGNS))
        if isinstance(sign, str) and pd.notna(wide[column].iloc[row])
    }
    key = [f"{sign}\xa0{text}" for sign, text in MEANINGS.items() if sign in marks.values()]
    frame = wide.rename_axis(index="Year", columns=None).reset_index(allow_duplicates=True)
    caption = " ".join([stock.title(caption), *key])
    return Table(stock.name(name), caption, frame, decimals or {}, marks)


def headline(stock: Stock, label: str, index: pd.DataFrame, unit: Unit) -> list[Headline]:
    """An index's latest value, if it has one."""
    now = index.iloc[-1]
    if pd.isna(now["value"]):
        return []
    notes = [f"CV {percent(now['cv'], 1)}"] if pd.notna(now["cv"]) else []
    notes += ["some regions are missing"] * (now["status"] == "incomplete")
    notes += ["lengths mostly borrowed"] * (now["status"] == "borrowed_lengths")
    if now["status"] in (*survey_marks.DOUBTS, "doubtful_sizes"):
        notes.append(REASONS[now["status"]])
    return [Headline(f"{label}, {stock.year}", unit.text(now["value"]), "; ".join(notes))]


def draw_index(axes: Axes, index: pd.DataFrame, unit: Unit, label: str, position: int = 0) -> None:
    """An index by year with its intervals; a value that is not complete has an open marker."""
    look = style.series_style(position)
    value, lower, upper = (index[name] / unit.size for name in ("value", "lower", "upper"))
    axes.vlines(index.index, lower, upper, color=look["color"], linewidth=1, alpha=0.7)
    axes.plot(plots.broken(value), **look, label=label)
    marked = value[index["status"] != "complete"]
    axes.plot(marked, look["marker"], color=look["color"], markerfacecolor="white")
    plots.years_on(axes, index.index)


def interval_key(stock: Stock, *indices: pd.DataFrame) -> str:
    """What ``draw_index`` drew, for a caption."""
    rows = pd.concat(indices).dropna(subset="value")
    key = f" Bars are {stock.interval}s." if rows["lower"].notna().any() else ""
    reasons = [why for status, why in REASONS.items() if (rows["status"] == status).any()]
    return key + (f" Open markers: {', or '.join(reasons)}." if reasons else "")
