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
from survey.hauls.unrecorded import ZERO_TOPICS
from survey.settings import TOTAL
from survey.uncertainty.status import LEFT_OUT_SHARE, MOST_IMPUTED

NEARLY_ALL = 0.9  # of the hauls of a year
WORDS = {"weight_kg": ("", "biomass", "weighed"), "count": ("number_", "number", "counted")}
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
    """Note how far leaving unknown catches out moves each total from its imputed value.

    A zero that could not be imputed either is a gap.
    """
    estimates = without_false_zeros(estimates, estimates.only_unknown | if_imputed.only_unknown)
    estimates = replace(estimates, hauls=np.where(estimates.only_unknown, 0, estimates.hauls))
    return replace(estimates, shortfall=np.nan_to_num(if_imputed.total - estimates.total))


def without_false_zeros(estimates: Estimates, unknown_catch: Mask) -> Estimates:
    """A total is unknown, not zero, where there were catches but none is known."""
    unknown = unknown_catch & ~(estimates.total > 0)
    total, variance = (np.where(unknown, np.nan, x) for x in (estimates.total, estimates.variance))
    return replace(estimates, total=total, variance=variance, only_unknown=unknown)


def unknown_catch_warnings(
    biomass: pd.DataFrame, parts: pd.DataFrame, zeros: dict[str, Mask], hauls: pd.DataFrame
) -> Iterator[Notice]:
    """The years' totals that rest much on imputing, leaving out or zeros, the largest first."""
    if not (biomass.filter(regex="imputed_share|left_out_change").abs().to_numpy() > 0).any():
        return
    totals = biomass[biomass["region"] == TOTAL]
    totals = totals.sort_values("biomass_t", ascending=False, kind="stable")
    maybe_zero = _blanks_may_be_zeros(parts, hauls)
    for name, (prefix, amount, how) in WORDS.items():
        with_zeros, left_out = _stocks(parts[zeros[name]]), _stocks(parts[parts[name].isna()])
        shares = totals[["year", "species", f"{prefix}imputed_share", f"{prefix}left_out_change"]]
        for year, species, imputed, change in shares.itertuples(index=False):
            stock = year, species
            where, blank = place(year, species), IF_ZERO * (stock in maybe_zero)
            if imputed > MOST_IMPUTED:
                why = f"{imputed:.0%} of it is from catches that were not {how}.{blank}"
                yield Notice("warning", f"Much of the {amount} is imputed", where, why)
            if not abs(change) > LEFT_OUT_SHARE:
                continue
            moved = f"makes the {amount} {abs(change):.0%} {'lower' if change < 0 else 'higher'}"
            if stock in with_zeros:
                why = (
                    f"Such catches stand as zeros, which {moved} than if every unknown catch were "
                    f"imputed. If 0 means not {how}, say so under [missing.catches]: {name} = [0]."
                )
                yield Notice("warning", ZERO_TOPICS[name], where, why)
            if stock in left_out or stock not in with_zeros:
                why = (
                    f"Catches that were not {how} are left out, which {moved} than with "
                    f'unknown_catch = "impute" under [survey].{blank}'
                )
                yield Notice("warning", "Unknown catches left out", where, why)


def _stocks(parts: pd.DataFrame) -> set[tuple[int, str]]:
    return set(parts[["year", "species"]].drop_duplicates().itertuples(index=False, name=None))


def _blanks_may_be_zeros(parts: pd.DataFrame, hauls: pd.DataFrame) -> set[tuple[int, str]]:
    """The years and species with rows that hold nothing, in a table that lists empty hauls too.

    Where a haul has a row only if it caught the species, an empty row is still a catch.
    """
    no_record = parts[list(RULES.values())].isin(["", MEAN_CATCH]).all(axis=1)
    if not no_record.any():
        return set()
    listed_hauls = parts.groupby(["year", "species"])["haul_id"].transform("nunique")
    of_year = parts["year"].map(hauls["year"].value_counts())
    return _stocks(parts[no_record & (listed_hauls >= NEARLY_ALL * of_year)])


def gap_warnings(design: pd.DataFrame, species: pd.Index, gaps: Mask, how: str) -> Iterator[Notice]:
    """A warning for each year with strata (the rows of ``gaps``) in which no catch is known."""
    years, with_gap = design["year"].to_numpy(), gaps.any(axis=1)
    for year in np.unique(years[with_gap]):
        rows = with_gap & (years == year)
        caught = species[gaps[rows].any(axis=0)]
        subject, strata = (
            ("It", "stratum") if len(caught) == 1 else ("Each", "one or more of strata")
        )
        why = (
            f"{subject} was caught but not {how} in {strata} {listed(design['stratum'][rows])}. "
            "Totals leave such gaps out, and do not count them as zero."
        )
        yield Notice("warning", f"No catch {how}", f"{year}, species {listed(caught)}", why)
