"""Terms for measurements such as depth: ``linear()``, ``spline()`` and ``classes()``."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from schemas.files.cells import distinct_cells
from schemas.reading.numerals import Numerals

SPLINE_DF, MAX_SPLINE_DF = 4, 20
CLASSES = 5
FORMS = (
    'Write it like "linear(depth_m)", "spline(depth_m)", "spline(depth_m, 6)" for 2 to '
    f'{MAX_SPLINE_DF} degrees of freedom, "classes(depth_m, 200, 300)" with rising limits, or '
    '"factor(depth_m)".'
)
_CALL = re.compile(
    r"(linear|spline|s|classes|factor)\s*\((.+?)((?:,\s*-?\d+(?:\.\d+)?\s*)*)\)", re.I
)


@dataclass(frozen=True)
class Measurement:
    """How a column enters the model; ``numbers`` are a spline's df, or the limits of classes."""

    form: str
    column: str
    numbers: tuple[float, ...] = ()

    def __str__(self) -> str:
        return f"{self.form}({', '.join([self.column, *(f'{n:.10g}' for n in self.numbers)])})"

    @property
    def is_curve(self) -> bool:
        """Whether its effect is a line or a spline, and not one for each level."""
        return self.form in ("linear", "spline")

    @property
    def df(self) -> int:
        """The number of a curve's coefficients."""
        return 1 if self.form == "linear" else int(self.numbers[0]) if self.numbers else SPLINE_DF


def parse(text: str) -> Measurement | None:
    """The measurement that a term names; None if it is not one of the forms.

    >>> str(parse("s(depth_m,6)")), parse("classes(depth_m, 300, 200)"), parse("depth_m")
    ('spline(depth_m, 6)', None, None)
    """
    if not (call := _CALL.fullmatch(text)):
        return None
    form = "spline" if call[1].lower() == "s" else call[1].lower()
    numbers = tuple(map(float, call[3].split(",")[1:]))
    allowed = {
        "spline": len(numbers) == 1 and numbers[0] in range(2, MAX_SPLINE_DF + 1),
        "classes": all(low < high for low, high in pairwise(numbers)),
    }
    return Measurement(form, call[2].strip(), numbers) if not numbers or allowed.get(form) else None


def numbers_in(column: pd.Series) -> pd.Series:
    """A column as numbers, with either decimal mark; NaN where a cell is none, or could be two.

    >>> numbers_in(pd.Series(["12,5", "300", "deep"])).tolist()
    [12.5, 300.0, nan]
    >>> numbers_in(pd.Series(["1,200", "300"])).tolist()
    [nan, 300.0]
    """
    numerals = Numerals.of(distinct_cells(column))
    marks = numerals.shown_marks()
    values = numerals.values(marks[0] if marks else ".")
    all_pointed = numerals.cells.matching(r"(-?\d+\.\d+)?").all()
    if not marks and not all_pointed:
        values[numerals.either_way] = np.nan
    values[np.isinf(values)] = np.nan
    return pd.Series(numerals.cells.rows(values), column.index, name=column.name)


@dataclass(frozen=True, order=True)
class Class:
    """The values from ``low`` up to, but without, ``high``."""

    low: float
    high: float

    def __str__(self) -> str:
        if np.isinf(self.high):
            return "all" if np.isinf(self.low) else f"from {self.low:g}"
        return f"under {self.high:g}" if np.isinf(self.low) else f"{self.low:g} to {self.high:g}"


def classes(values: pd.Series, limits: tuple[float, ...]) -> pd.Series:
    """Each value's class. Without limits, there are five with about equally many records.

    >>> list(map(str, classes(pd.Series([199.0, 200, 300]), (200, 300))))
    ['under 200', '200 to 300', 'from 300']
    """
    edges = limits or np.unique(np.quantile(values, np.arange(1, CLASSES) / CLASSES))
    levels = [Class(*ends) for ends in pairwise([-np.inf, *edges, np.inf])]
    codes = np.searchsorted(edges, values, side="right")
    return pd.Series(pd.Categorical.from_codes(codes, pd.Index(levels)), values.index)
