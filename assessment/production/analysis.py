"""Fitting the model, from tables to a checked posterior."""

import hashlib
import json
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from assessment.production import checks, summaries
from assessment.production.coordinates import Layout
from assessment.production.inputs import ModelInputs, prepare
from assessment.production.machine import sampler_problems
from assessment.production.parameters import choose_priors, default_notices, given_priors
from assessment.production.posterior import Posterior, as_tree
from assessment.production.settings import ProductionSettings
from schemas import Check, Notice
from schemas.problems import refuse

if TYPE_CHECKING:
    from xarray import DataTree

Progress = Callable[[int, int], None] | None
TRACED = ("MSY", "K", "sigma_process")


@dataclass(frozen=True)
class ProductionFit:
    """A fit. ``docs/methods/production.md`` describes the tables; ArviZ reads ``draws``."""

    settings: ProductionSettings
    inputs: pd.DataFrame
    draws: "DataTree"
    parameters: pd.DataFrame
    correlations: pd.DataFrame
    priors: pd.DataFrame
    densities: pd.DataFrame
    trajectory: pd.DataFrame
    status: pd.DataFrame
    residuals: pd.DataFrame
    runs: pd.DataFrame
    convergence: pd.DataFrame
    traces: pd.DataFrame
    autocorrelations: pd.DataFrame
    checks: tuple[Check, ...]
    notices: tuple[Notice, ...]
    reused: bool = False


def fit(
    series: pd.DataFrame,
    settings: ProductionSettings | None = None,
    *,
    indices: pd.DataFrame | None = None,
    cpue: pd.DataFrame | None = None,
    previous: "DataTree | None" = None,
    progress: Progress = None,
    spatial: pd.DataFrame | None = None,
) -> ProductionFit:
    """Fit the production model to ``series``, and to the survey's ``indices`` and ``cpue``.

    ``spatial`` is the model-based index, for an index whose settings name it.
    ``previous`` are earlier draws, which are used again if the inputs, priors, sampler settings
    and seed are the same. ``progress`` is called from the chains' threads, one at a time.

    >>> from assessment.production.simulated_stock import SERIES
    >>> result = fit(SERIES)
    >>> list(result.parameters["parameter"][:3]), all(check.passed for check in result.checks)
    (['MSY', 'K', 'r'], True)
    """
    refuse(sampler_problems())
    settings = settings or ProductionSettings()
    inputs = prepare(series, settings, indices, cpue, spatial)
    wanted = fingerprint(inputs, settings)
    if previous is not None and previous["posterior"].attrs.get("fingerprint") == wanted:
        draws = previous.copy()
        draws["posterior"].attrs["settings"] = settings.model_dump_json()
        return _describe(draws, inputs, settings, reused=True)
    return _describe(draw(inputs, settings, progress=progress), inputs, settings)


def fingerprint(inputs: ModelInputs, settings: ProductionSettings) -> str:
    """A digest of all that the draws depend on."""
    priors = {name: prior.density() for name, prior in choose_priors(inputs, settings).items()}
    model = [settings.model, settings.predation and settings.predation.error, settings.seed]
    sampler = settings.sampler.model_dump(exclude={"refit_draws"})
    unused = ["status", *["time_of_year"] * (not inputs.times.any())]
    values = inputs.table.drop(columns=unused, errors="ignore").to_csv(lineterminator="\n")
    text = json.dumps([values, priors, model, sampler])
    return hashlib.sha256(text.encode()).hexdigest()


def draw(
    inputs: ModelInputs,
    settings: ProductionSettings,
    *,
    until: int | None = None,
    progress: Progress = None,
) -> "DataTree":
    """Sample the posterior. With ``until``, the later years are forecasts from their catches."""
    from assessment.production.sampling import sample

    layout = Layout(inputs, settings, until)
    values, statistics = sample(layout, settings.sampler, settings.seed, progress)
    digest = fingerprint(inputs, settings) if until is None else ""
    return as_tree(values, statistics, inputs, settings, digest)


def judge(
    draws: "DataTree", posterior: Posterior, until: int | None = None
) -> tuple[pd.DataFrame, list[Check]]:
    """The convergence of every parameter and year-end state, and the sampler's checks."""
    from assessment.production.convergence import convergence_table

    states = {f"P{y.year}": y.end for y in posterior.history() if until is None or y.year <= until}
    scalars = {name: array for name, array in posterior.values.items() if array.ndim == 1}
    varying = {name: array for name, array in scalars.items() if summaries.varies(array)}
    table = convergence_table(_by_chain(varying | states, posterior))
    divergent = draws["sample_stats"]["divergent_share"].to_numpy()
    return table, checks.sampler_checks(table, divergent, posterior.settings)


def _by_chain(values: dict[str, np.ndarray], posterior: Posterior) -> dict[str, np.ndarray]:
    return {name: array.reshape(posterior.chains, -1) for name, array in values.items()}


def _describe(
    draws: "DataTree", inputs: ModelInputs, settings: ProductionSettings, *, reused: bool = False
) -> ProductionFit:
    from assessment.production.convergence import autocorrelations, traces
    from assessment.production.residuals import residual_table, runs_table

    posterior = Posterior(draws)
    values = summaries.parameter_draws(posterior)
    chosen, given = choose_priors(inputs, settings), given_priors(inputs, settings)
    with ThreadPoolExecutor(1) as beside:
        judged = beside.submit(judge, draws, posterior)
        priors, densities = summaries.prior_tables(values, chosen, given)
        residuals = residual_table(posterior, inputs)
        trajectory = summaries.trajectory_table(posterior, settings)
    convergence, found = judged.result()
    runs = runs_table(residuals)
    traced = {n: values[n] for n in (*TRACED, list(values)[-1]) if summaries.varies(values[n])}
    warnings = [*checks.bound_warnings(priors), *checks.fit_warnings(posterior, runs)]
    warnings += checks.size_warnings(posterior)
    found += [checks.floor_check(posterior, chosen), *checks.size_checks(posterior)]
    found.append(checks.predictive_check(residuals))
    failed = ["failed_checks"] * (not all(check.passed for check in found))
    draws["posterior"].attrs["doubts"] = json.dumps([*failed, *inputs.statuses])
    return ProductionFit(
        settings=settings,
        inputs=inputs.table,
        draws=draws,
        parameters=summaries.parameter_table(values, convergence),
        correlations=summaries.correlation_table(values),
        priors=priors,
        densities=densities,
        trajectory=trajectory,
        status=summaries.status_table(posterior, settings),
        residuals=residuals,
        runs=runs,
        convergence=convergence,
        traces=traces(_by_chain(traced, posterior)),
        autocorrelations=autocorrelations(_by_chain(traced, posterior)),
        checks=tuple(found),
        notices=(*inputs.notices, *default_notices(inputs, settings), *warnings),
        reused=reused,
    )
