"""``pandalus plan``, ``fished`` and ``try-designs``."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from pandalus.cli.running import OutFolder, ProjectFolder, perform

Year = Annotated[int, typer.Option(metavar="Y", min=1, max=9999, help="The year of the cruise.")]
Seed = Annotated[
    int | None, typer.Option(metavar="S", min=0, help="Default: plan.seed, or else the year.")
]


class Stock(StrEnum):
    """The stocks that designs can be tried on."""

    PATCHY = "patchy"
    HAULS = "hauls"


def register(app: typer.Typer) -> None:
    """Add these commands."""
    for command in (plan, fished, try_designs):
        app.command()(command)


def plan(
    folder: ProjectFolder,
    year: Year,
    stations: Annotated[int, typer.Option(metavar="N", help="Fixed and new stations in all.")],
    seed: Seed = None,
    previous: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The station list to draw the fixed stations from."),
    ] = None,
    out: OutFolder = None,
) -> None:
    """Allocate and place the next cruise's stations."""
    from pandalus.steps.plan.stations import run

    perform(folder, out, f"plan-{year}", lambda found: run(found, year, stations, seed, previous))


def fished(
    folder: ProjectFolder,
    year: Year,
    plan: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The station list. Default: the year's stored plan."),
    ] = None,
    out: OutFolder = None,
) -> None:
    """List the stations missed, added and moved on a cruise."""
    from pandalus.steps.plan.fished import run

    perform(folder, out, f"fished-{year}", lambda found: run(found, year, plan))


def try_designs(
    folder: ProjectFolder,
    year: Year,
    stations: Annotated[
        list[int], typer.Option(metavar="N", help="A number of stations; repeat it to try several.")
    ],
    stock: Annotated[Stock | None, typer.Option(help="Default: plan.trials.stock.")] = None,
    replicates: Annotated[
        int | None, typer.Option(metavar="R", help="Default: plan.trials.replicates.")
    ] = None,
    seed: Seed = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="J", min=1, help="Local cores to use. Default: all.")
    ] = None,
    dask: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's cluster.")
    ] = None,
    out: OutFolder = None,
) -> None:
    """Compare survey designs by simulation."""
    from functools import partial

    from pandalus.steps.plan.trials import run

    options: dict[str, Any] = {
        "seed": seed,
        "replicates": replicates,
        "stock": stock and stock.value,
    }
    work = partial(run, year=year, stations=stations, jobs=jobs or -1, dask=dask, **options)
    perform(folder, out, "try-designs", work)
