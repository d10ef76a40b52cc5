"""The criterion that a fit minimises, by Laplace's approximation, and its exact gradient."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import expit

from survey.arrays import Array
from survey.spatial import tweedie
from survey.spatial.blocks import Covariance, Factor
from survey.spatial.fields import Prior

NEWTON_STEPS, HALVINGS, CONJUGATE_STEPS = 60, 40, 12
AT_THE_MODE = 1e-11  # twice the gain that Newton's next step promises
ROUNDING = 1e-6  # a step may lose this much, since the last gains are below what a sum can show


@dataclass(frozen=True)
class Model:
    """Catches, log swept areas, and the design Z, whose first ``fixed`` columns are fixed effects.

    With ``maximised`` they are parameters (ML); otherwise they are integrated out (REML).
    """

    catch: Array
    offset: Array
    design: sparse.csr_array
    fixed: int
    prior: Prior
    maximised: bool = False

    @property
    def names(self) -> list[str]:
        """The parameters, in order. Under ML the fixed effects follow them."""
        return ["phi", "power", *self.prior.names]

    @property
    def outer(self) -> int:
        """How many of the leading coefficients are parameters."""
        return self.fixed if self.maximised else 0


@dataclass(frozen=True)
class Laplace:
    """The approximation at one set of parameters.

    ``coefficients`` is the mode, after any fixed effects that are parameters. ``factor`` and
    ``covariance`` are of H, and ``shift`` is z: the mode less the mean. ``variance`` is v and
    ``kernel`` is ℓ, for each haul.
    """

    criterion: float
    gradient: Array
    coefficients: Array
    factor: Factor
    covariance: Covariance
    shift: Array
    variance: Array
    kernel: tweedie.Kernel


class Criterion:
    """A model's criterion. Each search for the mode starts from the last one found."""

    def __init__(self, model: Model, coefficients: Array) -> None:
        self.model, self._mode = model, coefficients[model.outer :]
        self._outer, self._design = model.design[:, : model.outer], model.design[:, model.outer :]
        self._transposed = self._design.T.tocsr()
        self._factor: Factor | None = None
        # Catches are counted in their geometric mean, which makes φ and p nearly independent.
        self.log_unit = float(np.log(model.catch[model.catch > 0]).mean())
        self._catch = model.catch / np.exp(self.log_unit)

    def __call__(self, parameters: Array) -> Laplace:
        """Σℓ + ½xᵀQx + ½log|H| − ½log|Q|, with all constants. It may raise ``LinAlgError``."""
        model, effects = self.model, parameters[len(self.model.names) :]
        at = dict(zip(model.names, parameters, strict=False))
        self._phi, self._power = np.exp(at["phi"]), 1 + expit(at["power"])
        self._offset = model.offset - self.log_unit + self._outer @ effects
        flat = model.fixed - model.outer
        prior, slopes = model.prior.precision(at, flat)
        self._mode = mode = self._find_mode(prior.matrix)
        loss = self._kernel(mode)
        self._factor = factor = self._factorise(prior.matrix, loss.second)
        covariance = factor.covariance()
        variance = covariance.variances(self._design)
        shift = factor.solve(self._transposed @ (variance * loss.third / 2))

        rest, *rest_slopes = tweedie.normaliser(self._catch, self._phi, self._power)
        constants = (self._catch > 0).sum() * self.log_unit - flat * np.log(2 * np.pi) / 2
        penalty = mode @ (prior.matrix @ mode) + factor.log_determinant - prior.log_determinant
        criterion = loss.value.sum() + rest + penalty / 2 + constants

        by_phi, by_power, by_effects = self._catch_gradient(loss, variance, shift, rest_slopes)
        by_prior = [
            (covariance.trace_with(matrix) + (mode - 2 * shift) @ (matrix @ mode) - log_det) / 2
            for matrix, log_det in map(slopes.__getitem__, model.prior.names)
        ]
        gradient = np.concatenate([[by_phi, by_power], by_prior, by_effects])
        if not np.isfinite([criterion, *gradient]).all():
            raise np.linalg.LinAlgError("The criterion is not finite.")
        coefficients = np.concatenate([effects, mode])
        return Laplace(criterion, gradient, coefficients, factor, covariance, shift, variance, loss)

    def _catch_gradient(
        self, loss: tweedie.Kernel, variance: Array, shift: Array, rest: list[float]
    ) -> tuple[float, float, Array]:
        """Σ[∂ℓ + ½v∂ℓ″ − (Zz)∂ℓ′] for log φ, for the logit of p − 1, and for the fixed effects."""
        moved, log_mean = self._design @ shift, self._offset + self._design @ self._mode

        def combined(value: Array, first: Array, second: Array) -> Array:
            return value + variance * second / 2 - moved * first

        by_phi = rest[0] - combined(loss.value, loss.first, loss.second).sum()
        curvature = -log_mean * loss.second - loss.first
        by_power = rest[1] + combined(loss.by_power, -log_mean * loss.first, curvature).sum()
        by_effects = self._outer.T @ combined(loss.first, loss.second, loss.third)
        return by_phi, by_power * (self._power - 1) * (2 - self._power), by_effects

    def _kernel(self, x: Array) -> tweedie.Kernel:
        return tweedie.kernel(self._catch, self._offset + self._design @ x, self._phi, self._power)

    def _factorise(self, prior: sparse.csr_array, weights: Array) -> Factor:
        """H = Q + Zᵀ diag(ℓ″) Z."""
        hessian = prior + self._transposed @ sparse.diags_array(weights) @ self._design
        size, years = self.model.prior.size, len(self.model.prior.years)
        return Factor(hessian.tocsr(), hessian.shape[0] - years * size, size)

    def _find_mode(self, prior: sparse.csr_array) -> Array:
        """Newton's method, halving each step until it gains."""

        def height(x: Array) -> float:
            with np.errstate(over="ignore", invalid="ignore"):
                return self._kernel(x).value.sum() + x @ (prior @ x) / 2

        x = self._mode
        for _ in range(NEWTON_STEPS):
            loss = self._kernel(x)
            slope = self._transposed @ loss.first + prior @ x
            step = self._newton_step(prior, loss.second, slope)
            if slope @ step < AT_THE_MODE:
                return x - step
            allowed = height(x) + ROUNDING
            trials = (x - step / 2**halved for halved in range(HALVINGS))
            lower = next((trial for trial in trials if height(trial) <= allowed), None)
            if lower is None:
                break
            x = lower
        raise np.linalg.LinAlgError("The mode was not found.")

    def _newton_step(self, prior: sparse.csr_array, weights: Array, slope: Array) -> Array:
        """H⁻¹ times the slope: by conjugate gradients, while the last factorisation is near."""

        def times_hessian(x: Array) -> Array:
            return prior @ x + self._transposed @ (weights * (self._design @ x))

        if self._factor is not None:
            hessian = LinearOperator(prior.shape, times_hessian, dtype=float)
            guide = LinearOperator(prior.shape, self._factor.solve, dtype=float)
            step, failed = cg(hessian, slope, rtol=1e-2, maxiter=CONJUGATE_STEPS, M=guide)
            if not failed:
                return step
        self._factor = self._factorise(prior, weights)
        return self._factor.solve(slope)
