"""The commands from hauls to report, one at a time or all together."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from pandalus.cli import head_start, running
from pandalus.cli.columns import print_columns
from pandalus.cli.running import OutFolder, ProjectFolder
from pandalus.cli.warning_lines import print_warnings
from pandalus.report.mentions import Mentions
from pandalus.report.species import by_biomass
from pandalus.workers import workers

Retro = Annotated[
    int | None,
    typer.Option("--retro", metavar="N", min=0, help="Refit without the last 1 to N years."),
]
Force = Annotated[bool, typer.Option("--force", help="Also redo the steps that are current.")]


def register(app: typer.Typer) -> None:
    """Add these commands."""
    for command in (check, survey, spatial, cpue, assess, tac, economics, report, run):
        app.command()(command)


def check(project: ProjectFolder) -> None:
    """List every problem in the inputs and settings, and show how each column is used."""
    from pandalus.steps import chain

    with running.reporting_problems():
        checked = chain.check_all(project, None)
        about, ahead, ranked = checked.rest.about, [], []
        for one in (one for one in checked.steps if one.step == "survey"):
            ahead = chain.step_module("survey").foreseen(one)
            ranked = by_biomass(chain.step_module("survey").estimate(one).biomass)
    codes = (*about.report_species, *ranked, *about.species_names)
    species = Mentions({code: about.species_names.get(code, code) for code in codes})
    read = [notice for one in (*checked.steps, checked.rest) for notice in one.inputs.notices()]
    print_columns([*checked.steps, checked.rest])
    told = list(dict.fromkeys([*checked.notices, *read, *ahead]))
    print_warnings(told, species)
    names = ", ".join(one.step for one in checked.steps) or "nothing yet"
    warned = ", but see the warnings" * any(notice.kind == "warning" for notice in told)
    typer.echo(f"No problems found{warned}. 'pandalus run' would do: {names}.")
    if checked.steps:
        typer.echo("Warnings on fits and on raised numbers come only when their step is run.")


def survey(project: ProjectFolder, out: OutFolder = None) -> None:
    """Estimate biomass, distribution, sizes and indices."""
    _perform("survey", project, out)


def spatial(project: ProjectFolder, out: OutFolder = None) -> None:
    """Fit a spatial model: a second index, and maps."""
    _perform("spatial", project, out)


def cpue(project: ProjectFolder, out: OutFolder = None) -> None:
    """Standardise commercial catch rates."""
    _perform("cpue", project, out)


def assess(project: ProjectFolder, retro: Retro = None, out: OutFolder = None) -> None:
    """Fit the production model; project catches and risks."""
    _perform("assess", project, out, retro=retro)


def tac(project: ProjectFolder, out: OutFolder = None) -> None:
    """Apply the survey-based TAC rule."""
    _perform("tac", project, out)


def economics(project: ProjectFolder, out: OutFolder = None) -> None:
    """Simulate yield, revenue and resource rent."""
    _perform("economics", project, out)


def report(project: ProjectFolder, out: OutFolder = None) -> None:
    """Write the report from the derived tables."""
    with workers() as others:
        head_start.before_report(others, project, out)
        _perform("report", project, out)


def run(project: ProjectFolder, out: OutFolder = None, force: Force = False) -> None:
    """Do every step that has inputs, then the report. Skip what is current."""
    with workers() as others:
        head_start.before_run(others, project, out, force=force)
        _run(project, out, force)


def _run(project: Path, out: Path | None, force: bool) -> None:
    from pandalus.steps import chain, reminders

    steps = []
    with running.reporting_problems():
        checked = chain.check_all(project, out, force=force)
        try:
            for done in chain.run_all(checked):
                running.print_progress(done)
                steps.append(done)
        except Exception:  # what was stored before the fault is still told
            running.print_ending(steps, checked.notices)
            raise
        outdated = reminders.outdated_pages(project, out)
    typer.echo()
    running.finish(steps, [*checked.notices, *outdated])


def _perform(step: str, folder: Path, out: Path | None, **options: Any) -> None:
    from pandalus.steps.chain import step_module

    module = step_module(step)
    check = getattr(module, "check", None)
    given = {name: value for name, value in options.items() if value is not None}
    running.perform(folder, out, step, partial(module.run, **given), check, given)
