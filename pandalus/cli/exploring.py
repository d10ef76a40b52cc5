"""``pandalus explore``: a page for looking at the data."""

import typer

from pandalus.cli import running
from pandalus.cli.running import OutFolder, ProjectFolder


def register(app: typer.Typer) -> None:
    """Add the ``explore`` command."""
    app.command()(explore)


def explore(project: ProjectFolder, out: OutFolder = None) -> None:
    """Write hauls.html: a map and plots in which to find slips."""
    from pandalus.steps.explore import run

    running.perform(project, out, "explore", run)
