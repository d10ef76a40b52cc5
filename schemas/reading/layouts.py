"""Tables that are laid out otherwise: wide ones, and hauls and catches in one."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.files.cells import distinct_cells, fold
from schemas.files.grid import Grid, check_size, refusal
from schemas.files.spreadsheet_marks import is_missing_word
from schemas.findings import Findings
from schemas.input_settings import ALL, InputSettings
from schemas.reading.headers import as_lists, expected_headers
from schemas.reading.references import CRUISE_COLUMNS
from schemas.row_labels import PER_COLUMN
from schemas.tables import contract_of
from schemas.tables.units import is_unit
from schemas.wording import listed

# For each wide table, the column that its headers become and the one that its cells become.
WIDE_COLUMNS = {"catches": ("species", "weight_kg"), "lengths": ("length_mm", "count")}
_NO_SPECIES = re.compile(
    r"(grand_)?(total|sum)(_.*)?|.*_total|i_alt|comments?|remarks?|notes?|station|haul|tow|"
    r"month|day|time|depth|lat(itude)?|lon(g|gitude)?"
)
_WEIGHT = r"[+]?[0-9.,][0-9.,'\s]*(?:[eE][-+]?[0-9]+)?"
_LENGTH = re.compile(r"([^\W\d]*)[\s_.]?([0-9]+(?:[.,][0-9]+)?)[\s_]*\(?([a-z]*)\)?")


def lengthened(grid: Grid, settings: InputSettings, found: Findings) -> tuple[Grid, list[str]]:
    """A wide table with a row for each of its cells, and the headers that were turned into rows."""
    table = found.table
    claimed = _claimed_headers(grid, settings, table)
    free = {n: header for n, header in enumerate(grid.headers) if fold(header) not in claimed}
    names = _species(free) if table == "catches" else _lengths(free, settings, found)
    headers = [grid.headers[place] for place in names]
    if not names or len(set(map(fold, headers))) < len(headers):
        message = f"A wide table needs one column for each {settings.format_of(table).wide}."
        raise refusal(table, message, "Give each its own header, or remove the setting wide.")
    if table == "catches":
        _check_species(grid, list(names), settings, found)
    others = [place for place in range(len(grid.headers)) if place not in names]
    check_size(len(grid.cells) * len(names), len(others) + 2, table)
    cells = grid.cells[others].take(np.tile(np.arange(len(grid.cells)), len(names)))
    cells.index += np.repeat(np.arange(1, len(names) + 1), len(grid.cells)) * PER_COLUMN
    cells = cells.set_axis(range(len(others)), axis="columns")
    cells[len(others)] = np.repeat(list(names.values()), len(grid.cells))
    cells[len(others) + 1] = pd.concat([grid.cells[place] for place in names]).array
    cells = _settle_blanks(cells, settings, found)
    kept = [grid.headers[place] for place in others]
    return replace(grid, headers=[*kept, *WIDE_COLUMNS[table]], cells=cells), headers


def _claimed_headers(grid: Grid, settings: InputSettings, table: str) -> set[str]:
    """The folded headers that say which haul or sample a row is, and so are not turned."""
    mapped = as_lists(settings.columns.get(table, {}))
    for name in WIDE_COLUMNS[table]:
        if mapped.get(name) or (name in map(fold, grid.headers) and name not in mapped):
            message = f"In a wide table the headers and cells give {name}, but it is a column too."
            remedy = f"Remove {name} from the file or from [columns.{table}], or remove wide."
            raise refusal(table, message, remedy)
    claimed = set(CRUISE_COLUMNS)
    for name in (table, "hauls"):
        own = as_lists(settings.columns.get(name, {}))
        claimed |= expected_headers(contract_of(name), own)
        claimed |= set(map(fold, [*own, *settings.filtered_columns(name)]))
    return claimed


def _species(headers: dict[int, str]) -> dict[int, object]:
    return {n: header for n, header in headers.items() if not _NO_SPECIES.fullmatch(fold(header))}


def _check_species(grid: Grid, places: list[int], settings: InputSettings, found: Findings) -> None:
    """Say which columns are taken for species, and refuse any in which no cell is a weight."""
    missing, headers = settings.missing_of("catches"), [grid.headers[place] for place in places]
    codes = settings.codes.get("catches", {}).get("weight_kg", {})
    strangers = []
    for place, header in zip(places, headers, strict=True):
        cells = distinct_cells(grid.cells[place])
        cells.recode(codes, missing.get("weight_kg", ()) + missing.get(ALL, ()))
        filled = ~cells.matching("-*|[.?]") & ~is_missing_word(cells)
        if filled.any() and not cells.matching(_WEIGHT).any():
            strangers.append(header)
    taken = f"These columns are read as species: {listed(headers, 40)}."
    if strangers:
        message = f"There are no weights under {listed(strangers)}. {taken}"
        remedy = (
            f'Ignore each that is none, as "{strangers[0]}" = [] under [columns.catches], or map '
            "it under [columns.hauls]. A code for a missing weight goes under [missing.catches]."
        )
        raise refusal("catches", message, remedy)
    found.notice("assumed", "Columns as species", taken)


def _lengths(
    headers: dict[int, str], settings: InputSettings, found: Findings
) -> dict[int, object]:
    """The lengths in headers such as ``20``, ``L20.5`` or ``20 mm``."""
    numbered = {n: header for n, header in headers.items() if re.search(r"\d", header)}
    lengths: dict[int, object] = {}
    shapes = set()
    for place, header in numbered.items():
        match = _LENGTH.fullmatch(header.lower())
        shapes |= {(match[1].strip("_"), match[3])} if match else set()
        if match is None or len(shapes) > 1:
            remedy = f'Head it like the others with one length, or ignore it: "{header}" = []'
            message = f"The header {header!r} is not a length like those before it."
            raise refusal(found.table, message, f"{remedy} under [columns.lengths].")
        lengths[place] = float(match[2].replace(",", "."))
    units = [word for shape in shapes for part in shape for word in part.split("_")]
    unit = next((word for word in units if is_unit(word) and word != "mm"), None)
    if unit and "length_mm" not in settings.units.get("lengths", {}):
        remedy = f'Set length_mm = "{unit}", or their true unit, under [units.lengths].'
        raise refusal(found.table, f"The headers give lengths in {unit}.", remedy)
    return lengths


def _settle_blanks(cells: pd.DataFrame, settings: InputSettings, found: Findings) -> pd.DataFrame:
    """At a length, an empty cell is no animal. For a species, the settings must say what it is."""
    amounts = distinct_cells(cells.iloc[:, -1])
    blank = amounts.rows(amounts.text == "")
    if found.table == "lengths":
        return cells[~blank & ~amounts.rows(amounts.equal_to(0))]
    if blank.any() and settings.format_of("catches").blank is None:
        message = f"There are empty cells under {listed(cells.iloc[blank, -2].unique(), 5)}."
        remedy = (
            'Set blank = "zero" (none caught) or "unknown" (not weighed) under [formats.catches].'
        )
        raise refusal(found.table, message, remedy)
    return cells


def blanks_as_zero(raw: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """Empty amounts as zeros, except beside a weight or count that shows a catch."""
    names = [name for name in ("weight_kg", "count") if name in raw]
    cells = {name: distinct_cells(raw[name]) for name in names}
    blank = {name: each.rows(each.text == "") for name, each in cells.items()}
    nothing = np.all([blank[n] | cells[n].rows(cells[n].equal_to(0)) for n in names], axis=0)
    for name in (name for name in names if (blank[name] & nothing).any()):
        zero = pd.Series(blank[name] & nothing, raw.index)
        is_text = isinstance(raw[name].dtype, pd.StringDtype)
        raw = raw.assign(**{name: raw[name].mask(zero, "0" if is_text else 0)})
        found.rows(zero, "assumed", "Empty cells", f"An empty {name} is read as zero")
    return raw


def without_empty_hauls(raw: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """The catches, less rows with neither species nor amount, as a join leaves for empty hauls."""
    if "species" not in raw:
        return raw
    species = distinct_cells(raw["species"])
    empty = species.rows(species.text == "")
    if empty.all():
        return raw
    for name in (name for name in ("weight_kg", "count") if name in raw and empty.any()):
        amounts = distinct_cells(raw[name])
        empty &= amounts.rows((amounts.text == "").to_numpy(bool) | amounts.equal_to(0))
    why = "A row with neither a species nor an amount stands for no catch"
    found.rows(pd.Series(empty, raw.index), "assumed", "Nothing in the haul", why)
    return raw[~empty]


def one_row_a_haul(hauls: pd.DataFrame, compared: Collection[str]) -> pd.DataFrame:
    """The hauls of a table that repeats them for each catch: rows that agree are one haul."""
    return hauls.drop_duplicates([name for name in hauls if name in compared] or None)
