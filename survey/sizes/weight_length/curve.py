"""One weight-length curve: its formula and its fit."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survey.arrays import Array
from survey.sizes.settings import WeightFitSettings

PARAMETERS = ("w0_g", "a_mg", "l0_mm", "z")


def weight_at_length(
    length_mm: ArrayLike, *, a_mg: float, z: float, w0_g: float = 0.0, l0_mm: float = 0.0
) -> Array:
    """Weight in grams, w = w0 + a (l - l0)^z, and above zero at every length above zero.

    Below l0 the weight is w0. A curve that would reach zero goes on as the cube of length
    from a quarter above that point.

    >>> weight_at_length([10, 25], w0_g=0.08185, a_mg=8.928, l0_mm=4.229, z=2.27317).round(2)
    array([0.56, 8.9 ])
    """
    length = np.asarray(length_mm, dtype=float)
    shortest = shortest_on_curve(a_mg=a_mg, z=z, w0_g=w0_g, l0_mm=l0_mm)
    weight = _formula(np.maximum(length, shortest), w0_g, a_mg, l0_mm, z)
    if w0_g <= 0 < shortest:
        return weight * np.minimum(length / shortest, 1) ** 3
    return weight


def _formula(length: Array, w0_g: float, a_mg: float, l0_mm: float, z: float) -> Array:
    return w0_g + a_mg / 1000 * np.maximum(length - l0_mm, 0) ** z


def shortest_on_curve(*, a_mg: float, z: float, w0_g: float, l0_mm: float) -> float:
    """The length below which the formula gives way.

    >>> shortest_on_curve(w0_g=-0.008, a_mg=1, l0_mm=2, z=3)
    5.0
    """
    if w0_g > 0:
        return max(l0_mm, 0.0)
    return max(1.25 * (l0_mm + (-1000 * w0_g / a_mg) ** (1 / z)), 0.0)


@dataclass(frozen=True)
class FittedCurve:
    """A curve's parameters, with what is known of their errors.

    ``covariance`` is that of w0, log a, l0 and z, with zeros for a parameter that was held.
    ``outlier_shift`` is the most, as a fraction, by which kept outliers move a common weight.
    """

    parameters: dict[str, float]
    n: int = 0
    scatter_cv: float = np.nan
    covariance: Array = field(default_factory=lambda: np.full((4, 4), np.nan))
    converged: bool = True
    outlier_shift: float = np.nan

    def weight(self, length_mm: ArrayLike) -> Array:
        """Weights in grams."""
        return weight_at_length(length_mm, **self.parameters)

    def weight_se(self, length_mm: Array) -> Array:
        """Standard errors of the weights, by the delta method."""
        slopes = _slopes(length_mm, self.parameters)
        return np.sqrt(np.maximum(np.einsum("ni,ij,nj->n", slopes, self.covariance, slopes), 0))

    def standard_errors(self) -> dict[str, float]:
        """The parameters' standard errors; NaN for one that was held or is at its bound."""
        errors = np.sqrt(np.abs(np.diag(self.covariance))) * [1, self.parameters["a_mg"], 1, 1]
        return {f"se_{p}": se or np.nan for p, se in zip(PARAMETERS, errors, strict=True)}


def fit_curve(
    length: Array, weight: Array, settings: WeightFitSettings, *, shifted: bool
) -> FittedCurve:
    """Fit the power law, or the shifted curve, to weights in grams.

    >>> length = np.arange(8.0, 28.0)
    >>> fit = fit_curve(length, 0.0006 * length**3, WeightFitSettings(), shifted=False)
    >>> round(fit.parameters["a_mg"], 6), round(fit.parameters["z"], 6)
    (0.6, 3.0)
    """
    parameters, free, converged = _solve(length, weight, settings, shifted, robust_sd=None)
    fitted = weight_at_length(length, **parameters)
    left = max(len(length) - int(free.sum()), 1)
    relative = np.log(weight / fitted) if settings.scatter == "lognormal" else weight / fitted - 1
    scale = np.ones_like(fitted) if settings.scatter == "constant_sd" else fitted
    variance = np.sum((relative * fitted / scale) ** 2) / left
    slopes = _slopes(length, parameters)[:, free] / scale[:, None]
    norms = np.linalg.norm(slopes, axis=0)
    inverse = np.linalg.pinv(slopes / norms) / norms[:, None]
    covariance = np.zeros((4, 4))
    covariance[np.ix_(free, free)] = variance * inverse @ inverse.T
    scatter = float(np.sqrt(np.sum(relative**2) / left))
    return FittedCurve(parameters, len(length), scatter, covariance, converged)


def outlier_shift(with_them: FittedCurve, without: FittedCurve, length: Array) -> float:
    """The most by which two curves differ, over the middle nine tenths of the lengths.

    >>> curves = [FittedCurve({"a_mg": a, "z": 3}) for a in (1.25, 1.0)]
    >>> round(outlier_shift(*curves, np.arange(8.0, 28.0)), 6)
    0.25
    """
    at = np.quantile(length, np.linspace(0.05, 0.95, 7))
    return float(np.abs(with_them.weight(at) / without.weight(at) - 1).max())


def robust_scores(
    length: Array, weight: Array, settings: WeightFitSettings, *, shifted: bool
) -> Array:
    """Each specimen's distance, in robust SDs of log weight, from a curve that resists outliers.

    >>> length = np.arange(8.0, 28.0)
    >>> weight = 0.0006 * length**3 * np.where(length == 12, 10, 1)
    >>> length[robust_scores(length, weight, WeightFitSettings(), shifted=False) > 5]
    array([12.])
    """
    on_logs = settings.model_copy(update={"scatter": "lognormal"})
    parameters, _, _ = _solve(length, weight, on_logs, shifted, robust_sd=0.15)
    residuals = np.log(weight / weight_at_length(length, **parameters))
    return residuals / max(1.4826 * float(np.median(np.abs(residuals))), 0.02)


def _solve(
    length: Array,
    weight: Array,
    settings: WeightFitSettings,
    shifted: bool,
    robust_sd: float | None,
) -> tuple[dict[str, float], NDArray[np.bool_], bool]:
    """Least squares in coordinates centred on the median length, where they are far from tied."""
    from scipy.optimize import least_squares

    middle, typical = float(np.median(length)), float(np.median(weight))
    cap = min(settings.max_l0_mm, 0.999 * float(length.min()))
    free = np.array([shifted, True, shifted, True])

    def unpack(x: Array) -> dict[str, float]:
        full = np.zeros(4)
        full[free] = x
        w0, log_rise, l0, z = (full * [typical, 1, middle, 1]).tolist()
        a_mg = 1000 * typical * float(np.exp(log_rise)) / (middle - l0) ** z
        return {"w0_g": w0, "a_mg": a_mg, "l0_mm": l0, "z": z}

    def residuals(x: Array) -> Array:
        # The bare formula: what it gives way to at short lengths would make a false minimum.
        fitted = np.maximum(_formula(length, **unpack(x)), 1e-9 * typical)
        return _residuals(weight / typical, fitted / typical, settings.scatter)

    found = least_squares(
        residuals,
        np.array([0, 0, -1e-3, 3.0])[free],
        bounds=(np.array([-5, -20, -2, 0.1])[free], np.array([5, 20, cap / middle, 20])[free]),
        loss="cauchy" if robust_sd else "linear",
        f_scale=robust_sd or 1.0,
        ftol=1e-6 if robust_sd else 1e-13,
        xtol=1e-12,
        gtol=1e-12,
        max_nfev=2000,
    )
    parameters = unpack(found.x)
    if shifted and cap - parameters["l0_mm"] < 1e-5:
        parameters["l0_mm"], free[2] = cap, False
    return parameters, free, bool(found.success) and 0.11 < parameters["z"] < 19.9


def _residuals(weight: Array, fitted: Array, scatter: str | None) -> Array:
    """Residuals whose least squares give the fit.

    For a constant CV they are the gamma deviance's. Its minimum is the weighted fit with
    weights 1 / fitted^2, which follows the mean weight rather than the median.
    """
    if scatter == "constant_sd":
        return weight - fitted
    log_ratio = np.log(weight / fitted)
    if scatter == "lognormal":
        return log_ratio
    return np.sign(log_ratio) * np.sqrt(2 * np.maximum(np.expm1(log_ratio) - log_ratio, 0))


def _slopes(length: Array, parameters: dict[str, float]) -> Array:
    """Derivatives of weight by w0, log a, l0 and z."""
    above = np.maximum(length - parameters["l0_mm"], 1e-9)
    rise = parameters["a_mg"] / 1000 * above ** parameters["z"]
    by_l0 = -parameters["z"] * rise / above
    return np.column_stack([np.ones_like(rise), rise, by_l0, rise * np.log(above)])
