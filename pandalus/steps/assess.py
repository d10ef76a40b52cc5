"""The ``assess`` step: the production model, its projections and its risks."""

from collections.abc import Callable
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
# An index's setting, the library's argument, and the derived table that fills it.
SOURCES = (
    ("survey", "indices", "indices"),
    ("fleet", "cpue", "cpue"),
    ("spatial", "spatial", "spatial_index"),
)
FIT_TABLES = (
    *("inputs", "status", "correlations", "priors", "densities", "residuals", "runs"),
    *("convergence", "traces", "autocorrelations"),
)


def applies(project: Project) -> bool:
    """Whether there are settings for the model, or a series with a catch and an index by name."""
    if project.has_section("assess") or not project.has("series"):
        return project.has_section("assess")
    return production.can_fit(project.table("series"))


def obstacles() -> list[Problem]:
    """Why this machine cannot do the step."""
    return production.sampler_problems()


def check(project: Project) -> None:
    """Raise every problem that shows before the survey and the catch rates are computed."""
    settings, series = project.settings("assess", ProductionSettings), project.table("series")
    problems: list[Problem] = []
    shared: list[Problem] = []
    for name, run in zip(["", *settings.sensitivities], _runs(settings), strict=True):
        found = missing_sources(project, run)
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
    computed, peels = (
        computed_tables(project, _runs(settings)),
        settings.retro if retro is None else retro,
    )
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


def missing_sources(project: Project, settings: ProductionSettings) -> list[Problem]:
    """A problem for each computed index whose input table or step the project lacks."""
    needs: dict[str, tuple[str, Callable[[], bool]]] = {
        "survey": ("hauls", lambda: project.has("hauls")),
        "fleet": ("logbooks", lambda: project.has("logbooks")),
        "spatial": ("a section [spatial]", lambda: project.has_section("spatial")),
    }
    return [
        Problem(
            f"This index is computed from {source}, which the project lacks.",
            f"Add that, or take the index from series and remove {key}.",
            column=f"assess.indices.{name}.{key}",
        )
        for name, index in settings.indices.items()
        for key, (source, is_there) in needs.items()
        if getattr(index, key) and not is_there()
    ]


def computed_tables(project: Project, runs: list[ProductionSettings]) -> dict[str, Any]:
    """The earlier steps' tables that an index of any of these runs needs, as arguments."""
    indices = [index for each in runs for index in each.indices.values()]
    return {
        argument: project.derived(table)
        for setting, argument, table in SOURCES
        if any(getattr(index, setting) for index in indices)
    }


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
    if len(future.advice):
        outcome.tables["advice"] = future.advice
    if len(future.rules):
        outcome.tables["assess_rules"] = future.rules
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
    catch = fit.inputs.loc[fit.inputs["kind"] == "catch", "name"].iloc[0]
    unit, letter = production.unit_of(catch) or "", "Z" if fit.settings.predation else "F"
    return [
        *production.ModelInputs(fit.inputs, unit).descriptions(),
        *_status_lines(fit, unit, letter),
        *_risk_lines(future, unit, letter),
        *_advice_lines(future, unit, letter),
        *["The stored draws are used again: nothing behind them has changed."] * fit.reused,
    ]


def _amount(value: float, unit: str = "") -> str:
    return (f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}").rstrip()


def _status_lines(fit: ProductionFit, unit: str, letter: str) -> list[str]:
    msy, status = fit.parameters.set_index("parameter").loc["MSY"], fit.status.iloc[-1]
    last = fit.trajectory.groupby("quantity")["median"].last()
    mortality = last.get("z_over_zmsy", last["f_over_fmsy"])
    return [
        f"MSY {_amount(msy['median'], unit)} (quartiles {_amount(msy['q25'])} and "
        f"{_amount(msy['q75'])}).",
        f"{status['year']:.0f}: B/Bmsy {last['b_over_bmsy']:.2f} at the year's end, "
        f"{letter}/{letter}msy {mortality:.2f}; risk of being below Bmsy "
        f"{status['p_below_bmsy']:.1%}, below Blim {status['p_below_blim']:.1%}, and above "
        f"{letter}msy {status['p_above_fmsy']:.1%}.",
    ]


def _risk_lines(future: Projection, unit: str, letter: str) -> list[str]:
    first = future.risk[future.risk["year"] == future.risk["year"].min()]
    return [
        f"Risks in {first['year'].min()}:  catch  B < Bmsy  B < Blim  {letter} > {letter}msy"
        "  (B at the year's end)",
        *(
            f"{_amount(row.catch, unit):>21}{row.p_below_bmsy:>10.1%}{row.p_below_blim:>10.1%}"
            f"{row.p_above_fmsy:>10.1%}"
            for row in first.itertuples()
        ),
    ]


def _advice_lines(future: Projection, unit: str, letter: str) -> list[str]:
    """The largest catch and each rule's, and beside each whether it rests on a prior."""
    safe = future.largest_catch.query("criterion == 'above_fmsy'").iloc[0]
    lines = [
        f"Largest catch in {safe['year']} with at most {100 * safe['level']:g}% risk of exceeding "
        f"{letter}msy: {'none' if pd.isna(safe['catch']) else _amount(safe['catch'], unit)}."
    ]
    if len(future.rules):
        first = future.advice.drop_duplicates("option")
        lines += [
            f"Advice for {row.year}, {row.option}: {_amount(row.catch, unit)}. {row.basis}."
            for row in first[first["option"].isin(future.rules["option"])].itertuples()
        ]
    rests_on_prior = any(notice.topic == production.RESTS_ON_PRIOR for notice in future.notices)
    return [line + " It rests on the prior of K." * rests_on_prior for line in lines]
