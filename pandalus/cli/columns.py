"""Showing which columns of each table were used as what, and which were not."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import fill
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from pandalus.project.folder import Project

SHOWN_COLUMNS = 60


def print_columns(projects: Sequence[Project]) -> None:
    """A few lines for each table that any of these views of a project has read."""
    from schemas.wording import listed

    tables = {name: t for one in projects for name, t in one.inputs.columns_used().items()}
    for name, (source, uses) in tables.items():
        typer.echo(f"{name} ({source})")
        used = [h if h == use else f"{h} as {use}" for h, use in uses.items() if use]
        unused = [header for header, use in uses.items() if not use]
        for label, headers in (("used", used), ("not used", unused)):
            if headers:
                # A line breaks between columns only.
                text = listed((h.replace(" ", "\0") for h in headers), SHOWN_COLUMNS)
                lines = fill(
                    text,
                    100,
                    initial_indent=f"  {label:<9}",
                    subsequent_indent=" " * 11,
                    break_on_hyphens=False,
                )
                typer.echo(lines.replace("\0", " "))
