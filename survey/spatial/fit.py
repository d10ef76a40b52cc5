"""The fit: the parameters that minimise the criterion, and how uncertain they are."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from survey.arrays import Array
from survey.spatial.likelihood import Criterion, Laplace, Model

MOST_EVALUATIONS = 200
NUDGE = 0.003  # of a parameter's rough error, for finite differences of the gradient
FLAT = 0.05  # a curvature below this leaves a parameter uncertain by a factor of 100


@dataclass(frozen=True)
class Fit:
    """A fitted model. ``parameters`` are on their natural scales.

    Each column of ``sensitivity`` is the change in the coefficients along one axis of the
    parameters' error. ``shortfall`` is how far the criterion could still fall; it is infinite
    where the search did not end in a minimum.
    """

    model: Model
    parameters: dict[str, float]
    laplace: Laplace
    sensitivity: Array
    shortfall: float

    def variances(self, gradients: Array) -> Array:
        """By the delta method, for rows of gradients g: gᵀH⁻¹g, plus the parameters' share."""
        inner = gradients[:, self.model.outer :].T
        own = (inner * self.laplace.factor.solve(inner)).sum(axis=0)
        return own + np.square(gradients @ self.sensitivity).sum(axis=1)


@dataclass(frozen=True)
class _Search:
    """Where each parameter starts, its limits, and a rough error that scales it."""

    start: Array
    lower: Array
    upper: Array
    scale: Array


def fit_model(model: Model, *, errors: bool = True) -> Fit:
    """Minimise the criterion by L-BFGS. It may raise ``LinAlgError``.

    Without ``errors`` the parameters are taken as known, and the minimum is not verified.
    """
    search, coefficients = _starting_point(model)
    criterion = Criterion(model, coefficients)
    best = _minimum(criterion, search)
    laplace = criterion(best)
    sensitivity, shortfall = np.zeros((len(coefficients), 0)), np.nan
    if errors:
        sensitivity, shortfall = _curvature(criterion, search, best, laplace)
    return Fit(model, _natural(model, best, criterion.log_unit), laplace, sensitivity, shortfall)


def _starting_point(model: Model) -> tuple[_Search, Array]:
    vertices, hauls = model.prior.mesh.vertices, len(model.catch)
    extent = np.log(np.hypot(*np.ptp(vertices, axis=0)))
    sd = (0.0, np.log(1e-3), np.log(50))
    rows = {
        # With no parameter free of limits, L-BFGS-B's first step would be the whole gradient.
        "phi": (0.5, -np.inf, np.inf, 1.5 / np.sqrt(hauls)),
        "power": (0.2, logit(0.02), logit(0.98), 3 / np.sqrt(hauls)),
        "range_km": (extent - np.log(12), extent - np.log(1000), extent + np.log(5), 0.12),
        "sd_yearly": (*sd, 0.3 / np.sqrt(1 + len(model.prior.years))),
        "sd_spatial": (*sd, 0.12),
        "sd_smooth": (*sd, 0.4),
        "rho": (0.3, -np.arctanh(0.99), np.arctanh(0.99), 0.12),
    }
    table = np.array([rows[name] for name in model.names])
    coefficients = np.zeros(model.design.shape[1])
    level = np.log(model.catch.sum() / np.exp(model.offset).sum())
    effects = model.design[:, : model.fixed].toarray()
    coefficients[: model.fixed] = np.linalg.lstsq(effects, np.full(hauls, level))[0]
    if model.maximised:  # the fixed effects start at their mode, and are scaled by its errors
        first = Criterion(replace(model, maximised=False), coefficients)(table[:, 0])
        coefficients, free = first.coefficients, np.full(model.fixed, np.inf)
        errors = np.sqrt(first.covariance.with_border.diagonal()[: model.fixed])
        further = np.column_stack([coefficients[: model.fixed], -free, free, errors])
        table = np.vstack([table, further])
    return _Search(*table.T), coefficients


def _minimum(criterion: Criterion, search: _Search) -> Array:
    heights: list[float] = []

    def scaled(steps: Array) -> tuple[float, Array]:
        try:
            laplace = criterion(steps * search.scale)
        except np.linalg.LinAlgError:
            if not heights:
                raise
            return max(heights) + 1000, np.zeros(len(steps))  # the line search then turns back
        heights.append(laplace.criterion)
        return laplace.criterion, laplace.gradient * search.scale

    bounds = np.column_stack([search.lower, search.upper]) / search.scale[:, None]
    options = {"maxfun": MOST_EVALUATIONS, "gtol": 2e-3, "ftol": 1e-12, "maxcor": 20}
    start = search.start / search.scale
    found = minimize(scaled, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return found.x * search.scale


def _curvature(
    criterion: Criterion, search: _Search, best: Array, laplace: Laplace
) -> tuple[Array, float]:
    """A fit's ``sensitivity`` and ``shortfall``, from a nudge to each parameter.

    One that lies at a limit or makes no difference, as the SD of a vanished field, is held fixed.
    """
    slopes, moves = [], []
    for nudge in np.diag(NUDGE * search.scale):
        nudged = criterion(best + nudge)
        slopes.append((nudged.gradient - laplace.gradient) / nudge.sum())
        moves.append((nudged.coefficients - laplace.coefficients) / nudge.sum())
    hessian = (np.array(slopes) + np.array(slopes).T) / 2
    inside = (best > search.lower + 1e-6) & (best < search.upper - 1e-6)
    matters = np.maximum(np.abs(hessian.diagonal()), np.abs(laplace.gradient)) > FLAT
    free = inside & matters
    curvatures, axes = np.linalg.eigh(hessian[np.ix_(free, free)])
    errors = axes / np.sqrt(np.maximum(curvatures, FLAT))
    shortfall = np.square(laplace.gradient[free] @ errors).sum() / 2
    is_minimum = curvatures.min(initial=0.0) > -FLAT
    return np.array(moves)[free].T @ errors, float(shortfall) if is_minimum else np.inf


def _natural(model: Model, best: Array, log_unit: float) -> dict[str, float]:
    at = dict(zip(model.names, best, strict=False))
    power = 1 + expit(at["power"])
    special = {"power": power, "phi": np.exp(at["phi"] + (2 - power) * log_unit)}
    special["rho"] = np.tanh(at.get("rho", 0.0))
    return {name: float(special.get(name, np.exp(value))) for name, value in at.items()}
