"""The rule's inputs by year, in its own units, each with the place that it came from."""

from dataclasses import dataclass, field

import pandas as pd

from schemas import Notice, Problem
from schemas.wording import listed_years

WORDS = {
    "catch_kt": "catch",
    "fishable_kt": "fishable biomass",
    "cv": "CV",
    "end_effect": "end effect",
    "age2_bn": "number at age 2",
    "age3_length_mm": "length at age 3",
    "age3_prop_retained": "proportion of age 3 retained",
}
RECRUITMENT = ("age2_bn", "age3_length_mm", "age3_prop_retained")


@dataclass
class Inputs:
    """``values`` has a row for every year and the columns of ``WORDS``.

    ``columns`` says which column of ``series`` gave each; ``places`` holds the table and column
    of each (quantity, year) that came from elsewhere. ``statuses`` has the year and status of each
    survey value that is not complete.
    """

    series: pd.DataFrame
    values: pd.DataFrame
    columns: dict[str, str]
    places: dict[tuple[str, int], tuple[str, str]] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    statuses: set[tuple[int, str]] = field(default_factory=set)

    def problem(self, quantity: str, year: int, message: str, remedy: str) -> Problem:
        """A fault of one value, at the cell or setting that it came from."""
        if (quantity, year) in self.places:
            source, name = self.places[quantity, year]
            return Problem(message, remedy, source, column=name)
        column = self.columns.get(quantity)
        rows = self.series[self.series["year"] == year]
        if rows.empty or column is None:
            return Problem(message, remedy, "series", column=column or quantity)
        cell = rows[column].iloc[0]
        value = None if pd.isna(cell) else f"{cell:g}"
        return Problem(message, remedy, "series", rows.index[0], column, value)

    def take(self, quantity: str, values: pd.Series, source: str, name: str) -> None:
        """Use these years' values, which come from elsewhere than ``series``."""
        self.values.loc[values.index, quantity] = values
        self.places |= {(quantity, year): (source, name) for year in values.index}

    def fill(self, quantity: str, values: pd.Series | float, name: str, why: str) -> None:
        """Give the survey years that lack a value the one that a setting provides."""
        lacking = self.values["fishable_kt"].notna() & self.values[quantity].isna()
        filled = pd.Series(values, self.values.index)[lacking].dropna()
        self.take(quantity, filled, "settings", name)
        if len(filled):
            topic = f"No {WORDS[quantity]} in series"
            self.notices.append(Notice("assumed", topic, listed_years(filled.index), why))
