"""``pandalus import``: projects from other programs' files."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pandalus.cli import running


class Stratum(StrEnum):
    """What a haul's stratum is taken from."""

    AUTO = "auto"
    DEPTH = "depth"
    RECTANGLE = "rectangle"
    POLYGONS = "polygons"


def register(app: typer.Typer) -> None:
    """Add the ``import`` commands."""
    commands = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
    commands.command()(datras)
    app.add_typer(commands, name="import", help="Make a project from another program's file.")


def datras(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="With HH, HL and any CA records.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The new project's folder.")],
    valid: Annotated[
        str, typer.Option(metavar="CODES", help="The HaulVal codes that count, such as V,N.")
    ] = "V",
    quarter: Annotated[
        int | None, typer.Option(min=1, max=4, help="Import only this quarter.")
    ] = None,
    stratum: Annotated[
        Stratum,
        typer.Option(help="auto: the depth stratum if every valid haul has one, else rectangle."),
    ] = Stratum.AUTO,
    wingspread_m: Annotated[
        float | None, typer.Option(min=1, max=200, help="For gears with none recorded.")
    ] = None,
) -> None:
    """Make a project from an ICES DATRAS exchange file."""
    from pandalus.importing import datras as importer

    with running.reporting_problems():
        codes = importer.validity_codes(valid)
        imported = importer.convert(
            file, valid=codes, quarter=quarter, stratum=stratum.value, wingspread_m=wingspread_m
        )
        names = importer.write_project(imported, folder)
    hauls, species = imported.tables["hauls"], imported.tables["catches"]["species"].nunique()
    typer.echo(f"{len(hauls)} hauls ({hauls['valid'].sum()} valid), {species} species")
    running.print_warnings(imported.notices)
    typer.echo(f"  In {folder}: {', '.join(names)}")
    if stratum is Stratum.POLYGONS:
        typer.echo("  Next: add strata.geojson, whose polygons each name their stratum.")
    else:
        typer.echo(f"  Next: fill in the areas in {importer.STRATA_FILE}; save it as strata.csv.")
