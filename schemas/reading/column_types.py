"""Each column's cells as its type, with the user's codes and units applied."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from schemas.files import spreadsheet_marks
from schemas.files.cells import Cells, distinct_cells
from schemas.findings import Findings
from schemas.input_settings import ALL, Code, FormatSettings
from schemas.reading import zero_codes
from schemas.reading.numerals import Numerals, file_mark, read_numbers
from schemas.reading.positions import position_marks, read_positions
from schemas.reading.sparing import Sparing
from schemas.tables import GROUPING_TABLES
from schemas.tables.contracts import Column, Contract
from schemas.tables.units import convert, unit_ratio
from schemas.wording import listed_rows

_POSITIONS = ("latitude", "longitude")
_YES = r"true|t|yes|y|valid|v|ja|sand|1(?:[.,]0+)?"
_NO = r"false|f|no|n|invalid|i|nej|nei|falsk|0(?:[.,]0+)?"
_SEX_LETTERS = {"m": "male", "f": "female", "u": "unsexed"}


@dataclass(frozen=True)
class Reading:
    """How a file's cells are to be understood. The defaults suit a frame made in Python.

    ``strict`` are the columns that the settings ask for, whose faults are therefore refused.
    """

    from_file: bool = False
    usual_mark: str | None = "."
    format: FormatSettings = field(default_factory=FormatSettings)
    units: Mapping[str, str] = field(default_factory=dict)
    missing: Mapping[str, tuple[Code, ...]] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, Code]] = field(default_factory=dict)
    strict: frozenset[str] = frozenset()
    table: str = ""

    def missing_codes(self, column: Column) -> tuple[Code, ...]:
        """A column's codes for missing. The table's 0 or -9 can be a real name or a real "no"."""
        is_exempt = column.kind == "flag" or (column.kind == "text" and not column.may_be_empty)
        codes = self.missing.get(column.name, ()) + (() if is_exempt else self.missing.get(ALL, ()))
        keeps_zero = zero_codes.guards(self.table, column.name)
        return tuple(code for code in codes if not (keeps_zero and zero_codes.is_zero(code)))

    def is_missing_code(self, numbers: np.ndarray, column: Column) -> np.ndarray:
        """Which numbers are such a code in another spelling, as 9 999 or 9.999E+03 is."""
        codes = [code for code in self.missing_codes(column) if not isinstance(code, str)]
        return np.isin(numbers, codes) & (column.name not in self.codes)

    def in_our_unit(self, numbers: np.ndarray, column: Column) -> np.ndarray:
        """A column's numbers in the unit of its name."""
        unit = self.units.get(column.name)
        return numbers if unit is None else convert(numbers, unit_ratio(column.name, unit))


def typed(raw: pd.DataFrame, contract: Contract, reading: Reading, found: Sparing) -> pd.DataFrame:
    """The columns in their types. An unreadable cell is recorded and left empty."""
    every = reading.from_file or contract.other_columns == "number"
    columns = [contract.column(name) for name in raw.columns if every or name in contract.names]
    frame, numerals, marks = raw.copy(deep=False), {}, []
    for column in columns:
        if not reading.from_file and _holds_numbers(raw[column.name], column):
            numbers = raw[column.name].to_numpy(float, na_value=np.nan)
            frame[column.name] = _finish(numbers, np.isnan(numbers), raw, column, found)
            continue
        cells, empty = _prepare(raw[column.name], column, contract, reading, found)
        if column.kind in ("number", "integer") and not _is_remarks(cells, column, contract):
            numerals[column] = Numerals.of(cells), empty
        else:
            marks += (
                [position_marks(cells)] if column.kind in _POSITIONS and not column.lenient else []
            )
            values = _parse(cells, column, reading, found)
            frame[column.name] = _finish(values, empty, raw, column, found)
    marks += [each.shown_marks() for column, (each, _) in numerals.items() if not column.lenient]
    shown = file_mark(marks)
    for column, (each, empty) in numerals.items():
        numbers = read_numbers(each, reading.format.decimal, shown, reading.usual_mark, found)
        coded = reading.is_missing_code(numbers, column)
        numbers = each.cells.rows(reading.in_our_unit(np.where(coded, np.nan, numbers), column))
        frame[column.name] = _finish(numbers, empty | each.cells.rows(coded), raw, column, found)
    return frame


def _holds_numbers(values: pd.Series, column: Column) -> bool:
    return column.is_numeric and values.dtype.kind in "iuf"


def _is_remarks(cells: Cells, column: Column, contract: Contract) -> bool:
    """Whether a further column of a table of numbers holds only words, such as sources."""
    if column.name in contract.names:
        return False
    words = cells.text[cells.text != ""]
    return len(words) > 0 and bool(words.str.contains("^[^0-9]*[A-Za-z]").all())


def _prepare(
    raw: pd.Series, column: Column, contract: Contract, reading: Reading, found: Sparing
) -> tuple[Cells, np.ndarray]:
    """The column's cells with codes applied and damaged ones refused, and its empty rows."""
    cells = distinct_cells(raw)
    cells.recode(reading.codes.get(column.name, {}), reading.missing_codes(column))
    literal = column.kind == "text" and column.name in reading.format.literal
    if not reading.from_file or literal:
        return cells, cells.rows(cells.text == "")
    stated = column.name in contract.names and not (column.lenient and column.kind == "text")
    spreadsheet_marks.clear_missing_words(cells, column, found)
    empty = cells.rows(cells.text == "")
    if stated or column.is_numeric:
        cells.put(spreadsheet_marks.refuse_errors(cells, found))
    if stated and column.kind == "text":
        is_key = column.name in (*contract.key, "species")
        cells.put(spreadsheet_marks.refuse_altered_names(cells, column, is_key, found))
    if column.kind == "text" and (stated or contract.name in GROUPING_TABLES):
        spreadsheet_marks.check_spellings(cells, column, found, ~found.invalid_rows)
    return cells, empty


def _parse(
    cells: Cells, column: Column, reading: Reading, found: Findings
) -> np.ndarray | pd.api.extensions.ExtensionArray:
    if column.kind in _POSITIONS:
        return cells.rows(read_positions(cells, column.kind, reading.format, found))
    if column.kind == "flag":
        return _flags(cells, found)
    text = _spelt_out_sexes(cells.text) if column.name == "sex" and column.choices else cells.text
    for choice in column.choices:
        text = text.mask(text.str.lower() == choice.lower(), choice)
    return text.mask(text == "").array.take(cells.codes)


def _spelt_out_sexes(text: pd.Series) -> pd.Series:
    """``M``, ``F`` and ``U`` in full, unless the other stages show that M may be multiparous."""
    lower = text.str.lower()
    if lower.isin(["p", "primiparous"]).any() and not (lower == "multiparous").any():
        return text.mask(lower.isin(["f", "u"]), lower.map(_SEX_LETTERS))
    return text.mask(lower.isin(_SEX_LETTERS), lower.map(_SEX_LETTERS))


def flag_values(cells: Cells) -> tuple[np.ndarray, np.ndarray]:
    """Which distinct cells say true, and which say false."""
    return cells.matching(_YES), cells.matching(_NO)


def _flags(cells: Cells, found: Findings) -> pd.arrays.BooleanArray:
    yes, no = flag_values(cells)
    unread = ~yes & ~no & (cells.text != "").to_numpy(bool)
    remedy = f"Write true or false, or map the code under [codes.{found.table}.{cells.raw.name}]."
    found.cells(cells.raw, cells.rows(unread), "Neither true nor false.", remedy)
    return pd.arrays.BooleanArray(cells.rows(yes), cells.rows(~yes & ~no))


def _finish(
    values: np.ndarray | pd.api.extensions.ExtensionArray,
    empty: np.ndarray,
    raw: pd.DataFrame,
    column: Column,
    found: Findings,
) -> np.ndarray | pd.api.extensions.ExtensionArray:
    """Fill or refuse the empty cells, and give numbers their final type."""
    cells = raw[column.name]
    if column.default is not None and empty.any() and (column.may_be_empty or empty.all()):
        values = values.copy()
        values[empty] = column.default
        why = f"Empty cells are read as {column.default} ({listed_rows(raw.index[empty])})."
        found.notice("assumed", "Empty cells", why, column.name)
    elif not column.may_be_empty:
        remedy = "Fill it in, or delete the row."
        if column.name == "length_mm":
            remedy = f'Fill it in, or set length_mm = [""] under [drop.{found.table}].'
        found.cells(
            cells, empty, "Missing.", lambda at: remedy + _if_name(cells, at, column, found)
        )
    if not isinstance(values, np.ndarray):
        return values
    found.cells(cells, np.isinf(values), "Not a finite number.", "Correct it.")
    values = np.where(np.isinf(values), np.nan, values)
    return _whole(values, cells, column, found) if column.kind == "integer" else values


def _if_name(cells: pd.Series, at: int, column: Column, found: Findings) -> str:
    if column.kind != "text" or pd.isna(cells.iloc[at]) or not str(cells.iloc[at]).strip():
        return ""
    return f' If this is a name, set literal = ["{column.name}"] under [formats.{found.table}].'


def _whole(
    values: np.ndarray, cells: pd.Series, column: Column, found: Findings
) -> np.ndarray | pd.arrays.IntegerArray:
    bad = (values % 1 > 0) | (np.abs(values) > 2**53)
    found.cells(cells, bad, "Not a whole number.", "Correct it.")
    absent = bad | np.isnan(values)
    whole = np.where(absent, 0, values).astype(np.int64)
    return pd.arrays.IntegerArray(whole, absent) if column.may_be_empty or absent.any() else whole
