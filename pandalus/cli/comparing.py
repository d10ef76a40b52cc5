"""``pandalus compare``."""

from pathlib import Path
from typing import Annotated

import typer

from pandalus.cli import running

Old = Annotated[Path, typer.Argument(metavar="OLD", help="The earlier output folder.")]
New = Annotated[Path, typer.Argument(metavar="NEW", help="The later output folder.")]
Everything = Annotated[bool, typer.Option("--all", help="List every change, not the largest.")]
AsCsv = Annotated[bool, typer.Option("--csv", help="Print every change in the tables as CSV.")]
Tolerance = Annotated[
    float, typer.Option(min=0, max=1, help="Ignore smaller changes; 0.001 is 0.1%.")
]


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(compare)


def compare(
    old: Old,
    new: New,
    everything: Everything = False,
    csv: AsCsv = False,
    tolerance: Tolerance = 1e-9,
) -> None:
    """Say which numbers, inputs and settings differ between two sets of results."""
    from pandalus.compare.comparison import compare_folders
    from pandalus.compare.listing import as_csv, as_lines

    with running.reporting_problems():
        found = compare_folders(old, new, tolerance=tolerance)
    if csv:
        typer.echo(as_csv(found), nl=False)
    else:
        typer.echo("\n".join(as_lines(found, everything=everything)))
