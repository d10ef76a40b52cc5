"""Warnings for the terminal: a few of each topic, with the species that matter most first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import typer

from pandalus.report.mentions import Mentions, mentions_of

if TYPE_CHECKING:
    from pandalus.steps.chain import Done
    from schemas import Notice

SHOWN_WARNINGS = 3  # of one topic
SHOWN_SPECIES = 6  # in a line that stands for several warnings
LESSER = "Of species not shown in full (see notices.csv, or list them in [project] report_species):"


def print_warnings(notices: Sequence[Notice], species: Mentions | None = None) -> None:
    """Show the first few warnings of each topic, and then only name those of lesser species."""
    species = species or Mentions({})
    warnings = [notice for notice in notices if notice.kind == "warning"]
    main = (each for each in warnings if not species.is_lesser(each.where, each.why))
    for topic, cases in _by_topic(main).items():
        for line in _told(topic, cases, species):
            typer.echo(f"  warning  {line}")
    if lesser := _by_topic(each for each in warnings if species.is_lesser(each.where, each.why)):
        typer.echo(f"  {LESSER}")
    for topic, cases in lesser.items():
        typer.echo(f"  warning  {topic}: {_species_of(cases, species)}.")


def stored_species(steps: Sequence[Done]) -> Mentions:
    """The species of the project in which some steps were done. Only the survey has lesser ones."""
    from pandalus.project.folder import Project
    from pandalus.project.results import Results
    from schemas import InputError

    project = steps[0].project
    with suppress(InputError, OSError):  # warnings are also shown after a fault
        found = mentions_of(Results(Project(project.folder, project.out)))
        surveyed = all(done.project.step in ("survey", "report") for done in steps)
        return found if surveyed else replace(found, lesser=())
    return Mentions(project.about.species_names)


def _by_topic(warnings: Iterable[Notice]) -> dict[str, list[Notice]]:
    topics: dict[str, list[Notice]] = {}
    for notice in warnings:
        topics.setdefault(notice.topic, []).append(notice)
    return topics


def _told(topic: str, cases: Sequence[Notice], species: Mentions) -> Iterator[str]:
    from schemas.wording import counted

    cases = sorted(cases, key=lambda case: species.rank(case.where, case.why))
    for case in cases[:SHOWN_WARNINGS]:
        yield f"{topic} ({species.named(case.where)}): {species.named(case.why)}"
    if rest := cases[SHOWN_WARNINGS:]:
        names = _species_of(rest, species)
        more = counted(len(rest), "more case") + f" ({names})" * bool(names)
        yield f"{topic}: Besides these, in {more}."


def _species_of(cases: Sequence[Notice], species: Mentions) -> str:
    from schemas.wording import listed

    codes = {code for case in cases for code in species.codes(case.where, case.why)}
    return listed(species.labels(species.in_order(codes)), SHOWN_SPECIES)
