"""Further fits: with the last years peeled off, and with other assumptions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from assessment.production import checks, risk, summaries
from assessment.production.analysis import ProductionFit, Progress, draw, judge
from assessment.production.future import Future
from assessment.production.inputs import MIN_YEARS, ModelInputs, prepare
from assessment.production.parameters import (
    check_priors,
    choose_priors,
    default_notices,
    given_priors,
)
from assessment.production.posterior import Posterior
from assessment.production.settings import ProductionSettings
from schemas import Check, InputError, Notice, Problem

RATIOS = ("b_over_bmsy", "f_over_fmsy", "z_over_zmsy")
RHO_RANGE = (-0.22, 0.30)  # Hurtado-Ferro and others' rule of thumb for short-lived species


@dataclass(frozen=True)
class Retrospective:
    """The peeled fits (peel 0 is the full fit), and how well they agree and predict."""

    trajectories: pd.DataFrame
    rho: pd.DataFrame
    hindcasts: pd.DataFrame
    mase: pd.DataFrame
    checks: tuple[Check, ...]
    notices: tuple[Notice, ...]


@dataclass(frozen=True)
class Sensitivities:
    """Named runs side by side; the run ``base`` is the main fit."""

    summary: pd.DataFrame
    trajectories: pd.DataFrame
    risk: pd.DataFrame
    checks: tuple[Check, ...]
    notices: tuple[Notice, ...]


def mohns_rho(medians: pd.DataFrame) -> float:
    """The mean relative difference of each peel's last value from the full fit's in that year.

    ``medians`` has peel, year and median.

    >>> rows = [(0, 2008, 1.0), (0, 2009, 2.0), (1, 2008, 9.0), (1, 2009, 2.5), (2, 2008, 0.95)]
    >>> round(mohns_rho(pd.DataFrame(rows, columns=["peel", "year", "median"])), 6)
    0.1
    """
    full = medians[medians["peel"] == 0].set_index("year")["median"]
    last = medians[medians["peel"] > 0].sort_values("year").groupby("peel").last()
    return float((last["median"] / last["year"].map(full) - 1).mean())


def mase(observed: pd.Series, predicted: pd.Series, naive: pd.Series) -> float:
    """The mean absolute error of log predictions, over that of repeating the last observation.

    >>> round(mase(pd.Series([4.0]), pd.Series([2.0]), pd.Series([1.0])), 6)
    0.5
    """
    baseline = np.abs(np.log(naive / observed)).mean()
    return float(np.abs(np.log(predicted / observed)).mean() / baseline) if baseline else np.nan


def check_peels(inputs: ModelInputs, peels: int) -> None:
    """Refuse a retrospective that would leave too little to fit."""
    observed = np.sort(inputs.table.loc[inputs.table["kind"] == "index", "year"].unique())
    most = inputs.years[-1] - observed[MIN_YEARS - 1] if len(observed) >= MIN_YEARS else 0
    if not 1 <= peels <= most:
        message = f"Each peel needs {MIN_YEARS} years with an index, which allows {most} peels."
        raise InputError([Problem(message, "Ask for 1 to that many.", "retro", value=str(peels))])


def retrospective(base: ProductionFit, peels: int, *, progress: Progress = None) -> Retrospective:
    """Refit without the last 1 to ``peels`` years. The priors stay those of the full fit.

    >>> from assessment.production import simulated_stock as made_up
    >>> from assessment.production import fit
    >>> base = fit(made_up.SERIES, ProductionSettings(sampler={"draws": 500}))
    >>> retrospective(base, 1).trajectories.groupby("peel")["year"].max().tolist()
    [2015, 2014]
    """
    inputs, settings = ModelInputs(base.inputs), _for_refits(base.settings)
    check_peels(inputs, peels)
    paths, forecasts, verdicts = [_ratios(base.trajectory).assign(peel=0)], [], {}
    for peel in range(1, peels + 1):
        until = int(inputs.years[-1]) - peel
        draws = draw(inputs, settings, until=until, progress=_part(progress, peel - 1, peels))
        posterior = Posterior(draws)
        verdicts[f"peel {peel}"] = judge(draws, posterior, until)[1]
        path = _ratios(summaries.trajectory_table(posterior, settings))
        paths.append(path[path["year"] <= until].assign(peel=peel))
        forecasts += _hindcasts(posterior, inputs, peel)
    table = _leading(pd.concat(paths, ignore_index=True), "peel")
    rho = pd.DataFrame(
        {"quantity": name, "peels": peels, "rho": mohns_rho(rows)}
        for name, rows in table.groupby("quantity")
    )
    hindcasts = pd.DataFrame(
        sorted(forecasts), columns=["index", "year", "peel", "observed", "predicted", "naive"]
    )
    scores = [
        (name, len(rows), mase(rows["observed"], rows["predicted"], rows["naive"]))
        for name, rows in hindcasts.groupby("index")
    ]
    skill = pd.DataFrame(scores, columns=["index", "years", "mase"])
    check = checks.refit_check("Retrospective fits", verdicts)
    return Retrospective(table, rho, hindcasts, skill, (check,), _pattern(rho))


def _hindcasts(posterior: Posterior, inputs: ModelInputs, peel: int) -> list[tuple[object, ...]]:
    """Each index's value in the first year that a peel lacks, its forecast, and the last seen."""
    from assessment.production.residuals import expected

    rows: list[tuple[object, ...]] = []
    for name in inputs.names:
        values, year = inputs.yearly("index", name), int(inputs.years[-peel])
        earlier = values[:-peel][np.isfinite(values[:-peel])]
        if len(earlier) and np.isfinite(values[-peel]):
            predicted = np.median(expected(posterior, "index", name, year))
            rows.append((name, year, peel, values[-peel], predicted, earlier[-1]))
    return rows


def _pattern(rho: pd.DataFrame) -> tuple[Notice, ...]:
    value, (low, high) = rho.set_index("quantity")["rho"]["b_over_bmsy"], RHO_RANGE
    why = f"Mohn's rho is {value:.2f}, outside {low} to {high}: new years revise it one way."
    pattern = Notice("warning", "Retrospective pattern", "B/Bmsy", why)
    return () if low <= value <= high else (pattern,)


def sensitivities(
    base: ProductionFit,
    series: pd.DataFrame,
    *,
    indices: pd.DataFrame | None = None,
    cpue: pd.DataFrame | None = None,
    progress: Progress = None,
    spatial: pd.DataFrame | None = None,
) -> Sensitivities:
    """Fit each run that the settings of ``base`` name, to the same tables.

    >>> from assessment.production import simulated_stock as made_up
    >>> from assessment.production import fit
    >>> runs = {"low start": {"priors": {"P0": {"median": 1, "cv": 0.2}}}}
    >>> base = fit(made_up.SERIES, ProductionSettings(sensitivities=runs, sampler={"draws": 500}))
    >>> list(sensitivities(base, made_up.SERIES).summary["run"].unique())
    ['base', 'low start']
    """
    runs = {n: _for_refits(base.settings.sensitivity(n)) for n in base.settings.sensitivities}
    inputs = {name: prepare(series, run, indices, cpue, spatial) for name, run in runs.items()}
    main = Posterior(base.draws)
    options = Future(main, base.settings).catches()
    parts, verdicts, notices = [_side_by_side("base", main, options)], {}, []
    for count, (name, settings) in enumerate(runs.items()):
        draws = draw(inputs[name], settings, progress=_part(progress, count, len(runs)))
        posterior = Posterior(draws)
        floor = checks.floor_check(posterior, choose_priors(inputs[name], settings))
        verdicts[name] = [*judge(draws, posterior)[1], floor]
        same_unit = inputs[name].unit == base.draws["posterior"].attrs["unit"]
        shared = options if same_unit and settings.projection.catches is None else None
        parts.append(_side_by_side(name, posterior, shared))
        notices += [
            Notice(notice.kind, notice.topic, f"sensitivity {name}: {notice.where}", notice.why)
            for notice in _notices_of(posterior, inputs[name])
            if notice not in base.notices
        ]
    summary, paths, risks = (pd.concat(t, ignore_index=True) for t in zip(*parts, strict=True))
    check = checks.refit_check("Sensitivity runs", verdicts)
    return Sensitivities(summary, paths, risks, (check,), tuple(notices))


def _notices_of(posterior: Posterior, inputs: ModelInputs) -> list[Notice]:
    settings = posterior.settings
    chosen, given = choose_priors(inputs, settings), given_priors(inputs, settings)
    priors = summaries.prior_tables(posterior.values, chosen, given)[0]
    warnings = [*checks.bound_warnings(priors), *checks.size_warnings(posterior)]
    return [*inputs.notices, *default_notices(inputs, settings), *warnings]


def _side_by_side(
    run: str, posterior: Posterior, catches: list[float] | None
) -> list[pd.DataFrame]:
    settings = posterior.settings
    path, future = (
        _ratios(summaries.trajectory_table(posterior, settings)),
        Future(posterior, settings),
    )
    values = {name: array for name, array in posterior.values.items() if array.ndim == 1}
    parameters = pd.DataFrame(
        {"quantity": n} | risk.summary(array, outer=True) for n, array in values.items()
    )
    latest = path[path["year"] == posterior.years[-1]].drop(columns="year")
    risks = pd.DataFrame(
        {"year": year.year, "catch": catch} | risk.risks(year, posterior, settings)
        for catch in catches or future.catches()
        for year in future.at_catch(catch, future.years)
    ).sort_values(["year", "catch"])
    tables = pd.concat([parameters, latest]), path, risks
    return [_leading(table.assign(run=run), "run") for table in tables]


def _for_refits(settings: ProductionSettings) -> ProductionSettings:
    draws = settings.sampler.refit_draws or settings.sampler.draws
    return settings.model_copy(
        update={"sampler": settings.sampler.model_copy(update={"draws": draws})}
    )


def _ratios(trajectory: pd.DataFrame) -> pd.DataFrame:
    return trajectory[trajectory["quantity"].isin(RATIOS)]


def _leading(table: pd.DataFrame, column: str) -> pd.DataFrame:
    return table[[column, *table.columns.drop(column)]]


def _part(progress: Progress, before: int, parts: int) -> Progress:
    """One fit's progress, as a part of several."""
    if progress is None:
        return None
    return lambda done, total: progress(before * 1000 + 1000 * done // total, parts * 1000)


def check_inputs(
    series: pd.DataFrame,
    settings: ProductionSettings,
    *,
    indices: pd.DataFrame | None = None,
    cpue: pd.DataFrame | None = None,
    peels: int = 0,
    spatial: pd.DataFrame | None = None,
) -> None:
    """Raise what ``fit``, or a ``retrospective`` of so many peels, would refuse; sample nothing.

    Without any of the computed tables, indices that are computed from them are taken on trust.
    """
    computed = any(table is not None for table in (indices, cpue, spatial))
    inputs = prepare(series, settings, indices, cpue, spatial, computed=computed)
    check_priors(inputs, settings)
    if peels:
        check_peels(inputs, peels)
