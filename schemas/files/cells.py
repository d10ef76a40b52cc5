"""A column as its distinct cells, so that each spelling is parsed only once."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real

import numpy as np
import pandas as pd
import pyarrow as pa

_FEW_CELLS = 500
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
        if len(self.text) > _FEW_CELLS:
            return self.text.str.fullmatch(pattern, case=False).to_numpy(bool)
        # Arrow compiles the pattern anew at each call, which is most of the time for a few cells.
        matches = map(re.compile(pattern, re.IGNORECASE).fullmatch, self.text.tolist())
        return np.array([match is not None for match in matches])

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
    elif values.dtype.kind in "iuf":
        text, number[:-1] = _stored_numbers(values.to_numpy())
    else:
        text = pd.Series([spelling(value) for value in values], dtype="str")
        number[:-1] = [float(value) if _is_number(value) else np.nan for value in values]
        is_date[:-1] = [isinstance(value, datetime.date | datetime.time) for value in values]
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


def loosely(name: str) -> str:
    """A name without what is easily lost or added in typing.

    >>> loosely("Disko  Bay."), loosely("007") == loosely("7.0")
    ('diskobay', True)
    """
    plain = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    return plain.removesuffix(".0").removesuffix(".").lstrip("0")


def _stored_numbers(values: np.ndarray) -> tuple[pd.Series, np.ndarray]:
    """Numbers as text, and as the doubles that this text means: 17.3 in 32 bits is 17.3."""
    shortest = pa.array(values).cast(pa.large_string())
    text, number = shortest.to_pandas(), np.asarray(shortest.cast(pa.float64()))
    # A whole number is spelt in full, unless it is too long for its type to hold every digit.
    if values.dtype.kind == "f":
        exact = np.abs(values) <= 2.0 ** (np.finfo(values.dtype).nmant + 1)
        whole = exact & (values == np.round(values))
        text[whole] = values[whole].astype(np.int64).astype(str)
        long = ~exact & np.isfinite(values)
        text[long] = [f"{value:E}" for value in values[long]]
    return text, number


def _is_number(value: object) -> bool:
    return isinstance(value, Real | Decimal) and not isinstance(value, bool)


def fold(header: object) -> str:
    """A header without its case, and with underscores for its spaces and punctuation.

    >>> fold(" Weight (kg) ")
    'weight_kg'
    """
    text = unicodedata.normalize("NFKC", str(header)).strip(SPACES).casefold()
    return re.sub(r"[\s_()\[\].-]+", "_", text).strip("_") or text
