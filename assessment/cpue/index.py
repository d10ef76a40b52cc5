"""From fitted coefficients to a series of years with its covariance."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse, special

from assessment.cpue.cells import Cells
from assessment.cpue.design import Array
from assessment.cpue.glm import Fit

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class LogIndex:
    """The logarithm of an index, known but for a constant, and its covariance.

    ``gradients`` are those of the centred values, by each part's coefficients. Clustered errors
    have ``df`` degrees of freedom by year, and ``pulls``: how far each cluster moves each year.
    ``widening`` is the factor on a year's variance in its interval.
    """

    years: Array
    values: Array
    covariance: Array
    gradients: tuple[Array, ...] = ()
    df: Array | float = np.inf
    pulls: pd.DataFrame | None = None
    widening: Array | float = 1.0


def log_index(cells: Cells, matrix: sparse.csr_array, rate: Fit, presence: Fit | None) -> LogIndex:
    """A year's index is the sum over its cells of size x chance of a catch x catch rate."""
    chances = None if presence is None else _Chances(cells, matrix, presence)
    values, by_rate, by_presence = [], [], []
    for year in cells.estimated:
        used = cells.weights[year] > 0
        rows = cells.rows[year, used]
        amounts = cells.weights[year, used] * np.exp(rows @ rate.coefficients)
        if chances is not None:
            amounts, gradient = chances.apply(amounts, rows)
            by_presence.append(gradient / amounts.sum())
        values.append(np.log(amounts.sum()))
        by_rate.append(amounts @ rows / amounts.sum())
    gradients = tuple(_centred(np.array(rows)) for rows in (by_rate, by_presence) if rows)
    covariance = rate.propagate(gradients[0])
    if presence is not None:
        covariance += presence.propagate(gradients[1])
    return LogIndex(cells.years[cells.estimated], np.array(values), covariance, gradients)


class _Chances:
    """The chance of a catch in a cell: its mean over all records, were they moved to that cell."""

    def __init__(self, cells: Cells, matrix: sparse.csr_array, fit: Fit) -> None:
        linked = cells.linked.ravel()[cells.of_record]
        self.matrix, self.cell = matrix[linked], cells.of_record[linked]
        self.rows = cells.rows.reshape(-1, matrix.shape[1])
        self.coefficients = fit.coefficients
        self.offsets = self.matrix @ fit.coefficients - (self.rows @ fit.coefficients)[self.cell]

    def apply(self, amounts: Array, rows: Array) -> tuple[Array, Array]:
        """The amounts times their cells' chances, and the gradient of their sum."""
        means, gradient, slopes = [], np.zeros(rows.shape[1]), np.zeros(len(self.offsets))
        for amount, row in zip(amounts, rows, strict=True):
            chance = special.expit(row @ self.coefficients + self.offsets)
            slope = amount * chance * (1 - chance) / len(chance)
            means.append(chance.mean())
            gradient += slope.sum() * row
            slopes += slope
        by_cell = np.bincount(self.cell, slopes, len(self.rows))
        return amounts * means, gradient + self.matrix.T @ slopes - by_cell @ self.rows


def relative(values: pd.Series, base_year: int | None) -> pd.Series:
    """A series over its value in the base year, or else over its mean."""
    return values / (values[base_year] if base_year in values.index else values.mean())


def scaled(index: LogIndex, base_year: int | None) -> pd.Series:
    """The index by year, relative to the base year or to its mean."""
    return relative(pd.Series(np.exp(index.values - index.values.mean()), index.years), base_year)


def index_table(index: LogIndex, base_year: int | None) -> pd.DataFrame:
    """The index by year. Its CV is against the geometric mean, so no year is free of error."""
    values = scaled(index, base_year)
    identity = np.eye(len(values))
    error = standard_errors(_centred(identity), index.covariance)
    to_base = np.full(len(values), np.nan)
    if base_year in values.index:
        to_base = standard_errors(identity - (index.years == base_year), index.covariance)
    quantile = np.where(np.isinf(index.df), Z_95, special.stdtrit(index.df, 0.975))
    reach = quantile * error * np.sqrt(index.widening)
    return pd.DataFrame(
        {
            "index": values,
            "cv": _lognormal_cv(error),
            "lower": values * np.exp(-reach),
            "upper": values * np.exp(reach),
            "cv_to_base": _lognormal_cv(to_base),
        }
    )


def _centred(rows: Array) -> Array:
    return rows - rows.mean(axis=0)


def standard_errors(contrasts: Array, covariance: Array) -> Array:
    """The standard error of each row of contrasts."""
    return np.sqrt(np.maximum(np.diag(contrasts @ covariance @ contrasts.T), 0))


def _lognormal_cv(standard_error: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.sqrt(np.expm1(standard_error**2))
