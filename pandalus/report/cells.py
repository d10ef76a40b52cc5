"""A table as text, in parts that fit the page. HTML and Word show the same cells."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from pandalus.figures.names import printable
from pandalus.report.blocks import Table
from pandalus.report.numbers import MISSING, number, places

# Widths are in digits of the tables' type.
PAGE_WIDTH = 100.0
PADDING = 1.9
WRAPPED_WIDTH = 16
MOST_ROWS = 400
SHORT_ROWS = 16  # a table of no more is kept on one page
FIGURE_SPACE = "\u2007"


@dataclass(frozen=True)
class Column:
    """A heading and its cells, as text."""

    heading: str
    cells: Sequence[str]
    numeric: bool

    @property
    def narrowest(self) -> float:
        """The width below which numbers or words would have to be broken."""
        longest = max(map(text_width, self.cells), default=0)
        body = longest if self.numeric else min(longest, WRAPPED_WIDTH)
        word = max(map(text_width, self.heading.split()), default=0)
        return PADDING + max(body, min(word, 2 * WRAPPED_WIDTH))

    @property
    def widest(self) -> float:
        """The width beyond which more room is of no use."""
        longest = min(max(map(text_width, self.cells), default=0), 70)
        return max(self.narrowest, PADDING + longest, PADDING + min(text_width(self.heading), 14))


@dataclass(frozen=True)
class Style:
    """How a column's numbers are written: ``decimals`` is None where each has its own."""

    decimals: int | None
    separators: bool = True

    def text(self, value: Any) -> str:
        """A cell's text."""
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if not is_number(value):
            return MISSING if is_missing(value) else printable(value)
        text = number(value, self.decimals)
        if value > 0 and not text.strip("0."):  # a trace is not nothing
            return f"<{text[:-1]}1"
        return text if self.separators else text.replace(",", "")


def text_width(text: str) -> float:
    """About how many digits wide some text is in bold Arial, erring on the wide side.

    >>> text_width("1,234.5")
    6.2
    """
    return round(sum(map(_letter_width, text)), 1)


def _letter_width(letter: str) -> float:
    if letter in " .,:;()-/ijlftI":
        return 0.6
    if letter in "mwMW%" or letter > "\u2e80":
        return 1.7
    return 1.0 if letter.isdigit() or letter in "acekrsvxyz" else 1.4 if letter.isupper() else 1.1


def is_missing(value: Any) -> bool:
    """Whether a cell is empty."""
    return pd.api.types.is_scalar(value) and bool(pd.isna(value))


def is_number(value: Any) -> bool:
    """Whether a cell holds a number."""
    return isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value)


def heading(label: Any) -> str:
    """A column's label as text."""
    return printable(" ".join(map(str, label)) if isinstance(label, tuple) else label).strip()


def column_style(table: Table, position: int) -> Style:
    """The same decimals down a column, unless its numbers are too unlike in size.

    >>> column_style(Table("t", "", pd.DataFrame({"CV": [0.5, 12.345]})), 0).text(12.345)
    '12.35'
    """
    label = table.frame.columns[position]
    values = [value for value in table.frame.iloc[:, position] if is_number(value)]
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    whole = all(size == round(size) for size in sizes)
    years = whole and ("year" in heading(label).lower() or all(1800 < x < 2300 for x in sizes))
    if label in table.decimals or whole:
        return Style(table.decimals.get(label, 0), separators=not years)
    if max(sizes) > 1000 * min(sizes):
        return Style(None)
    return Style(max(places(max(sizes)), places(min(sizes), 2)))


def parts(table: Table) -> list[list[Column]]:
    """The table's columns, in runs that fit the page. Each run repeats the leading labels."""
    columns = [_column(table, position) for position in range(table.frame.shape[1])]
    if _width(columns) <= PAGE_WIDTH:
        return [columns] if columns else []
    keys = _keys(columns)
    rest, room = columns[len(keys) :], PAGE_WIDTH - _width(keys)
    count = 2
    while count < len(rest) and max(map(_width, _runs(rest, count))) > room:
        count += 1
    return [[*keys, *run] for run in _runs(rest, count)]


def widths(columns: Sequence[Column]) -> list[float]:
    """Each column's share of the page's width."""
    least = np.array([column.narrowest for column in columns])
    wanted = np.array([column.widest for column in columns]) - least
    granted = least + wanted * np.clip((PAGE_WIDTH - least.sum()) / max(wanted.sum(), 1), 0, 1)
    return list(granted / granted.sum() * np.clip(1.25 * granted.sum() / PAGE_WIDTH, 0.5, 1))


def _column(table: Table, position: int) -> Column:
    style, values = column_style(table, position), list(table.frame.iloc[:MOST_ROWS, position])
    marks = [table.marks.get((row, position), "") for row in range(len(values))]
    room = max(map(len, marks), default=0)  # left beside every number, so that digits line up
    cells = [
        style.text(v) + m.ljust(room, FIGURE_SPACE) for v, m in zip(values, marks, strict=True)
    ]
    numeric = all(is_number(value) or is_missing(value) for value in values)
    return Column(heading(table.frame.columns[position]), cells, numeric)


def _keys(columns: list[Column]) -> list[Column]:
    keys = columns[:1]
    for column in columns[1:3]:
        if column.numeric and column.heading.lower() != "year":
            break
        keys.append(column)
    return keys


def _runs(columns: list[Column], count: int) -> list[list[Column]]:
    size = math.ceil(len(columns) / count) or 1
    return [columns[start : start + size] for start in range(0, len(columns) or 1, size)]


def _width(columns: Sequence[Column]) -> float:
    return sum(column.narrowest for column in columns)
