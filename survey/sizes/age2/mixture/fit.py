"""Fitting one length frequency, and refitting its bootstrap replicates."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from schemas import Check, Problem
from schemas.problems import refuse
from survey.arrays import Array
from survey.sizes.age2.mixture.choosing import Candidate, choose
from survey.sizes.age2.mixture.effective import standard_errors
from survey.sizes.age2.mixture.likelihoods import DeltaLognormal, Likelihood, Multinomial
from survey.sizes.age2.mixture.model import Model, class_probabilities
from survey.sizes.age2.mixture.solving import maximise, score
from survey.sizes.age2.settings import MixtureSettings

ADVICE = "Set fewer components or a common CV, bound a component, or raise max_iterations."


@dataclass(frozen=True)
class Mixture:
    """A fitted mixture.

    ``components`` has a row each, from the shortest: share, mean_mm, sd_mm, their standard
    errors, and whether the mean is at a bound. ``fitted`` is components by classes, and sums
    to one. ``deviance`` is the multinomial's at the effective sample size, on ``df`` degrees
    of freedom. ``common_cv_p`` is the p-value of a common CV against free SDs, if tested.
    """

    components: pd.DataFrame
    fitted: Array
    spread: str
    effective_n: float
    deviance: float
    df: int
    common_cv_p: float
    checks: tuple[Check, ...]
    _model: Model = field(repr=False)
    _parameters: Array = field(repr=False)
    _rivals: tuple[Candidate, ...] = field(default=(), repr=False)


def fit_mixture(
    edges_mm: ArrayLike,
    counts: ArrayLike,
    settings: MixtureSettings | None = None,
    *,
    raising: ArrayLike | None = None,
) -> Mixture:
    """Fit normal components to the numbers measured in length classes.

    ``edges_mm`` part the classes, of which the first and last are open. ``counts`` is one
    sample, or hauls by classes; ``raising`` is then each haul's raising factor.

    >>> counts = [0, 7, 24, 38, 24, 7, 2, 6, 22, 46, 58, 46, 22, 6, 1]
    >>> fit_mixture(range(10, 24), counts).components[["share", "mean_mm"]].round(1)
       share  mean_mm
    0    0.3     12.5
    1    0.7     19.5
    """
    settings = settings or MixtureSettings()
    edges, table = np.asarray(edges_mm, dtype=float), np.atleast_2d(np.asarray(counts, dtype=float))
    factors = np.ones(len(table)) if raising is None else np.asarray(raising, dtype=float)
    refuse([*_faults(edges, table, factors, settings), *impossible_components(settings)])
    likelihood = None
    if settings.likelihood == "delta_lognormal":
        likelihood = DeltaLognormal.of((table * factors[:, None])[None], np.ones((1, len(table))))
    return fit_hauls(edges, table, factors, settings, likelihood)


def _faults(edges: Array, counts: Array, raising: Array, rules: MixtureSettings) -> list[Problem]:
    rising = edges.ndim == 1 and len(edges) > 1 and np.isfinite(edges).all()
    if not (rising and edges[0] >= 0 and (np.diff(edges) > 0).all()):
        return [Problem("These are not rising lengths.", "Give two edges or more.", "edges_mm")]
    if counts.shape != (raising.size, len(edges) + 1):
        remedy = "Give one more class than edges, and one raising factor for each haul."
        return [Problem("The shape does not match.", remedy, "counts")]
    values = np.append(counts, raising)
    if not (np.isfinite(values).all() and values.min() >= 0 and (raising @ counts).sum() > 0):
        return [Problem("Counts are missing, negative or all zero.", "Correct them.", "counts")]
    if rules.likelihood == "delta_lognormal" and len(counts) < 2:
        remedy = "Give two hauls or more, or use the multinomial."
        return [Problem("The delta-lognormal needs hauls.", remedy, "counts")]
    return []


def impossible_components(settings: MixtureSettings, where: str = "") -> list[Problem]:
    """Problems with required components that no mixture can have.

    >>> impossible_components(MixtureSettings(components=2))
    []
    """
    required, count = settings.component, settings.components
    if count and len(required) > count:
        message = f"{len(required)} components are required{where}, but the number is {count}."
        return [Problem(message, "Raise components, or remove one.", column="age2.component")]
    low, high = np.array([(0, 0), *(c.share or (0, 1) for c in required)]).sum(axis=0)
    if low > 1 + 1e-9 or (high < 1 - 1e-9 and len(required) >= (count or settings.max_components)):
        message = f"The components' shares{where} cannot add up to one."
        return [Problem(message, "Widen their ranges.", column="age2.component")]
    return []


def fit_hauls(
    edges: Array,
    counts: Array,
    raising: Array,
    settings: MixtureSettings,
    likelihood: Likelihood | None = None,
) -> Mixture:
    """Choose the model by the multinomial, and fit it by that or by the given likelihood."""
    used = raising * counts.sum(axis=1) > 0
    counts, raising = counts[used], raising[used]
    raised = counts * raising[:, None]
    observed = raised.sum(axis=0) / raised.sum()
    choice = choose(edges, counts, raising, settings)
    model, size = choice.candidate.model, choice.effective_n
    likelihood = likelihood or Multinomial(observed[None])
    fit, converged = maximise(model, likelihood, choice.candidate.fit, settings.max_iterations)
    components = _components(model, fit, standard_errors(model, fit, raised, size))
    share, mean, sd = (components[c].to_numpy()[:, None] for c in ("share", "mean_mm", "sd_mm"))
    fitted = share * class_probabilities((edges - mean) / sd)
    total = np.maximum(fitted.sum(axis=0, keepdims=True), 1e-300)
    deviance = 2 * size * float(Multinomial(observed[None]).terms(total, np.array([0]))[0][0])
    detail = "Converged." if converged else f"No convergence in {settings.max_iterations} steps."
    checks = (Check("Mixture fit", converged, detail, ADVICE),)
    df, p = len(edges) - model.free_parameters, choice.common_cv_p
    return Mixture(
        components, fitted, model.spread, size, deviance, df, p, checks, model, fit, choice.rivals
    )


def _components(model: Model, fit: Array, errors: Array) -> pd.DataFrame:
    size, mean, sd = model.components(fit)
    columns = {"share": size / size.sum(), "mean_mm": mean, "sd_mm": sd}
    columns |= dict(zip(("se_share", "se_mean_mm", "se_sd_mm"), errors, strict=True))
    table = pd.DataFrame(columns).assign(at_bound=model.mean_at_bound(fit))
    return table.sort_values("mean_mm", kind="stable", ignore_index=True)


def rivals(mixture: Mixture) -> list[pd.DataFrame]:
    """The components of the other models that fit nearly as well."""
    errors = (np.full((3, rival.model.count), np.nan) for rival in mixture._rivals)
    return [_components(r.model, r.fit, e) for r, e in zip(mixture._rivals, errors, strict=True)]


def refit(
    mixture: Mixture, likelihood: Likelihood, replicates: int, iterations: int
) -> tuple[Array, Array, NDArray[np.bool_]]:
    """Each replicate's shares and means, in the order of the components, and if it converged.

    Each mean stays on its own side of the midpoints to its neighbours, so labels cannot swap.
    """
    model, fit = mixture._model, mixture._parameters
    mean = model.components(fit)[1]
    order = np.argsort(mean, kind="stable")
    middles, at = (mean[order][1:] + mean[order][:-1]) / 2, model.count + order
    lower, upper = model.lower.copy(), model.upper.copy()
    lower[at[1:]] = np.maximum(lower[at[1:]], middles)
    upper[at[:-1]] = np.minimum(upper[at[:-1]], middles)
    fenced = replace(model, lower=lower, upper=upper)
    fits, _, converged = score(fenced, likelihood, np.tile(fit, (replicates, 1)), iterations)
    size, means, _ = model.components(fits)
    return size[:, order] / size.sum(axis=1, keepdims=True), means[:, order], converged
