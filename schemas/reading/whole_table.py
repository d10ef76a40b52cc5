"""A table read from all its files, and checked as a whole."""

from pathlib import Path

import pandas as pd

from schemas.files import spreadsheet_marks
from schemas.files.cells import distinct_cells, fold
from schemas.files.finding import sources_of
from schemas.files.grid import check_size
from schemas.findings import Findings
from schemas.problems import collecting
from schemas.reading import filters, layouts, plausibility, rules
from schemas.reading.one_file import Task, read_file
from schemas.reading.references import CRUISE_COLUMNS, is_invalid
from schemas.reading.table import Table
from schemas.row_labels import PER_FILE
from schemas.wording import listed

_ROWS_DISAGREE = (
    "The rows of one haul must agree in every column that describes it. Correct them or, if haul "
    'numbers start anew each year, set haul_id = ["year", "haul_id"] under [columns.hauls] and '
    "[columns.catches]."
)


def read_table(folder: Path, written: tuple[str, ...], table: Table, task: Task) -> None:
    """Fill in ``table`` from the files so named. Faults are recorded in it, never raised."""
    name, found = task.contract.name, table.found
    with collecting(found.problems):
        sources = sources_of(folder, written, name)
        if len(sources) > 1:
            table.pieces = [Table(source.name, Findings(name)) for source in sources]
        for source, piece in zip(sources, table.pieces or [table], strict=True):
            piece.source = source.name
            with collecting(piece.found.problems), source.unpacked(name) as path:
                read_file(path, piece, task)
        if table.pieces:
            _join(table, task)
        if table.theirs:
            _warn_of_unused(table, task)
            _check_whole(table, task)


def _join(table: Table, task: Task) -> None:
    """Put the pieces' rows together. If a file could not be read, the table has none."""
    pieces, found = table.pieces, table.found
    if any(problem.row is None for piece in pieces for problem in piece.found.problems):
        return
    check_size(sum(len(piece.frame) for piece in pieces), 1, found.table)
    frames = [p.frame.set_axis(p.frame.index + n * PER_FILE) for n, p in enumerate(pieces, 1)]
    table.frame = pd.concat(frames)
    for piece in pieces:
        table.theirs |= piece.theirs
        table.uses |= piece.uses
        table.unused |= piece.unused
        table.left_out |= piece.left_out
        table.matched |= piece.matched
    numbered = (f"{number}: {piece.source}" for number, piece in enumerate(pieces, 1))
    found.notice(
        "assumed", "Several files", f"They are read as one table ({listed(numbered, 99)})."
    )
    for column in task.contract.columns:
        without = [piece.source for piece in pieces if column.name not in piece.theirs]
        if without and column.name in table.theirs and column.name not in ("year", "date"):
            why = f"Other files have it, but not {listed(without, 5)}. Check the headers."
            found.notice("warning", "Column in some files only", why, column.name)
    is_literal = "species" in task.settings.format_of(found.table).literal
    if "species" in task.contract.names and not is_literal and not table.problems():
        cells = distinct_cells(table.frame["species"])
        spreadsheet_marks.check_spellings(cells, task.contract.column("species"), found)
    if not task.contract.key:
        _check_repeats(table)


def _check_repeats(table: Table) -> None:
    """Where no key would show it, refuse a file whose rows are all in another, as a copy's are."""
    seen: list[tuple[str, pd.Series]] = []
    for piece in (piece for piece in table.pieces if len(piece.frame)):
        rows = pd.util.hash_pandas_object(piece.frame.sort_index(axis="columns"), index=False)
        for source, earlier in seen:
            if rows.isin(earlier).all() or earlier.isin(rows).all():
                message = (
                    f"{source} and {piece.source} hold the same rows, which would count twice."
                )
                table.found.problem(message, "Name only one of them under [files].")
        seen.append((piece.source, rows))


def _warn_of_unused(table: Table, task: Task) -> None:
    """Look at the files together, since a season or a flag may differ only between them."""
    name, files, frame, found = (
        task.contract.name,
        table.pieces or [table],
        table.frame,
        table.found,
    )
    misspelt = {
        notice.where
        for file in files
        for notice in file.found.notices
        if notice.topic == "Column not recognised"
    }
    unused = {k: h for k, h in table.unused.items() if f"{name}, column {h}" not in misspelt}
    plausibility.unused_columns(frame, unused, found)
    unused = {ours: header for ours, header in unused.items() if not table.uses.get(header)}
    if name == "lengths" and any("count" not in file.theirs for file in files):
        plausibility.uncounted_lengths(frame, unused, found)
    if name == "lengths" and any(file.turned for file in files):
        plausibility.unturned_numbers(frame, unused, found)
    if name == "catches" and "species" not in table.theirs and not task.with_catches:
        plausibility.unnamed_species(frame, unused, found)


def _check_whole(table: Table, task: Task) -> None:
    contract, found, remedy = task.contract, table.found, ""
    if not found.problems:
        filters.check_matched(task.settings, table.matched, table.frame.empty, found)
    if contract.name == "hauls":
        if task.with_catches and _holds_catches(table, task):
            table.frame = layouts.one_row_a_haul(table.frame, {*contract.names, *CRUISE_COLUMNS})
            remedy = _ROWS_DISAGREE
        _drop_invalid_namesakes(table)
        form = task.settings.format_of("hauls")
        if form.positions is None:
            plausibility.minutes_as_decimals(table.frame, found)
        if "year" in table.frame and not table.problems():
            plausibility.odd_dates(table.frame, form, found)
    if contract.name == "catches":
        _drop_repeats_in_invalid_hauls(table, task)
    rules.check_key(table.frame, contract, found, remedy)
    if contract.name == "catches":
        rules.check_parts(table.frame[~_of_invalid_hauls(table, task)], found)


def _of_invalid_hauls(catches: Table, task: Task) -> pd.Series:
    names = catches.frame.get("haul_id", pd.Series(None, catches.frame.index, "str"))
    return names.isin(task.invalid_hauls)


def _drop_repeats_in_invalid_hauls(catches: Table, task: Task) -> None:
    if (invalid := _of_invalid_hauls(catches, task)).any():
        repeated = invalid & catches.frame.filter(task.contract.key).duplicated()
        why = "The haul is not valid, so a repeated catch is passed over"
        catches.found.rows(repeated, "left_out", "Faults in invalid hauls", why)
        catches.frame = catches.frame[~repeated]


def _holds_catches(hauls: Table, task: Task) -> bool:
    """Whether the rows are those of catches, and not another sheet or member of the same file."""
    species = task.settings.columns.get("catches", {}).get("species", "species")
    names = [species] if isinstance(species, str) else species
    return any(fold(name) in map(fold, hauls.uses) for name in (*names, "part"))


def _drop_invalid_namesakes(table: Table) -> None:
    """A failed tow often has the name of the one that repeats it."""
    hauls = table.frame
    if "haul_id" not in hauls:
        return
    names, invalid = hauls["haul_id"], is_invalid(hauls)
    of_valid = invalid & names.isin(names[~invalid])
    why = "An invalid haul has a valid one's name. All catches of that name count for the valid one"
    table.found.rows(of_valid, "warning", "Two hauls of one name", why)
    table.frame = hauls[~(of_valid | (invalid & names.duplicated()))]
