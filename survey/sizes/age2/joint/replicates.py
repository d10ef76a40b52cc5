"""The joint fit's bootstrap: each replicate is one Newton step from the fit, for all years."""

from collections.abc import Sequence

import numpy as np

from survey.arrays import Array
from survey.sizes.age2.joint import model
from survey.sizes.age2.joint.fit import JointFit, Series

NUDGE = 1e-6
STEADYING = 0.1
"""Fisher's part in the curvature, so that where the peak is flat a step is at most tenfold."""


def refit(fit: JointFit, drawn: Sequence[Array], rng: np.random.Generator) -> Array:
    """The parameters of each replicate, from each year's replicates of its proportions.

    The penalties' centres are drawn too, so that what lengths cannot tell counts as uncertain.
    """
    series = fit.series
    shifts = rng.standard_normal((len(series.centres), len(drawn[0])))
    pulls = series.stiffness(fit.parameters).T @ shifts
    scores = _scores(series, fit.parameters[series.at.of_years])
    for year, proportions in enumerate(drawn):
        classes = slice(proportions.shape[1])
        change = proportions - series.proportions[year, classes]
        pulls[series.at.of_years[year]] += scores[year, :, classes] @ change.T
    return fit.parameters + np.linalg.solve(_curvature(series, fit.parameters), pulls).T


def _scores(series: Series, rows: Array) -> Array:
    """How each class's proportion pulls on each parameter, as years by parameters by classes."""
    of_ages, slopes = model.expected(rows, series.edges, series.middle_mm)
    return slopes * (series.sizes[:, None] / (of_ages + series.background))[:, None]


def _curvature(series: Series, parameters: Array) -> Array:
    """The observed information. Fisher's would make errors too small where the ages fit badly.

    The two differ by how the scores of the residuals change, found by nudging each parameter.
    """
    own = series.at.of_years
    rows, residuals = parameters[own], series.proportions - series.expected(parameters)[0]
    scores = _scores(series, rows)
    changes = [
        np.einsum("ypc,yc->yp", _scores(series, rows + nudge) - scores, residuals) / NUDGE
        for nudge in NUDGE * np.eye(own.shape[1])
    ]
    curvature = series.information(parameters)
    excess = (1 - STEADYING) * np.stack(changes, axis=-1)
    np.subtract.at(curvature, (own[:, :, None], own[:, None, :]), excess)
    return curvature
