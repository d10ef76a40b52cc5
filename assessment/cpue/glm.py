"""One GLM: by statsmodels where a dense design is small, else by sparse library solvers."""

import warnings
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import linalg, sparse, special

from assessment.cpue.design import Array

Errors = Literal["lognormal", "gamma", "binomial"]

DENSE_CELLS = 1_000_000
MAX_ITERATIONS = 100
# A fit has converged when one more scoring step would lower its deviance by less than this.
DEVIANCE_TOLERANCE = 1e-4
# A level with only zeros, or none, has no finite logit: its fit runs off past this one.
RUNAWAY_LOGIT = 10.0
PRIOR_SD = 5.0


@dataclass(frozen=True)
class Model:
    """A design, the response (catch per hour, or 0 and 1) and the records' weights.

    A binomial model's coefficients may have a normal prior about zero.
    """

    matrix: sparse.csr_array
    response: Array
    weights: Array
    errors: Errors
    prior_sd: float = np.inf


@dataclass(frozen=True)
class Fit:
    """The estimates of the ``columns`` that were fitted; ``coefficients`` is 0 in the others.

    ``inverse`` is that of the information about them, with a dispersion of 1.
    """

    columns: Array
    coefficients: Array
    inverse: Array
    deviance: float
    dispersion: float
    residual_df: int
    converged: bool

    @property
    def covariance(self) -> Array:
        """That of the estimates, if the records are independent."""
        return self.dispersion * self.inverse

    def propagate(self, gradient: Array) -> Array:
        """The covariance of functions of the coefficients, by the delta method."""
        return gradient[:, self.columns] @ self.covariance @ gradient[:, self.columns].T


def fit(model: Model, columns: Array, *, sparse_first: bool = False) -> Fit:
    """Fit the given columns, which must be independent of each other.

    The sparse solvers give the same fit sooner, which serves for the steps towards the full model.
    """
    part = replace(model, matrix=model.matrix[:, columns])
    dense = len(model.response) * len(columns) <= DENSE_CELLS and np.isinf(model.prior_sd)
    solvers = [solve_dense, solve_sparse] if dense else [solve_sparse]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # convergence is tested here, alike for all solvers
        for solve in solvers[::-1] if sparse_first else solvers:
            result = _summarise(part, solve(part), columns, model.matrix.shape[1])
            if result.converged:
                break
    return result


def steadied(model: Model, columns: Array) -> Model:
    """The binomial model, with a weak prior if it has no finite estimates without one."""
    plain = fit(model, columns)
    finite = plain.converged and np.abs(model.matrix @ plain.coefficients).max() < RUNAWAY_LOGIT
    return model if finite else replace(model, prior_sd=PRIOR_SD)


def solve_dense(model: Model) -> Array:
    """Coefficients from statsmodels; zeros if its iterations break down."""
    from statsmodels.genmod import families
    from statsmodels.genmod.generalized_linear_model import GLM
    from statsmodels.regression.linear_model import WLS

    matrix = model.matrix.toarray()
    if model.errors == "lognormal":
        return WLS(np.log(model.response), matrix, model.weights).fit(method="qr").params
    gamma = model.errors == "gamma"
    family = families.Gamma(families.links.Log()) if gamma else families.Binomial()
    glm = GLM(model.response, matrix, family, var_weights=model.weights)
    try:
        return glm.fit(maxiter=MAX_ITERATIONS, scale=1.0, wls_method="qr").params
    except (ValueError, linalg.LinAlgError):
        return np.zeros(matrix.shape[1])


def solve_sparse(model: Model) -> Array:
    """Coefficients from the normal equations, or from scikit-learn's Newton solver."""
    if model.errors == "lognormal":
        right = model.matrix.T @ (model.weights * np.log(model.response))
        return linalg.cho_solve(linalg.cho_factor(_gram(model.matrix, model.weights)), right)
    from sklearn.linear_model import GammaRegressor, LogisticRegression

    shared = {"solver": "newton-cholesky", "fit_intercept": False, "max_iter": MAX_ITERATIONS}
    if model.errors == "binomial":
        logistic = LogisticRegression(C=model.prior_sd**2, tol=1e-12, **shared)
        return logistic.fit(model.matrix, model.response).coef_.ravel()
    level = model.response.mean()  # the solver starts from zeros
    gamma = GammaRegressor(alpha=0, tol=1e-12, **shared)
    estimates = gamma.fit(model.matrix, model.response / level, model.weights).coef_
    estimates[0] += np.log(level)
    return estimates


def _summarise(model: Model, estimates: Array, columns: Array, width: int) -> Fit:
    predictor = model.matrix @ estimates
    residuals, variance = _working(model, predictor)
    prior = np.eye(len(columns)) / model.prior_sd**2
    inverse = _inverse(_gram(model.matrix, model.weights * variance) + prior)
    score = model.matrix.T @ (model.weights * residuals) - prior @ estimates
    residual_df = len(predictor) - len(columns)
    pearson = model.weights @ residuals**2 / residual_df if residual_df else np.nan
    dispersion = 1.0 if model.errors == "binomial" else float(pearson)
    coefficients = np.zeros(width)
    coefficients[columns] = estimates
    deviance = float(model.weights @ _unit_deviance(model, predictor))
    converged = bool(score @ inverse @ score / model.weights.mean() < DEVIANCE_TOLERANCE)
    return Fit(columns, coefficients, inverse, deviance, dispersion, residual_df, converged)


def working_residuals(model: Model, fitted: Fit) -> Array:
    """Each record's score for its predictor, before its weight."""
    return _working(model, model.matrix @ fitted.coefficients)[0]


def _working(model: Model, predictor: Array) -> tuple[Array, Array | float]:
    """Each record's score and information about its predictor."""
    if model.errors == "lognormal":
        return np.log(model.response) - predictor, 1.0
    if model.errors == "gamma":
        return model.response * np.exp(-predictor) - 1, 1.0
    chance = special.expit(predictor)
    return model.response - chance, chance * (1 - chance)


def _unit_deviance(model: Model, predictor: Array) -> Array:
    if model.errors == "binomial":
        return 2 * np.logaddexp(0, np.where(model.response > 0, -predictor, predictor))
    log_ratio = np.log(model.response) - predictor
    return log_ratio**2 if model.errors == "lognormal" else 2 * (np.expm1(log_ratio) - log_ratio)


def _gram(matrix: sparse.csr_array, weights: Array) -> Array:
    weighted = np.repeat(weights, np.diff(matrix.indptr)) * matrix.data
    scaled = sparse.csr_array((weighted, matrix.indices, matrix.indptr), shape=matrix.shape)
    return (matrix.T @ scaled).toarray()


def _inverse(information: Array) -> Array:
    try:
        return linalg.cho_solve(linalg.cho_factor(information), np.eye(len(information)))
    except (ValueError, linalg.LinAlgError):
        return np.full_like(information, np.nan)
