"""How much a raised length frequency knows: its effective sample size, and standard errors."""

import numpy as np

from survey.arrays import Array
from survey.sizes.age2.mixture.model import Model


def kish_size(measured: Array, raising: Array) -> float:
    """The size of a simple random sample as precise as one with these unequal raising factors.

    >>> round(kish_size(np.array([100.0, 100.0]), np.array([1.0, 9.0])))
    122
    """
    return float((measured @ raising) ** 2 / (measured @ raising**2))


def influences(raised: Array) -> Array:
    """Each haul's pull on the proportions; their cross-products sum to the covariance.

    >>> influences(np.array([[3.0, 1.0], [1.0, 3.0]])).round(3).tolist()
    [[0.177, -0.177], [-0.177, 0.177]]
    """
    hauls, shares = len(raised), raised / raised.sum()
    pulls = shares - np.outer(shares.sum(axis=1), shares.sum(axis=0))
    return pulls * np.sqrt(hauls / max(hauls - 1, 1))


def effective_size(counts: Array, raising: Array, slopes: Array) -> float:
    """The sample size at which a multinomial would scatter about the fit as the hauls do.

    This is Rao and Scott's first-order correction. Hauls that differ only in their mix of
    components still make a smooth frequency, so what the model can follow is taken out first:
    ``slopes`` are those of the expected proportions, as free parameters by classes. The size
    is never above Kish's size.
    """
    raised, most = counts * raising[:, None], kish_size(counts.sum(axis=1), raising)
    proportions = raised.sum(axis=0) / raised.sum()
    seen = proportions > 0
    root = np.sqrt(proportions[seen])
    pulls = (influences(raised)[:, seen] / root).T
    slopes = (slopes[:, seen] / root).T
    slopes /= np.linalg.norm(slopes, axis=0) + 1e-300
    followed, _, rank, _ = np.linalg.lstsq(slopes, pulls, rcond=1e-8)
    scatter, left = float(np.sum((pulls - slopes @ followed) ** 2)), int(seen.sum() - rank)
    return most if left < 3 or scatter * most <= left else left / scatter


def standard_errors(model: Model, fit: Array, raised: Array, size: float) -> Array:
    """Errors of the shares, means and SDs, as three rows.

    Each is the larger of the multinomial's, at the effective size, and that which the
    differences between hauls give. A value that is fixed, at a bound, or of a vanished
    component has none.
    """
    expected, slopes = (x[0] for x in model.expected(fit[None]))
    root = np.sqrt(expected)
    norms = np.linalg.norm(slopes / root, axis=1)
    free = (fit > model.lower) & (fit < model.upper) & (norms > 1e-12)
    norms = norms[free, None]
    response = np.linalg.pinv((slopes[free] / root / norms).T, rcond=1e-9) / norms
    response = _reported_slopes(model, fit)[:, free] @ response
    multinomial = np.sum(response**2, axis=1) / size
    between = np.sum((response @ (influences(raised) / root).T) ** 2, axis=1)
    k = np.arange(model.count)
    fitted = free[np.concatenate([k, model.count + k, model.sd_at])]
    return np.where(fitted, np.sqrt(np.maximum(multinomial, between)), np.nan).reshape(3, -1)


def _reported_slopes(model: Model, fit: Array) -> Array:
    size, mean, sd = model.components(fit)
    count, k = model.count, np.arange(model.count)
    slopes = np.zeros((3 * count, len(fit)))
    slopes[:count, :count] = (np.eye(count) - size[:, None] / size.sum()) / size.sum()
    slopes[count + k, count + k] = 1
    slopes[2 * count + k, count + k] = model.by_mean * sd / mean
    slopes[2 * count + k, model.sd_at] = np.where(model.by_mean, mean, 1)
    return slopes
