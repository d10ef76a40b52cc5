"""Upper limits for a patchy stock, on plain arrays.

A survey that misses the patches has both a low estimate and a low CV, so the upper limit takes
its CV from several surveys. An array of a window has the surveys on its first axis, this one
first and then the earlier ones, with NaN where there is none.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from survey.arrays import Array, mean_of_known, ratio
from survey.uncertainty.intervals import lognormal_interval

WINDOW = 5  # surveys, with this one
FEW_SURVEYS = 3  # fewer than this show too little of the patches
MISSED_PATCHES = 2.5  # empirical: the method page says what it was chosen on
THINNED = 1.5  # an earlier survey with over this many times the hauls was of another design
SAME_GROUND = 0.05  # by which two areas may differ, for their shares to be averaged
Z_95 = 1.96


@dataclass(frozen=True)
class Patchiness:
    """What the window says of each estimate: the pooled CV c, its k surveys, and the allowance."""

    cv: Array
    surveys: Array
    allowance: Array


def pooled_cv(cv: Array, hauls: Array) -> tuple[Array, Array]:
    """The root mean square of a window's known CVs, and their count.

    A CV² falls as one over the hauls, so a much larger survey's is brought to this one's size.

    >>> c, k = pooled_cv(np.array([0.1, 0.7, np.nan]), np.array([10, 10, 10]))
    >>> print(c.round(3), k)
    0.5 2.0
    """
    larger = ratio(hauls, hauls[0])
    squares = cv**2 * np.where(larger > THINNED, larger, 1.0)
    surveys = (~np.isnan(squares)).sum(axis=0).astype(float)
    return np.sqrt(ratio(np.nansum(squares, axis=0), surveys)), surveys


def usual_amount(value: Array, whole: Array, area: Array, whole_area: Array) -> Array:
    """A group's mean share of the whole over a window, times this survey's whole.

    A share of other ground is another quantity, so it counts only if no other is above zero.

    >>> usual_amount(np.array([0.0, 50]), np.array([200.0, 100]), np.ones(2), np.ones(2)).item()
    50.0
    """
    share = ratio(value, whole)
    change = np.maximum(*(np.abs(ratio(each, each[0]) - 1) for each in (area, whole_area)))
    alike = np.where(change <= SAME_GROUND, share, np.nan)
    share = np.where((alike > 0).any(axis=0), alike, share)
    return whole[0] * mean_of_known(share)


def allowance(cv: ArrayLike, surveys: ArrayLike, usual: ArrayLike) -> Array:
    """A = 2.5 (1 + 1/k) c² B̄: what is added for the patches that a survey may have missed.

    >>> allowance(0.5, 5, 100).item()
    75.0
    """
    return MISSED_PATCHES * (1 + ratio(1, surveys)) * np.square(cv) * np.asarray(usual, dtype=float)


def upper_limit(value: Array, patchiness: Patchiness, level: float) -> Array:
    """(B + A) exp(z √ln(1 + c²)). Where that is zero nothing bounds the amount, and it is NaN.

    >>> patchiness = Patchiness(np.array(0.5), np.array(5.0), np.array(75.0))
    >>> upper_limit(np.array(100.0), patchiness, 0.95).round().item()
    442.0
    """
    upper = lognormal_interval(value + patchiness.allowance, patchiness.cv, level)[1]
    return np.where(upper > 0, upper, np.nan)


def possible_amounts(
    scores: Array, value: Array, own_cv: Array, cv: Array, allowance: Array
) -> Array:
    """The amounts at standard normal ``scores``. At ±1.96 they are the 95% limits.

    >>> possible_amounts(np.array([-1.96, 0, 1.96]), 100, 0.5, 0.5, 75).round().tolist()
    [40.0, 100.0, 442.0]
    """
    log_sd = np.where(scores < 0, np.sqrt(np.log1p(own_cv**2)), np.sqrt(np.log1p(cv**2)))
    return (value + allowance * (np.maximum(scores, 0) / Z_95) ** 2) * np.exp(scores * log_sd)
