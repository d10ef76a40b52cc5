"""Checking, doing and storing steps: one, or all that a project has inputs for."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from assessment import keeping_compiled
from pandalus.project import store
from pandalus.project.basis import basis_of, is_unchanged
from pandalus.project.cache import SamplerCache
from pandalus.project.folder import Project
from pandalus.project.outcome import CHAIN, Outcome
from pandalus.steps.reminders import lost_inputs
from pandalus.workers import WORTH_A_WORKER_BYTES, Flag, Workers, give_way, workers
from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse

Work = Callable[[Project], Outcome]

ASIDE = ("cpue", "economics")  # they need no earlier results, and use one core
ON_THE_SURVEY = ("survey", "spatial")  # both begin with the stratified estimates
LONG = "assess"  # it leaves cores idle while it loads and compiles


@dataclass(frozen=True)
class Checked:
    """A project with no problems: a view of it for each step that applies, and one for the rest.

    The ``unchanged`` steps passed their checks before, with the same inputs and settings.
    """

    steps: list[Project]
    rest: Project
    notices: list[Notice]
    unchanged: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Done:
    """A stored step. ``kept`` has the new names of the user's files that were in its way.

    The outcome of a ``skipped`` step is what it said when it was done, without tables or files.
    ``reminders`` are warnings to be told once, which are no part of the results.
    """

    project: Project
    outcome: Outcome
    kept: dict[str, str]
    skipped: bool = False
    reminders: Sequence[Notice] = ()

    @property
    def passed(self) -> bool:
        """Whether no check failed."""
        return all(check.passed for check in self.outcome.checks)


def step_module(step: str) -> ModuleType:
    """A step's module. It is loaded only now, with the heavy libraries that it needs."""
    return import_module(f"pandalus.steps.{step}")


def check_all(folder: Path, out: Path | None, *, force: bool = True) -> Checked:
    """Raise every problem of every step, and of the inputs that no step reads.

    Without ``force``, a step for which nothing has changed is not checked again.
    """
    rest, steps, notices, unchanged = Project(folder, out, afresh=force), [], [], set()
    problems = list(map(rest.locate, rest.settings_problems()))
    common: dict[str, Any] | None = {} if rest.has_section("spatial") else None
    for step in CHAIN:
        project = Project(folder, out, step, afresh=force)
        with collecting(problems), _locating(project):
            if is_unchanged(project):
                unchanged.add(step)
            elif project.asked:  # it now holds what the step read last time
                project = Project(folder, out, step)
            project.common = common if step in ON_THE_SURVEY else None
            if step_module(step).applies(project):
                steps.append(project)
                if step not in unchanged:
                    step_module(step).check(project)
                if obstacles := _obstacles(step):
                    steps.remove(project)
                    notices += obstacles
            elif project.has_section(step):
                why = f"[{step}] has settings but no input table: it is skipped."
                notices.append(Notice("warning", "Step skipped", step, why))
    if rest.has_section("report"):
        with collecting(faults := list[Problem]()):
            step_module("report").check(Project(folder, out, "report"))
        problems += [fault for fault in map(rest.locate, faults) if fault not in problems]
    read = {name for project in steps for name in project.sources["inputs"]}
    problems += map(rest.locate, rest.unread_problems(read))
    if not steps and not problems and not any(rest.sources["inputs"].values()):
        problems.append(rest.emptiness())
    refuse(problems)
    told = {notice for project in steps for notice in project.inputs.notices()}
    notices += [notice for notice in rest.unread_notices() if notice not in told]
    return Checked(steps, rest, notices, frozenset(unchanged))


def run_all(checked: Checked) -> Iterator[Done]:
    """Do or skip each step and then the report, giving each as soon as it is stored."""
    folder, out = checked.rest.folder, checked.rest.out
    if not checked.steps:
        remedy = "Add hauls, logbooks or a step's settings."
        refuse([Problem("No step has its inputs.", remedy, str(folder))])
    checked.rest.records()  # an unusable output folder is refused before any work
    with workers() as others, Flag() as wanted:
        helpers = others.count if _is_large(checked) else 0
        aside, drawing = _begin_aside(checked, others, helpers), []
        for project in checked.steps:
            if project.step == LONG and project.step not in checked.unchanged:
                report = Project(folder, out, "report", afresh=project.afresh)
                share = partial(_draw, report, shares=helpers, wanted=wanted)
                drawing = [others.submit(n, share, n) for n in range(helpers)]
            if project.step not in checked.unchanged:
                yield _collect(project, aside.get(project.step))
            elif project.why_stale(project.step):
                yield _redo(project)
            else:
                yield _skip(project)
        report = Project(folder, out, "report", afresh=checked.rest.afresh)
        if is_unchanged(report) and not report.why_stale("report") and store.is_whole(out):
            yield _skip(report)
        else:
            report = Project(folder, out, "report", afresh=report.afresh)
            work = step_module("report").run
            ahead = _drawn_so_far(drawing, wanted)
            yield carry_out(report, partial(work, ahead=ahead) if drawing else work)


def run_one(
    folder: Path,
    out: Path | None,
    name: str,
    work: Work,
    check: Callable[[Project], None] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Done:
    """Open the project, do one step and store it. ``check``'s faults join those of the settings.

    ``options`` are what the command line told ``work``.
    """
    project = Project(folder, out, name)
    with _locating(project):
        problems = project.settings_problems()
        if check is not None:
            with collecting(problems):
                check(project)
        refuse(problems)
    return carry_out(project, work, options)


def carry_out(project: Project, work: Work, options: Mapping[str, Any] | None = None) -> Done:
    """Do a step whose inputs have been checked, and store it."""
    return _store(project, *_work(project, work, options))


def _work(
    project: Project, work: Work, options: Mapping[str, Any] | None = None
) -> tuple[Outcome, store.Record]:
    """A step's outcome, and all that it was made from."""
    with _locating(project):
        project.records()  # an unusable output folder is refused before the work, not after
        project.sources["upstream"].clear()
        with keeping_compiled(SamplerCache()):
            outcome = work(project)
        outcome.notices = list(dict.fromkeys([*project.inputs.notices(), *outcome.notices]))
        if simulated := project.about.simulated:
            outcome.notices.insert(0, Notice("assumed", "Simulated data", "project", simulated))
        return outcome, project.sources | basis_of(project, options or {})


def _store(project: Project, outcome: Outcome, sources: store.Record) -> Done:
    with _locating(project):
        project.sources["inputs"], lost = sources["inputs"], lost_inputs(project)
        kept = store.save(project.out, project.step, outcome, sources, project.raw_files())
    return Done(project, outcome, kept, reminders=lost)


def _skip(project: Project) -> Done:
    outcome = store.recall(project.out, project.step, project.previous_record())
    return Done(project, outcome, {}, skipped=True)


def _redo(project: Project) -> Done:
    module = step_module(project.step)
    return run_one(project.folder, project.out, project.step, module.run, module.check)


def _is_large(checked: Checked) -> bool:
    due = [project for project in checked.steps if project.step not in checked.unchanged]
    files = {path for project in due for path in project.raw_files() if path.is_file()}
    return sum(path.stat().st_size for path in files) >= WORTH_A_WORKER_BYTES


def _begin_aside(checked: Checked, others: Workers, helpers: int) -> dict[str, Future[Any]]:
    """Give workers the steps that need not wait their turn, and have them ready for the report."""
    due = [project for project in checked.steps if project.step not in checked.unchanged]
    aside = [project for project in due[1:] if project.step in ASIDE and helpers]
    jobs = {
        project.step: others.submit(n % helpers, _work, project, step_module(project.step).run)
        for n, project in enumerate(aside)
    }
    for worker in range(helpers):
        others.load(worker, "pandalus.steps.report")
    return jobs


def _draw(report: Project, share: int, shares: int, wanted: Flag) -> Any:
    give_way()  # the fit has idle stretches both before and after it samples
    return step_module("report").draw_ahead(report, share, shares, wanted.is_up)


def _drawn_so_far(drawing: list[Future[Any]], wanted: Flag) -> Iterator[Any]:
    wanted.lower()
    yield from (job.result() for job in drawing if not job.exception())


def _collect(project: Project, job: Future[Any] | None) -> Done:
    """Store what a worker made. If none did, the step is done here, and any fault shows as ever."""
    made = None
    if job is not None:
        with suppress(Exception):
            made = job.result()
    if made is None or made[1]["upstream"]:
        return carry_out(project, step_module(project.step).run)
    return _store(project, *made)


def _obstacles(step: str) -> list[Notice]:
    """Why this machine cannot do a step, if it cannot."""
    return [
        Notice("warning", "Step skipped", step, f"{problem.message} {problem.remedy}")
        for problem in getattr(step_module(step), "obstacles", list)()
    ]


@contextmanager
def _locating(project: Project) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(map(project.locate, error.problems)) from None
