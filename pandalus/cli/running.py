"""Running a step for the command line: store it, say what it found, set the exit status."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pandalus.cli.warning_lines import print_warnings, stored_species

if TYPE_CHECKING:
    from pandalus.project.folder import Project
    from pandalus.project.outcome import Outcome
    from pandalus.steps.chain import Done
    from schemas import Check, Notice, Problem

BAD_INPUT, FAILED_CHECK = 2, 3
SHOWN_PROBLEMS = 100  # of one kind in one column

ProjectFolder = Annotated[Path, typer.Argument(metavar="PROJECT", help="The project's folder.")]
OutFolder = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="For results. Default: PROJECT/derived.")
]


@contextmanager
def reporting_problems() -> Iterator[None]:
    """Turn bad input, or a file that cannot be read or written, into a message and status 2."""
    from schemas import InputError

    try:
        yield
    except InputError as error:
        _list_problems(error.problems)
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


def perform(
    folder: Path,
    out: Path | None,
    name: str,
    work: Callable[[Project], Outcome],
    check: Callable[[Project], None] | None = None,
    options: Mapping[str, Any] | None = None,
) -> None:
    """Do one step, and say what it found."""
    from pandalus.project.outcome import CHAIN
    from pandalus.steps import reminders
    from pandalus.steps.chain import run_one

    with reporting_problems():
        done = run_one(folder, out, name, work, check, options)
        told = reminders.outdated_pages(folder, out) if name in CHAIN else []
        told += reminders.failed_steps(done.project) if name == "report" else []
    finish([done], told)


def finish(steps: Sequence[Done], notices: Sequence[Notice] = ()) -> None:
    """End with the results, the warnings and the path, and set the exit status."""
    print_ending(steps, notices)
    if not all(done.passed for done in steps):
        raise typer.Exit(FAILED_CHECK)


def print_progress(done: Done) -> None:
    """Say that a step of a run is over."""
    how = "skipped, as its results are current (--force redoes it)" if done.skipped else "done"
    typer.echo(f"{done.project.step}: {how}.")


def print_ending(steps: Sequence[Done], notices: Sequence[Notice] = ()) -> None:
    """Show the steps' results, then their warnings and failed checks, then where they are stored.

    ``notices`` are those of no one step.
    """
    for done in steps:
        label = " (the project has simulated data)" if done.project.about.simulated else ""
        typer.echo(f"{done.project.step}{label}")
        for line in [*done.outcome.headline, *_passed(done.outcome.checks)]:
            typer.echo(f"  {line}")
    stored = list(dict.fromkeys(notice for done in steps for notice in done.outcome.notices))
    told = list(dict.fromkeys([*notices, *(n for done in steps for n in done.reminders), *stored]))
    failed = [(d.project.step, c) for d in steps for c in d.outcome.checks if not c.passed]
    warned = any(notice.kind == "warning" for notice in told)
    if len(steps) > 1 and (failed or warned):
        typer.echo("\nWarnings")
    print_warnings(told, stored_species(steps) if steps and warned else None)
    for step, check in failed:
        typer.echo(f"  {check}" + f" ({step})" * (len(steps) > 1))
    for name, new_name in (pair for done in steps for pair in done.kept.items()):
        typer.echo(f"  Your own {name} is kept as {new_name}.")
    if steps:
        last, lead = steps[-1].project, "\n" if len(steps) > 1 else "  "
        if last.step == "report":
            typer.echo(f"{lead}Report: {last.out / 'report.html'}")
        else:
            typer.echo(f"{lead}Results in {last.out}; notices: {len(stored)}.")


def _passed(checks: Sequence[Check]) -> list[str]:
    """One line for all the checks that passed. The report and ``run.json`` have each."""
    from schemas.wording import counted

    count = sum(check.passed for check in checks)
    return [f"passed  {count} of {counted(len(checks), 'check')}."] if count else []


def _list_problems(found: Sequence[Problem]) -> None:
    from pandalus.project.settings import FILE

    problems = list(
        dict.fromkeys(replace(p, source=FILE) if p.source == "settings" else p for p in found)
    )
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
