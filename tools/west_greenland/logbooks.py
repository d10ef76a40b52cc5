"""Simulated logbooks of three invented fleets, whose newer vessels catch more.

The stock follows the published CPUE index to 2006, and after that the survey's fishable
biomass. A record is one vessel's fishing in one month and area.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tools.west_greenland import published, write

SEED = 1976
LAST_YEAR, LAST_MONTH = 2012, 7
AREAS = {"1A": -0.1, "1B": 0.15, "1C": 0.05, "1D": 0.0, "1E": -0.15, "1F": -0.25}
SEASON = 0.18 * np.cos(2 * np.pi * (np.arange(12) - 3) / 12)
POWER_GAIN_PER_YEAR = 0.025
RECORD_SD, FLEET_YEAR_SD = 0.4, 0.03


@dataclass(frozen=True)
class Fleet:
    """A fleet's years, its vessels' number and catch rate, and its grounds."""

    name: str
    first_year: int
    last_year: int
    vessels: int
    kg_per_hour: float
    areas: tuple[str, ...]


FLEETS = (
    Fleet("early", 1976, 1990, 18, 260, ("1A", "1B", "1C", "1D")),
    Fleet("offshore", 1987, LAST_YEAR, 40, 420, ("1B", "1C", "1D", "1E", "1F")),
    Fleet("coastal", 1995, LAST_YEAR, 26, 170, ("1A", "1B", "1C")),
)


def stock() -> pd.Series:
    """The index that the logbooks follow, with the survey scaled to it over 2004-2006."""
    cpue = published("assessment_table1_inputs").set_index("year")["cpue"].dropna()
    survey = published("table8_fishable_kt").set_index("year")["total"]
    return cpue.combine_first(survey * (cpue / survey).loc[2004:2006].mean())


def vessel_years(fleet: Fleet, random: np.random.RandomState) -> Iterator[tuple[str, int, float]]:
    """Each vessel's years, and its log fishing power, which grows with its year of entry."""
    entries = np.linspace(fleet.first_year - 8, fleet.last_year - 2, fleet.vessels).astype(int)
    for number, entry in enumerate(entries.tolist(), 1):
        power = POWER_GAIN_PER_YEAR * (entry - fleet.first_year) + random.normal(0, 0.15)
        last = min(entry + random.randint(9, 15), fleet.last_year)
        for year in range(max(entry, fleet.first_year), last + 1):
            yield f"sim-{fleet.name[0]}{number:02}", year, power


def fleet_records(fleet: Fleet, random: np.random.RandomState) -> pd.DataFrame:
    """Ten months of each vessel's years, in areas that shift northward over time."""
    table = pd.DataFrame(
        [
            (year, month, fleet.name, vessel, power)
            for vessel, year, power in vessel_years(fleet, random)
            for month in random.choice(np.arange(1, 13), 10, replace=False)
        ],
        columns=["year", "month", "fleet", "vessel", "power"],
    )
    elapsed = (table["year"] - fleet.first_year) / (fleet.last_year - fleet.first_year)
    place = random.binomial(len(fleet.areas) - 1, 0.65 - 0.35 * elapsed)
    table["area"] = np.array(fleet.areas)[place]
    table["gear"] = np.where(random.uniform(size=len(table)) < 0.02, "trial", "trawl")
    return with_catches(table, fleet, random).drop(columns="power")


def with_catches(table: pd.DataFrame, fleet: Fleet, random: np.random.RandomState) -> pd.DataFrame:
    """Add hours and catch; the trial gear catches half as much."""
    level = np.log(stock()) + random.normal(0, FLEET_YEAR_SD, len(stock()))
    effects = table["year"].map(level) + table["area"].map(AREAS) + SEASON[table["month"] - 1]
    effects += table["power"] + np.log(0.5) * (table["gear"] == "trial")
    hours = random.gamma(6, 45, len(table)).round()
    rate = fleet.kg_per_hour * np.exp(effects + random.normal(0, RECORD_SD, len(table)))
    return table.assign(effort_h=hours.astype(int), catch_kg=(rate * hours).round(-1).astype(int))


def logbooks() -> pd.DataFrame:
    """All fleets' records, to the middle of the last year."""
    random = np.random.RandomState(SEED)
    table = pd.concat(fleet_records(fleet, random) for fleet in FLEETS)
    table = table[(table["year"] < LAST_YEAR) | (table["month"] <= LAST_MONTH)]
    return table.sort_values(["year", "month", "fleet", "vessel"], ignore_index=True)


if __name__ == "__main__":
    write(logbooks(), "logbooks")
