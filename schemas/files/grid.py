"""What the readers of all file forms share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from schemas import limits
from schemas.files.cells import SPACES, fold, spelling
from schemas.findings import Findings
from schemas.input_settings import FormatSettings
from schemas.problems import InputError, Problem
from schemas.wording import listed_rows


@dataclass(frozen=True)
class Request:
    """A file to read, the folded names expected in its header, and where faults go."""

    path: Path
    sheet: str | None
    format: FormatSettings
    expected: frozenset[str]
    found: Findings


@dataclass(frozen=True)
class Grid:
    """Cells by row number and column position, and the decimal mark usual in such a file."""

    headers: list[str]
    cells: pd.DataFrame
    usual_mark: str | None = "."
    sheet: str | None = None
    all_sheets: tuple[str, ...] = ()


def refusal(source: str, message: str, remedy: str, row: int | None = None) -> InputError:
    """The error for a file that cannot be read any further."""
    return InputError([Problem(message, remedy, source, row)])


def check_size(rows: int, columns: int, source: str) -> None:
    """Refuse a table that is past the limits."""
    for size, limit, noun in (
        (rows, limits.MAX_ROWS, "rows"),
        (columns, limits.MAX_COLUMNS, "columns"),
        (rows * columns, limits.MAX_TABLE_CELLS, "cells"),
    ):
        if size > limit:
            message = f"The table has more than the limit of {limit:,} {noun}."
            raise refusal(source, message, "Export only the rows and columns that are needed.")


def head_length(request: Request) -> int:
    """How many rows are searched for the header."""
    return min(request.format.header_row or limits.MAX_TITLE_ROWS + 1, limits.MAX_ROWS)


def header_score(row: Sequence[object], request: Request) -> tuple[int, int]:
    """How many expected names a row holds, then how many cells that are not empty."""
    names = [fold(cell) for cell in row[: limits.MAX_COLUMNS] if cell is not None]
    known = len(request.expected.intersection(names))
    return known, sum(map(bool, names))


def find_header(head: Sequence[Sequence[object]], request: Request) -> int:
    """The position of the header among a file's first rows."""
    table, stated = request.found.table, request.format.header_row
    if not any(header_score(row, request)[1] for row in head):
        raise refusal(table, "The file is empty.", "Give it a header row and data, or remove it.")
    if stated is not None and stated > len(head):
        raise refusal(table, f"There is no row {stated}.", f"Correct [formats.{table}] header_row.")
    scores = [header_score(row, request) for row in head]
    # The first plain header wins, so that a fuller one further down cannot hide the rows between.
    plain = (place for place, (known, cells) in enumerate(scores) if known > max(1, cells / 2))
    place = stated - 1 if stated else next(plain, scores.index(max(scores)))
    titles = pd.Series([cells > 0 for _, cells in scores[:place]], range(1, place + 1), bool)
    request.found.rows(titles, "left_out", "Title rows", "Text above the header is not read")
    return place


def header_names(row: Sequence[object]) -> list[str]:
    """A header row as trimmed text."""
    return ["" if cell is None else spelling(cell).strip(SPACES) for cell in row]


def tidy(grid: Grid, request: Request) -> Grid:
    """Drop empty rows, rows that the user skips, and columns that have no name."""
    cells, found = grid.cells, request.found
    skipped = cells.index.intersection(request.format.skip_rows)
    if len(skipped):
        found.notice("left_out", "Rows skipped", f"The settings skip {listed_rows(skipped)}.")
        cells = cells.drop(index=skipped)
    named = [place for place, header in enumerate(grid.headers) if header]
    for place in sorted(set(range(cells.shape[1])) - set(named)):
        if (filled := ~_blank(cells[place])).any():
            rows = listed_rows(cells.index[filled])
            why = f"Column {place + 1} has no name, but has values ({rows})."
            found.notice("warning" if place else "left_out", "Columns not read", why)
    cells = cells[named].set_axis(range(len(named)), axis="columns")
    return replace(grid, headers=[grid.headers[n] for n in named], cells=_filled_rows(cells))


def _filled_rows(cells: pd.DataFrame) -> pd.DataFrame:
    blank = cells
    for place in cells:
        blank = blank[_blank(blank[place])]
        if blank.empty:
            return cells
    return cells.drop(index=blank.index)


def _blank(column: pd.Series) -> np.ndarray:
    if column.dtype.kind in "iuf":
        return column.isna().to_numpy(bool)
    return (column.isna() | (column.astype("str").str.strip(SPACES) == "")).to_numpy(bool)
