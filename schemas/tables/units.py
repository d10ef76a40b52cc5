"""Conversion from a file's unit to the one in our column's name."""

from fractions import Fraction

import numpy as np

from schemas.settings import suggestion

_FAMILIES = (
    {"s": "1", "min": "60", "h": "3600"},
    {"mm": "0.001", "cm": "0.01", "dm": "0.1", "m": "1", "km": "1000"}
    | {"nmi": "1852", "ft": "0.3048", "fathom": "1.8288"},
    {"mg": "0.001", "g": "1", "kg": "1e3", "t": "1e6", "kt": "1e9", "lb": "453.59237"},
    {"m2": "1", "ha": "1e4", "km2": "1e6", "nmi2": "3429904"},
    {"kn": "1852", "kmh": "1000", "m/s": "3600"},
)
_SPELLINGS = {
    **dict.fromkeys(("nm", "nautical miles", "nautical mile", "nautical_miles"), "nmi"),
    **dict.fromkeys(("hours", "hour", "hr"), "h"),
    **dict.fromkeys(("tonnes", "tonne"), "t"),
    **{"knots": "kn", "km/h": "kmh"},
    **{"minutes": "min", "seconds": "s", "fathoms": "fathom", "feet": "ft", "nm2": "nmi2"},
}


def unit_ratio(column: str, unit: str) -> Fraction:
    """How many of the column's own units make one of the file's.

    >>> unit_ratio("duration_min", "h")
    Fraction(60, 1)
    """
    ours = column.rpartition("_")[2].lower()
    theirs = _SPELLINGS.get(unit.lower(), unit.lower())
    family = next((family for family in _FAMILIES if ours in family), None)
    if family is None:
        raise ValueError(f"The name {column!r} ends in no unit. Use ours, such as duration_min.")
    if theirs not in family:
        raise ValueError(f"{unit!r} is not a unit of {column}. {suggestion('', family)}")
    return Fraction(family[theirs]) / Fraction(family[ours])


def other_unit(column: str, header: str) -> str | None:
    """The unit that ends a folded header, if it is of the column's kind but not its unit.

    >>> other_unit("length_mm", "carapace_cm"), other_unit("depth_m", "depth_min")
    ('cm', None)
    """
    stem, _, unit = header.rpartition("_")
    try:
        return unit if stem and unit_ratio(column, unit) != 1 else None
    except ValueError:
        return None


def is_unit(word: str) -> bool:
    """Whether a word names a unit."""
    return any(_SPELLINGS.get(word, word) in family for family in _FAMILIES)


def convert(values: np.ndarray, ratio: Fraction) -> np.ndarray:
    """Scale, and round to 15 digits so that a length on a class boundary stays on it.

    >>> convert(np.array([1.13]), Fraction(100)).tolist()
    [113.0]
    """
    if ratio == 1:
        return values
    distinct, where = np.unique(values, return_inverse=True)
    factor = float(ratio)
    return np.array([float(f"{value * factor:.15g}") for value in distinct.tolist()])[where]
