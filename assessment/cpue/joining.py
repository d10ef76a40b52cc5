"""One index from fleets that cover different years."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import linalg
from scipy.sparse.csgraph import connected_components

from assessment.cpue.design import Array
from assessment.cpue.index import LogIndex


@dataclass(frozen=True)
class Joint:
    """The combined index, each joined fleet's log level above it, and how far they disagree."""

    index: LogIndex
    levels: dict[str, float]
    disagreement_sd: float


def join(indices: Mapping[str, LogIndex], weights: Mapping[str, float]) -> Joint:
    """Weighted least squares: log index of a fleet in a year = year effect + fleet's level."""
    names = overlapping(indices)
    series = [indices[name] for name in names]
    years, year = np.unique(np.concatenate([s.years for s in series]), return_inverse=True)
    fleet = np.repeat(np.arange(len(names)), [len(s.years) for s in series])
    design = np.hstack([np.eye(len(years))[year], np.eye(len(names))[fleet, 1:]])
    weighted = design.T * np.array([weights[name] for name in names])[fleet]
    solver = np.linalg.solve(weighted @ design, weighted)
    values = np.concatenate([s.values for s in series])
    covariance = _joint_covariance(series)
    extra = disagreement_variance(values, covariance, design)
    covariance += extra * np.eye(len(values))
    df, widening = _joint_reach(series, solver[: len(years)], year)
    covariance = solver @ covariance @ solver.T
    effects, levels = np.split(solver @ values, [len(years)])
    index = LogIndex(
        years, effects, covariance[: len(years), : len(years)], df=df, widening=widening
    )
    return Joint(index, dict(zip(names, [0.0, *levels], strict=True)), float(np.sqrt(extra)))


def _joint_covariance(series: Sequence[LogIndex]) -> Array:
    """Fleets are independent, but for the clusters that they share, such as a vessel in both."""
    covariance = linalg.block_diag(*(s.covariance for s in series))
    places = np.split(np.arange(len(covariance)), np.cumsum([len(s.years) for s in series])[:-1])
    for (one, rows), (other, columns) in combinations(zip(series, places, strict=True), 2):
        if one.pulls is not None and other.pulls is not None:
            first, second = one.pulls.align(other.pulls, join="inner", axis=0)
            shared = first.to_numpy().T @ second.to_numpy()
            covariance[np.ix_(rows, columns)], covariance[np.ix_(columns, rows)] = shared, shared.T
    return covariance


def _joint_reach(series: Sequence[LogIndex], solver: Array, year: Array) -> tuple[Array, Array]:
    """Each year's degrees of freedom (Satterthwaite's) and mean widening, from its fleets."""
    widening = np.concatenate([np.broadcast_to(s.widening, len(s.years)) for s in series])
    df = np.concatenate([np.broadcast_to(s.df, len(s.years)) for s in series])
    variances = np.concatenate([np.diag(s.covariance) for s in series])
    centred = solver - solver.mean(axis=0)  # or the first fleet, which sets the level, counts more
    parts = centred[year, np.arange(len(year))] ** 2 * variances
    with np.errstate(divide="ignore", invalid="ignore"):
        joint = np.bincount(year, parts) ** 2 / np.bincount(year, parts**2 / df)
        mean_widening = np.bincount(year, parts * widening) / np.bincount(year, parts)
    return np.where(np.isnan(joint), np.inf, joint), np.fmax(mean_widening, 1)


def disagreement_variance(values: Array, covariance: Array, design: Array) -> float:
    """The variance of fleets about their common trend, beyond what their own errors explain."""
    residual_df = design.shape[0] - design.shape[1]
    if residual_df == 0:
        return 0.0
    residual_maker = np.eye(len(values)) - design @ np.linalg.pinv(design)
    excess = values @ residual_maker @ values - np.trace(residual_maker @ covariance)
    return float(np.maximum(excess / residual_df, 0))


def overlapping(indices: Mapping[str, LogIndex]) -> list[str]:
    """The fleets in the chain of overlaps that covers most years; of equals, the latest."""
    years = [set(index.years.tolist()) for index in indices.values()]
    count, chain = connected_components(np.array([[bool(a & b) for b in years] for a in years]))

    def cover(number: int) -> tuple[int, int]:
        covered = set().union(*(years[i] for i in np.flatnonzero(chain == number)))
        return len(covered), max(covered)

    best = max(range(count), key=cover)
    return [name for name, number in zip(indices, chain, strict=True) if number == best]
