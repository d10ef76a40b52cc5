"""The length frequencies that a year's ages give, and the split of a frequency into ages.

A year's parameters are a row of ``Layout.of_years``. Leading axes are years, or replicates.
"""

import numpy as np

from survey.arrays import Array
from survey.sizes.age2.joint.penalties import AGES
from survey.sizes.age2.mixture.model import across_classes, class_probabilities

BACKGROUND = 0.001
"""The share of animals that may have any length, so that a stray one pulls no age towards it."""
UNREACHED = 1e-14
"""Below this chance, rounding decides between the ages. Such a class goes to the nearest age."""


def ages(rows: Array, middle_mm: float) -> tuple[Array, Array, Array]:
    """Each age's share, mean and SD. The SD is cv x middle x (mean / middle) ** power."""
    from scipy.special import softmax

    log_mean, log_cv, log_share, power = np.split(rows, [AGES, 2 * AGES, 3 * AGES], axis=-1)
    sd = middle_mm * np.exp(log_cv + power * (log_mean - np.log(middle_mm)))
    return softmax(log_share, axis=-1), np.exp(log_mean), sd


def expected(rows: Array, edges: Array, middle_mm: float) -> tuple[Array, Array]:
    """The ages' share of the animals in each class, and its slopes, as parameters by classes."""
    share, mean, sd = (values[..., None] for values in ages(rows, middle_mm))
    z = (edges[..., None, :] - mean) / sd
    by_age = share * class_probabilities(z)
    total = by_age.sum(axis=-2, keepdims=True)
    density = -share * np.exp(-0.5 * z * z) / np.sqrt(2 * np.pi)
    by_cv = across_classes(density * z, 0)
    by_length = across_classes(density, 0) * mean / sd + rows[..., -1:, None] * by_cv
    by_power = (by_cv * np.log(mean / middle_mm)).sum(axis=-2, keepdims=True)
    slopes = np.concatenate([by_length, by_cv, by_age - share * total, by_power], axis=-2)
    return (1 - BACKGROUND) * total[..., 0, :], (1 - BACKGROUND) * slopes


def split(rows: Array, edges: Array, middle_mm: float, proportions: Array) -> Array:
    """Each age's share of one year's animals: every class is parted as the fit parts it.

    So the shares add up to one, and follow the animals caught where the fit does not.
    """
    share, mean, sd = (values[..., None] for values in ages(rows, middle_mm))
    by_age = share * class_probabilities((edges - mean) / sd)
    distance = np.abs(np.append(edges, edges[-1]) - mean)
    by_age += UNREACHED * (distance == distance.min(axis=-2, keepdims=True))
    return (by_age / by_age.sum(axis=-2, keepdims=True) * proportions[..., None, :]).sum(axis=-1)
