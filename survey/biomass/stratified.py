"""The stratified estimator, on plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from survey.arrays import Array, Mask, ratio


@dataclass(frozen=True)
class Estimates:
    """Arrays of strata by species. Where nothing is known, total and variance are NaN.

    ``imputed`` and ``imputed_variance`` are the parts of the two that imputed catches bring.
    ``shortfall`` is what the total would gain if unknown catches were imputed, not left out.
    ``only_unknown`` marks the totals that are NaN because there were catches, but none is known.
    """

    hauls: NDArray[np.int64]
    total: Array
    variance: Array
    imputed: Array
    imputed_variance: Array
    shortfall: Array
    only_unknown: Mask


def sum_by(values: NDArray, group: NDArray[np.intp], groups: int) -> Array:
    """Add up the rows of a 2-D array by group, skipping NaN."""
    columns = values.shape[1]
    cells = (group[:, None] * columns + np.arange(columns)).ravel()
    known = np.where(np.isnan(values), 0.0, values).ravel()
    return np.bincount(cells, known, groups * columns).astype(float).reshape(groups, columns)


def stratum_estimates(
    density: Array, stratum: NDArray[np.intp], area_km2: Array, *, single_haul_cv: float
) -> Estimates:
    """Area times mean density, and its error variance, from an array of hauls by species.

    >>> found = stratum_estimates(
    ...     np.array([[1.0], [3.0]]), np.array([0, 0]), np.array([10.0]), single_haul_cv=0.95
    ... )
    >>> found.total.item(), found.variance.item()
    (20.0, 100.0)
    """
    strata, area = len(area_km2), area_km2[:, None]
    hauls = sum_by(~np.isnan(density), stratum, strata)
    mean = ratio(sum_by(density, stratum, strata), hauls)
    squares = sum_by((density - mean[stratum]) ** 2, stratum, strata)
    variance = np.where(
        hauls == 1, (single_haul_cv * mean) ** 2, ratio(squares, hauls * (hauls - 1))
    )
    none = np.zeros(mean.shape)
    return Estimates(
        hauls.astype(np.int64), area * mean, area**2 * variance, none, none, none, none > 0
    )
