"""One species' share of the survey's tables, and the marks that their gaps get."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from pandalus.project.results import Results
from pandalus.report.blocks import Table
from pandalus.report.numbers import Unit, mass_unit, percent
from pandalus.report.species import UNNAMED, titled
from schemas.wording import listed_years
from survey import SurveyResult

GAP, FILLED, ONE_HAUL, UNREAD = "†", "*", "‡", "#"
IMPUTED, LEFT_OUT, RESIZED, UNRECORDED, DOUBTFUL = "◊", "^", "°", "!", "?"
KEY = {
    GAP: "Part of the area has no estimate, and is left out.",
    FILLED: "Filled in, wholly or partly, from other years.",
    IMPUTED: "Much of it is imputed, for catches that were not weighed or counted.",
    LEFT_OUT: "Catches that were not weighed or counted are left out, which biases it.",
    RESIZED: "The area is not that of most years.",
    UNRECORDED: "A year, a vessel or a run of hauls has no catch records, and counts as zero.",
    DOUBTFUL: "It rests on catches, hauls or areas that are in doubt.",
    UNREAD: "Part of the area has no reading, and is left out.",
    ONE_HAUL: "One haul: the CV is set, not estimated.",
}
REASONS = {
    "gaps": "part of the area has no estimate",
    "imputed": "much is imputed",
    "catches_left_out": "unknown catches are left out",
    "area_changed": "the area is not that of most years",
    "unrecorded": "catches seem to be missing from the records",
    "doubtful_catches": "catch weights or counts are in doubt",
    "doubtful_hauls": "hauls or areas are in doubt",
}
DOUBTS = ("doubtful_catches", "doubtful_hauls")
SIGNS = dict(
    zip(REASONS, (GAP, IMPUTED, LEFT_OUT, RESIZED, UNRECORDED, DOUBTFUL, DOUBTFUL), strict=True)
)


@dataclass(frozen=True)
class Stock:
    """A species in the survey's results."""

    results: Results
    code: str

    def rows(self, name: str) -> pd.DataFrame:
        """Its rows of a derived table."""
        table = self.results.table(name)
        return table[table["species"] == self.code]

    def title(self, text: str) -> str:
        """A title or caption, under the species' name."""
        return titled(self.results, self.code, text)

    def name(self, stem: str) -> str:
        """A name for a sheet or a file."""
        return stem if self.code == UNNAMED else f"{stem}_{self.code}"

    def groups(self, grouping: str) -> pd.DataFrame:
        """Its sums by ``region`` or another grouping, with each one's name in ``group``."""
        if grouping == "region":
            regions = self.rows("biomass").rename(columns={"region": "group"})
            return regions[regions["group"] != "total"]
        groups = self.rows("biomass_groups")
        return groups[groups["grouping"] == grouping]

    @cached_property
    def total(self) -> pd.DataFrame:
        """The whole survey's estimates, by year."""
        biomass = self.rows("biomass")
        return biomass[biomass["region"] == "total"].set_index("year").sort_index()

    @cached_property
    def unweighed(self) -> pd.Series:
        """By year, the share of the area in which it was caught, but never weighed."""
        return self.total.get("unweighed_area_km2", 0) / self.total["area_km2"]

    @property
    def unweighed_caveat(self) -> str:
        """A sentence on the strata that lack an estimate for want of weights, if any do."""
        years = self.unweighed.index[self.unweighed > 0]
        if years.empty:
            return ""
        return f"In {listed_years(years)}, strata where it was caught but not weighed are left out."

    @cached_property
    def unit(self) -> Unit:
        """The unit of its biomass throughout the report."""
        return mass_unit(self.total["biomass_t"])

    @cached_property
    def density_unit(self) -> Unit:
        """The unit of its densities throughout the report."""
        sparse = self.total["density_t_km2"].max() < 0.5
        return Unit("kg/km²", 1e-3) if sparse else Unit("t/km²")

    @property
    def year(self) -> int:
        """The latest survey's year."""
        return int(self.total.index[-1])

    @property
    def caught(self) -> bool:
        """Whether any biomass was ever found."""
        return bool((self.total["biomass_t"] > 0).any())

    @property
    def level(self) -> str:
        """The level of the intervals, as "95%"."""
        level = self.results.settings("survey")["survey"]["interval_level"]
        return percent(level, 0 if round(100 * level, 6) % 1 == 0 else 1)

    @property
    def patchy(self) -> bool:
        """Whether the intervals allow for missed patches. Results without the setting do not."""
        return self.results.settings("survey")["survey"].get("interval") == "patchy"

    @property
    def interval(self) -> str:
        """The intervals of its amounts, as "95% lognormal interval"."""
        return f"{self.level} {'patchy-stock' if self.patchy else 'lognormal'} interval"


def marks_of(rows: pd.DataFrame) -> pd.Series:
    """The signs that each row's estimate needs, for sums and for single strata."""
    status = rows["status"]
    filled = (status == "filled") | (rows.get("filled_area_km2", 0) > 0)
    hidden_gap = status.isin(DOUBTS) & ~filled & (rows.get("coverage", 1) < 1 - 1e-9)
    flaws = {
        GAP: ((status == "gaps") | hidden_gap) & rows["biomass_t"].notna(),
        FILLED: filled,
        IMPUTED: rows.get("imputed_share", 0) > SurveyResult.MOST_IMPUTED,
        LEFT_OUT: status == "catches_left_out",
        RESIZED: status == "area_changed",
        UNRECORDED: status == "unrecorded",
        DOUBTFUL: status.isin(DOUBTS),
    }
    signs = reduce(np.char.add, (np.where(flawed, sign, "") for sign, flawed in flaws.items()))
    return pd.Series(signs, rows.index, dtype=object)


def estimated_area(rows: pd.DataFrame) -> pd.Series:
    """The area that each row's biomass stands for."""
    return (rows["surveyed_area_km2"] + rows["filled_area_km2"]).replace(0, np.nan)


def placed(signs: Sequence[str] | pd.Series, column: int) -> dict[tuple[int, int], str]:
    """Signs down one column, as a table's ``marks``."""
    return {(row, column): sign for row, sign in enumerate(signs) if isinstance(sign, str) and sign}


def keyed(caption: str, marks: Mapping[tuple[int, int], str]) -> str:
    """A caption, followed by the meaning of the signs in use."""
    used = "".join(set(marks.values()))
    return " ".join([caption, *(f"{sign}\xa0{text}" for sign, text in KEY.items() if sign in used)])


def by_year(rows: pd.DataFrame, values: pd.Series, years: pd.Index) -> pd.DataFrame:
    """Values with a row for each year and a column for each group, in the groups' own order."""
    wide = rows.assign(value=values).pivot(index="year", columns="group", values="value")
    latest_first = rows.sort_values("year", ascending=False, kind="stable")
    return wide.reindex(index=years, columns=latest_first["group"].unique())


def year_table(
    name: str, caption: str, wide: pd.DataFrame, signs: pd.DataFrame, decimals: int
) -> Table:
    """A table of years by groups, with the signs of its cells."""
    marks: dict[tuple[int, int], str] = {}
    for column in range(signs.shape[1]):
        marks |= placed(signs.iloc[:, column].where(wide.iloc[:, column].notna()), column + 1)
    frame = wide.rename_axis(index="Year", columns=None).reset_index(allow_duplicates=True)
    places = {name: decimals for name in wide if name != "Year"}
    return Table(name, keyed(caption, marks), frame, places, marks)
