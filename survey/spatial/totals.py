"""From a fit to densities by cell, their totals, and where the stock lies."""

import numpy as np
from scipy import sparse

from survey.arrays import Array, ratio
from survey.spatial.fit import Fit


def densities(fit: Fit, design: sparse.csr_array) -> tuple[Array, Array]:
    """Each row's density at the mode, exp(η); and corrected for bias, exp(η)·(1 + v/2 − s)."""
    laplace, inner = fit.laplace, design[:, fit.model.outer :]
    at_mode = np.exp(design @ laplace.coefficients)
    correction = 1 + laplace.covariance.variances(inner) / 2 - inner @ laplace.shift
    return at_mode, at_mode * np.maximum(correction, 0)


def log_total_gradients(design: sparse.csr_array, at_mode: Array, areas: Array) -> Array:
    """The gradient g of log Σ a·exp(η), for each row of ``areas``: a region's area in each cell."""
    amounts = areas * at_mode
    return ratio(amounts, amounts.sum(axis=1, keepdims=True), at_zero=0) @ design


def centre_of_gravity(places: Array, area: Array, density: Array) -> Array:
    """The mean of the cells' places, weighted by their biomass."""
    return ratio((area * density) @ places, area @ density)


def area_occupied(area: Array, density: Array) -> float:
    """The area that would hold the stock at the density that its average kilogram lives in.

    >>> area_occupied(np.array([10.0, 10.0, 10.0]), np.array([4.0, 4.0, 0.0]))
    20.0
    """
    return float(ratio((area @ density) ** 2, area @ density**2))
