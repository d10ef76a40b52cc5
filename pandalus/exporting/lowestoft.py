"""The survey's numbers at age as Lowestoft survey files, which SAM reads."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from pandalus.project.outcome import Outcome
from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.wording import listed_years, place

MISSING = -1
ONE_FLEET = 101  # 100 and the number of fleets
THOUSAND = 1000
UNAGED_SHARE = 0.01  # more than this is a warning

Season = tuple[float, float]


def lowestoft(totals: pd.DataFrame, season: Season, *, simulated: bool = False) -> Outcome:
    """A file for each species with ages. ``totals`` has a row for each year, species and age."""
    aged = totals[totals["age"].notna()]
    if aged.empty:
        remedy = "Give the specimens their ages, and run 'pandalus survey' again."
        refuse([Problem("No species has numbers at age.", remedy, "specimens")])
    outcome, names = Outcome(), _file_names(list(aged["species"].unique()))
    for species, rows in totals.groupby("species", sort=False):
        if species not in names:
            outcome.notices.append(Notice("left_out", "No ages", species, "It gets no file."))
            continue
        numbers = _by_year_and_age(rows)
        title = f"{'Simulated survey' if simulated else 'Survey'} numbers at age, in thousands"
        title += "; the last age is a plus group" * bool(rows["plus_group"].eq(True).any())
        text = survey_file(title, names[species], numbers / THOUSAND, season)
        outcome.files[f"{names[species]}.dat"] = text.encode("ascii")
        outcome.notices += _notices(species, rows, numbers)
        outcome.headline.append(
            f"{names[species]}.dat: {listed_years(numbers.index)}, ages {numbers.columns[0]} to "
            f"{numbers.columns[-1]}, in thousands."
        )
    return outcome


def survey_file(title: str, fleet: str, numbers: pd.DataFrame, season: Season) -> str:
    """One fleet's file. Each row starts with an effort of 1, which the numbers are divided by.

    >>> numbers = pd.DataFrame({1: [2.5, None], 2: [1.0, None]}, index=[2001, 2002])
    >>> survey_file("Cod", "Summer", numbers, (0.5, 0.6)).splitlines()
    ['Cod', '101', 'Summer', '2001 2002', '1 1 0.5 0.6', '1 2', '1 2.5 1', '1 -1 -1']
    """
    years, ages = numbers.index, numbers.columns
    head = [(years[0], years[-1]), (1, 1, *np.round(season, 3)), (ages[0], ages[-1])]
    rows = [(1, *row) for row in numbers.fillna(MISSING).to_numpy()]
    lines = [" ".join(map(_plain, line)) for line in (*head, *rows)]
    return "\n".join([title, str(ONE_FLEET), fleet, *lines, ""])


def _plain(value: float) -> str:
    return np.format_float_positional(value, precision=8, fractional=False, trim="-")


def _file_names(species: list[str]) -> dict[str, str]:
    """Names that serve for a file and for a fleet, which must start with a letter."""
    if len(species) == 1:
        return {species[0]: "survey"}
    names = [f"survey_{re.sub('[^a-z0-9]+', '_', code.lower())}" for code in species]
    if len(set(names)) < len(names):
        names = [f"{name}_{count}" for count, name in enumerate(names, start=1)]
    return dict(zip(species, names, strict=True))


def _by_year_and_age(rows: pd.DataFrame) -> pd.DataFrame:
    """Every year and age between the first and the last. A year without ages is empty."""
    aged = rows[rows["age"].notna()].astype({"age": int})
    numbers = aged.pivot(index="year", columns="age", values="number")
    ages = range(numbers.columns.min(), numbers.columns.max() + 1)
    years = range(numbers.index.min(), numbers.index.max() + 1)
    return numbers.reindex(columns=ages, fill_value=0.0).reindex(years)


def _notices(species: str, rows: pd.DataFrame, numbers: pd.DataFrame) -> Iterator[Notice]:
    """What the file cannot say."""
    aged_years = numbers.dropna(how="all").index
    if len(aged_years) == 1:
        why = "One year is not a series, and SAM's reader may stop at it."
        yield Notice("warning", "Only one year", place(aged_years[0], species), why)
    if absent := sorted({*rows["year"], *numbers.index} - set(aged_years)):
        why = f"Within the file's years they are written as {MISSING}, which is read as missing."
        where, surveyed = place(listed_years(absent), species), rows["year"].isin(absent).any()
        yield Notice("warning" if surveyed else "left_out", "Years without ages", where, why)
    rows = rows[rows["year"].isin(aged_years)]
    unaged = rows["number"].where(rows["age"].isna(), 0).groupby(rows["year"]).sum()
    shares = (unaged / rows.groupby("year")["number"].sum()).loc[lambda share: share > 0]
    if len(shares):
        why = f"Up to {shares.max():.1%} of a year's animals have no age, and are not in the file."
        where = place(listed_years(shares.index), species)
        large = shares.max() > UNAGED_SHARE
        yield Notice("warning" if large else "left_out", "Animals without an age", where, why)
    for status, marked in rows[rows["status"] != "complete"].groupby("status"):
        why = f"Their status is {status!r}, and they are exported as they stand."
        where = place(listed_years(marked["year"]), species)
        yield Notice("warning", "Numbers from incomplete data", where, why)
    if len(zeros := numbers.index[(numbers == 0).any(axis=1)]):
        why = "Some ages have no animals. SAM takes a zero as a missing value."
        yield Notice("assumed", "Zeros at age", place(listed_years(zeros), species), why)
