"""Giving unsampled strata a biomass from other years, by the user's rules."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.settings import unknown_names
from schemas.wording import as_counted, listed
from survey.arrays import Array, ratio
from survey.biomass.stratified import Estimates
from survey.settings import Fill

# The least CV of a value borrowed from a single year, whose change from year to year is unknown.
ONE_YEAR_CV = 0.95


def fill_gaps(found: Estimates, design: pd.DataFrame, rules: Sequence[Fill]) -> Estimates:
    """Apply the rules in order. Only sampled years are averaged, and only gaps are filled."""
    total, variance = found.total.copy(), found.variance.copy()
    for rule in rules:
        chosen = _chosen(design, rule)
        for year in design["year"][chosen].unique():
            rows = np.flatnonzero(chosen & (design["year"] == year))
            gap = np.isnan(total[rows])
            sources = [np.where(gap, x, np.nan) for x in _sources(found, design, rows, rule)]
            mean, error = mean_of_years(*sources)
            total[rows] = np.where(gap, mean, total[rows])
            variance[rows] = np.where(gap, error, variance[rows])
    return replace(found, total=total, variance=variance)


def mean_of_years(totals: Array, variances: Array) -> tuple[Array, Array]:
    """The mean over the first axis (years), and its variance as a forecast of another year.

    Strata (the second axis) rise and fall together, so their variances are scaled up until they
    add to that of their sum.
    """
    years = (~np.isnan(totals)).sum(axis=0)
    mean = ratio(np.nansum(totals, axis=0), years)
    departures = np.nan_to_num((totals - mean) * np.sqrt(ratio(1 + ratio(1, years), years - 1)))
    apart, together = (departures**2).sum(axis=0), (departures.sum(axis=1) ** 2).sum(axis=0)
    forecast = apart * np.fmax(1, ratio(together, apart.sum(axis=0)))
    forecast = np.where(years == 1, (ONE_YEAR_CV * mean) ** 2, forecast)
    return mean, np.maximum(forecast, ratio(np.nansum(variances, axis=0), years**2))


def check_rules(design: pd.DataFrame, rules: Sequence[Fill]) -> None:
    """Refuse rules that name what the survey does not have."""
    refuse(problem for rule in rules for problem in _unknown_names(design, rule))


def unsampled_warnings(unsampled: pd.DataFrame) -> Iterator[Notice]:
    """A warning for each year among the design's rows that have no haul and were not filled."""
    why = "Totals leave such gaps out, and do not count them as zero."
    for year, strata in unsampled.groupby("year")["stratum"] if len(unsampled) else ():
        names = listed(sorted(strata, key=as_counted))
        yield Notice("warning", "Stratum not sampled", f"{year}, stratum {names}", why)


def fill_notices(
    design: pd.DataFrame, hauls: np.ndarray, filled: Estimates, rules: Sequence[Fill]
) -> Iterator[Notice]:
    """What each rule did, given the number of hauls in each row of the design."""
    done, sampled = hauls > 0, design[hauls > 0]
    for rule in rules:
        source = sampled[sampled["year"].isin(rule.from_years)]
        rows = np.flatnonzero(_chosen(design, rule) & ~done)
        for row, year, name in design.iloc[rows][["year", "stratum"]].itertuples():
            where, years = f"{year}, stratum {name}", source["year"][source["stratum"] == name]
            if years.empty or np.isnan(filled.total[row]).all():
                why = "It was not sampled in any of the rule's from_years either."
                yield Notice("warning", "Stratum could not be filled", where, why)
                continue
            done[row] = True
            why = f"It takes its mean density of {listed(years)} (rule '{rule.rule}')."
            yield Notice("imputed", "Stratum filled", where, why)


def _chosen(design: pd.DataFrame, rule: Fill) -> pd.Series:
    place = design["stratum"].isin(rule.strata) if rule.strata else design["region"] == rule.region
    return place & design["year"].isin(rule.years) if rule.years else place


def _sources(
    found: Estimates, design: pd.DataFrame, rows: np.ndarray, rule: Fill
) -> tuple[Array, Array]:
    """The strata's totals and variances in each source year, scaled to their present areas."""
    keys = pd.MultiIndex.from_frame(design[["year", "stratum"]])
    wanted = pd.MultiIndex.from_product([sorted(set(rule.from_years)), design["stratum"][rows]])
    source = keys.get_indexer(wanted).reshape(-1, len(rows))
    area = design["area_km2"].to_numpy()
    scale = np.where(source < 0, np.nan, area[rows] / area[source])[..., None]
    return found.total[source] * scale, found.variance[source] * scale**2


def _unknown_names(design: pd.DataFrame, rule: Fill) -> Iterator[Problem]:
    for setting, column, values in (
        ("strata", "stratum", rule.strata),
        ("region", "region", [] if rule.region is None else [rule.region]),
        ("years", "year", rule.years),
        ("from_years", "year", rule.from_years),
    ):
        message = f"The survey has no such {column}."
        yield from unknown_names(values, set(design[column]), message, f"survey.fill.{setting}")
