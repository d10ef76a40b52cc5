"""Finding the rule's inputs among the columns of ``series``. A name's ending gives its unit."""

from dataclasses import dataclass

import pandas as pd

from assessment.linking import UNITS
from assessment.tac.inputs import RECRUITMENT, WORDS
from assessment.tac.settings import TacSettings
from schemas import InputError, Problem
from schemas.problems import collecting, refuse
from schemas.settings import suggestion

TO_KT = {unit: size / 1e3 for unit, (kind, size) in UNITS.items() if kind == "mass"}
TO_BILLIONS = {unit: size / 1e9 for unit, (kind, size) in UNITS.items() if kind == "count"}
TO_FRACTION = {"pct": 0.01, "percent": 0.01, "fraction": 1.0}


@dataclass(frozen=True)
class Spelling:
    """A quantity's name under ``[tac.columns]``, its usual stems, and its endings' factors."""

    setting: str
    stems: tuple[str, ...]
    factors: dict[str, float]

    def factor(self, column: str) -> float | None:
        """What turns a column of this name into the rule's unit."""
        return self.factors.get(column.lower().rpartition("_")[2], self.factors.get(""))

    @property
    def usual(self) -> list[str]:
        """The names that are found without a setting."""
        return [s if u in (s, "") else f"{s}_{u}" for s in self.stems for u in self.factors]


SPELLINGS = {
    "catch_kt": Spelling("catch", ("catch",), TO_KT),
    "fishable_kt": Spelling("biomass", ("fishable", "fishable_biomass"), TO_KT),
    "cv": Spelling("cv", ("cv",), TO_FRACTION | {"cv": 1.0}),
    "end_effect": Spelling("end_effect", ("end_effect",), TO_FRACTION),
    "age2_bn": Spelling("age2", ("age2",), TO_BILLIONS),
    "age3_length_mm": Spelling("age3_length", ("age3_length",), {"mm": 1.0, "cm": 10.0}),
    "age3_prop_retained": Spelling("age3_retained", ("age3_prop_retained",), {"": 1.0}),
}


def find_columns(series: pd.DataFrame, settings: TacSettings) -> dict[str, str]:
    """The column of each quantity that ``series`` has.

    >>> find_columns(pd.DataFrame({"year": [2000], "catch_t": [5.0]}), TacSettings())
    {'catch_kt': 'catch_t'}
    """
    problems: list[Problem] = []
    columns = {}
    for quantity in (q for q in WORDS if settings.recruitment or q not in RECRUITMENT):
        with collecting(problems):
            if column := _find(series, quantity, settings):
                _require_numbers(series, column)
                columns[quantity] = column
    refuse(problems)
    return columns


def _find(series: pd.DataFrame, quantity: str, settings: TacSettings) -> str | None:
    spelling = SPELLINGS[quantity]
    place = f"tac.columns.{spelling.setting}"
    named = getattr(settings.columns, spelling.setting)
    found = [c for c in series.columns if c == named or (not named and c in spelling.usual)]
    unitless = [c for c in series.columns if c in spelling.stems and not named]
    if named and not found:
        remedy = suggestion(named, series.columns)
        raise InputError([Problem("series has no such column.", remedy, column=place, value=named)])
    if len(found) > 1:
        message = f"{' and '.join(found)} could each be the {WORDS[quantity]}."
        raise InputError([Problem(message, f"Name one as {place}.", "series", column=found[0])])
    column = next(iter(found or unitless), None)
    if column and spelling.factor(column) is None:
        message = f"The name does not give the unit of the {WORDS[quantity]}."
        remedy = (
            f"End it in one of _{', _'.join(spelling.factors)}; [columns.series] can rename it."
        )
        raise InputError([Problem(message, remedy, "series", column=column)])
    return column


def _require_numbers(series: pd.DataFrame, column: str) -> None:
    if not pd.api.types.is_numeric_dtype(series[column]):
        message = "This column holds text."
        raise InputError([Problem(message, "Enter numbers.", "series", column=column)])


def converted(series: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    """Those columns by year, in kt, billions, mm and fractions.

    >>> series = pd.DataFrame({"year": [2000], "catch_t": [500.0]})
    >>> converted(series, {"catch_kt": "catch_t"})["catch_kt"].to_dict()
    {2000: 0.5}
    """
    by_year = series.set_index("year")
    found = {q: by_year[c].astype(float) * SPELLINGS[q].factor(c) for q, c in columns.items()}
    return pd.DataFrame(found, by_year.index, list(WORDS), float)
