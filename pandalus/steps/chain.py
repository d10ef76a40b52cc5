"""Checking, doing and storing steps: one, or all that a project has inputs for."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from types import ModuleType

from pandalus.project import store
from pandalus.project.folder import Project
from pandalus.project.outcome import CHAIN, Outcome
from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse

Work = Callable[[Project], Outcome]


@dataclass(frozen=True)
class Checked:
    """A project with no problems: a view of it for each step that applies, and one for the rest."""

    steps: list[Project]
    rest: Project
    notices: list[Notice]


@dataclass(frozen=True)
class Done:
    """A stored step. ``kept`` has the new names of the user's files that were in its way."""

    project: Project
    outcome: Outcome
    kept: dict[str, str]

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return all(check.passed for check in self.outcome.checks)


def step_module(step: str) -> ModuleType:
    """A step's module. It is loaded only now, with the heavy libraries that it needs."""
    return import_module(f"pandalus.steps.{step}")


def check_all(folder: Path, out: Path | None) -> Checked:
    """Raise every problem of every step, and of the inputs that no step reads."""
    rest, steps, notices = Project(folder, out), [], []
    problems = list(map(rest.locate, rest.settings_problems()))
    for step in CHAIN:
        project = Project(folder, out, step)
        with collecting(problems), _locating(project):
            if step_module(step).applies(project):
                steps.append(project)
                step_module(step).check(project)
            elif project.has_section(step):
                why = f"[{step}] has settings but no input table: it is skipped."
                notices.append(Notice("warning", "Step skipped", step, why))
    read = {name for project in steps for name in project.sources["inputs"]}
    problems += map(rest.locate, rest.unread_problems(read))
    if not steps and not problems and not any(rest.sources["inputs"].values()):
        problems.append(rest.emptiness())
    refuse(problems)
    told = {notice for project in steps for notice in project.inputs.notices()}
    notices += [notice for notice in rest.unread_notices() if notice not in told]
    return Checked(steps, rest, notices)


def run_all(checked: Checked) -> Iterator[Done]:
    """Do each step and then the report, giving each as soon as it is stored."""
    folder, out = checked.rest.folder, checked.rest.out
    if not checked.steps:
        remedy = "Add hauls, logbooks or a step's settings."
        refuse([Problem("No step has its inputs.", remedy, str(folder))])
    for project in checked.steps:
        yield carry_out(project, step_module(project.step).run)
    yield run_one(folder, out, "report", step_module("report").run)


def run_one(
    folder: Path,
    out: Path | None,
    name: str,
    work: Work,
    check: Callable[[Project], None] | None = None,
) -> Done:
    """Open the project, do one step and store it. ``check``'s faults join those of the settings."""
    project = Project(folder, out, name)
    with _locating(project):
        problems = project.settings_problems()
        if check is not None:
            with collecting(problems):
                check(project)
        refuse(problems)
    return carry_out(project, work)


def carry_out(project: Project, work: Work) -> Done:
    """Do a step whose inputs have been checked, and store it."""
    with _locating(project):
        project.records()  # an unusable output folder is refused before the work, not after
        project.sources["upstream"].clear()
        outcome = work(project)
        outcome.notices = list(dict.fromkeys([*project.inputs.notices(), *outcome.notices]))
        if simulated := project.about.simulated:
            outcome.notices.insert(0, Notice("assumed", "Simulated data", "project", simulated))
        kept = store.save(project.out, project.step, outcome, project.sources, project.raw_files())
    return Done(project, outcome, kept)


@contextmanager
def _locating(project: Project) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(map(project.locate, error.problems)) from None
