"""One file read into one table's shape, with the user's mapping and filters applied."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from schemas.files import read_grid
from schemas.files.cells import distinct_cells
from schemas.files.grid import Grid, Request
from schemas.findings import Findings
from schemas.input_settings import InputSettings
from schemas.reading import dates, filters, headers, layouts, mapping
from schemas.reading.conforming import Reading, examine_rows
from schemas.reading.references import CRUISE_COLUMNS, is_invalid
from schemas.reading.table import Table
from schemas.tables import GROUPING_TABLES, contract_of
from schemas.tables.contracts import Contract

_LIMITS = ("lat_min", "lat_max", "lon_min", "lon_max")


@dataclass(frozen=True)
class Task:
    """What a table is read by. ``words`` are those of the project's other settings.

    ``hauls`` are given for a table whose rows name them. ``with_catches`` says that one file is
    named for both the hauls and the catches.
    """

    contract: Contract
    settings: InputSettings
    words: frozenset[str]
    sheet: str | None = None
    hauls: Table | None = None
    with_catches: bool = False

    @property
    def mapped(self) -> headers.Mapped:
        """The table's ``[columns]``."""
        return headers.as_lists(self.settings.columns.get(self.contract.name, {}))

    @property
    def invalid_hauls(self) -> set[str]:
        """The names of the hauls that are marked as not valid."""
        if self.hauls is None or "haul_id" not in self.hauls.frame:
            return set()
        return set(self.hauls.frame["haul_id"][is_invalid(self.hauls.frame)].dropna())


def read_file(path: Path, table: Table, task: Task) -> None:
    """Fill in ``table`` from a file. Keys are not checked, since other files may join it."""
    contract, settings, found = task.contract, task.settings, table.found
    form = settings.format_of(contract.name)
    expected = headers.expected_headers(contract, task.mapped)
    grid = read_grid(Request(path, task.sheet, form, expected, found))
    table.source += f" (sheet {grid.sheet})" if grid.sheet else ""
    table.sheets = grid.all_sheets
    if grid.cells.empty:
        found.notice("warning", "Empty table", "The file has a header, but no rows.")
    if form.wide:
        grid, table.turned = layouts.lengthened(grid, settings, found)
    sources = _match(grid, table, task)
    raw = headers.select(grid.cells, sources, contract, form.literal, found)
    raw = _chosen(raw, grid, sources, table, task)
    if contract.name == "catches":
        raw = layouts.without_empty_hauls(raw, found)
    if form.blank == "zero" and contract.name in layouts.WIDE_COLUMNS:
        raw = layouts.blanks_as_zero(raw, found)
    reading = _reading(grid, task)
    table.frame = examine_rows(raw, contract, reading, found, _of_invalid_hauls(raw, task))
    if contract.name == "hauls" and len(table.frame) < len(raw):
        table.left_out |= set(_haul_names(raw.drop(index=table.frame.index), task))
    _account_for_columns(grid, sources, table, task)


def _match(grid: Grid, table: Table, task: Task) -> dict[str, list[int]]:
    """For each of our columns the places of the file's, with the settings checked against them."""
    contract, mapped, found = task.contract, task.mapped, table.found
    named = mapping.named_columns(task.settings, contract.name)
    words = {*task.words, *(column for _, column in named)}
    sources = headers.match_columns(grid.headers, contract, mapped, words, found)
    table.theirs = {k: " + ".join(grid.headers[n] for n in ns) for k, ns in sources.items()}
    mapping.check_named(named, {*sources, *mapped, *contract.names}, found)
    mapping.check_units(task.settings.units.get(contract.name, {}), table.theirs, contract, found)
    mapping.check_mapped(mapped, contract, {*task.words, *CRUISE_COLUMNS}, found)
    return sources


def _reading(grid: Grid, task: Task) -> Reading:
    name, settings = task.contract.name, task.settings
    asked_for = {*task.mapped, *(_LIMITS if "limits" in task.words else ())}
    return Reading(
        from_file=True,
        usual_mark=grid.usual_mark,
        format=settings.format_of(name),
        units=settings.units.get(name, {}),
        missing=settings.missing_of(name),
        codes=settings.codes.get(name, {}),
        strict=frozenset(asked_for),
        table=name,
    )


def _chosen(
    raw: pd.DataFrame, grid: Grid, sources: dict[str, list[int]], table: Table, task: Task
) -> pd.DataFrame:
    """The rows that the filters leave, and whose hauls they leave."""
    name, found, ours = task.contract.name, table.found, raw
    if "year" in task.contract.names and "year" in task.settings.filtered_columns(name):
        form, has_date = task.settings.format_of(name), name == "hauls"
        ours = dates.with_year(raw, "year" in task.mapped, has_date, form, Findings(name))
    theirs = {header: grid.cells[place] for place, header in enumerate(grid.headers)}
    read_as = {grid.headers[places[0]]: k for k, places in sources.items() if len(places) == 1}
    columns = filters.Columns(name, theirs, ours, read_as, task.settings, table.matched)
    chosen = filters.chosen_rows(columns, found)
    if name == "hauls" and "haul_id" in raw and not chosen.all():
        table.left_out = set(_haul_names(raw[~chosen], task))
    elif task.hauls and task.hauls.left_out and "haul_id" in raw:
        names, kept = _haul_names(raw, task).where(chosen), set(task.hauls.frame.get("haul_id", ()))
        chosen &= filters.rows_of_kept_hauls(columns, names, task.hauls.left_out, kept, found)
    if name == "specimens" and task.settings.filtered_columns("hauls"):
        nameless = _haul_names(raw, task).reindex(raw.index).isna() & chosen
        why = "Specimens that name no haul are all used, whichever hauls are left out"
        found.rows(nameless, "assumed", "Specimens of no haul", why)
    return raw if chosen.all() else raw[chosen]


def _haul_names(raw: pd.DataFrame, task: Task) -> pd.Series:
    """The rows' hauls, as they will be named once read; NaN where none is."""
    if "haul_id" not in raw:
        return pd.Series([], dtype="str")
    cells = distinct_cells(raw["haul_id"])
    cells.recode(task.settings.codes.get(task.contract.name, {}).get("haul_id", {}), ())
    names = pd.Series(cells.text.mask(cells.text == "").array.take(cells.codes), raw.index)
    return names.dropna() if task.contract.name == "hauls" else names


def _of_invalid_hauls(raw: pd.DataFrame, task: Task) -> np.ndarray | None:
    invalid = task.invalid_hauls if "haul_id" in raw else set()
    return _haul_names(raw, task).isin(invalid).to_numpy(bool) if invalid else None


def _other_table(task: Task) -> tuple[str, set[str]]:
    """Where hauls and catches share a file: the other of the two, and the headers that are its."""
    if not task.with_catches:
        return "", set()
    other = "catches" if task.contract.name == "hauls" else "hauls"
    mapped = headers.as_lists(task.settings.columns.get(other, {}))
    named = map(headers.fold, [*mapped, *task.settings.filtered_columns(other)])
    return other, {*headers.expected_headers(contract_of(other), mapped), *named}


def _account_for_columns(
    grid: Grid, sources: dict[str, list[int]], table: Table, task: Task
) -> None:
    """Record what each column was used as, and which were not used."""
    contract, name = task.contract, task.contract.name
    filtered = set(map(headers.fold, task.settings.filtered_columns(name)))
    uses: dict[str, list[str]] = {header: [] for header in grid.headers}
    for ours, places in sources.items():
        is_read = ours in contract.names or contract.other_columns == "number"
        for header in (grid.headers[place] for place in places):
            if is_read or (name in GROUPING_TABLES and ours in task.words):
                uses[header].append(ours)
            elif task.hauls and ours in (*CRUISE_COLUMNS, "year") and ours in task.hauls.frame:
                uses[header].append("a check on the haul")
    for header in (header for header in uses if headers.fold(header) in filtered):
        uses[header].append("a filter")
    other, of_other = _other_table(task)
    for header in (header for header in uses if headers.fold(header) in of_other):
        uses[header] = uses[header] or [f"part of the {other}"]
    filtered |= of_other
    table.uses = {header: " and ".join(each) for header, each in uses.items()}
    if table.turned:
        _, amount = layouts.WIDE_COLUMNS[name]
        table.uses = dict(list(table.uses.items())[:-2]) | dict.fromkeys(table.turned, amount)
    # A column that is only part of a key may still tell seasons apart.
    table.unused = {
        ours: header
        for ours, header in table.theirs.items()
        if ours not in contract.names and not {headers.fold(header), ours} & filtered
    }
