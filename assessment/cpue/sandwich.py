"""Clustered errors, by the sandwich estimator of Liang and Zeger."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from assessment.cpue import glm
from assessment.cpue.clusters import Clusters
from assessment.cpue.design import Array
from assessment.cpue.fitting import FittedFleet, Part
from assessment.cpue.index import LogIndex, standard_errors
from assessment.cpue.replication import Replication, replication

MANY_CLUSTERS = 50  # to a coefficient; the fit then hides about 2% of a variance, or less
LEAST_SHOWN = 0.05


def with_clustered_errors(fitted: FittedFleet, clusters: Clusters) -> FittedFleet:
    """The same estimates, with the errors of the coefficients and of the index clustered.

    A cluster's pulls on the rate and on the chance of a catch are added before they are squared,
    so a trip that is poor in both counts as such.
    """
    index, parts = fitted.steps[-1], []
    pulls = np.zeros((len(clusters.keys), len(index.years)))
    for part, gradient in zip(fitted.parts, index.gradients, strict=True):
        fit, scores = part.fits[-1], cluster_scores(part, clusters)
        pulls += scores @ (fit.inverse @ gradient[:, fit.columns].T)
        parts.append(replace(part, clustered=fit.inverse @ (scores.T @ scores @ fit.inverse)))
    counts = replication(fitted, clusters.of_record)
    covariance = pulls.T @ pulls
    index = replace(
        index,
        covariance=covariance + np.diag(_shortfall(index, covariance, counts)),
        df=np.where(counts.thin, max(counts.pooled_df, 1), counts.effective - 1),
        pulls=pd.DataFrame(pulls, clusters.keys, copy=False),
        widening=np.where(counts.thin, 1, _widening(fitted.parts[0], index.gradients[0], clusters)),
    )
    by_year = pd.DataFrame({"effective": counts.effective, "thin": counts.thin}, index.years)
    return replace(fitted, parts=parts, steps=[*fitted.steps[:-1], index], clusters=by_year)


def cluster_scores(part: Part, clusters: Clusters) -> sparse.csr_array:
    """Each cluster's sum of scores, times the root of G / (G - 1) x (n - 1) / (n - k)."""
    model, fit, cluster_of = part.model, part.fits[-1], clusters.of_record[part.records]
    scores = model.weights * glm.working_residuals(model, fit)
    return _cluster_sums(part, clusters, np.sqrt(_correction(fit, cluster_of)) * scores)


def _correction(fit: glm.Fit, cluster_of: Array) -> float:
    count = np.count_nonzero(np.bincount(cluster_of))
    spare = (count - 1) * fit.residual_df
    return count * (len(cluster_of) - 1) / spare if spare else np.nan


def _cluster_sums(part: Part, clusters: Clusters, values: Array) -> sparse.csr_array:
    """Each cluster's sum of its records' rows of the design, each times its value."""
    cluster_of = clusters.of_record[part.records].astype(np.int32)
    places = cluster_of, np.arange(len(values), dtype=np.int32)
    summing = sparse.csr_array((values, places), shape=(len(clusters.keys), len(values)))
    return (summing @ part.model.matrix)[:, part.fits[-1].columns]


def _widening(rate: Part, gradients: Array, clusters: Clusters) -> Array:
    """Each year's true variance over the sandwich's expectation, were the records independent.

    The coefficients are fitted to the same clusters, so the residuals show only a share of their
    luck. The sandwich's usual correction counts records, and restores almost none of the rest.
    """
    model, fit = rate.model, rate.fits[-1]
    if len(clusters.keys) > MANY_CLUSTERS * len(fit.columns):
        return np.ones(len(gradients))
    shown, direction = [], np.zeros(model.matrix.shape[1])
    for gradient in gradients[:, fit.columns]:
        direction[fit.columns] = fit.inverse @ gradient
        sums = _cluster_sums(rate, clusters, model.weights * (model.matrix @ direction))
        hidden = (sums.T @ sums).multiply(fit.inverse).sum()
        shown.append(1 - hidden / (gradient @ direction[fit.columns]))
    correction = _correction(fit, clusters.of_record[rate.records])
    return np.fmax(1 / (correction * np.fmax(shown, LEAST_SHOWN)), 1)


def _shortfall(independent: LogIndex, clustered: Array, counts: Replication) -> Array:
    """The variance that lifts a thin year's error to what all the years' clusters imply."""
    years = len(independent.years)
    contrasts = np.eye(years) - 1 / years
    implied = standard_errors(contrasts, independent.covariance) ** 2 * counts.design_effect
    lacking = np.maximum(implied - standard_errors(contrasts, clustered) ** 2, 0)
    return np.where(counts.thin, lacking / (1 - 1 / years) ** 2, 0)
