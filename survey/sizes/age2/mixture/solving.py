"""Maximising the likelihood.

A reported fit is made by scipy. Its many starts, and the bootstrap's refits, are thousands of
small problems of one shape, and scipy takes these one at a time; so they are brought to their
maxima together, by damped Fisher scoring on stacked arrays.
"""

import numpy as np
from numpy.typing import NDArray

from survey.arrays import Array
from survey.sizes.age2.mixture.likelihoods import Likelihood, Rows
from survey.sizes.age2.mixture.model import Model

STIFFNESS = 1e4  # holds bounded shares to a sum of one
NEAR = 1e-6  # what is left to gain, in log-likelihood per observation, at convergence


def evaluate(
    model: Model, likelihood: Likelihood, parameters: Array, rows: Rows
) -> tuple[Array, Array, Array]:
    """The loss, gradient and information of each row of parameters."""
    expected, slopes = model.expected(parameters)
    loss, slope, curvature = likelihood.terms(expected, rows)
    gradient = (slopes @ slope[..., None])[..., 0]
    information = (slopes * curvature[:, None]) @ slopes.transpose(0, 2, 1)
    if model.shares:
        excess = parameters[:, : model.count].sum(axis=1) - 1
        loss = loss + STIFFNESS * excess**2 / 2
        gradient[:, : model.count] += STIFFNESS * excess[:, None]
        information[:, : model.count, : model.count] += STIFFNESS
    return loss, gradient, information


def score(
    model: Model, likelihood: Likelihood, starts: Array, iterations: int, tolerance: float = NEAR
) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Climb from every start at once. Gives the parameters, the losses and which converged."""
    at, rows = starts.copy(), np.arange(len(starts))
    loss, gradient, information = evaluate(model, likelihood, at, rows)
    damping, converged = np.full(len(at), 1e-3), np.zeros(len(at), dtype=bool)
    for _ in range(iterations):
        step = _step(model, at[rows], gradient[rows], information[rows], damping[rows])
        hoped = -np.einsum("rp,rp->r", step, gradient[rows]) / 2
        done = hoped * (1 + damping[rows]) < tolerance
        converged[rows[done]] = True
        going = ~done & (damping[rows] < 1e9)
        rows, step, hoped = rows[going], step[going], hoped[going]
        if not len(rows):
            break
        trial = _within_bounds(model, at[rows], step)
        new_loss, new_gradient, new_information = evaluate(model, likelihood, trial, rows)
        gained = loss[rows] - new_loss
        damping[rows] *= np.where(gained > 0.5 * hoped, 0.2, np.where(gained > 0, 2.0, 8.0))
        damping[rows] = np.maximum(damping[rows], 1e-8)
        better = gained > 0
        moved = rows[better]
        at[moved], loss[moved] = trial[better], new_loss[better]
        gradient[moved], information[moved] = new_gradient[better], new_information[better]
    return at, loss, converged


def _step(model: Model, at: Array, gradient: Array, information: Array, damping: Array) -> Array:
    """The damped scoring step, of the parameters that are not pressed against a bound."""
    free = ~(((at <= model.lower) & (gradient >= 0)) | ((at >= model.upper) & (gradient <= 0)))
    matrix = information * (free[:, :, None] & free[:, None, :])
    diagonal = np.arange(at.shape[1])
    matrix[:, diagonal, diagonal] += damping[:, None] * _scales(model, information) + ~free
    return -np.linalg.solve(matrix, (gradient * free)[..., None])[..., 0].astype(float, copy=False)


def _scales(model: Model, information: Array) -> Array:
    """The information's diagonal, kept above zero for a component that has vanished."""
    diagonal = np.diagonal(information, axis1=-2, axis2=-1).copy()
    diagonal[..., : model.count] -= STIFFNESS * model.shares
    return np.abs(diagonal) + 1e-2 / (model.edges[-1] - model.edges[0]) ** 2


def _within_bounds(model: Model, at: Array, step: Array) -> Array:
    """Take the step, but let no SD fall by more than half at once."""
    trial, sds = at + step, slice(2 * model.count, -1)
    trial[:, sds] = np.maximum(trial[:, sds], at[:, sds] / 2)
    return np.clip(trial, model.lower, model.upper)


def maximise(
    model: Model, likelihood: Likelihood, start: Array, iterations: int
) -> tuple[Array, bool]:
    """One fit to full precision, by L-BFGS-B, and whether it converged."""
    from scipy.optimize import Bounds, minimize

    one = np.array([0])
    near = score(model, likelihood, start[None], iterations, NEAR / 1e4)[0]
    scale = np.sqrt(_scales(model, evaluate(model, likelihood, near, one)[2][0]))

    def objective(x: Array) -> tuple[float, Array]:
        loss, gradient, _ = evaluate(model, likelihood, (x / scale)[None], one)
        return float(loss[0]), gradient[0] / scale

    bounds = Bounds(model.lower * scale, model.upper * scale)
    options = {"maxiter": iterations, "ftol": 1e-13, "gtol": 1e-6, "maxcor": 30}
    found = minimize(objective, near[0] * scale, jac=True, bounds=bounds, options=options)
    at = np.where(found.x <= bounds.lb, model.lower, found.x / scale)
    at = np.where(found.x >= bounds.ub, model.upper, at)
    return at, bool(score(model, likelihood, at[None], 1)[2][0])
