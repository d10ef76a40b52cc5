"""A mixture of normal distributions over length classes, for many parameter rows at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from survey.arrays import Array
from survey.sizes.age2.settings import Component

FLOOR = 1e-10  # added to every class, so that one stray animal has a finite likelihood


@dataclass(frozen=True)
class Model:
    """The classes, and the layout and bounds of the parameters.

    A row of parameters holds the components' sizes, their means, the SD parameters and a log
    scale. ``sd_at`` says where each component's SD parameter stands, and ``by_mean`` whether
    that is a CV. The sizes are free to find their own sum, unless a share is bounded: then
    they are ``shares``, held to a sum of one, and the scale is free instead.
    """

    edges: Array
    spread: str
    required: tuple[Component, ...]
    sd_at: NDArray[np.intp]
    by_mean: NDArray[np.bool_]
    lower: Array
    upper: Array
    shares: bool

    @property
    def count(self) -> int:
        """The number of components."""
        return len(self.sd_at)

    @property
    def free_parameters(self) -> int:
        """The number of parameters that are fitted, besides the total."""
        return int((self.upper > self.lower).sum()) - 1 - self.shares

    def components(self, rows: Array) -> tuple[Array, Array, Array]:
        """Sizes, means and SDs."""
        mean = rows[..., self.count : 2 * self.count]
        sd = rows[..., self.sd_at] * np.where(self.by_mean, mean, 1)
        return rows[..., : self.count], mean, sd

    def mean_at_bound(self, row: Array) -> NDArray[np.bool_]:
        """Which means are held by a bound, though they are not fixed."""
        low, mean, high = (x[self.count : 2 * self.count] for x in (self.lower, row, self.upper))
        return (low < high) & ((mean <= low) | (mean >= high))

    def row(self, size: Array, mean: Array, sd: Array) -> Array:
        """The parameters within bounds that come nearest to these components."""
        row, size = np.zeros(len(self.lower)), size / size.sum()
        row[: 2 * self.count] = np.append(size, mean)
        values = sd / np.where(self.by_mean, mean, 1)
        sums, weights = (np.bincount(self.sd_at, x * (size + 1e-6)) for x in (values, 1))
        row[self.sd_at] = sums[self.sd_at] / weights[self.sd_at]
        return np.clip(row, self.lower, self.upper)

    def expected(self, rows: Array) -> tuple[Array, Array]:
        """Expected amounts (rows by classes) and their slopes (rows by parameters by classes)."""
        size, mean, sd = self.components(rows)
        k, scale = self.count, np.exp(rows[:, -1])[:, None, None]
        z = (self.edges - mean[..., None]) / sd[..., None]
        density = np.exp(-0.5 * z * z) * (scale * (size / sd)[..., None] / -np.sqrt(2 * np.pi))
        slopes = np.zeros((*rows.shape, len(self.edges) + 1))
        slopes[:, :k] = class_probabilities(z) * scale
        by_sd = across_classes(density * z, 0)
        slopes[:, k : 2 * k] = across_classes(density, 0)
        slopes[:, k : 2 * k] += by_sd * (self.by_mean * sd / mean)[..., None]
        by_sd *= np.where(self.by_mean, mean, 1)[..., None]
        for component, at in enumerate(self.sd_at):
            slopes[:, at] += by_sd[:, component]
        slopes[:, -1] = np.einsum("rk,rkc->rc", size, slopes[:, :k])
        return slopes[:, -1] + FLOOR, slopes


def class_probabilities(z: Array) -> Array:
    """A normal's integral over each class, from the standardised edges. The end classes are open.

    >>> class_probabilities(np.array([-1.0, 1.0])).round(3).tolist()
    [0.159, 0.683, 0.159]
    """
    from scipy.special import ndtr

    return across_classes(ndtr(z), 1)


def across_classes(at_edges: Array, at_infinity: float) -> Array:
    """The rise across each class of a function that starts at zero and ends ``at_infinity``."""
    result = np.empty((*at_edges.shape[:-1], at_edges.shape[-1] + 1))
    result[..., :-1], result[..., -1] = at_edges, at_infinity
    result[..., 1:] -= at_edges
    return result


def build_model(edges: Array, count: int, spread: str, required: Sequence[Component]) -> Model:
    """A model of ``count`` components, the required ones first.

    A free mean stays within the classes, and a free SD above a third of a class.

    >>> build_model(np.arange(5.0, 25.0), 4, "common_cv", []).free_parameters
    8
    """
    width = float(np.median(np.diff(edges)))
    reach = max(edges[0] - width, edges[0] / 2, 1e-6), edges[-1] + width
    any_sd = width / 3, reach[1] - reach[0]
    limits = [*required, *[Component(mean_mm=reach)] * (count - len(required))]
    own = np.array([spread == "free" or c.sd_mm is not None for c in limits])
    sds = [c.sd_mm or any_sd for c, alone in zip(limits, own, strict=True) if alone]
    if not own.all():
        sds.append((any_sd[0] / reach[1], 1.0) if spread == "common_cv" else any_sd)
    shares = any(c.share for c in limits)
    lower, upper = np.array(
        [
            *(c.share or (0, 1e6) for c in limits),
            *(np.maximum(c.mean_mm, 1e-6) for c in limits),
            *np.maximum(sds, 1e-6),
            (-10, 10) if shares else (0, 0),
        ]
    ).T
    sd_at = 2 * count + np.where(own, np.cumsum(own) - 1, own.sum())
    by_mean = ~own & (spread == "common_cv")
    return Model(edges, spread, tuple(required), sd_at, by_mean, lower, upper, shares)
