"""``pandalus export``: other programs' input files."""

from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from pandalus.cli import running
from pandalus.cli.running import OutFolder, ProjectFolder


class Program(StrEnum):
    """What the files are for."""

    JABBA = "jabba"
    SPICT = "spict"
    LOWESTOFT = "lowestoft"


def register(app: typer.Typer) -> None:
    """Add the ``export`` command."""
    app.command()(export)


def export(
    project: ProjectFolder,
    to: Annotated[
        Program,
        typer.Option(help="jabba, spict: catches and indices. lowestoft: numbers at age, for SAM."),
    ],
    out: OutFolder = None,
) -> None:
    """Write another model's input files."""
    from pandalus.steps.export import run

    running.perform(project, out, f"export-{to.value}", partial(run, program=to.value))
