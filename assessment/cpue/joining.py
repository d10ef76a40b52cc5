"""One index from fleets that cover different years."""

from collections.abc import Mapping
from dataclasses import dataclass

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
    covariance = linalg.block_diag(*(s.covariance for s in series))
    extra = disagreement_variance(values, covariance, design)
    covariance = solver @ (covariance + extra * np.eye(len(values))) @ solver.T
    effects, levels = np.split(solver @ values, [len(years)])
    index = LogIndex(years, effects, covariance[: len(years), : len(years)])
    return Joint(index, dict(zip(names, [0.0, *levels], strict=True)), float(np.sqrt(extra)))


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
