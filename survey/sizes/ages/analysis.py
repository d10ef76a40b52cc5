"""From each year's stock at age to the tables of all years."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from survey.biomass.analysis import SurveyResult
from survey.biomass.indices import as_the_survey, mark_relative
from survey.sizes.ages.cohorts import cohort_pairs, consistency
from survey.sizes.ages.numbers import AtAge

TABLES = ("numbers_at_age", "ages_totals", "ages_keys")


@dataclass(frozen=True)
class Ages:
    """The stock at age: by stratum and sex; in total; the keys; and how cohorts carry through.

    All are empty if nothing was aged. The method page lists their columns.

    >>> Ages().totals.empty
    True
    """

    numbers: pd.DataFrame = field(default_factory=pd.DataFrame)
    totals: pd.DataFrame = field(default_factory=pd.DataFrame)
    keys: pd.DataFrame = field(default_factory=pd.DataFrame)
    cohorts: pd.DataFrame = field(default_factory=pd.DataFrame)
    consistency: pd.DataFrame = field(default_factory=pd.DataFrame)


def tables_of_year(at_age: AtAge, level: float) -> list[tuple[str, pd.DataFrame]]:
    """One year's and species' rows of each of TABLES."""
    tables = at_age.by_stratum(level), at_age.totals(level), at_age.key_table()
    return list(zip(TABLES, tables, strict=True))


def over_years(
    tables: Mapping[str, pd.DataFrame], survey: SurveyResult, by_count: Collection[str]
) -> Ages:
    """Give the totals the marks of their survey, as an index has, and follow the cohorts."""
    numbers, totals, keys = (tables[name] for name in TABLES)
    if totals.empty:
        return Ages()
    as_index = as_the_survey(totals.assign(index="number"), survey.biomass, by_count)
    totals = mark_relative(as_index, survey.hauls).drop(columns="index")
    pairs = cohort_pairs(totals)
    return Ages(mark_relative(numbers, survey.hauls), totals, keys, pairs, consistency(pairs))
