"""The commands from hauls to report, one at a time or all together."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pandalus.cli import running
from pandalus.cli.running import OutFolder, ProjectFolder
from pandalus.steps import CHAIN

if TYPE_CHECKING:
    from pandalus.project.folder import Project

Retro = Annotated[
    int | None,
    typer.Option("--retro", metavar="N", min=0, help="Refit without the last 1 to N years."),
]


def register(app: typer.Typer) -> None:
    """Add these commands."""
    for command in (check, survey, cpue, assess, tac, economics, report, run):
        app.command()(command)


def check(project: ProjectFolder) -> None:
    """List every problem in the inputs and settings."""
    steps = _checked(project, None)
    running.print_warnings(list(dict.fromkeys(n for s in steps for n in s.inputs.notices())))
    names = ", ".join(one.step for one in steps if one.step) or "nothing yet"
    typer.echo(f"No problems found. 'pandalus run' would do: {names}.")


def survey(project: ProjectFolder, out: OutFolder = None) -> None:
    """Estimate biomass, distribution, sizes and indices."""
    _perform("survey", project, out)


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
    running.perform(project, out, "report", _module("report").run)


def run(project: ProjectFolder, out: OutFolder = None) -> None:
    """Do every step that has inputs, then the report."""
    steps = [one for one in _checked(project, out) if one.step]
    if not steps:
        typer.echo("No step has its inputs: add hauls, logbooks or a step's settings.", err=True)
        raise typer.Exit(running.BAD_INPUT)
    passed = [running.carry_out(one, _module(one.step).run) for one in steps]
    report(project, out)
    if not all(passed):
        raise typer.Exit(running.FAILED_CHECK)


def _module(step: str) -> ModuleType:
    return import_module(f"pandalus.steps.{step}")


def _perform(step: str, folder: Path, out: Path | None, **options: Any) -> None:
    module = _module(step)
    running.perform(folder, out, step, partial(module.run, **options), module.check)


def _checked(folder: Path, out: Path | None) -> list[Project]:
    """A project for each step that applies, and one with no step for the inputs left over."""
    from pandalus.project.folder import Project
    from schemas.problems import collecting, refuse

    with running.reporting_problems():
        rest, steps = Project(folder, out), []
        problems = [running.located(rest, problem) for problem in rest.settings_problems()]
        for step in CHAIN:
            project, found = Project(folder, out, step), list[Any]()
            with collecting(found):
                if _module(step).applies(project):
                    steps.append(project)
                    _module(step).check(project)
                elif project.has_section(step):
                    typer.echo(f"warning  [{step}] has settings but no input table: it is skipped.")
            problems += [running.located(project, problem) for problem in found]
        read = {name for project in steps for name in project.sources["inputs"]}
        problems += [running.located(rest, problem) for problem in rest.unread_problems(read)]
        if not steps and not problems and not any(rest.sources["inputs"].values()):
            problems.append(rest.emptiness())
        refuse(problems)
    return [*steps, rest]
