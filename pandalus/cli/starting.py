"""``pandalus init``."""

from pathlib import Path
from typing import Annotated

import typer

from pandalus.cli.running import reporting_problems


def register(app: typer.Typer) -> None:
    """Add this command."""
    app.command()(init)


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new project's folder.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help="Copy an example, such as west-greenland.")
    ] = None,
) -> None:
    """Make a starter project, or a copy of an example."""
    from pandalus.project.starter import create_project

    with reporting_problems():
        names = create_project(folder, example)
    typer.echo(f"Wrote {', '.join(names)} in {folder}.")
    step = f"pandalus run {folder}" if example else f"add your data, then pandalus check {folder}"
    typer.echo(f"Next: {step}")
