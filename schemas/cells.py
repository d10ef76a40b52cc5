"""A column as its distinct cells, so that each spelling is parsed only once."""

import datetime
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd

SPACES = " \t\r\n\u00a0\u2007\u2009\u202f\u200b\ufeff"


@dataclass
class Cells:
    """``raw[i]`` is distinct cell ``codes[i]``; the last distinct cell is the empty one.

    ``text`` is trimmed, and ``""`` where missing. ``number`` is NaN unless the file itself stored
    the cell as a number, and ``is_date`` tells where it stored a date.
    """

    raw: pd.Series
    codes: np.ndarray
    text: pd.Series
    number: np.ndarray
    is_date: np.ndarray

    def rows(self, distinct: np.ndarray | pd.Series) -> np.ndarray:
        """Spread a value for each distinct cell over the rows."""
        return np.asarray(distinct)[self.codes]

    def matching(self, pattern: str) -> np.ndarray:
        """Which distinct cells match a pattern whole, in any case."""
        return self.text.str.fullmatch(pattern, case=False).to_numpy(bool)

    def equal_to(self, code: object) -> np.ndarray:
        """Which distinct cells hold a code; ``-9`` also matches ``-9.0`` and ``-9,00``."""
        text = spelling(code).lower()
        if text.lstrip("-").replace(".", "", 1).isdecimal():
            whole, _, fraction = text.partition(".")
            fraction = fraction.rstrip("0")
            tail = f"[.,]{fraction}0*" if fraction else r"(?:\.0*|,0{1,2}|,0000+)?"
            return self.matching(whole + tail)
        return (self.text.str.lower() == text).to_numpy(bool)

    def put(self, where: np.ndarray, text: str = "") -> None:
        """Replace distinct cells, or empty them."""
        if where.any():
            self.text = self.text.mask(where, text)
            self.number = np.where(where, np.nan, self.number)
            self.is_date = self.is_date & ~where

    def recode(self, codes: Mapping[str, object], missing: Iterable[object]) -> None:
        """Apply the user's codes, all at once so that one's result is not another's input."""
        changes = [(self.equal_to(code), "") for code in missing]
        changes += [(self.equal_to(code), spelling(ours)) for code, ours in codes.items()]
        for where, text in changes:
            self.put(where, text)


def distinct_cells(raw: pd.Series) -> Cells:
    """Split a column of any type into its distinct cells."""
    codes, values = pd.factorize(raw)
    number, is_date = np.full(len(values) + 1, np.nan), np.zeros(len(values) + 1, bool)
    if isinstance(values.dtype, pd.StringDtype):
        text = pd.Series(values, dtype="str")
    else:
        stored = list(values.to_numpy() if values.dtype == np.float32 else values)
        text = pd.Series([spelling(value) for value in stored], dtype="str")
        number[:-1] = [float(str(value)) if _is_number(value) else np.nan for value in stored]
        is_date[:-1] = [isinstance(value, datetime.date | datetime.time) for value in stored]
    text = pd.concat([text.str.strip(SPACES), pd.Series([""], dtype="str")], ignore_index=True)
    if not text.str.isascii().all():
        text = text.map(lambda cell: unicodedata.normalize("NFC", cell)).astype("str")
    return Cells(raw, np.where(codes < 0, len(values), codes), text, number, is_date)


def spelling(value: object) -> str:
    """A stored value as a person would have typed it.

    >>> spelling(11.0), spelling("007"), spelling(True)
    ('11', '007', 'true')
    """
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value).removesuffix(".0") if isinstance(value, float | np.floating) else str(value)


def _is_number(value: object) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)
