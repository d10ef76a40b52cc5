"""Upper limits of biomass and numbers, for strata and for sums of them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import listed, listed_years, place
from survey.arrays import numbers, ratio
from survey.settings import TOTAL, UNASSIGNED, SurveySettings
from survey.uncertainty.patchy import FEW_SURVEYS, THINNED, WINDOW
from survey.uncertainty.series import Amount, Effort, Series, with_limits
from survey.uncertainty.status import MOST_IMPUTED

BIOMASS = Amount("biomass_t", "cv", "upper_t", "pooled_cv")
NUMBER = Amount("number", "number_cv", "number_upper", "number_pooled_cv")


def series_of(table: pd.DataFrame) -> Series:
    """The series of a table of strata, of further groups, or of regions with their total."""
    if "stratum" in table:
        return Series.of(table, ["species"], "stratum")
    if "group" in table:
        return Series.of(table, ["species", "grouping"], "group")
    return Series.of(table.assign(total=table["region"] == TOTAL), ["species", "total"], "region")


def effort_of(table: pd.DataFrame, prefix: str = "") -> Effort:
    """What the rows of one of those tables rest on. ``prefix`` is ``number_`` for the numbers."""
    area, filled = numbers(table, "area_km2"), np.nan_to_num(numbers(table, "filled_area_km2"))
    if "coverage" in table:
        area = area * numbers(table, f"{prefix}coverage") + filled
    guessed = (filled > 0) | (numbers(table, f"{prefix}imputed_share") > MOST_IMPUTED)
    return Effort(numbers(table, f"{prefix}hauls"), area, guessed)


def with_upper_limits(table: pd.DataFrame, settings: SurveySettings) -> pd.DataFrame:
    """Give one of those tables its pooled CVs, and the upper limits that the settings ask for."""
    series = series_of(table)
    for amount, prefix in ((BIOMASS, ""), (NUMBER, "number_")):
        table = with_limits(table, amount, series, effort_of(table, prefix), settings)
    return table


def sums_by(design: pd.DataFrame, strata: pd.DataFrame, column: str) -> pd.DataFrame:
    """Biomass, its CV and what it rests on, for each ``group`` in a column of the design."""
    labels = design[["year", "stratum"]].assign(group=labels_of(design, column))
    rows = strata.merge(labels, on=["year", "stratum"]).dropna(subset="biomass_t")
    rows = rows.assign(
        filled_area_km2=rows["area_km2"] * (rows["hauls"] == 0),
        imputed_t=rows["imputed_share"] * rows["biomass_t"],
    )
    added = ["biomass_t", "variance_t2", "hauls", "area_km2", "filled_area_km2", "imputed_t"]
    sums = rows.groupby(["year", "species", "group"], as_index=False)[added].sum()
    return sums.assign(
        grouping=column,
        cv=ratio(np.sqrt(sums["variance_t2"]), sums["biomass_t"]),
        imputed_share=ratio(sums["imputed_t"], sums["biomass_t"]),
    )


def labels_of(design: pd.DataFrame, column: str) -> pd.Series:
    """Each stratum's group by a column, or by ``total``."""
    if column == TOTAL:
        return pd.Series(TOTAL, design.index, dtype="str")
    return design[column].astype("str").fillna(UNASSIGNED)


def interval_notices(biomass: pd.DataFrame, settings: SurveySettings) -> Iterator[Notice]:
    """Say which years' totals have little behind their upper limits, or another design."""
    if settings.interval != "patchy":
        return
    total = biomass[biomass["region"] == TOTAL]
    value, cv = numbers(total, "biomass_t"), numbers(total, "cv")
    few = series_of(total).patchiness(value, cv, effort_of(total)).surveys < FEW_SURVEYS
    first_years = np.unique(total["year"])[: FEW_SURVEYS - 1]
    first = total["year"].isin(first_years).to_numpy()
    rough = "so the upper limits know little of the patches, and are more often too low."
    topic = "Intervals from few surveys"
    yield Notice("assumed", topic, listed_years(first_years), f"Under three so far, {rough}")
    if len(rare := total[few & ~first & (value > 0)]):
        where = place(listed_years(rare["year"]), listed(rare["species"].unique()))
        yield Notice("assumed", topic, where, f"Under three of the last five had a catch, {rough}")
    hauls = total.groupby("year")["hauls"].max()
    if len(thinned := hauls[hauls.rolling(WINDOW, min_periods=1).max() > THINNED * hauls]):
        why = "For the upper limits, the CVs of larger surveys are scaled up to this many hauls."
        yield Notice("assumed", "Far fewer hauls than before", listed_years(thinned.index), why)
