"""What catches of unknown weight or count do to the estimates, their errors and their status."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.wording import listed, place
from survey.arrays import Array, Mask, ratio
from survey.biomass.stratified import Estimates
from survey.hauls.imputation import MEAN_CATCH, RULES, Imputed
from survey.settings import TOTAL
from survey.uncertainty.status import LEFT_OUT_SHARE, MOST_IMPUTED

IF_ZERO = ' If an empty cell means none was caught, set blank = "zero" under [formats.catches].'


def imputation_variance(error: Array, pool: NDArray[np.intp], donors: Array) -> Array:
    """What each imputed value adds to the variance of a total, given its standard error there.

    Its own error counts twice: for the scatter that it lacks, and for standing in for the truth.
    The error of the donors' mean is shared by the whole pool. For m means of r donors, this turns
    r parts of variance into (r + m)² / r, which is that of the estimator.

    >>> float(imputation_variance(np.ones(2), np.zeros(2, int), np.full(2, 4.0)).sum())
    5.0
    """
    return 2 * error**2 + error * np.bincount(pool, error)[pool] / donors


def with_imputation(
    estimates: Estimates,
    amount: Imputed,
    density: Array,
    cells: tuple[NDArray[np.intp], NDArray[np.intp]],
    design: pd.DataFrame,
) -> Estimates:
    """Add the imputed part of each total, and its variance.

    ``density`` is each part's, and ``cells`` has its row of the design and its species.
    """
    guessed = amount.guessed
    if not guessed.any():
        return estimates
    row, column = (index[guessed] for index in cells)
    added = density[guessed] * ratio(
        design["area_km2"].to_numpy()[row], estimates.hauls[row, column]
    )
    year = design["year"].to_numpy()[row]
    pool = np.unique([amount.pool[guessed], year], axis=1, return_inverse=True)[1].ravel()
    error = np.nan_to_num(added) * amount.cv[guessed]
    imputed, variance = np.zeros((2, *estimates.total.shape))
    np.add.at(imputed, (row, column), np.nan_to_num(added))
    np.add.at(variance, (row, column), imputation_variance(error, pool, amount.donors[guessed]))
    return replace(
        estimates,
        variance=estimates.variance + variance,
        imputed=imputed,
        imputed_variance=variance,
    )


def with_shortfall(estimates: Estimates, if_imputed: Estimates) -> Estimates:
    """Note how far leaving unknown catches out moves each total from its imputed value."""
    return replace(estimates, shortfall=np.nan_to_num(if_imputed.total - estimates.total))


def without_false_zeros(estimates: Estimates, unknown_catch: Mask) -> Estimates:
    """A total is unknown, not zero, where there were catches but none is known."""
    unknown = unknown_catch & ~(estimates.total > 0)
    total, variance = (np.where(unknown, np.nan, x) for x in (estimates.total, estimates.variance))
    return replace(estimates, total=total, variance=variance, only_unknown=unknown)


def unknown_catch_warnings(biomass: pd.DataFrame, parts: pd.DataFrame) -> Iterator[Notice]:
    """The years' totals that rest much on imputing or on leaving out, the largest first."""
    if not (biomass.filter(regex="imputed_share|left_out_change").abs().to_numpy() > 0).any():
        return
    totals = biomass[biomass["region"] == TOTAL]
    totals = totals.sort_values("biomass_t", ascending=False, kind="stable")
    no_record = parts[list(RULES.values())].isin(["", MEAN_CATCH]).all(axis=1)
    maybe_zero = set(parts.loc[no_record, ["year", "species"]].itertuples(index=False, name=None))
    for prefix, amount, how in (("", "biomass", "weighed"), ("number_", "number", "counted")):
        shares = totals[["year", "species", f"{prefix}imputed_share", f"{prefix}left_out_change"]]
        for year, species, imputed, change in shares.itertuples(index=False):
            where, blank = place(year, species), IF_ZERO * ((year, species) in maybe_zero)
            if imputed > MOST_IMPUTED:
                why = f"{imputed:.0%} of it is from catches that were not {how}.{blank}"
                yield Notice("warning", f"Much of the {amount} is imputed", where, why)
            if abs(change) > LEFT_OUT_SHARE:
                why = (
                    f"Catches that were not {how} are left out, which makes the {amount} "
                    f"{abs(change):.0%} {'lower' if change < 0 else 'higher'} than with "
                    f'unknown_catch = "impute" under [survey].{blank}'
                )
                yield Notice("warning", "Unknown catches left out", where, why)


def gap_warnings(design: pd.DataFrame, species: pd.Index, gaps: Mask, how: str) -> Iterator[Notice]:
    """A warning for each year with strata (the rows of ``gaps``) in which no catch is known."""
    years, with_gap = design["year"].to_numpy(), gaps.any(axis=1)
    for year in np.unique(years[with_gap]):
        rows = with_gap & (years == year)
        where = f"{year}, species {listed(species[gaps[rows].any(axis=0)])}"
        why = (
            f"It was caught but not {how} in stratum {listed(design['stratum'][rows])}. Totals "
            "leave such gaps out, and do not count them as zero."
        )
        yield Notice("warning", f"No catch {how}", where, why)
