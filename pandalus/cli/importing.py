"""``pandalus import``: projects from other programs' files."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pandalus.cli import running
from pandalus.cli.warning_lines import print_warnings

if TYPE_CHECKING:
    from pandalus.importing.project import Imported

NewFolder = Annotated[Path, typer.Argument(metavar="DIR", help="The new project's folder.")]
Wingspread = Annotated[
    float | None, typer.Option(min=1, max=200, help="For gears with none recorded.")
]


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
    commands.command()(nmd)
    app.add_typer(commands, name="import", help="Make a project from another program's file.")


def datras(
    file: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Zips or files, with HH, HL and any CA records."),
    ],
    folder: NewFolder,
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
    wingspread_m: Wingspread = None,
) -> None:
    """Make a project from ICES DATRAS exchange data."""
    from pandalus.importing import datras as importer
    from pandalus.importing.project import has_strata

    with running.reporting_problems():
        imported = importer.convert(
            *file,
            valid=importer.validity_codes(valid),
            quarter=quarter,
            stratum=stratum.value,
            wingspread_m=wingspread_m,
            own_strata=has_strata(folder),
        )
        _write(imported, folder)


def nmd(
    file: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Biotic XML files, or zips of them.")
    ],
    folder: NewFolder,
    strata: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Polygons, such as StoX's WKT file.")
    ] = None,
    wingspread_m: Wingspread = None,
) -> None:
    """Make a project from Norwegian NMD biotic XML."""
    from pandalus.importing import nmd as importer
    from pandalus.importing.project import has_strata

    with running.reporting_problems():
        imported = importer.convert(
            *file, strata=strata, wingspread_m=wingspread_m, own_strata=has_strata(folder)
        )
        _write(imported, folder)


def _write(imported: "Imported", folder: Path) -> None:
    """Write the project, and say what it holds and what is left to do."""
    from pandalus.importing.project import write_project
    from schemas.wording import counted

    names = write_project(imported, folder)
    hauls, species = imported.tables["hauls"], imported.tables["catches"]["species"].nunique()
    valid = f" ({hauls['valid'].sum()} valid)" if "valid" in hauls else ""
    typer.echo(f"{counted(len(hauls), 'haul')}{valid}, {species} species")
    print_warnings(imported.notices)
    typer.echo(f"  In {folder}: {', '.join(names)}")
    for lacking in imported.to_supply:
        typer.echo(f"  To supply: {lacking}")
    typer.echo(f"  {'Then' if imported.to_supply else 'Next'}: pandalus run {folder}")
