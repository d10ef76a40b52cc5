"""Year-class strength: a random factor on each age's mean numbers, with a mean of 1."""

import numpy as np

from assessment.economics.growth import Array
from assessment.economics.settings import Variation


def uniform_limits(ratio: float) -> tuple[float, float]:
    """Equations 8-10: limits in the given ratio, about an arithmetic mean of 1.

    >>> uniform_limits(3)
    (0.5, 1.5)
    """
    return 2 / (1 + ratio), 2 * ratio / (1 + ratio)


def strength_cv(variation: Variation) -> float:
    """The exact CV of one year class.

    >>> round(strength_cv(Variation(uniform_ratio=3)), 4)
    0.2887
    """
    if variation.lognormal_sigma is not None:
        return float(np.sqrt(np.expm1(variation.lognormal_sigma**2)))
    lower, upper = uniform_limits(variation.uniform_ratio or 1)
    return float((upper - lower) / np.sqrt(12))


def draw_strengths(variation: Variation, years: int, ages: int, seed: int) -> Array:
    """Independent strengths, years by ages. One seed gives every scenario the same luck.

    >>> draw_strengths(Variation(uniform_ratio=1), 1, 3, seed=0).tolist()
    [[1.0, 1.0, 1.0]]
    """
    from scipy.special import ndtr

    normal = np.random.default_rng(seed).standard_normal((years, ages))
    if (sigma := variation.lognormal_sigma) is not None:
        return np.exp(sigma * normal - sigma**2 / 2)  # equation 21
    lower, upper = uniform_limits(variation.uniform_ratio or 1)
    return lower + (upper - lower) * ndtr(normal)
