"""Numbers written with either decimal mark, with or without thousands separators."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from schemas.files.cells import Cells
from schemas.findings import Findings

MARKS = {".": "point", ",": "comma"}
_GAP = "[ \u00a0\u2009\u202f'\u2019]"
_OTHERWISE = {
    "age": 'To count a plus group at its lowest age, set age = {{ "10+" = 10 }} under [codes.{}].',
    "year": "If it is a date, map year to it; for an odd form, set date_format in [formats.{}].",
}
_SIGN = "[-+\u2212]?"


def _pattern(mark: str) -> str:
    other = "," if mark == "." else "[.]"
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:{other}[0-9]{{3}})+|(?:{_GAP}[0-9]{{3}})+))"
    return rf"{_SIGN}(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:e[-+]?[0-9]+)?"


@dataclass(frozen=True)
class Numerals:
    """A column's cells and, for each decimal mark, which of them it would make numbers of."""

    cells: Cells
    readable: dict[str, np.ndarray]

    @classmethod
    def of(cls, cells: Cells) -> "Numerals":
        """Try both marks on the cells that were stored as text."""
        typed = np.isnan(cells.number)
        return cls(cells, {mark: cells.matching(_pattern(mark)) & typed for mark in MARKS})

    @property
    def either_way(self) -> np.ndarray:
        """Cells such as ``1,234``, which the two marks read differently."""
        marked = self.cells.text.str.contains("[.,]").to_numpy(bool)
        return self.readable["."] & self.readable[","] & marked

    def shown_marks(self) -> list[str]:
        """The marks that some cell can only be read with, the commoner first."""
        point, comma = self.readable["."], self.readable[","]
        votes = {".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())}
        return sorted((mark for mark in votes if votes[mark]), key=lambda mark: -votes[mark])

    def values(self, mark: str) -> np.ndarray:
        """The distinct cells as numbers; NaN where this mark cannot read them."""
        text = self.cells.text[self.readable[mark]].str.replace("\u2212", "-")
        text = text.str.replace(f"[^-0-9eE{mark}]", "", regex=True).str.replace(",", ".")
        values = self.cells.number.copy()
        values[self.readable[mark]] = _floats(text)
        return values


def file_mark(shown: Iterable[list[str]]) -> str | None:
    """The decimal mark of a file whose columns show one, and only one."""
    marks = {mark for column in shown for mark in column}
    return marks.pop() if len(marks) == 1 else None


def read_numbers(
    column: Numerals, stated: str | None, shown: str | None, usual: str | None, found: Findings
) -> np.ndarray:
    """Each distinct cell's number, by the mark stated, else the column's, else the file's."""
    cells, own = column.cells, column.shown_marks()
    mark = stated or (own[0] if own else shown) or usual or "."
    values = column.values(mark)
    other = column.readable["," if mark == "." else "."] & ~column.readable[mark]
    message = f"The decimal mark here is not the {MARKS[mark]} that this column is read with."
    remedy = f"Use one mark throughout, or set decimal under [formats.{found.table}]."
    found.cells(cells.raw, cells.rows(other), message, remedy)
    unread = np.isnan(values) & ~other & (cells.text != "").to_numpy(bool)
    remedy = f"Correct it or, if it means missing, list it under [missing.{found.table}]."
    if cells.raw.name in _OTHERWISE:
        remedy += f" {_OTHERWISE[cells.raw.name].format(found.table)}"
    found.cells(cells.raw, cells.rows(unread), "Not a number.", remedy)
    if stated is None and column.either_way.any():
        values[_in_doubt(column, mark, bool(own or shown), usual, found)] = np.nan
    return values


def _in_doubt(
    column: Numerals, mark: str, is_shown: bool, usual: str | None, found: Findings
) -> np.ndarray:
    """Refuse the cells like ``1,234`` that nothing in the file settles, and tell of the rest."""
    cells, either = column.cells, column.either_way
    as_decimal = cells.text.str.contains(mark, regex=False).to_numpy(bool)
    is_grouped = cells.matching(".*[0-9][.,][0-9]{3}[.,][0-9].*").any()
    # 1,234 may be a slip of the decimal mark beside 20.5, and is one beside a plain 1500.
    has_fractions = bool(column.shown_marks()) or (cells.number % 1 > 0).any()
    plain_thousands = cells.matching(f"{_SIGN}[1-9][0-9]{{3,}}(?:[.,][0-9]*)?").any()
    grouping_is_clear = is_shown and not plain_thousands and (is_grouped or not has_fractions)
    doubt = either & np.where(as_decimal, not (is_shown or mark == usual), not grouping_is_clear)
    setting = f'decimal = "." or decimal = "," under [formats.{found.table}]'
    message = "Ambiguous: the mark may be a decimal mark or a thousands separator."
    found.cells(cells.raw, cells.rows(doubt), message, f"Set {setting}.")
    if (grouped := either & ~as_decimal & ~doubt).any():
        why = (
            f"Cells such as {cells.text[grouped].iloc[0]} are read as thousands, since other "
            f"numbers in the file have a decimal {MARKS[mark]}. To be sure, set {setting}."
        )
        found.notice(
            "assumed" if is_grouped else "warning", "Thousands separators", why, cells.raw.name
        )
    return doubt


def _floats(text: pd.Series) -> np.ndarray:
    """Parse with correct rounding, so that a number written in full comes back the same."""
    return np.asarray(pa.array(text, pa.large_string()).cast(pa.float64()))
