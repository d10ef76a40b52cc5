"""Workbooks of Excel 97-2003 (.xls). Cells keep the types in which they were stored."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from schemas.files.grid import Grid, Request, head_length, refusal
from schemas.files.sheets import Row, choose_sheet, grid_of, trimmed
from schemas.files.workbook import as_shown
from schemas.problems import InputError


def read_old_workbook(request: Request) -> Grid:
    """Read one sheet, with the saved results of its formulas."""
    import xlrd

    contents = request.path.read_bytes()
    try:
        book = xlrd.open_workbook(
            file_contents=contents, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        names = book.sheet_names()
        sheet = choose_sheet(names, lambda n: islice(_rows(book, n), head_length(request)), request)
        rows = trimmed(_rows(book, sheet), request)
    except InputError:
        raise
    except Exception as error:  # xlrd has no one error for a damaged file
        message = "The workbook is damaged, or has a password."
        raise refusal(request.found.table, message, "Save it as .xlsx with no password.") from error
    return grid_of(rows, sheet, names, request)


def _rows(book: Any, sheet: str) -> Iterator[Row]:
    for row in book.sheet_by_name(sheet).get_rows():
        yield [_value(cell, book) for cell in row]


def _value(cell: Any, book: Any) -> object:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return cell.value
        case xlrd.XL_CELL_NUMBER:
            number = int(cell.value) if cell.value % 1 == 0 else cell.value
            shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return as_shown(number, shown.format_str if shown else "")
        case xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        case xlrd.XL_CELL_BOOLEAN:
            return "true" if cell.value else "false"
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
    return None
