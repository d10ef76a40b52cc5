"""The ``pandalus`` command. Its modules import only Typer until a command runs."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from pandalus.cli import chain, comparing, exploring, exporting, importing, planning, starting
from pandalus.version import __version__
from pandalus.workers import collect_seldom

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _commands in (starting, exploring, chain, planning, importing, exporting, comparing):
    _commands.register(app)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"pandalus {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show it.")
    ] = False,
) -> None:
    """A bottom-trawl survey from hauls to advice.

    Exit status: 0 done; 2 bad input or settings; 3 results written, but a fit failed its checks.
    """


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):  # a Windows pipe cannot encode every stratum's name
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    collect_seldom()
    atexit.register(gc.freeze)  # the system frees a process's memory faster than Python does
    app(prog_name="pandalus")
