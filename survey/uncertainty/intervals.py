"""Errors of a positive estimate."""

from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from survey.arrays import Array, ratio


def coefficient_of_variation(value: ArrayLike, variance: ArrayLike) -> Array:
    """Standard error over estimate; undefined for an estimate of zero."""
    return ratio(np.sqrt(np.asarray(variance, dtype=float)), value)


def lognormal_interval(value: ArrayLike, cv: ArrayLike, level: float = 0.95) -> tuple[Array, Array]:
    """Lower and upper limits that are symmetric on the log scale, so never below zero.

    >>> [round(float(limit), 1) for limit in lognormal_interval(100, 0.5)]
    [39.6, 252.4]
    """
    centre = np.asarray(value, dtype=float)
    log_sd = np.sqrt(np.log1p(np.square(np.asarray(cv, dtype=float))))
    factor = np.where(centre == 0, 1.0, np.exp(NormalDist().inv_cdf(0.5 + level / 2) * log_sd))
    return centre / factor, centre * factor
