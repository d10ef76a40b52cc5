"""Upper limits of the amounts by size, sex and age, once every year has been worked out."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from survey.biomass.analysis import SurveyResult
from survey.biomass.limits import effort_of, sums_by
from survey.settings import ONE_REGION, TOTAL
from survey.sizes.raising.composition import INDICES
from survey.uncertainty.series import Amount, Series, with_limits

OF_PARTS = {
    "biomass_t": Amount("biomass_t", "biomass_cv", "upper_t", "biomass_pooled_cv"),
    "number": Amount("number", "number_cv", "number_upper", "number_pooled_cv"),
}
AT_AGE = Amount("number", "cv", "upper", "pooled_cv")
AGED_PART = ["species", "sex", "age", "plus_group"]


def with_size_limits(
    tables: Mapping[str, pd.DataFrame], survey: SurveyResult, age2_by: str
) -> dict[str, pd.DataFrame]:
    """The tables ``totals``, ``age2`` and ``indices``. ``age2_by`` names the regions of age 2."""
    totals, age2, indices = tables["totals"], tables["age2"], tables["indices"]
    if len(totals):
        keys = totals[["year", "species", "grouping", "part"]].assign(group=totals["region"])
        for amount in OF_PARTS.values():
            totals = _limited(totals, amount, keys, survey)
    if len(age2):
        whole = age2["region"] == TOTAL
        group = age2["region"].replace({ONE_REGION: TOTAL} if age2_by == TOTAL else {})
        keys = age2[["year", "species"]].assign(
            grouping=np.where(whole, TOTAL, age2_by), group=group, whole=whole
        )
        age2 = _limited(age2, AT_AGE, keys, survey)
    if len(indices):
        indices = _as_their_totals(indices, totals, age2)
    return {"totals": totals, "age2": age2, "indices": indices}


def with_age_limits(totals: pd.DataFrame, survey: SurveyResult) -> pd.DataFrame:
    """``ages_totals``, in which each age is a series of its own."""
    if totals.empty:
        return totals
    keys = totals[["year", "species", "age", "plus_group"]].assign(grouping=TOTAL, group=TOTAL)
    return _limited(totals, AT_AGE, keys, survey)


def with_stratum_limits(
    numbers: pd.DataFrame, totals: pd.DataFrame, survey: SurveyResult
) -> pd.DataFrame:
    """``numbers_at_age``, in which each stratum, sex and age is a series of its own.

    The table has no row for an age that was not found, yet those zeros belong in a stratum's
    usual share. They are put in for the aged years, and taken out again.
    """
    if numbers.empty:
        return numbers
    years = totals.loc[totals["status"] != "no_ages", ["year", "species"]].drop_duplicates()
    possible = numbers[[*AGED_PART, "stratum"]].drop_duplicates().merge(years)
    possible = possible.merge(survey.design[["year", "stratum"]])
    rows = pd.concat([numbers, possible.assign(number=0.0)], ignore_index=True)
    rows = rows.drop_duplicates(["year", *AGED_PART, "stratum"], ignore_index=True)
    keys = rows[["year", *AGED_PART]].assign(grouping="stratum", group=rows["stratum"])
    return _limited(rows, AT_AGE, keys, survey)[: len(numbers)]


def _limited(
    table: pd.DataFrame, amount: Amount, keys: pd.DataFrame, survey: SurveyResult
) -> pd.DataFrame:
    """``keys`` has each row's year and group, and all else that tells one series from another."""
    strata = _weighed_or_counted(survey.strata)
    sums = pd.concat(sums_by(survey.design, strata, x) for x in keys["grouping"].unique())
    behind = keys.merge(sums, on=["year", "species", "grouping", "group"], how="left")
    effort = effort_of(behind.fillna({"hauls": 0, "area_km2": 0}))
    series = Series.of(keys, [name for name in keys if name not in ("year", "group")], "group")
    return with_limits(table, amount, series, effort, survey.settings)


def _weighed_or_counted(strata: pd.DataFrame) -> pd.DataFrame:
    """A stratum that was only counted has lengths too, so its hauls and its ground count."""
    counted = strata["biomass_t"].isna() & strata["number"].notna()
    return strata.assign(
        biomass_t=strata["biomass_t"].mask(counted, 0.0),
        hauls=strata["hauls"].mask(counted, strata["number_hauls"]),
    )


def _as_their_totals(
    indices: pd.DataFrame, totals: pd.DataFrame, age2: pd.DataFrame
) -> pd.DataFrame:
    """Give each index of an amount the upper limit and pooled CV of the row that it comes from."""
    keys = ["year", "species", "index"]
    sources = [
        (name, totals[(totals["grouping"] == TOTAL) & (totals["part"] == part)], OF_PARTS[column])
        for name, (part, column, _) in INDICES.items()
    ]
    sources += [("age2_number", age2[age2["region"] == TOTAL], AT_AGE)] if len(age2) else []
    limits = pd.concat(
        rows[keys[:2]].assign(index=name, upper=rows[x.upper], pooled_cv=rows[x.pooled_cv])
        for name, rows, x in sources
    )
    found = indices[keys].merge(limits, on=keys, how="left").set_axis(indices.index)
    is_amount = indices["index"].isin([name for name, _, _ in sources])
    return indices.assign(
        upper=indices["upper"].mask(is_amount, found["upper"]), pooled_cv=found["pooled_cv"]
    )
