"""CSV and TSV files. Every cell is read as text, exactly as typed."""

import csv
import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from schemas import limits
from schemas.files.decoding import read_as_utf8
from schemas.files.grid import (
    Grid,
    Request,
    check_size,
    find_header,
    head_length,
    header_names,
    header_score,
    refusal,
)

_DELIMITERS = ",;\t|"
_BATCH_ROWS = 50_000


def read_delimited(request: Request) -> Grid:
    """Read a text file in any encoding."""
    data = read_as_utf8(request.path, request.format.encoding, request.found)
    return parse_delimited(data, request)


def parse_delimited(data: bytes, request: Request) -> Grid:
    """Find the delimiter and the header, then read the rows below it."""
    check_size(data.count(b"\n") - limits.MAX_TITLE_ROWS, 1, request.found.table)
    heads = {mark: _head(data, mark, request) for mark in request.format.delimiter or _DELIMITERS}
    delimiter = max(heads, key=lambda mark: _best_score(heads[mark], request))
    place = find_header(heads[delimiter], request)
    headers = header_names(heads[delimiter][place])
    check_size(data.count(b"\n") - place - 1, len(headers), request.found.table)
    cells = _regular_rows(data, delimiter, heads[delimiter][: place + 1])
    if cells is None:
        cells = _irregular_rows(data, delimiter, place, headers, request)
    return Grid(headers, cells, "." if delimiter == "," else None)


def _records(data: bytes, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _head(data: bytes, delimiter: str, request: Request) -> list[list[str]]:
    head: list[list[str]] = []
    try:
        head.extend(islice(_records(data, delimiter, strict=False), head_length(request)))
    except csv.Error as error:
        if not head and delimiter == (request.format.delimiter or ","):
            message = "The first row is too long to be a header."
            raise refusal(request.found.table, message, "Save the table as CSV.", 1) from error
    return head


def _best_score(head: list[list[str]], request: Request) -> tuple[int, int]:
    return max((header_score(row, request) for row in head), default=(0, 0))


def _regular_rows(data: bytes, delimiter: str, above: list[list[str]]) -> pd.DataFrame | None:
    """Read quickly if each line is one row of the header's width; otherwise give None."""
    if any("\n" in cell for row in above for cell in row) or f'{delimiter} "'.encode() in data:
        return None
    names = [str(place) for place in range(len(above[-1]))]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(data),
            arrow_csv.ReadOptions(skip_rows=len(above), column_names=names, use_threads=False),
            arrow_csv.ParseOptions(
                delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=True
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if b'"' in data and (
        data.count(b'"') % 2 or any(pc.any(pc.match_substring(c, "\n")).as_py() for c in table)
    ):
        return None
    cells = table.to_pandas().set_axis(range(len(names)), axis="columns")
    return cells.set_axis(np.arange(len(cells)) + len(above) + 1)


def _irregular_rows(
    data: bytes, delimiter: str, place: int, headers: list[str], request: Request
) -> pd.DataFrame:
    """Read row by row, and record the rows whose cells cannot be matched to the headers."""
    named = max((n + 1 for n, header in enumerate(headers) if header), default=0)
    narrowest = min((len(row) for _, row in _below(data, delimiter, place, request)), default=0)
    shape = _Shape(delimiter, named, len(headers), max(narrowest, len(headers)), request)
    rows, columns = shape.fitting(_below(data, delimiter, place, request)), range(len(headers))
    batches = [pd.DataFrame(columns=columns, index=pd.Index([], dtype=int), dtype="str")]
    while batch := dict(islice(rows, _BATCH_ROWS)):
        batches.append(pd.DataFrame(list(batch.values()), list(batch), columns, dtype="str"))
    for (message, remedy), lines in shape.faults.items():
        request.found.cells(pd.Series(lines), np.ones(len(lines), bool), message, remedy)
    return pd.concat(batches)


def _below(
    data: bytes, delimiter: str, place: int, request: Request
) -> Iterator[tuple[int, list[str]]]:
    """The numbered rows below the header that are not empty."""
    number, records = 0, _records(data, delimiter, strict=True)
    try:
        for number, row in enumerate(records, 1):
            if number > place + 1 and "".join(row).strip():
                yield number, row
    except csv.Error as error:
        message = "A quotation mark here is not closed at the end of its cell."
        remedy = "Close or remove it, and check that the file is not cut short."
        raise refusal(request.found.table, message, remedy, number + 1) from error


@dataclass
class _Shape:
    """The widths of the named columns, the header and a usual row; and rows that do not fit."""

    delimiter: str
    named: int
    width: int
    usual: int
    request: Request
    faults: dict[tuple[str, str], dict[int, str]] = field(default_factory=dict)

    def fitting(self, rows: Iterator[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
        skipped = set(self.request.format.skip_rows)
        for number, row in rows:
            if number not in skipped and (fault := self._fault(row)):
                self.faults.setdefault(fault, {})[number] = self.delimiter.join(row)[:100]
            else:
                yield number, (row + [""] * self.width)[: self.width]

    def _fault(self, row: list[str]) -> tuple[str, str] | None:
        if len(row) > self.width and ("".join(row[self.width :]).strip() or self._is_split(row)):
            remedy = f"Put quotation marks around any cell that holds a {self.delimiter!r}."
            return f"The row has more cells than the header's {self.width}.", remedy
        if len(row) < self.named and not self.request.format.short_rows:
            remedy = (
                "Complete it. If only empty last cells are left off, set short_rows = true under "
                f"[formats.{self.request.found.table}]; if it is a note, list it in skip_rows."
            )
            return f"The row has fewer cells than the header's {self.named}: cut short?", remedy
        if any("\n" in cell and cell.count(self.delimiter) >= self.named - 1 for cell in row):
            return "Quotation marks enclose several rows as one cell.", "Remove the stray marks."
        return None

    def _is_split(self, row: list[str]) -> bool:
        """Whether a decimal comma may have pushed an empty cell past the last column."""
        if self.delimiter != "," or len(row) <= self.usual:
            return False
        return any(a.lstrip("-").isdigit() and b.isdigit() for a, b in pairwise(row))
