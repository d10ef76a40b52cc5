"""A table as text, in parts that fit the page. HTML and Word show the same cells."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from pandalus.figures.names import printable
from pandalus.report import lettering
from pandalus.report.blocks import Table
from pandalus.report.numbers import MISSING, number, places
from pandalus.report.page import A4

# Widths are in ems of the tables' type, and hold also where a broader font stands in for Arial.
PAGE_WIDTH = A4.table_ems
MARGINS = 0.75
PADDING = MARGINS + 0.15
WRAPPED_WIDTH = 10.0  # a longer text may take several lines
LONGEST_WORD = 30.0
MOST_ROWS = 400
SHORT_ROWS = 16  # a table of no more is kept on one page
FIGURE_SPACE = "\u2007"


@dataclass(frozen=True)
class Column:
    """A heading and its cells, as text."""

    heading: str
    cells: Sequence[str]
    numeric: bool
    strong: Collection[int] = ()

    @cached_property
    def narrowest(self) -> float:
        """The width below which numbers or words would have to be broken."""
        texts = [(self.heading, True), *self._weighted()]
        word = max(
            lettering.widest(word, bold)
            for text, bold in texts
            for word in lettering.words(text) or [""]
        )
        body = self._longest if self.numeric else min(self._longest, WRAPPED_WIDTH)
        return PADDING + max(body, min(word, LONGEST_WORD))

    @property
    def widest(self) -> float:
        """The width beyond which more room is of no use."""
        title = min(lettering.widest(self.heading, bold=True), 9)
        return max(self.narrowest, PADDING + min(self._longest, 44), PADDING + title)

    @cached_property
    def _longest(self) -> float:
        return max((lettering.widest(*cell) for cell in self._weighted()), default=0)

    def _weighted(self) -> Iterator[tuple[str, bool]]:
        return ((text, row in self.strong) for row, text in enumerate(self.cells))


@dataclass(frozen=True)
class Row:
    """A row on the page. A cell has a line end wherever a word might else be broken."""

    cells: Sequence[str]
    lines: int
    bold: bool
    stays_with_next: bool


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


def parts(table: Table, page: float = PAGE_WIDTH) -> list[list[Column]]:
    """The table's columns, in runs that fit the page. Each run repeats the leading labels."""
    columns = [_column(table, position) for position in range(table.frame.shape[1])]
    if _width(columns) <= page:
        return [columns] if columns else []
    keys = _keys(columns)
    while len(keys) > 1 and _width(keys) + max(each.narrowest for each in columns) > page:
        keys.pop()
    rest, room = columns[len(keys) :], page - _width(keys)
    count = 2
    while count < len(rest) and max(map(_width, _runs(rest, count))) > room:
        count += 1
    return [[*keys, *run] for run in _runs(rest, count)]


def widths(columns: Sequence[Column], page: float = PAGE_WIDTH) -> list[float]:
    """Each column's share of the page's width."""
    least = np.array([column.narrowest for column in columns])
    wanted = np.array([column.widest for column in columns]) - least
    granted = least + wanted * np.clip((page - least.sum()) / max(wanted.sum(), 1), 0, 1)
    return list(granted / granted.sum() * np.clip(1.15 * granted.sum() / page, 0.5, 1))


def rows(
    columns: Sequence[Column],
    page: float = PAGE_WIDTH,
    measure: lettering.Measure = lettering.arial,
) -> Iterator[Row]:
    """The heading and the rows. A short table stays whole, and a long one keeps its ends."""
    rooms = [share * page - MARGINS for share in widths(columns, page)]
    texts = list(zip(*([column.heading, *column.cells] for column in columns), strict=True))
    for position, row in enumerate(texts):
        bold = position == 0 or position - 1 in columns[0].strong
        cells, lines = zip(
            *map(partial(_cell, bold=bold, measure=measure), row, rooms), strict=True
        )
        loose = len(texts) > SHORT_ROWS + 1 and 3 <= position < len(texts) - 3
        yield Row(cells, max(lines), bold, not loose and position < len(texts) - 1)


def _cell(text: str, room: float, bold: bool, measure: lettering.Measure) -> tuple[str, int]:
    """A cell's text, and the number of its lines."""
    if " " not in text:
        return text, 1
    if not lettering.breaks_inside(text):
        return text, len(lettering.wrapped(text, room, lambda word: measure(word, bold)))
    lines = lettering.wrapped(text, room - 0.1, partial(lettering.widest, bold=bold))
    return "\n".join(lines), len(lines)


def _column(table: Table, position: int) -> Column:
    style, values = column_style(table, position), list(table.frame.iloc[:MOST_ROWS, position])
    marks = [table.marks.get((row, position), "") for row in range(len(values))]
    room = max(map(len, marks), default=0)  # left beside every number, so that digits line up
    cells = [
        style.text(v) + m.ljust(room, FIGURE_SPACE) for v, m in zip(values, marks, strict=True)
    ]
    numeric = all(is_number(value) or is_missing(value) for value in values)
    return Column(heading(table.frame.columns[position]), cells, numeric, table.strong)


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
