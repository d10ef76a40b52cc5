"""The two likelihoods. Each holds one data set, or one for each row of parameters.

``terms(expected, rows)`` gives minus the log-likelihood per observation, and by class its
slope and its expected curvature with respect to the expected amount.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from survey.arrays import Array

Rows = NDArray[np.intp]
POOLED_WEIGHT = 4.0
"""How many hauls' worth of the pooled log-variance steadies that of each class."""


def _of_rows(data: Array, rows: Rows) -> Array:
    return data if len(data) == 1 else data[rows]


@dataclass(frozen=True)
class Multinomial:
    """The grouped multinomial. Its loss is the deviance over twice the sample size.

    >>> Multinomial(np.array([[0.5, 0.5]])).terms(np.array([[0.5, 0.5]]), np.array([0]))[0]
    array([0.])
    """

    proportions: Array

    def terms(self, expected: Array, rows: Rows) -> tuple[Array, Array, Array]:
        """Loss, slope and curvature."""
        observed = _of_rows(self.proportions, rows)
        excess = observed / expected
        loss = expected - observed + observed * np.log(np.where(excess > 0, excess, 1))
        return loss.sum(axis=1), 1 - excess, 1 / expected


@dataclass(frozen=True)
class DeltaLognormal:
    """In each class a haul's density is zero, or else lognormal; their mean is the expected one.

    The chance of a catch and the log-variance are profiled out, class by class. The fields
    are the sufficient statistics, as data sets by classes: hauls, those with a catch, and the
    mean and sum of squares of their logarithms; and the density that one animal makes.
    """

    hauls: Array
    positive: Array
    log_mean: Array
    squares: Array
    smallest: Array

    @classmethod
    def of(cls, density: Array, times: Array) -> "DeltaLognormal":
        """From densities (sets or 1, hauls, classes), each haul counted ``times`` (sets, hauls)."""
        present, times = density > 0, times[:, None, :]
        logs = np.log(np.where(present, density, 1))
        hauls = times.sum(axis=2)
        log_total = np.log(np.maximum((times @ density).sum(axis=2) / hauls, 1e-300))
        positive, sums = (times @ present)[:, 0], (times @ logs)[:, 0]
        log_mean = sums / np.maximum(positive, 1e-9)
        squares = np.maximum((times @ logs**2)[:, 0] - sums * log_mean, 0)
        spare = np.maximum(positive - 1, 0).sum(axis=1, keepdims=True)
        pooled = (squares.sum(axis=1, keepdims=True) + 1) / (spare + 1)
        least = np.where(present, logs, np.inf).min(axis=2, keepdims=True)
        caught = np.isfinite(least)
        log_least = (times @ np.where(caught, least, 0)) / np.maximum(times @ caught, 1e-9)
        smallest = np.exp(np.minimum(log_least[:, 0] - log_total, 50))
        return cls(
            hauls, positive, log_mean - log_total, squares + POOLED_WEIGHT * pooled, smallest
        )

    def terms(self, expected: Array, rows: Rows) -> tuple[Array, Array, Array]:
        """Loss, slope and curvature."""
        m, caught, log_mean, squares, smallest = (_of_rows(x, rows) for x in vars(self).values())
        n = np.where(caught > 0, caught, m / 2)  # any value serves in an empty class
        zeros, gap = np.maximum(m - n, 0), log_mean - np.log(expected)
        log_chance = _best_log_chance(gap, n, zeros, squares)
        offset, chance = gap + log_chance, np.exp(log_chance)
        variance = log_variance(offset, n, squares)
        loss = (
            (n + POOLED_WEIGHT) / 2 * np.log(variance)
            + (squares + n * (offset + variance / 2) ** 2) / (2 * variance)
            - n * log_chance
            - zeros * np.log(np.maximum(1 - chance, 1e-300))
        )
        slope = -n * (offset / variance + 0.5) / expected
        error = (1 - chance + variance) / n + variance**2 / (2 * (n + POOLED_WEIGHT))
        # An empty class has no logarithms: a catch there would have been of one animal.
        rate, size = m / smallest, m * expected.shape[1]
        return (
            np.where(caught > 0, loss, rate * expected).sum(axis=1) / size[:, 0],
            np.where(caught > 0, slope, rate) / size,
            np.where(caught > 0, 1 / (error * expected), rate) / expected / size,
        )


def log_variance(offset: Array, positive: Array, squares: Array) -> Array:
    """The likeliest log-variance, where the mean log exceeds the log of the mean by ``offset``.

    >>> log_variance(np.array(-0.5), np.array(6.0), np.array(10.0)).round(6)
    np.float64(1.0)
    """
    count, spread = positive + POOLED_WEIGHT, squares + positive * offset**2
    return 2 * spread / (count + np.sqrt(count**2 + positive * spread))


def _best_log_chance(gap: Array, positive: Array, zeros: Array, squares: Array) -> Array:
    """The log of the likeliest chance of a catch, by halving the interval in which it lies."""
    at, step = np.full(gap.shape, -16.0), 8.0
    for _ in range(26):
        offset = gap + at
        pull = positive * (0.5 - offset / log_variance(offset, positive, squares))
        at += np.where(pull * np.expm1(-at) > zeros, step, -step)
        step /= 2
    return at


Likelihood = Multinomial | DeltaLognormal
