"""Fitting all of a region's years together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from survey.arrays import Array, Mask
from survey.sizes.age2.joint import model
from survey.sizes.age2.joint.penalties import AGE2, AGES, Layout, penalties, start
from survey.sizes.age2.mixture.effective import effective_size, kish_size
from survey.sizes.age2.samples import RegionSample

JOINT_ADVICE = (
    'Check the age-2 range and the lengths, raise max_iterations, or set method = "separate".'
)

FIRST_SIZE = 100
"""The most that a year weighs in a first fit, in which growth leads and each age finds its mode."""
SAFE_SIZE = 1000
"""The most in a second. No age is quite normal, and larger samples may bend ages to mend that."""
LARGEST_SIZE = 10_000
"""The most in the last, in which a year weighs over ``SAFE_SIZE`` as far as the ages fit well."""
FEWEST_EXPECTED = 2
"""A class that should hold fewer animals is left out of the misfit: chi-squared fails there."""
PARAMETERS_USED = 10
"""About how many of its 18 parameters a year uses up, the penalties holding the rest."""
SHARE_FLOOR = 0.05
"""The animals lent to each age in each year, so that the share of an absent age stays finite."""
TAIL_DF = 4
"""In the last fit, shares stray by Student's t. A normal would hide a year class that failed."""
NEAR = 1e-3
"""The log-likelihood that may be left to gain at convergence: a twentieth of a standard error."""
ROUNDS = 10
"""How often the search is rescaled by the information where it has got to, and begun again."""


@dataclass(frozen=True)
class Series:
    """A region's frequencies as years by classes, padded to one length, and their penalties."""

    at: Layout
    edges: Array
    proportions: Array
    background: Array
    sizes: Array
    middle_mm: float
    penalty: Any
    centres: Array
    long_tailed: Mask

    @classmethod
    def of(cls, samples: Sequence[RegionSample]) -> "Series":
        """The years' frequencies, each weighing as much as Kish's size, up to ``FIRST_SIZE``."""
        from scipy.sparse import csr_array

        at, range_mm = Layout.of(len(samples)), samples[0].range_mm
        matrix, centres = penalties(at, range_mm, samples[0].settings.growth_k)
        proportions = [sample.proportions() for sample in samples]
        even = [np.full(len(year), model.BACKGROUND / len(year)) for year in proportions]
        sizes = [kish_size(s.frequency.counts.sum(axis=1), s.raising) for s in samples]
        return cls(
            at,
            _padded([sample.frequency.edges for sample in samples], "edge"),
            _padded(proportions, "constant"),
            _padded(even, "edge"),
            np.minimum(sizes, FIRST_SIZE),
            sum(range_mm) / 2,
            csr_array(matrix),
            centres,
            np.zeros(len(centres), dtype=bool),
        )

    def strain(self, parameters: Array) -> tuple[Array, Array, Array]:
        """How many SDs each penalty is from its centre, its cost, and its weight (normal: 1)."""
        sds = self.penalty @ parameters - self.centres
        cost = np.where(self.long_tailed, (TAIL_DF + 1) * np.log1p(sds**2 / TAIL_DF), sds**2) / 2
        return sds, cost, np.where(self.long_tailed, (TAIL_DF + 1) / (TAIL_DF + sds**2), 1)

    def stiffness(self, parameters: Array) -> Any:
        """The penalties' matrix, with each row weighted as it is at these parameters."""
        return self.penalty * np.sqrt(self.strain(parameters)[2])[:, None]

    def expected(self, parameters: Array) -> tuple[Array, Array]:
        """The expected proportions, and their slopes as years by parameters by classes."""
        of_ages, slopes = model.expected(parameters[self.at.of_years], self.edges, self.middle_mm)
        return of_ages + self.background, slopes

    def loss(self, parameters: Array) -> tuple[float, Array]:
        """Minus the penalised log-likelihood, and its gradient."""
        from scipy.special import log_softmax

        expected, slopes = self.expected(parameters)
        counts = self.sizes[:, None] * self.proportions
        sds, cost, weight = self.strain(parameters)
        log_share = log_softmax(parameters[self.at.share], axis=1)
        loss = cost.sum() - np.sum(counts * np.log(expected)) - SHARE_FLOOR * log_share.sum()
        gradient = self.penalty.T @ (weight * sds)
        np.add.at(gradient, self.at.of_years, -np.einsum("ypc,yc->yp", slopes, counts / expected))
        gradient[self.at.share] -= SHARE_FLOOR * (1 - AGES * np.exp(log_share))
        return float(loss), gradient

    def information(self, parameters: Array) -> Array:
        """Fisher's information, with the curvature of the penalties."""
        expected, slopes = self.expected(parameters)
        stiffness, own, of_shares = self.stiffness(parameters), self.at.of_years, self.at.share
        information = (stiffness.T @ stiffness).toarray()
        by_year = (slopes * (self.sizes[:, None] / expected)[:, None]) @ slopes.transpose(0, 2, 1)
        np.add.at(information, (own[:, :, None], own[:, None, :]), by_year)
        share = model.ages(parameters[own], self.middle_mm)[0][:, :, None]
        lent = SHARE_FLOOR * AGES * share * (np.eye(AGES) - share.transpose(0, 2, 1))
        information[of_shares[:, :, None], of_shares[:, None, :]] += lent
        return information


def _padded(years: Sequence[Array], mode: Any) -> Array:
    longest = max(map(len, years))
    return np.array([np.pad(year, (0, longest - len(year)), mode) for year in years])


@dataclass(frozen=True)
class JointFit:
    """The fitted parameters, and each year's effective size before it was capped."""

    series: Series
    parameters: Array
    effective_n: Array
    converged: bool

    @property
    def usual_mm(self) -> float:
        """The region's usual mean length at age 2."""
        return float(np.exp(self.parameters[self.series.at.usual_length[AGE2]]))


def fit_years(samples: Sequence[RegionSample]) -> JointFit:
    """Fit three times, each from the one before, and each giving the lengths more weight."""
    series, settings = Series.of(samples), samples[0].settings
    first = start(series.at, samples[0].range_mm, settings.growth_k)
    rough, _ = maximise(series, first, settings.max_iterations)
    sizes = np.array(
        [
            effective_size(s.frequency.counts, s.raising, slopes[:, : len(s.frequency.edges) + 1])
            for s, slopes in zip(samples, series.expected(rough)[1], strict=True)
        ]
    )
    series = replace(series, sizes=np.minimum(sizes, SAFE_SIZE))
    safe, _ = maximise(series, rough, settings.max_iterations)
    trusted = trusted_sizes(sizes, series.proportions, series.expected(safe)[0])
    on_shares = abs(series.penalty[:, series.at.share.ravel()]).sum(axis=1) > 0
    trusted = np.clip(trusted, series.sizes, LARGEST_SIZE)
    series = replace(series, sizes=trusted, long_tailed=on_shares)
    parameters, converged = maximise(series, safe, settings.max_iterations)
    return JointFit(series, parameters, sizes, converged)


def trusted_sizes(sizes: Array, observed: Array, expected: Array) -> Array:
    """Each year's size once the misfit of the ages, pooled over the years, counts as error too.

    Here chi-squared is 40 on 20 degrees of freedom, so the 3,000 animals are worth half:

    >>> expected = np.full((1, 30), 1 / 30)
    >>> observed = expected * (1 + np.sqrt(40 / 3000) * np.resize([1, -1], 30))
    >>> trusted_sizes(np.array([3000.0]), observed, expected).round().tolist()
    [1500.0]
    """
    counted = sizes[:, None] * expected > FEWEST_EXPECTED
    chi_squared = sizes * np.sum((observed - expected) ** 2 / expected, axis=1, where=counted)
    df = np.maximum(counted.sum(axis=1) - PARAMETERS_USED, 1)
    misfit = max(np.sum(chi_squared - df), 0) / np.sum(df * sizes)
    return 1 / (1 / sizes + misfit)


def maximise(series: Series, parameters: Array, iterations: int) -> tuple[Array, bool]:
    """The nearest peak, and whether it was reached."""
    from scipy.linalg import cholesky, solve_triangular

    for rounds_left in range(ROUNDS, -1, -1):
        root = cholesky(series.information(parameters), lower=True)
        slope = solve_triangular(root, series.loss(parameters)[1], lower=True)
        if (converged := bool(slope @ slope / 2 < NEAR)) or not rounds_left:
            break
        parameters = _climb(series, parameters, root, iterations)
    return parameters, converged


def _climb(series: Series, origin: Array, root: Array, iterations: int) -> Array:
    """Search by L-BFGS, in units of standard errors, in which the peak is nearly round."""
    from scipy.linalg import solve_triangular
    from scipy.optimize import minimize

    def moved(step: Array) -> Array:
        return origin + solve_triangular(root, step, lower=True, trans="T", check_finite=False)

    def objective(step: Array) -> tuple[float, Array]:
        loss, gradient = series.loss(moved(step))
        return loss, solve_triangular(root, gradient, lower=True, check_finite=False)

    options = {"maxiter": iterations, "ftol": 0, "gtol": NEAR}
    found = minimize(objective, 0 * origin, jac=True, method="L-BFGS-B", options=options)
    return moved(found.x)
