"""Tables of biomass and numbers: by stratum, and summed over groups of strata."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survey.arrays import Array, Mask, ratio
from survey.biomass.stratified import Estimates, sum_by
from survey.biomass.unknown_catches import without_false_zeros
from survey.settings import ONE_REGION, TOTAL, UNASSIGNED
from survey.uncertainty.intervals import coefficient_of_variation, lognormal_interval
from survey.uncertainty.status import AREA_TOLERANCE, status_of


@dataclass(frozen=True)
class Strata:
    """Estimates whose rows are the design's and whose columns are the species.

    ``unrecorded`` marks the rows with hauls whose catches seem to be missing from the table.
    """

    design: pd.DataFrame
    species: pd.Index
    biomass: Estimates
    numbers: Estimates
    level: float
    unrecorded: Mask


def long_form(
    keys: pd.DataFrame, species: pd.Index, columns: Mapping[str, NDArray]
) -> pd.DataFrame:
    """Arrays of keys by species as one table, ordered by year, species and then as the keys."""
    column, row = np.indices((len(species), len(keys))).reshape(2, -1)
    order = np.argsort(keys["year"].to_numpy()[row], kind="stable")
    row, column = row[order], column[order]
    shape = (len(keys), len(species))
    return pd.DataFrame(
        {
            "year": keys["year"].to_numpy()[row],
            "species": species.array.take(column),
            **{name: keys[name].array.take(row) for name in keys if name != "year"},
            **{name: np.broadcast_to(x, shape)[row, column] for name, x in columns.items()},
        },
        copy=False,
    )


def stratum_table(strata: Strata) -> pd.DataFrame:
    """``biomass_strata``: a row for each stratum of the design, sampled or not."""
    estimates, keys = strata.biomass, strata.design[["year", "stratum", "region", "area_km2"]]
    cases = [estimates.hauls > 1, estimates.hauls == 1, np.isnan(estimates.total)]
    columns = {
        "hauls": estimates.hauls,
        "density_t_km2": estimates.total / keys[["area_km2"]].to_numpy(),
        **_with_errors(estimates, strata.level),
        "status": np.select(cases, ["sampled", "one_haul", "unsampled"], "filled"),
        **_numbers(strata.numbers, strata.level),
        **_unknown_catches(estimates, ""),
        **_unknown_catches(strata.numbers, "number_"),
        "imputed_variance_t2": estimates.imputed_variance,
        "number_imputed_variance": strata.numbers.imputed_variance,
    }
    return long_form(keys, strata.species, columns)


def region_table(strata: Strata) -> pd.DataFrame:
    """``biomass``: each region, then the whole survey."""
    regions = strata.design["region"]
    labels = [] if (regions == ONE_REGION).all() else [regions]
    keys, columns = _summed(strata, [*labels, pd.Series(TOTAL, regions.index)])
    return long_form(
        keys[["year", "group"]].rename(columns={"group": "region"}), strata.species, columns
    )


def group_table(strata: Strata, groupings: list[str]) -> pd.DataFrame:
    """``biomass_groups``: the groups of each further grouping."""
    labels = [strata.design[name].astype("str").fillna(UNASSIGNED) for name in groupings]
    keys, columns = _summed(strata, labels)
    keys["grouping"] = pd.array(groupings, dtype="str").take(keys["grouping"])
    return long_form(keys, strata.species, columns)


def group_rows(
    design: pd.DataFrame, labels: list[pd.Series]
) -> tuple[pd.DataFrame, NDArray[np.intp], NDArray[np.intp]]:
    """Number the groups by year, grouping (a place in ``labels``) and name.

    Gives their keys and, for each membership, the row of the design and the group's number.
    """
    grouping, rows = np.indices((len(labels), len(design))).reshape(2, -1)
    codes, names = pd.factorize(pd.concat(labels or [pd.Series(dtype="str")]))
    order = np.array(sorted(range(len(names)), key=lambda n: _by_depth(names[n])), dtype=int)
    year, years = pd.factorize(design["year"], sort=True)
    shape = (len(years), max(len(labels), 1), max(len(names), 1))
    flat = np.ravel_multi_index((year[rows], grouping, np.argsort(order)[codes]), shape)
    present, group = np.unique(flat, return_inverse=True)
    year, grouping, name = np.unravel_index(present, shape)
    keys = {"year": years[year], "grouping": grouping, "group": names[order[name]]}
    return pd.DataFrame(keys), rows, group


def _by_depth(name: str) -> tuple[float, str]:
    """Sort "50-100" before "100-200", and other names as text."""
    low, dash, _ = name.partition("-")
    return (float(low) if dash and low.replace(".", "", 1).isdecimal() else np.inf, name)


def _summed(strata: Strata, labels: list[pd.Series]) -> tuple[pd.DataFrame, dict[str, NDArray]]:
    keys, rows, group = group_rows(strata.design, labels)
    area = strata.design[["area_km2"]].to_numpy()

    def add(values: NDArray) -> Array:
        return sum_by(values[rows], group, len(keys))

    def add_estimates(estimates: Estimates) -> Estimates:
        unknown = np.where(add(~np.isnan(estimates.total)) == 0, np.nan, 0.0)
        hauls = add(estimates.hauls).astype(np.int64)
        total, variance = add(estimates.total) + unknown, add(estimates.variance) + unknown
        guesses = estimates.imputed, estimates.imputed_variance, estimates.shortfall
        imputed, imputed_variance, shortfall = map(add, guesses)
        caught = add(estimates.only_unknown) > 0
        summed = Estimates(hauls, total, variance, imputed, imputed_variance, shortfall, caught)
        return without_false_zeros(summed, caught)

    def status(by_stratum: Estimates, summed: Estimates) -> NDArray[np.str_]:
        unknown = np.isnan(by_stratum.total)
        return status_of(
            unsampled=add(~unknown) == 0,
            unrecorded=add(strata.unrecorded[:, None]) > 0,
            gaps=add(unknown) > 0,
            filled=add((by_stratum.hauls == 0) & ~unknown) > 0,
            area_change=area_change,
            **_unknown_catches(summed, ""),
        )

    biomass, gap = add_estimates(strata.biomass), np.isnan(strata.biomass.total)
    whole, surveyed = add(area), add(area * (strata.biomass.hauls > 0))
    filled = add(area * ((strata.biomass.hauls == 0) & ~gap))
    counted, area_change = add_estimates(strata.numbers), _area_change(keys, whole[:, 0])[:, None]
    survey = np.unique(keys["year"] * len(labels) + keys["grouping"], return_inverse=True)[1]
    return keys, {
        **_with_errors(biomass, strata.level),
        "area_km2": whole,
        "surveyed_area_km2": surveyed,
        "filled_area_km2": filled,
        "coverage": surveyed / whole,
        "status": status(strata.biomass, biomass),
        "hauls": biomass.hauls,
        "density_t_km2": ratio(biomass.total, surveyed + filled),
        "share": ratio(biomass.total, sum_by(biomass.total, survey, len(keys))[survey]),
        **_numbers(counted, strata.level),
        "number_coverage": add(area * (strata.numbers.hauls > 0)) / whole,
        "number_status": status(strata.numbers, counted),
        **_unknown_catches(biomass, ""),
        **_unknown_catches(counted, "number_"),
        "unweighed_area_km2": add(area * (strata.biomass.only_unknown & gap)),
    }


def _area_change(keys: pd.DataFrame, area: Array) -> Array:
    """How far each group's area is from that of most years; the earliest wins a tie."""
    change = np.zeros(len(area))
    for rows in keys.groupby(["grouping", "group"]).indices.values():
        changes = area[rows] / area[rows, None] - 1
        change[rows] = changes[(np.abs(changes) <= AREA_TOLERANCE).sum(axis=1).argmax()]
    return change


def _unknown_catches(estimates: Estimates, prefix: str) -> dict[str, Array]:
    """The share of each total that is imputed, and how far leaving catches out has moved it."""
    total, unknown = estimates.total, 0 * estimates.total
    change = ratio(0 - estimates.shortfall, total + estimates.shortfall, at_zero=0)
    return {
        f"{prefix}imputed_share": ratio(estimates.imputed, total, at_zero=0) + unknown,
        f"{prefix}left_out_change": change + unknown,
    }


def _with_errors(estimates: Estimates, level: float) -> dict[str, Array]:
    cv = coefficient_of_variation(estimates.total, estimates.variance)
    lower, upper = lognormal_interval(estimates.total, cv, level)
    names = ("biomass_t", "variance_t2", "cv", "lower_t", "upper_t")
    return dict(zip(names, (estimates.total, estimates.variance, cv, lower, upper), strict=True))


def _numbers(estimates: Estimates, level: float) -> dict[str, NDArray]:
    names = ("number", "number_variance", "number_cv", "number_lower", "number_upper")
    errors = _with_errors(estimates, level).values()
    return {"number_hauls": estimates.hauls, **dict(zip(names, errors, strict=True))}
