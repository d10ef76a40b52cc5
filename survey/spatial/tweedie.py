"""The Tweedie distribution of a catch: mean μ, variance φμ^p, and a chance of exactly zero.

With 1 < p < 2 a catch is the sum of a Poisson number of lumps with gamma weights.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import digamma, gammainc, gammaln

from survey.arrays import Array

TERMS = 96  # of a sum over the number of lumps, which then spans eight SDs each way


class Kernel(NamedTuple):
    """The part of each haul's negative log-likelihood that depends on μ.

    ``first`` to ``third`` are its derivatives in log μ, and ``by_power`` the one in p.
    """

    value: Array
    first: Array
    second: Array
    third: Array
    by_power: Array


def kernel(catch: Array, log_mean: Array, phi: float, power: float) -> Kernel:
    """[μ^(2−p)/(2−p) − y·μ^(1−p)/(1−p)] / φ and its derivatives, for each haul."""
    a, b = 1 - power, 2 - power
    observed, expected = catch * np.exp(a * log_mean) / phi, np.exp(b * log_mean) / phi
    value = expected / b - observed / a
    return Kernel(
        value,
        expected - observed,
        b * expected - a * observed,
        b**2 * expected - a**2 * observed,
        expected / b**2 - observed / a**2 - log_mean * value,
    )


def normaliser(catch: Array, phi: float, power: float) -> tuple[float, float, float]:
    """The rest of the negative log-likelihood, summed; and its derivatives in log φ and in p.

    It is Dunn and Smyth's series, over the numbers of lumps that could have made each catch.
    """
    log_catch, shape = np.log(catch[catch > 0]), (2 - power) / (power - 1)
    likeliest = np.exp((2 - power) * log_catch) / (phi * (2 - power))
    peaks, row = np.unique(np.round(likeliest), return_inverse=True)
    lumps, stride = _lumps_near(peaks, peaks * (power - 1))
    log_ratio = log_catch - np.log(phi * (power - 1))
    per_lump = shape * log_ratio - np.log(phi * (2 - power))
    logs = lumps[row] * per_lump[:, None] - (gammaln(lumps + 1) + gammaln(shape * lumps))[row]
    largest = logs.max(axis=1, keepdims=True)
    terms = np.exp(logs - largest)
    series = terms.sum(axis=1)
    mean_lumps = np.einsum("ij,ij->i", terms, lumps[row]) / series
    mean_digamma = np.einsum("ij,ij->i", terms, (lumps * digamma(shape * lumps))[row]) / series
    by_shape = mean_lumps * log_ratio - mean_digamma
    by_power = mean_lumps * (1 / (2 - power) - shape / (power - 1)) - by_shape / (power - 1) ** 2
    value = log_catch - largest[:, 0] - np.log(series * stride[row])
    return value.sum(), (1 + shape) * mean_lumps.sum(), -by_power.sum()


def probability_up_to(catch: Array, mean: Array, phi: float, power: float) -> Array:
    """The chance of a catch no larger than each of these."""
    rate = mean ** (2 - power) / (phi * (2 - power))
    shape, scale = (2 - power) / (power - 1), phi * (power - 1) * mean ** (power - 1)
    lumps, stride = _lumps_near(np.round(rate), rate)
    poisson = np.exp(lumps * np.log(rate[:, None]) - rate[:, None] - gammaln(lumps + 1))
    row, term = np.nonzero(poisson > 1e-14)
    below = poisson[row, term] * gammainc(shape * lumps[row, term], (catch / scale)[row])
    return np.exp(-rate) + stride * np.bincount(row, below, len(catch))


def _lumps_near(peak: Array, variance: Array) -> tuple[Array, Array]:
    """Rows of whole numbers about each peak, and their step. A wide peak is summed in strides."""
    stride = np.maximum(np.ceil(np.sqrt(variance) / 6), 1)
    first = np.maximum(peak - stride * (TERMS // 2), 1)
    return first[:, None] + stride[:, None] * np.arange(TERMS), stride
