"""Excel workbooks. Cells keep the types in which they were stored."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from schemas import limits
from schemas.files.cells import fold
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
from schemas.files.spreadsheet_marks import UNSAVED_FORMULA
from schemas.problems import InputError
from schemas.settings import suggestion


def read_workbook(request: Request) -> Grid:
    """Read one sheet, with the saved results of its formulas."""
    with _opened(request, results=False) as sheet:
        name, (rows, formulas) = sheet.title, _rows(sheet, request)
    if formulas:
        with _opened(request, results=True) as sheet:
            _put_results(rows, formulas, sheet)
    place = find_header(rows[: head_length(request)], request)
    below = np.arange(place + 1, len(rows)) + 1
    width = max(map(len, rows[place:]))
    padded = [row + [None] * (width - len(row)) for row in rows[place + 1 :]]
    cells = pd.DataFrame(padded, below, range(width), dtype=object)
    return Grid(header_names(rows[place]), cells, ".", name)


@contextmanager
def _opened(request: Request, *, results: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    try:
        with request.path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            _check_unpacked_size(zipfile.ZipFile(file), request)
            with closing(load_workbook(file, read_only=True, data_only=results)) as book:
                sheet = book[_sheet_name(book.worksheets, request)]
                # Some programs state a wrong extent, which would cut the table short.
                sheet.reset_dimensions()
                yield sheet
    except (InputError, PermissionError):
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        message = "The file is not an Excel workbook, or is damaged."
        raise refusal(request.found.table, message, "Save it as .xlsx or CSV.") from error


def _check_unpacked_size(archive: zipfile.ZipFile, request: Request) -> None:
    if sum(part.file_size for part in archive.infolist()) > limits.MAX_FILE_BYTES:
        message = f"The workbook unpacks to more than the limit of {limits.MAX_FILE_BYTES:,} bytes."
        raise refusal(request.found.table, message, "Save the table as CSV or Parquet.")


def _sheet_name(sheets: list[Any], request: Request) -> str:
    table, names = request.found.table, [sheet.title for sheet in sheets]
    wanted = request.sheet or table
    matching = [wanted] if wanted in names else [n for n in names if fold(n) == fold(wanted)]
    if not matching and request.sheet is None:
        matching = [each.title for each in sheets if len(sheets) == 1 or _may_hold(each, request)]
    if len(matching) == 1:
        return matching[0]
    setting = f'{table} = {{ path = "{request.path.name}", sheet = "..." }} under [files]'
    remedy = f"Set {setting}. {suggestion(wanted, names)}"
    raise refusal(table, f"The workbook has no sheet {wanted!r}.", remedy)


def _may_hold(sheet: Any, request: Request) -> bool:
    """Whether one of the table's column names stands near the top of the sheet."""
    sheet.reset_dimensions()
    head = sheet.iter_rows(max_row=head_length(request), values_only=True)
    return any(header_score(row, request)[0] for row in head)


def _rows(sheet: Any, request: Request) -> tuple[list[list[object]], dict[int, list[int]]]:
    """The sheet's values, and by row the places of its formulas."""
    rows: list[list[object]] = []
    formulas: dict[int, list[int]] = {}
    width = 0
    for number, row in enumerate(sheet.iter_rows()):
        values = [_value(cell) for cell in row]
        while values and values[-1] is None:
            values.pop()
        rows.append(values)
        width = max(width, len(values))
        check_size(number, width, request.found.table)
        if places := [place for place, cell in enumerate(row) if cell.data_type == "f"]:
            formulas[number] = places
    while rows and not rows[-1]:
        rows.pop()
    return rows, formulas


def _put_results(rows: list[list[object]], formulas: dict[int, list[int]], sheet: Any) -> None:
    for number, row in enumerate(sheet.iter_rows()):
        for place in formulas.get(number, ()):
            unsaved = row[place].value is None and row[place].data_type != "str"
            formula = f"{UNSAVED_FORMULA}{rows[number][place]}"
            rows[number][place] = formula if unsaved else _value(row[place])


def _value(cell: Any) -> object:
    """The cell's value; a whole number shown with leading zeros or an exponent keeps them."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value >= 0 and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, int) and "E+" in (cell.number_format or ""):
        return f"{Decimal(value).normalize():E}"
    return value
