"""Excel workbooks. Cells keep the types in which they were stored."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from decimal import Decimal
from typing import Any

from schemas import limits
from schemas.files.grid import Grid, Request, head_length, refusal
from schemas.files.sheets import Row, choose_sheet, grid_of, trimmed
from schemas.files.spreadsheet_marks import UNSAVED_FORMULA
from schemas.problems import InputError


def read_workbook(request: Request) -> Grid:
    """Read one sheet, with the saved results of its formulas."""
    formulas: dict[int, list[int]] = {}
    with _opened(request, results=False) as sheet:
        name, names = sheet.title, sheet.parent.sheetnames
        rows = trimmed(_rows(sheet, formulas), request)
    if formulas:
        with _opened(request, results=True) as sheet:
            _put_results(rows, formulas, sheet)
    return grid_of(rows, name, names, request)


@contextmanager
def _opened(request: Request, *, results: bool) -> Iterator[Any]:
    from openpyxl import load_workbook

    try:
        with request.path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            check_unpacked_size(request)
            with closing(load_workbook(file, read_only=True, data_only=results)) as book:
                sheet = book[_sheet_name(book, request)]
                # Some programs state a wrong extent, which would cut the table short.
                sheet.reset_dimensions()
                yield sheet
    except (InputError, PermissionError):
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        message = "The file is not an Excel workbook, or is damaged."
        raise refusal(request.found.table, message, "Save it as .xlsx or CSV.") from error


def check_unpacked_size(request: Request) -> None:
    """Refuse a workbook that is too large once unpacked."""
    with zipfile.ZipFile(request.path) as archive:
        size = sum(part.file_size for part in archive.infolist())
    if size > limits.MAX_FILE_BYTES:
        message = f"The workbook unpacks to more than the limit of {limits.MAX_FILE_BYTES:,} bytes."
        raise refusal(request.found.table, message, "Save the table as CSV or Parquet.")


def _sheet_name(book: Any, request: Request) -> str:
    def top_rows(name: str) -> Iterator[tuple[object, ...]]:
        book[name].reset_dimensions()
        return book[name].iter_rows(max_row=head_length(request), values_only=True)

    return choose_sheet([sheet.title for sheet in book.worksheets], top_rows, request)


def _rows(sheet: Any, formulas: dict[int, list[int]]) -> Iterator[Row]:
    """The sheet's values. The places of each row's formulas are put into ``formulas``."""
    for number, row in enumerate(sheet.iter_rows()):
        if places := [place for place, cell in enumerate(row) if cell.data_type == "f"]:
            formulas[number] = places
        yield [as_shown(cell.value, cell.number_format) for cell in row]


def _put_results(rows: list[Row], formulas: dict[int, list[int]], sheet: Any) -> None:
    for number, row in enumerate(sheet.iter_rows()):
        for place in formulas.get(number, ()):
            unsaved = row[place].value is None and row[place].data_type != "str"
            formula = f"{UNSAVED_FORMULA}{rows[number][place]}"
            result = as_shown(row[place].value, row[place].number_format)
            rows[number][place] = formula if unsaved else result


def as_shown(value: object, number_format: str | None) -> object:
    """A cell's value; a whole number shown with leading zeros or an exponent keeps them."""
    shown = number_format or ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and value >= 0 and re.fullmatch("00+", shown):
        return str(value).zfill(len(shown))
    if isinstance(value, int) and "E+" in shown:
        return f"{Decimal(value).normalize():E}"
    return value
