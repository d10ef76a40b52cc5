"""What catches of unknown weight or count do to the estimates, their errors and their status."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.wording import place
from survey.arrays import Array, Mask, ratio
from survey.biomass.stratified import Estimates
from survey.hauls.imputation import Imputed
from survey.settings import TOTAL
from survey.uncertainty.status import LEFT_OUT_SHARE, MOST_IMPUTED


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
    """A total is unknown, not zero, where a stratum had catches but none is known."""
    unknown = unknown_catch & (estimates.total == 0)
    total, variance = (np.where(unknown, np.nan, x) for x in (estimates.total, estimates.variance))
    return replace(
        estimates, hauls=np.where(unknown, 0, estimates.hauls), total=total, variance=variance
    )


def unknown_catch_warnings(biomass: pd.DataFrame) -> Iterator[Notice]:
    """The years' totals that rest much on imputed catches, or on leaving catches out."""
    totals = biomass[biomass["region"] == TOTAL]
    blank = (
        'If an empty cell means that none was caught, set blank = "zero" under [formats.catches].'
    )
    for prefix, amount, how in (("", "biomass", "weighed"), ("number_", "number", "counted")):
        shares = totals[["year", "species", f"{prefix}imputed_share", f"{prefix}left_out_change"]]
        for year, species, imputed, change in shares.itertuples(index=False):
            if imputed > MOST_IMPUTED:
                why = f"{imputed:.0%} of it is from catches that were not {how}. {blank}"
                yield Notice(
                    "warning", f"Much of the {amount} is imputed", place(year, species), why
                )
            if abs(change) > LEFT_OUT_SHARE:
                why = (
                    f"Catches that were not {how} are left out, which makes the {amount} "
                    f"{abs(change):.0%} {'lower' if change < 0 else 'higher'} than with "
                    f'unknown_catch = "impute" under [survey]. {blank}'
                )
                yield Notice("warning", "Unknown catches left out", place(year, species), why)
