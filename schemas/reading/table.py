"""One file read into one table's shape, with the user's mapping applied."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from schemas.files import read_grid
from schemas.files.grid import Request
from schemas.findings import Findings
from schemas.input_settings import ALL, InputSettings
from schemas.problems import collecting
from schemas.reading import headers
from schemas.reading.conforming import Reading, examine
from schemas.settings import suggestion
from schemas.tables import GROUPING_TABLES
from schemas.tables.contracts import Contract
from schemas.tables.units import other_unit


@dataclass
class Table:
    """As much of a table as could be read, what was found in it, and its names in the file."""

    source: str
    found: Findings
    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    theirs: dict[str, str] = field(default_factory=dict)


def read_table(
    path: Path,
    sheet: str | None,
    table: Table,
    contract: Contract,
    settings: InputSettings,
    words: Iterable[str],
) -> None:
    """Fill in ``table`` from a file. Faults are recorded in it, never raised."""
    name, found = contract.name, table.found
    mapped, form = headers.as_lists(settings.columns.get(name, {})), settings.format_of(name)
    with collecting(found.problems):
        expected = headers.expected_headers(contract, mapped)
        grid = read_grid(Request(path, sheet, form, expected, found))
        table.source += f" (sheet {grid.sheet})" if grid.sheet else ""
        named = _named_columns(settings, name)
        mentioned, words = set(words), {*words, *(column for _, column in named)}
        sources = headers.match_columns(grid.headers, contract, mapped, words, found)
        table.theirs = {k: " + ".join(grid.headers[n] for n in ns) for k, ns in sources.items()}
        _check_named(named, {*sources, *mapped, *contract.names}, found)
        raw = headers.select(grid.cells, sources, form.literal, found)
        units, codes = settings.units.get(name, {}), settings.codes.get(name, {})
        _check_units(units, table.theirs, contract, found)
        _check_mapped(mapped, contract, mentioned, found)
        if grid.cells.empty:
            found.notice("warning", "Empty table", "The file has a header, but no rows.")
        reading = Reading(True, grid.usual_mark, form, units, settings.missing_of(name), codes)
        table.frame = examine(raw, contract, reading, found)


def _named_columns(settings: InputSettings, table: str) -> list[tuple[str, str]]:
    """Each section that names a column of this table, with that column."""
    sections = {name: getattr(settings, name).get(table) for name in ("units", "missing", "codes")}
    return [
        (section, column)
        for section, columns in sections.items()
        if isinstance(columns, dict)
        for column in columns
        if (section, column) != ("missing", ALL)
    ]


def _check_named(named: list[tuple[str, str]], known: set[str], found: Findings) -> None:
    for section, column in named:
        if column not in known:
            message = f"[{section}.{found.table}] names {column!r}, which is not among our columns."
            found.problem(message, f"Use our name, not the file's. {suggestion(column, known)}")


def _check_mapped(
    mapped: headers.Mapped, contract: Contract, mentioned: set[str], found: Findings
) -> None:
    """Refuse a mapping to a name that nothing reads."""
    if contract.name in GROUPING_TABLES or contract.other_columns == "number":
        return
    for ours, theirs in mapped.items():
        if theirs and ours not in contract.names and ours not in mentioned:
            found.problem(
                f"[columns.{found.table}] has {ours!r}.", suggestion(ours, contract.names)
            )


def _check_units(
    units: dict[str, str], theirs: dict[str, str], contract: Contract, found: Findings
) -> None:
    for name, header in theirs.items():
        unit = other_unit(name, headers.fold(header)) if contract.column(name).is_numeric else None
        if unit and name not in units:
            remedy = f'Set {name} = "{unit}", or its true unit, under [units.{found.table}].'
            found.problem(f"It is read as {name}, but its name gives another unit.", remedy, name)
    numeric = [column.name for column in contract.columns if column.is_numeric]
    for name in units:
        if not contract.column(name).is_numeric:
            message = f"[units.{found.table}] names {name!r}, which is not read as a number."
            found.problem(message, suggestion(name, numeric))
