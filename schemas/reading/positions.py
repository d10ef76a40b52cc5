"""Positions in decimal degrees, or in degrees and minutes."""

import math
import re

import numpy as np
import pandas as pd

from schemas.files.cells import Cells, distinct_cells
from schemas.files.spreadsheet_marks import is_missing_word
from schemas.findings import Findings
from schemas.input_settings import FormatSettings
from schemas.reading.numerals import Numerals

_PART = r"[0-9]+(?:[.,][0-9]+)?"
_POSITION = re.compile(
    rf"(?P<before>[-+\u2212NSEW])?\s*(?P<degrees>{_PART})"
    rf"(?:(?:\s*[°º˚:]\s*|\s+)(?P<minutes>{_PART})"
    rf"(?:(?:\s*['′’´:]\s*|\s+)(?P<seconds>{_PART})\s*(?:[\"″”]|'')?|\s*['′’´])?|\s*[°º˚])?"
    r"\s*(?P<after>[NSEW])?"
)
_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}


def degrees(text: str, kind: str) -> float:
    """Signed decimal degrees, or NaN if the text is not a position of this kind.

    >>> degrees("68°34.5'N", "latitude"), degrees("-0 30", "longitude")
    (68.575, -0.5)
    """
    match = _POSITION.fullmatch(text.upper())
    if match is None or (match["before"] and match["after"]):
        return math.nan
    side = match["before"] or match["after"] or "+"
    given = filter(None, match.group("degrees", "minutes", "seconds"))
    parts = [float(part.replace(",", ".")) for part in given]
    malformed = any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1])
    if malformed or (side.isalpha() and side not in _HEMISPHERES[kind]):
        return math.nan
    size = sum(part / 60**place for place, part in enumerate(parts))
    return -size if side in "-\u2212SW" else size


def from_packed_minutes(packed: np.ndarray) -> np.ndarray:
    """Decimal degrees from numbers written DDMM.mm; NaN where the minutes reach 60.

    >>> from_packed_minutes(np.array([6834.5, -30.0, 6875.0])).tolist()
    [68.575, -0.5, nan]
    """
    with np.errstate(invalid="ignore"):
        whole, minutes = np.divmod(np.round(np.abs(packed), 9), 100)
    return np.where(minutes < 60, np.sign(packed) * (whole + np.round(minutes, 9) / 60), np.nan)


def join_position(parts: pd.DataFrame) -> pd.Series:
    """Columns of degrees, minutes, and perhaps seconds or a hemisphere, as one text.

    A minus on any of them holds for the whole. Degrees without their minutes are no position.
    """
    texts = []
    for place in range(parts.shape[1]):
        cells = distinct_cells(parts.iloc[:, place])
        texts.append(cells.rows(cells.text.mask(is_missing_word(cells), "")))

    def joined(row: tuple[str, ...]) -> str:
        if not any(character.isdigit() for character in "".join(row)):
            return ""
        sign = "-" if any(part.startswith(("-", "\u2212")) for part in row) else ""
        return sign + " ".join(part.lstrip("-\u2212") or "?" for part in row)

    return pd.Series(list(map(joined, zip(*texts, strict=True))), parts.index, dtype="str")


def position_marks(cells: Cells) -> list[str]:
    """The decimal marks in a column of positions, which show those of the whole file."""
    typed = np.isnan(cells.number)
    return [mark for mark in ".," if (cells.matching(f".*[0-9][{mark}][0-9].*") & typed).any()]


def read_positions(cells: Cells, kind: str, form: FormatSettings, found: Findings) -> np.ndarray:
    """Each distinct cell's position. A position has no thousands, so either mark is decimal."""
    numerals = Numerals.of(cells)
    has_comma = cells.text.str.contains(",").to_numpy(bool)
    values = np.where(has_comma, numerals.values(","), numerals.values("."))
    spelt_out = np.isnan(values) & (cells.text != "").to_numpy(bool)
    values[spelt_out] = [degrees(text, kind) for text in cells.text[spelt_out]]
    example = "68.575 or 68°34.5'N" if kind == "latitude" else "-53.25 or 53°15.0'W"
    unread = np.isnan(values) & spelt_out
    if form.positions in ("ddmm", "dd.mm"):
        is_plain = ~spelt_out | cells.matching(rf"[NSEW]?\s*{_PART}\s*[NSEW]?")
        unpacked = from_packed_minutes(values * (100 if form.positions == "dd.mm" else 1))
        too_many = is_plain & np.isnan(unpacked) & ~np.isnan(values)
        remedy = f"Correct it, or the setting positions under [formats.{found.table}]."
        message = f"Read as {form.positions}, it has 60 minutes or more."
        found.cells(cells.raw, cells.rows(too_many), message, remedy)
        values = np.where(is_plain, unpacked, values)
    found.cells(cells.raw, cells.rows(unread), f"Not a {kind}.", f"Write it as {example}.")
    if kind == "longitude" and form.longitude == "west":
        return np.where(cells.matching("[EW].*|.*[EW]"), values, -values)
    if kind == "longitude" and form.longitude == "0-360":
        return np.where((values > 180) & (values <= 360), values - 360, values)
    return values
