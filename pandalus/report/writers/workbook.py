"""The report's tables as a workbook: numbers at full precision, and text that stays text."""

import datetime
import functools
import io
import math
from collections.abc import Callable
from typing import Any

import pandas as pd
import xlsxwriter

from pandalus.figures.names import printable
from pandalus.report import cells
from pandalus.report.blocks import Table
from pandalus.report.document import Document, SetTable
from pandalus.report.numbers import places

HEADING_ROW = 2
MOST_ROWS = 1_000_000  # a sheet ends soon after
MOST_NOTICES = 20_000
UNDATED = datetime.datetime(1980, 1, 1)

Formats = Callable[..., Any]


def write_workbook(document: Document, notices: pd.DataFrame | None = None) -> bytes:
    """The ``.xlsx`` file: a list of contents, a sheet for each table, and the notices.

    >>> from pandalus.report.document import Front, lay_out
    >>> write_workbook(lay_out(Front("Survey"), []))[:2]
    b'PK'
    """
    buffer, stamp = io.BytesIO(), document.front.stamp
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": printable(document.front.title), "created": UNDATED})
        formats = functools.cache(lambda **form: book.add_format(form))
        _contents(book.add_worksheet("contents"), formats, document)
        for item in document.every(SetTable):
            title = f"Table {item.number}. {item.table.caption}"
            _sheet(book.add_worksheet(item.name), formats, title, stamp, item.table, MOST_ROWS)
        if notices is not None and len(notices):
            table = Table("notices", "", notices)
            _sheet(book.add_worksheet("notices"), formats, "Notices.", stamp, table, MOST_NOTICES)
    return buffer.getvalue()


def _text(sheet: Any, row: int, column: int, text: str, form: Any = None) -> None:
    text = printable(text)
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter takes this for its own XML
        text += " "
    if text:
        sheet.write_string(row, column, text, form)


def _contents(sheet: Any, formats: Formats, document: Document) -> None:
    front = document.front
    _text(sheet, 0, 0, front.title, formats(bold=True, font_size=14))
    simulated = f"Simulated data. {front.simulated}" if front.simulated else ""
    lines = list(
        filter(None, [front.byline, simulated, *front.warnings, *front.caveats, front.origin])
    )
    for row, line in enumerate(lines, start=1):
        _text(sheet, row, 0, line)
    for row, item in enumerate(document.every(SetTable), start=len(lines) + 2):
        sheet.write_url(row, 0, f"internal:'{item.name}'!A1", string=f"Table {item.number}")
        _text(sheet, row, 1, item.name)
        _text(sheet, row, 2, item.table.caption)
    for column, width in enumerate((10, 32, 120)):
        sheet.set_column(column, column, width)


def _sheet(sheet: Any, formats: Formats, title: str, stamp: str, table: Table, most: int) -> None:
    if len(table.frame) > most:
        title += f" The first {most:,} of {len(table.frame):,} rows; the CSV files have all."
    _text(sheet, 0, 0, title, formats(bold=True))
    _text(sheet, 1, 0, stamp, formats(font_color="#A84300"))
    sheet.freeze_panes(HEADING_ROW + 1, 1)
    for column in range(table.frame.shape[1]):
        _column(sheet, formats, table, column, list(table.frame.iloc[:most, column]))


def _column(sheet: Any, formats: Formats, table: Table, column: int, values: list[Any]) -> None:
    style, heading = cells.column_style(table, column), cells.heading(table.frame.columns[column])
    side = "right" if any(map(cells.is_number, values)) else "left"
    top = formats(bold=True, bottom=1, text_wrap=True, bg_color="#EEF4F8", align=side)
    _text(sheet, HEADING_ROW, column, heading, top)
    for row, value in enumerate(values):
        mark, bold = table.marks.get((row, column), ""), row in table.strong
        if cells.is_number(value) and math.isfinite(value):
            form = formats(num_format=_number_format(style, value, mark), bold=bold)
            sheet.write_number(HEADING_ROW + 1 + row, column, value, form)
        elif not cells.is_missing(value):
            _text(
                sheet, HEADING_ROW + 1 + row, column, style.text(value) + mark, formats(bold=bold)
            )
    lengths = [len(style.text(value)) for value in values[: cells.MOST_ROWS]]
    sheet.set_column(column, column, min(max([min(len(heading), 16), 6, *lengths]) + 3, 80))


def _number_format(style: cells.Style, value: float, mark: str) -> str:
    decimals = places(value) if style.decimals is None else style.decimals
    whole = "#,##0" if style.separators else "0"
    form = "0.00E+00" if decimals > 8 else whole + ("." + "0" * decimals if decimals else "")
    return form + (f'"{mark}"' if mark else "")
