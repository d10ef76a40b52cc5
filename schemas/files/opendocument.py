"""OpenDocument spreadsheets (.ods). Cells keep the types in which they were stored."""

import datetime
import re
from collections.abc import Iterator
from contextlib import redirect_stdout
from io import StringIO
from itertools import islice
from typing import Any

import pandas as pd

from schemas import limits
from schemas.files.grid import Grid, Request, head_length, refusal
from schemas.files.sheets import Row, choose_sheet, grid_of, trimmed
from schemas.files.spreadsheet_marks import UNSAVED_FORMULA
from schemas.files.workbook import as_shown, check_unpacked_size
from schemas.problems import InputError

_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0"
_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0"


def read_opendocument(request: Request) -> Grid:
    """Read one sheet, with the saved results of its formulas."""
    from odf.opendocument import load
    from odf.table import Table

    try:
        check_unpacked_size(request)
        # odfpy only prints that a file is damaged, and gives what it had read until then.
        with request.path.open("rb") as file, redirect_stdout(StringIO()) as complaints:
            tables = load(file).spreadsheet.getElementsByType(Table)
        if complaints.tell():
            raise ValueError("The XML is not well formed.")
        sheets = {table.getAttribute("name"): table for table in tables}
        names, top = list(sheets), head_length(request)
        sheet = choose_sheet(names, lambda name: islice(_rows(sheets[name]), top), request)
        rows = trimmed(_rows(sheets[sheet]), request)
    except (InputError, PermissionError):
        raise
    except Exception as error:  # odfpy has no one error for a damaged file
        message = "The spreadsheet is damaged, or has a password."
        raise refusal(request.found.table, message, "Save it as .xlsx or CSV.") from error
    return grid_of(rows, sheet, names, request)


def _rows(sheet: Any) -> Iterator[Row]:
    """Equal rows are stored once with their number, as are the empty ones to the sheet's end."""
    from odf.table import TableRow

    empty_rows = 0
    for stored in sheet.getElementsByType(TableRow):
        row, times = _cells(stored), _repeats(stored, "rows")
        if row:
            yield from ([] for _ in range(empty_rows))
            yield from (list(row) for _ in range(times))
        empty_rows = 0 if row else empty_rows + times


def _cells(stored: Any) -> Row:
    row: Row = []
    empty_cells = 0
    for cell in (node for node in stored.childNodes if node.tagName.endswith("table-cell")):
        value, times = _value(cell), min(_repeats(cell, "columns"), limits.MAX_COLUMNS + 1)
        if value is not None and len(row) <= limits.MAX_COLUMNS:
            row += [None] * empty_cells + [value] * times
        empty_cells = empty_cells + times if value is None else 0
    return row


def _repeats(element: Any, direction: str) -> int:
    return int(element.attributes.get((_TABLE, f"number-{direction}-repeated"), 1))


def _value(cell: Any) -> object:
    from odf.teletype import extractText

    stored = {name: value for (space, name), value in cell.attributes.items() if space == _OFFICE}
    shown = "\n".join(extractText(node) for node in cell.childNodes if node.tagName == "text:p")
    if shown.startswith(("#", "Err:")):
        return shown
    match stored.get("value-type"):
        case "float" | "percentage" | "currency":
            return _number(float(stored["value"]), shown)
        case "date":
            return datetime.datetime.fromisoformat(stored["date-value"])
        case "time":
            return (
                datetime.datetime.min + pd.Timedelta(stored["time-value"]).to_pytimedelta()
            ).time()
        case "boolean":
            return stored["boolean-value"]
        case None if not cell.childNodes and (formula := cell.attributes.get((_TABLE, "formula"))):
            return UNSAVED_FORMULA + formula
    return shown or stored.get("string-value") or None


def _number(value: float, shown: str) -> object:
    if value % 1:
        return value
    return as_shown(int(value), "0" * len(shown) if re.fullmatch("0[0-9]+", shown) else shown)
