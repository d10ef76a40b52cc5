"""Numbers, years and lists as the report's reader sees them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

MISSING = "–"


def places(value: float, figures: int = 3) -> int:
    """The decimal places that give a value so many significant figures.

    >>> places(190.3), places(0.0123), places(9.996)
    (0, 4, 1)
    """
    if value == 0 or not math.isfinite(value):
        return 0
    exponent = int(f"{value:.{figures - 1}e}".partition("e")[2])
    return max(figures - 1 - exponent, 0)


def number(value: Any, decimals: int | None = None, *, figures: int = 3) -> str:
    """A number with thousands separators, or a dash if it is missing. Whole digits all stay.

    >>> number(190302.4), number(4.5521), number(-0.001, 1), number(None)
    ('190,302', '4.55', '0.0', '–')
    """
    if pd.isna(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    decimals = places(value, figures) if decimals is None else decimals
    return f"{value:z.{figures - 1}e}" if decimals > 8 else f"{value:z,.{decimals}f}"


def percent(fraction: Any, decimals: int = 0) -> str:
    """A fraction as a percentage, never rounded to none or all when it is neither.

    >>> percent(0.108, 1), percent(0.001), percent(0.999), percent(1.0)
    ('10.8%', '<1%', '>99%', '100%')
    """
    if pd.isna(fraction):
        return MISSING
    step, shown = 10.0**-decimals, round(100 * fraction, decimals)
    if fraction > 0 and shown == 0:
        return f"<{number(step, decimals)}%"
    if fraction < 1 - 1e-9 and shown == 100:
        return f">{number(100 - step, decimals)}%"
    return f"{number(100 * fraction, decimals)}%"


@dataclass(frozen=True)
class Unit:
    """A unit to show values in: stored values are divided by ``size``.

    >>> Unit("kt", 1000, figures=4).text(190302)
    '190.3 kt'
    """

    name: str = ""
    size: float = 1.0
    figures: int = 3

    def text(self, value: Any) -> str:
        """A stored value in this unit, with the unit's name."""
        return MISSING if pd.isna(value) else f"{self.number(value)} {self.name}".rstrip()

    def number(self, value: Any) -> str:
        """A stored value in this unit, without the name."""
        return MISSING if pd.isna(value) else number(value / self.size, figures=self.figures)


def mass_unit(tonnes: Any) -> Unit:
    """The unit that suits these tonnages: kt if the largest is 10,000 t or more, else t.

    >>> mass_unit([900, 190302]).name, mass_unit(812.4).text(812.4)
    ('kt', '812 t')
    """
    largest = _largest(tonnes)
    if largest >= 1e4:
        return Unit("kt", 1e3, figures=4 if largest >= 1e5 else 3)
    return Unit("t")


def count_unit(counts: Any) -> Unit:
    """The unit that suits these numbers of animals.

    >>> count_unit([2.9e9, 4e8]).text(2.9e9)
    '2.90 billion'
    """
    largest = _largest(counts)
    for name, size in (("billion", 1e9), ("million", 1e6), ("thousand", 1e3)):
        if largest >= size:
            return Unit(name, size)
    return Unit("individuals")


def _largest(values: Any) -> float:
    sizes = np.abs(np.asarray(values, dtype=float)).ravel()
    return float(sizes[np.isfinite(sizes)].max(initial=0.0))


def listing(items: Iterable[object], most: int = 8) -> str:
    """Items as a phrase, cut short if there are many.

    >>> listing("ABC"), listing("ABCDE", most=2)
    ('A, B and C', 'A, B and 3 more')
    """
    names = [str(item) for item in items]
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def year_span(years: Iterable[Any]) -> str:
    """The first and last of some years.

    >>> year_span([2012, 2005, 2008]), year_span([2012])
    ('2005–2012', '2012')
    """
    known = sorted({int(year) for year in years})
    return f"{known[0]}–{known[-1]}" if len(known) > 1 else "".join(map(str, known))
