"""What spreadsheets and other programs leave in cells: missing words, errors, dates, totals."""

import numpy as np

from schemas.files.cells import Cells, loosely
from schemas.findings import Findings
from schemas.tables.contracts import Column
from schemas.wording import listed_rows

_MISSING = r"NA|N/A|N\.A\.?|NaN|NULL|<NA>|#N/A|#I/T|#NV|\\N"
_DASHES = "-+|\u2013|\u2014|[.?]"
_ERRORS = (
    r"#(?:REF!|DIV/0!|DIVISION/0!|VALUE!|VÆRDI!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|###+|Err:[0-9]{3}"
)
MONTHS = "jan|feb|m[aä]r|apr|ma[yji]|jun|jul|aug|sep|o[ck]t|nov|de[csz]"
_MONTH = f"(?:{MONTHS})[.]?"
_TIME = "(?:[ T][0-9:]{4,8})?"
_DATES = (
    rf"[0-9]{{1,2}}[-./ ] ?{_MONTH}(?:[-./ ][0-9]{{2,4}})?|{_MONTH}[-./ ][0-9]{{1,4}}"
    rf"|(?:19|20)[0-9]{{2}}-[01][0-9]-[0-3][0-9]{_TIME}"
    rf"|[0-3]?[0-9][-./][0-3]?[0-9][-./](?:19|20)[0-9]{{2}}{_TIME}"
)
_ROUNDED = r"[0-9](?:[.,][0-9]+)?E\+[0-9]{1,3}"
_TOTALS = "(?:grand |sub-?)?total[st]?(?:[ :].*)?|(?:sum|i alt):?"
_PLACES = ("stratum", "region", "area")
_MOST_NAMES = 10_000
UNSAVED_FORMULA = "#FORMULA "


def clear_missing_words(cells: Cells, column: Column, found: Findings) -> None:
    """Empty the cells that say ``NA`` or the like, and tell where that might be mistaken."""
    is_text = column.kind == "text"
    words = cells.matching(_MISSING if is_text else f"{_MISSING}|None|missing")
    doubtful = cells.matching(f"NA|{_DASHES}" if is_text else _DASHES)
    if doubtful.any() and column.may_be_empty:
        rows = listed_rows(cells.raw.index[cells.rows(doubtful)])
        advice = f"If it is a name, {_literal(column, found)}" if is_text else "It is not zero."
        why = f"{cells.text[doubtful].iloc[0]!r} is read as missing ({rows}). {advice}"
        found.notice("assumed", "Read as missing", why, column.name)
    cells.put(words | doubtful)


def refuse_errors(cells: Cells, found: Findings) -> np.ndarray:
    """Refuse a spreadsheet's error cells, and formulas that were saved without their result."""
    errors, unsaved = cells.matching(_ERRORS), cells.matching(f"{UNSAVED_FORMULA}.*")
    remedy = "Correct the formula, or empty the cell."
    found.cells(cells.raw, cells.rows(errors), "A spreadsheet error.", remedy)
    remedy = "Open the workbook in a spreadsheet program and save it again."
    found.cells(cells.raw, cells.rows(unsaved), "A formula with no saved result.", remedy)
    return errors | unsaved


def refuse_altered_names(cells: Cells, column: Column, is_key: bool, found: Findings) -> np.ndarray:
    """Refuse identifiers that became dates or rounded numbers, and rows of totals."""
    nothing = np.zeros_like(cells.is_date)
    dates = cells.is_date | (cells.matching(_DATES) if column.name in _PLACES else nothing)
    rounded = (np.abs(cells.number) >= 1e15) & cells.matching(".*(?:0|e.*)")
    rounded = (rounded & (cells.raw.dtype.kind not in "iu")) | cells.matching(_ROUNDED)
    totals = is_total(cells) if is_key else nothing
    otherwise = f"If it is right, {_literal(column, found)}"
    retype = f"Format the column as text and enter the names again. {otherwise}"
    message = "A date; Excel turns names such as 1-2 into dates."
    found.cells(cells.raw, cells.rows(dates), message, retype)
    message = "A rounded number; Excel does this to long identifiers and to codes such as 43E8."
    found.cells(cells.raw, cells.rows(rounded), message, retype)
    remedy = f"Delete the row, or list it in skip_rows under [formats.{found.table}]. {otherwise}"
    found.cells(cells.raw, cells.rows(totals), "A row of totals, which would count twice.", remedy)
    return dates | rounded | totals


def check_spellings(
    cells: Cells, column: Column, found: Findings, counted: np.ndarray | None = None
) -> None:
    """Point out names that differ only in case, spaces or zeros, such as ``Cod`` and ``cod``.

    For a species it is refused, since each spelling would count the other's hauls as empty.
    The usual spelling is the first among the ``counted`` rows.
    """
    if column.choices or column.name == "haul_id" or len(cells.text) > _MOST_NAMES:
        return
    first: dict[str, str] = {}
    names = cells.text.take(np.unique(cells.codes[counted])) if counted is not None else []
    usual = {name: first.setdefault(loosely(name), name) for name in (*names, *cells.text) if name}
    odd = cells.text.isin([name for name in usual if usual[name] != name]).to_numpy(bool)
    advice = f"Use one spelling. If they do differ, {_literal(column, found)}"
    if odd.any() and column.name == "species":
        found.cells(
            cells.raw,
            cells.rows(odd),
            "One species is spelt in two ways.",
            lambda at: f"An earlier row has {usual[cells.text.iloc[cells.codes[at]]]!r}. {advice}",
        )
    elif odd.any():
        name = cells.text[odd].iloc[0]
        why = f"{name!r} and {usual[name]!r} are read as two names. {advice}"
        found.notice("warning", "Two spellings", why, column.name)


def _literal(column: Column, found: Findings) -> str:
    return f'set literal = ["{column.name}"] under [formats.{found.table}].'


def is_total(cells: Cells) -> np.ndarray:
    """Which distinct cells say ``Total`` or the like."""
    return cells.matching(_TOTALS)


def is_missing_word(cells: Cells) -> np.ndarray:
    """Which distinct cells say ``NA`` or the like."""
    return cells.matching(_MISSING)
