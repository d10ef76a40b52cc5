"""Choosing rows: ``[keep]`` and ``[drop]``, and the rows that go with a haul that is left out."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from schemas.files.cells import distinct_cells, fold, loosely, spelling
from schemas.files.spreadsheet_marks import is_missing_word
from schemas.findings import Findings
from schemas.input_settings import ALL, Code, InputSettings
from schemas.reading.column_types import flag_values
from schemas.settings import suggestion
from schemas.wording import counted, listed, listed_rows

Asked = tuple[str, str, Code]  # a section, a column and one of its values
FEW_EMPTY = 0.2  # of the number of hauls kept
_NEARLY = "nearly"  # in place of a section: a row that is left out has nearly this kept value


@dataclass(frozen=True)
class Columns:
    """A file's cells under its own headers and under our names, and our names for each header."""

    table: str
    theirs: Mapping[str, pd.Series]
    ours: pd.DataFrame
    read_as: Mapping[str, str]
    settings: InputSettings
    matched: set[Asked] = field(default_factory=set)

    def find(self, name: str) -> tuple[pd.Series, str] | None:
        """The cells that a filter's name stands for, and the name under which they have codes."""
        for header in sorted(self.theirs, key=lambda header: header != name):
            if fold(header) == fold(name):
                return self.theirs[header], self.read_as.get(header, fold(header))
        return (self.ours[name], name) if name in self.ours else None

    def holding(self, section: str, name: str, values: tuple[Code, ...]) -> np.ndarray:
        """Which rows hold one of the values, as typed or as coded. ``""`` is a missing value."""
        column, ours = self.find(name) or (pd.Series("", self.ours.index), name)
        typed, coded = distinct_cells(column), distinct_cells(column)
        missing = self.settings.missing_of(self.table)
        codes = self.settings.codes.get(self.table, {}).get(ours, {})
        coded.recode(codes, missing.get(ours, ()) + missing.get(ALL, ()))
        held = np.zeros(len(column), bool)
        for value in values:
            equal = typed.equal_to(value) | coded.equal_to(value)
            if isinstance(value, bool):
                equal = equal | flag_values(coded)[0 if value else 1]
            elif value == "":
                equal = equal | is_missing_word(coded) | coded.matching("-+|[.?]")
            if (rows := typed.rows(equal)).any():
                self.matched.add((section, name, value))
            held |= rows
        return held


def chosen_rows(columns: Columns, found: Findings) -> np.ndarray:
    """Which rows have a kept value in every column of ``[keep]``, and no value of ``[drop]``."""
    chosen, table = np.ones(len(columns.ours), bool), columns.table
    for section, name, values in _rules(columns.settings, table):
        if (cells := columns.find(name)) is None:
            message = f"[{section}.{table}] names {name!r}, which is not a column of this file."
            found.problem(message, suggestion(name, columns.theirs))
            continue
        held = columns.holding(section, name, values)
        _check_near_misses(cells[0][~held], section, name, values, found)
        if section == "keep":
            passed_by = distinct_cells(cells[0][~held]).text.tolist()
            unseen = [v for v in values if (section, name, v) not in columns.matched]
            nearly = (v for v in unseen if any(_is_slip(spelling(v), text) for text in passed_by))
            columns.matched.update((_NEARLY, name, value) for value in nearly)
        out = chosen & (held == (section == "drop"))
        if out.any():
            rule = f"is{' not' * (section == 'keep')} {listed(map(repr, values), 8)}"
            why = f"[{section}.{table}] leaves out {_rows(columns.ours.index[out])}: {name} {rule}."
            found.notice("left_out", "Rows left out by the settings", why)
        chosen &= ~out
    if table == "hauls":
        _check_empty_cells(columns, chosen, found)
    return chosen


def _check_empty_cells(columns: Columns, chosen: np.ndarray, found: Findings) -> None:
    """Warn of a few hauls that only an empty cell keeps out. Where many are empty, it means no."""
    rules = [rule for rule in _rules(columns.settings, "hauls") if columns.find(rule[1])]
    if chosen.all() or all(section == "drop" for section, _, _ in rules):
        return
    quiet = replace(columns, matched=set())
    by_empty_cells = ~chosen & ~quiet.holding("drop", "valid", (False,))
    for section, name, values in rules:
        if section == "drop":
            by_empty_cells &= ~quiet.holding(section, name, values)
        else:
            by_empty_cells &= quiet.holding(section, name, (*values, ""))
    if 0 < by_empty_cells.sum() <= FEW_EMPTY * chosen.sum():
        why = (
            f"[keep.hauls] leaves out {_rows(columns.ours.index[by_empty_cells])} only for an "
            'empty cell. Fill it in or, if it is meant, list "" for its column under [drop.hauls].'
        )
        found.notice("warning", "Haul left out for an empty cell", why)


def _check_near_misses(
    others: pd.Series, section: str, name: str, values: tuple[Code, ...], found: Findings
) -> None:
    """Warn of cells that a filter passes by, and that differ from a value only as slips do."""
    listed_loosely = {loosely(spelling(value)) for value in values} - {""}
    if near := [text for text in distinct_cells(others).text if loosely(text) in listed_loosely]:
        why = f"{near[0]!r} is not quite what [{section}.{found.table}] lists. If meant, add it."
        found.notice("warning", "Two spellings", why, name)


def _is_slip(code: str, other: str) -> bool:
    """Whether two codes have the same characters, in any order, but for one at most.

    >>> _is_slip("3217", "3271"), _is_slip("3270", "3513"), _is_slip("3", "2")
    (True, False, False)
    """
    shared = (Counter(code) & Counter(other)).total()
    return shared >= max(1, len(code) - 1, len(other) - 1)


def _are_spare_codes(unseen: list[Code], name: str, matched: set[Asked]) -> bool:
    """Whether kept values that no row has are sound numbers of a list that is otherwise in use."""
    is_in_use = any(asked[:2] == ("keep", name) for asked in matched)
    is_sound = (spelling(v).isdecimal() and (_NEARLY, name, v) not in matched for v in unseen)
    return is_in_use and all(is_sound)


def check_matched(
    settings: InputSettings, matched: set[Asked], is_empty: bool, found: Findings
) -> None:
    """Warn of a value that no row has, since it may be misspelt. Refuse to be left with no haul."""
    rules = list(_rules(settings, found.table))
    for section, name, values in rules:
        if unseen := [v for v in values if v != "" and (section, name, v) not in matched]:
            shown = listed(repr(spelling(value)) for value in unseen)
            why = f"No row has {shown}, which [{section}.{found.table}] lists."
            if section == "keep" and _are_spare_codes(unseen, name, matched):
                found.notice("assumed", "Code not in use", why, name)
            else:
                found.notice("warning", "Value not found", f"{why} Check its spelling.", name)
    is_matched = any(section != _NEARLY for section, _, _ in matched)
    if is_empty and rules and (found.table == "hauls" or not is_matched):
        sections = " and ".join(dict.fromkeys(f"[{rule[0]}.{found.table}]" for rule in rules))
        if is_matched or any(section == "keep" for section, _, _ in rules):
            found.problem(f"No row is left by {sections}.", "List the values that the file has.")


def rows_of_kept_hauls(
    columns: Columns, names: pd.Series, left_out: set[str], kept: set[str], found: Findings
) -> np.ndarray:
    """Which rows do not go with a haul that is left out. ``names`` are the rows' hauls.

    Where a kept haul has the name of one that is left out, the rows must show whose they are.
    """
    gone = names.isin(left_out - kept).to_numpy(bool).copy()
    shared = names.isin(left_out & kept).to_numpy(bool)
    rules = list(_rules(columns.settings, "hauls"))
    if all(columns.find(name) for _, name, _ in rules):
        for section, name, values in rules if shared.any() else ():
            gone |= shared & (columns.holding("hauls", name, values) == (section == "drop"))
    elif not columns.settings.filtered_columns(columns.table):
        remedy = (
            'Join columns into one key, such as haul_id = ["cruise", "haul_id"] under [columns] '
            f"for each table, or choose these rows too, under [keep.{columns.table}]."
        )
        message = "Both a haul that is kept and one that is left out have this name."
        found.cells(columns.ours["haul_id"], shared, message, remedy)
    if gone.any():
        why = f"With their hauls go {_rows(names.index[gone])}."
        found.notice("left_out", "Rows left out by the settings", why)
    return ~gone


def _rules(settings: InputSettings, table: str) -> Iterator[tuple[str, str, tuple[Code, ...]]]:
    for section, rules in (("keep", settings.keep), ("drop", settings.drop)):
        yield from ((section, name, values) for name, values in rules.get(table, {}).items())


def _rows(labels: pd.Index) -> str:
    return f"{counted(len(labels), 'row')} ({listed_rows(labels)})"
