"""The ``assess`` step: the production model, its projections and its risks."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from assessment import production
from assessment.production import ProductionFit, ProductionSettings, Projection
from pandalus.progress import progress_bar
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.version import __version__
from schemas import Problem
from schemas.problems import collecting, refuse

if TYPE_CHECKING:
    from xarray import DataTree

DRAWS = "draws.nc"
FIT_TABLES = (
    *("inputs", "status", "correlations", "priors", "densities", "residuals", "runs"),
    *("convergence", "traces", "autocorrelations"),
)


def applies(project: Project) -> bool:
    """Whether there are settings for the model, or a series with a catch and an index by name."""
    if project.has_section("assess") or not project.has("series"):
        return project.has_section("assess")
    return production.can_fit(project.table("series"))


def check(project: Project) -> None:
    """Raise every problem that shows before the survey and the catch rates are computed."""
    settings, series = project.settings("assess", ProductionSettings), project.table("series")
    problems: list[Problem] = []
    shared: list[Problem] = []
    for name, run in zip(["", *settings.sensitivities], _runs(settings), strict=True):
        found = _missing_sources(project, run)
        with collecting(found):
            production.check_inputs(series, run)
        if not name:
            shared = found
        problems += [
            replace(p, message=f"In sensitivity {name!r}: {p.message}")
            for p in found
            if p not in shared
        ]
    refuse(shared + problems)


def run(project: Project, retro: int | None = None) -> Outcome:
    """Fit, project, and make the further fits that are asked for."""
    settings, series = project.settings("assess", ProductionSettings), project.table("series")
    computed, peels = _computed(project, settings), settings.retro if retro is None else retro
    for each in _runs(settings):
        production.check_inputs(series, each, **computed, peels=peels if each is settings else 0)
    previous = _stored_draws(project)
    with progress_bar("Sampling") as progress:
        fit = production.fit(series, settings, **computed, previous=previous, progress=progress)
    outcome = _outcome(fit, production.project(fit.draws))
    if peels:
        with progress_bar("Retrospective") as progress:
            _add_retrospective(outcome, production.retrospective(fit, peels, progress=progress))
    if settings.sensitivities:
        with progress_bar("Sensitivity runs") as progress:
            runs = production.sensitivities(fit, series, **computed, progress=progress)
        _add(outcome, runs, sensitivities=runs.summary, sensitivity_risk=runs.risk)
        outcome.tables["assess_sensitivity_trajectories"] = runs.trajectories
    return outcome


def _runs(settings: ProductionSettings) -> list[ProductionSettings]:
    return [settings, *map(settings.sensitivity, settings.sensitivities)]


def _missing_sources(project: Project, settings: ProductionSettings) -> list[Problem]:
    return [
        Problem(
            f"This index is computed from {table}, which the project lacks.",
            f"Add that table, or take the index from series and remove {key}.",
            column=f"assess.indices.{name}.{key}",
        )
        for name, index in settings.indices.items()
        for key, table in (("survey", "hauls"), ("fleet", "logbooks"))
        if getattr(index, key) and not project.has(table)
    ]


def _computed(project: Project, settings: ProductionSettings) -> dict[str, Any]:
    """The earlier steps' tables, if any index needs them."""
    indices = [index for each in _runs(settings) for index in each.indices.values()]
    wanted = {"indices": any(i.survey for i in indices), "cpue": any(i.fleet for i in indices)}
    return {name: project.derived(name) if needed else None for name, needed in wanted.items()}


def _stored_draws(project: Project) -> "DataTree | None":
    """The last run's draws, if this release made them. The library decides whether they fit."""
    import xarray as xr

    path = project.previous_file(DRAWS)
    if path is None or project.records()[project.step].get("program_version") != __version__:
        return None
    return xr.load_datatree(path, engine="h5netcdf")


def _outcome(fit: ProductionFit, future: Projection) -> Outcome:
    outcome = Outcome(
        tables={"parameters": fit.parameters, "trajectory": fit.trajectory, "risk": future.risk},
        files={DRAWS: bytes(fit.draws.to_netcdf(engine="h5netcdf"))},
        notices=list(future.notices),
        headline=_headline(fit, future),
        seed=fit.settings.seed,
    )
    _add(outcome, fit, **{name: getattr(fit, name) for name in FIT_TABLES})
    outcome.tables |= {
        "assess_projections": future.trajectories,
        "assess_largest_catch": future.largest_catch,
        "assess_yield_at_fmsy": future.yield_at_fmsy,
        "assess_long_run": future.long_run,
        "assess_rebuilding": future.rebuilding,
    }
    return outcome


def _add_retrospective(outcome: Outcome, found: production.Retrospective) -> None:
    tables = {"retro": found.trajectories, "rho": found.rho, "hindcasts": found.hindcasts}
    _add(outcome, found, **tables, mase=found.mase)
    rho = found.rho.set_index("quantity")["rho"]["b_over_bmsy"]
    skill = ", ".join(f"{row['index']} {row['mase']:.2f}" for _, row in found.mase.iterrows())
    outcome.headline.append(f"Mohn's rho of B/Bmsy: {rho:.3f}. Hindcast MASE: {skill or 'none'}.")


def _add(outcome: Outcome, result: Any, **tables: pd.DataFrame) -> None:
    outcome.tables |= {f"assess_{name}": table for name, table in tables.items() if len(table)}
    outcome.checks += result.checks
    outcome.notices += result.notices


def _headline(fit: ProductionFit, future: Projection) -> list[str]:
    def amount(value: float) -> str:
        return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"

    catch = fit.inputs.loc[fit.inputs["kind"] == "catch", "name"].iloc[0]
    unit = f" {production.unit_of(catch) or ''}".rstrip()
    letter = "Z" if fit.settings.predation else "F"
    msy, status = fit.parameters.set_index("parameter").loc["MSY"], fit.status.iloc[-1]
    last = fit.trajectory.groupby("quantity")["median"].last()
    mortality = last.get("z_over_zmsy", last["f_over_fmsy"])
    safe = future.largest_catch.query("criterion == 'above_fmsy'").iloc[0]
    lines = [
        f"MSY {amount(msy['median'])}{unit} (quartiles {amount(msy['q25'])} and "
        f"{amount(msy['q75'])}).",
        f"{status['year']:.0f}: B/Bmsy {last['b_over_bmsy']:.2f} at the year's end, "
        f"{letter}/{letter}msy {mortality:.2f}; risk of being below Bmsy "
        f"{status['p_below_bmsy']:.1%}, and below Blim {status['p_below_blim']:.1%}.",
        f"Largest catch in {safe['year']} with at most {100 * safe['level']:g}% risk of exceeding "
        f"{letter}msy: {'none' if pd.isna(safe['catch']) else amount(safe['catch']) + unit}.",
        f"Risks in {safe['year']}:  catch  B < Bmsy  B < Blim  {letter} > {letter}msy",
        *(
            f"{amount(row.catch) + unit:>21}{row.p_below_bmsy:>10.1%}{row.p_below_blim:>10.1%}"
            f"{row.p_above_fmsy:>10.1%}"
            for row in future.risk[future.risk["year"] == safe["year"]].itertuples()
        ),
    ]
    return (
        lines + ["The stored draws are used again: nothing behind them has changed."] * fit.reused
    )
