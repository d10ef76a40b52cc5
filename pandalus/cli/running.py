"""Running a step for the command line: store it, say what it found, set the exit status."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from pandalus.project.folder import Project
    from pandalus.steps import Outcome
    from schemas import Notice, Problem

BAD_INPUT, FAILED_CHECK = 2, 3
SHOWN_PROBLEMS = 100  # of one kind in one column
SHOWN_WARNINGS = 3  # of one topic

ProjectFolder = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project's folder.")]
OutFolder = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="For results. Default: PROJECT/derived.")
]


@contextmanager
def reporting_problems(project: Project | None = None) -> Iterator[None]:
    """Turn bad input, or a file that cannot be read or written, into a message and status 2."""
    from schemas import InputError

    try:
        yield
    except InputError as error:
        _list_problems([located(project, p) for p in error.problems])
        raise typer.Exit(BAD_INPUT) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        typer.echo(
            f"{error.filename or 'Could not write'}: {error.strerror or error}. Check the path, "
            "that the disk has room, and that no other program has the file open. "
            "Earlier results are unchanged.",
            err=True,
        )
        raise typer.Exit(BAD_INPUT) from None


def located(project: Project | None, problem: Problem) -> Problem:
    """A problem under the user's own names for its file and column."""
    from dataclasses import replace

    from pandalus.project.settings import FILE

    if problem.source == "settings":
        return replace(problem, source=FILE)
    return problem if project is None else project.inputs.locate(problem)


def perform(
    folder: Path,
    out: Path | None,
    name: str,
    work: Callable[[Project], Outcome],
    check: Callable[[Project], None] | None = None,
) -> None:
    """Open the project, do one step and store it. ``check``'s faults join those of the settings."""
    from pandalus.project.folder import Project
    from schemas.problems import collecting, refuse

    with reporting_problems():
        project = Project(folder, out, name)
    with reporting_problems(project):
        problems = project.settings_problems()
        if check is not None:
            with collecting(problems):
                check(project)
        refuse(problems)
    if not carry_out(project, work):
        raise typer.Exit(FAILED_CHECK)


def carry_out(project: Project, work: Callable[[Project], Outcome]) -> bool:
    """Do a step, store it and print it. Gives whether all its checks passed."""
    from pandalus.project import store
    from schemas import Notice

    with reporting_problems(project):
        project.records()  # an unusable output folder is refused before the work, not after
        project.sources["upstream"].clear()
        outcome = work(project)
        outcome.notices = list(dict.fromkeys([*project.inputs.notices(), *outcome.notices]))
        if simulated := project.about.simulated:
            outcome.notices.insert(0, Notice("assumed", "Simulated data", "project", simulated))
        kept = store.save(project.out, project.step, outcome, project.sources, project.raw_files())
    _print_outcome(project, outcome, kept)
    return all(check.passed for check in outcome.checks)


def print_warnings(notices: Sequence[Notice]) -> None:
    """Show the first few warnings of each topic."""
    seen = Counter[str]()
    for notice in (notice for notice in notices if notice.kind == "warning"):
        seen[notice.topic] += 1
        if seen[notice.topic] <= SHOWN_WARNINGS:
            typer.echo(f"  warning  {notice.topic} ({notice.where}): {notice.why}")
    for topic, count in seen.items():
        if count > SHOWN_WARNINGS:
            typer.echo(f"  warning  {topic}: {count - SHOWN_WARNINGS} more.")


def _print_outcome(project: Project, outcome: Outcome, kept: dict[str, str]) -> None:
    label = " (the project has simulated data)" if project.about.simulated else ""
    typer.echo(f"{project.step}{label}")
    for line in [*outcome.headline, *outcome.checks]:
        typer.echo(f"  {line}")
    print_warnings(outcome.notices)
    for name, new_name in kept.items():
        typer.echo(f"  Your own {name} is kept as {new_name}.")
    if "report.html" in outcome.files:
        typer.echo(f"  Report: {project.out / 'report.html'}")
    else:
        typer.echo(f"  Results in {project.out}; notices: {len(outcome.notices)}.")


def _list_problems(problems: list[Problem]) -> None:
    problems = list(dict.fromkeys(problems))
    seen = Counter[tuple[str, str | None, str]]()
    for problem in problems:
        kind = (problem.source, problem.column, problem.remedy)
        seen[kind] += 1
        if seen[kind] <= SHOWN_PROBLEMS:
            typer.echo(str(problem).rstrip(), err=True)
    for (source, column, remedy), count in seen.items():
        if count > SHOWN_PROBLEMS:
            place = f"{source}, column {column}" if column else source
            typer.echo(f"{place}: {count - SHOWN_PROBLEMS} more like those. {remedy}", err=True)
    typer.echo(f"{len(problems)} problem{'s' * (len(problems) != 1)} found.", err=True)
