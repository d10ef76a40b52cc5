"""Year-class strengths fitted to one year's catch by count group (equation 1)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assessment.economics.fishery import Fishery
from assessment.economics.growth import Array
from schemas import Check, Notice
from schemas.wording import listed

TIE_BREAK = 1e-5  # the pull towards mean strength: too weak to cost the fit anything
TOTAL_WEIGHT = 1e3  # holds the fitted total to the observed one
DETERMINED = 0.01  # a strength that is known to within this counts as determined


@dataclass(frozen=True)
class YearClassFit:
    """Strengths by age, and the fit by count group."""

    strengths: pd.DataFrame
    groups: pd.DataFrame
    checks: tuple[Check, ...]
    notices: tuple[Notice, ...]


def share_misfit(estimated: Array, observed: Array) -> Array:
    """The terms that equation 1 squares and adds up.

    >>> share_misfit(np.array([3, 1]), np.array([10, 10])).tolist()
    [0.25, -0.25]
    """
    return estimated / estimated.sum() - observed / observed.sum()


def fit_strengths(mean_catch: Array, observed: Array) -> Array:
    """Strengths that minimise equation 1 and give the observed total.

    ``mean_catch`` is ages by groups. With the total fixed, the shares are linear in the
    strengths. Of the many sets that fit equally well, this is the one with the most even
    strengths; an age that is never seen keeps the mean strength.

    >>> fit_strengths(np.array([[4.0, 0], [1, 1]]), np.array([5.0, 3])).round(4).tolist()
    [0.5, 3.0]
    """
    from scipy.optimize import nnls

    shares, ages = mean_catch.T / mean_catch.sum(), len(mean_catch)
    system = np.vstack([shares, TOTAL_WEIGHT * shares.sum(axis=0), TIE_BREAK * np.eye(ages)])
    wanted = np.r_[observed / observed.sum(), TOTAL_WEIGHT, np.full(ages, TIE_BREAK)]
    relative, _ = nnls(system, wanted, maxiter=100 * ages)
    return np.where(shares.any(axis=0), relative * observed.sum() / mean_catch.sum(), 1.0)


def strength_ranges(mean_catch: Array, strengths: Array) -> Array:
    """For each age, the least and the greatest strength among all sets that fit as well.

    >>> strength_ranges(np.array([[1.0], [3]]), np.ones(2)).round(3).tolist()
    [[0.0, 4.0], [0.0, 1.333]]
    """
    from scipy.optimize import linprog

    at_age = mean_catch.sum(axis=1)
    seen = at_age > 1e-12 * at_age.sum()
    key = (mean_catch[seen] / at_age[seen, None]).T
    part = at_age[seen] / at_age.sum()
    fitted = key @ (part * strengths[seen])
    ends = [
        [linprog(sign * age, A_eq=key, b_eq=fitted).fun for sign in (1, -1)]
        for age in np.eye(len(part))
    ]
    ranges = np.tile([0.0, np.nan], (len(at_age), 1))
    ranges[seen] = np.abs(np.array(ends, float)) / part[:, None]
    return ranges


def fit_year_classes(fishery: Fishery, observed: pd.Series) -> YearClassFit:
    """Fit the column ``observed_catch_t`` or ``observed_landings_t`` at the present fishery."""
    landed = observed.name == "observed_landings_t"
    mean_catch = fishery.catch(*fishery.present) * (1 - landed * fishery.discard_fraction)
    tonnes = observed.to_numpy(float)
    strengths = fit_strengths(mean_catch, tonnes)
    least, most = strength_ranges(mean_catch, strengths).T
    by_age = pd.DataFrame(
        {
            "age": fishery.ages.astype(int),
            "strength": strengths,
            "least": np.minimum(least, strengths),
            "most": np.maximum(most, strengths),
            "number": strengths * fishery.numbers(*fishery.present),
        }
    )
    by_group = pd.DataFrame(
        {
            "count_group": fishery.groups,
            "basis": "landings" if landed else "catch",
            "observed_t": tonnes,
            "fitted_t": strengths @ mean_catch,
            "mean_t": mean_catch.sum(axis=0),
            "next_year_t": np.r_[1.0, strengths[:-1]] @ mean_catch,
        }
    )
    check = _check(by_group, fishery.settings.share_tolerance)
    return YearClassFit(by_age, by_group, (check,), tuple(_notices(by_age, by_group)))


def _check(groups: pd.DataFrame, tolerance: float) -> Check:
    off = np.abs(share_misfit(groups["fitted_t"].to_numpy(), groups["observed_t"].to_numpy()))
    return Check(
        "Year-class fit",
        bool(off.max() <= tolerance),
        f"The share of count group {groups['count_group'].iloc[off.argmax()]} is furthest off, by "
        f"{100 * off.max():.2f} points; the limit is {100 * tolerance:g}.",
        "No mix of ages gives these sizes: check the key, the discards and the range of ages.",
    )


def _notices(ages: pd.DataFrame, groups: pd.DataFrame) -> list[Notice]:
    notices = []
    loose = ages.loc[~(ages["most"] - ages["least"] <= DETERMINED), "age"]
    if len(loose):
        where = f"age {listed(loose)}"
        why = "Other strengths fit the count groups as well. The most even set is given."
        notices.append(Notice("assumed", "Year classes not determined", where, why))
    for row in groups[(groups["mean_t"] == 0) & (groups["observed_t"] > 0)].itertuples():
        why = f"{row.observed_t:,g} t are observed, but the model has no {row.basis} in this group."
        notices.append(Notice("warning", "Group not in the model", row.count_group, why))
    ratio = groups["observed_t"].sum() / groups["mean_t"].sum()
    if not 0.1 < ratio < 10:
        why = f"The observed total is {ratio:.3g} times the model's mean. Are both in tonnes?"
        notices.append(Notice("warning", "Observed total", "count_groups", why))
    return notices
