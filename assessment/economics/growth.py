"""Von Bertalanffy growth, given or fitted, and weight at length."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

import schemas
from assessment.economics.settings import Growth, WeightLength
from schemas import Check, InputError, Problem

Array = NDArray[np.float64]
MIN_AGES = 4
MAX_L_INF_CV = 0.25


def length_at_age(age: ArrayLike, growth: Growth) -> Array:
    """Equation 18, in mm.

    >>> round(float(length_at_age(3, Growth(l_inf_mm=35.65, k=0.154, t0=-0.7))), 2)
    15.48
    """
    return growth.l_inf_mm * -np.expm1(-growth.k * (np.asarray(age, float) - growth.t0))


def age_at_length(length_mm: ArrayLike, growth: Growth) -> Array:
    """The age at which a length is reached; infinite from L-infinity up.

    >>> age_at_length([20, 40], Growth(l_inf_mm=40, k=np.log(2))).tolist()
    [1.0, inf]
    """
    grown = np.minimum(np.asarray(length_mm, float) / growth.l_inf_mm, 1.0)
    with np.errstate(divide="ignore"):
        return growth.t0 - np.log1p(-grown) / growth.k


def weight_at_length(length_mm: ArrayLike, relation: WeightLength) -> Array:
    """Equation 19, in g.

    >>> float(weight_at_length(20, WeightLength(a_g=0.001, b=3)))
    8.0
    """
    return relation.a_g * np.asarray(length_mm, float) ** relation.b


@dataclass(frozen=True)
class GrowthFit:
    """A fitted curve. ``parameters`` has the columns parameter, value and se."""

    growth: Growth
    parameters: pd.DataFrame
    checks: tuple[Check, ...]


def fit_growth(length_at_age: pd.DataFrame) -> GrowthFit:
    """Fit the von Bertalanffy curve to ``age`` and ``length_mm`` by least squares.

    >>> lengths = pd.DataFrame({"age": [1, 2, 3, 4], "length_mm": [16, 24, 28, 30]})
    >>> round(fit_growth(lengths).growth.l_inf_mm, 3)
    32.0
    """
    table = schemas.conform(length_at_age, "length_at_age").sort_values(["age", "length_mm"])
    age, length = table["age"].to_numpy(float), table["length_mm"].to_numpy(float)
    if (ages := len(set(age))) < MIN_AGES:
        raise _unfit(f"A growth curve needs lengths at {MIN_AGES} ages or more; found {ages}.")
    if np.polyfit(age, length, 1)[0] <= 1e-9:
        raise _unfit("Length does not rise with age.")
    values, errors, converged = _least_squares(age, length)
    names = list(Growth.model_fields)
    parameters = pd.DataFrame({"parameter": names, "value": values, "se": errors})
    growth = Growth(**dict(zip(names, values, strict=True)))
    return GrowthFit(growth, parameters, _checks(converged, errors[0] / values[0]))


def _unfit(message: str) -> InputError:
    remedy = "Correct the table, or give the curve as [economics] growth."
    return InputError([Problem(message, remedy, "length_at_age", column="age")])


def _least_squares(age: Array, length: Array) -> tuple[Array, Array, bool]:
    from scipy.optimize import least_squares

    def misfit(values: Array) -> Array:
        return length_at_age(age, Growth(l_inf_mm=values[0], k=values[1], t0=values[2])) - length

    start = [1.2 * length.max(), 1.5 / np.ptp(age), age.min() - 1]
    bounds = ([1e-6, 1e-6, -np.inf], [np.inf, 50, np.inf])
    fit = least_squares(misfit, start, bounds=bounds, x_scale="jac", ftol=1e-12, xtol=1e-12)
    _, singular, directions = np.linalg.svd(fit.jac, full_matrices=False)
    unscaled = ((directions / np.maximum(singular, 1e-100)[:, None]) ** 2).sum(axis=0)
    return fit.x, np.sqrt(unscaled * 2 * fit.cost / (len(age) - 3)), bool(fit.success)


def _checks(converged: bool, l_inf_cv: float) -> tuple[Check, ...]:
    advice = "Add lengths of older animals, or give the curve as [economics] growth."
    detail = "Least squares converged." if converged else "Least squares did not converge."
    spread = f"Its CV is {l_inf_cv:.1%}; the limit is {MAX_L_INF_CV:.0%}."
    return (
        Check("Growth fit", converged, detail, advice),
        Check("L-infinity", bool(l_inf_cv <= MAX_L_INF_CV), spread, advice),
    )


def mean_lengths(length_at_age: pd.DataFrame) -> pd.DataFrame:
    """The mean length at each age, and the number of lengths behind it."""
    lengths = schemas.conform(length_at_age, "length_at_age").sort_values(["age", "length_mm"])
    by_age = lengths.groupby("age", as_index=False)
    return by_age.agg(length_mm=("length_mm", "mean"), n=("length_mm", "size"))
