"""A project's input files."""

import re
from collections.abc import Iterator, Mapping
from itertools import product
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from schemas.files import first_bytes
from schemas.files.cells import fold
from schemas.files.finding import after_name
from schemas.findings import Findings
from schemas.input_settings import InputSettings
from schemas.notices import Notice
from schemas.problems import Problem, collecting, refuse
from schemas.reading import choosing, fingerprints
from schemas.reading.headers import as_lists
from schemas.reading.layers import read_layer, strata_of
from schemas.reading.one_file import Task
from schemas.reading.references import check_references, check_strata
from schemas.reading.table import Table
from schemas.reading.whole_table import read_table
from schemas.tables import CONTRACTS, LAYERS, contract_of

if TYPE_CHECKING:
    import geopandas as gpd


class Inputs:
    """The tables and polygon layers in a folder. Each is read once, and never written.

    Frames are indexed by row number in the file; in a wide table, or one of several files, by a
    larger number that ``locate`` turns into the file and row. Columns beyond a table's contract
    are named in lower case, unless ``mentions`` (the project's other settings) spells them
    otherwise.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "strata.csv").write_text("Stratum;Area_km2\\n007;12,5\\n")
    ...     Inputs(folder).table("strata")
      stratum  area_km2
    2     007      12.5
    """

    def __init__(
        self,
        folder: str | PathLike[str],
        settings: InputSettings | None = None,
        *,
        mentions: Mapping[str, Any] | None = None,
    ) -> None:
        self.folder = Path(folder)
        self.settings = settings or InputSettings()
        self._choice = choosing.Choice(self.folder, self.settings)
        others = [v for k, v in (mentions or {}).items() if k not in _NOT_ABOUT_COLUMNS]
        self._words = frozenset(_words(others))
        survey = (mentions or {}).get("survey")
        self._allows_outside = isinstance(survey, Mapping) and survey.get("outside") == "leave_out"
        self._tables: dict[str, Table] = {}
        self._further: list[Table] = []
        self._unread: dict[str, list[Notice]] = {}

    def has(self, name: str) -> bool:
        """Whether the settings name a file for the table, or the folder holds one."""
        present = name in self.settings.files or bool(choosing.candidates(self.folder, name))
        present = present and not self._is_something_else(name)
        if name in CONTRACTS and name not in self._unread:
            self._unread[name] = list(
                choosing.unread_files(self.folder, name, present, self._choice.used(self._words))
            )
        return present

    def path(self, name: str) -> Path:
        """The table's file (the first, of several), or where it is looked for."""
        return self.folder / self._choice.files(name)[0]

    def paths(self, name: str) -> list[Path]:
        """All the table's files."""
        return [self.folder / file for file in self._choice.files(name)]

    def table(self, name: str) -> pd.DataFrame:
        """One table in its contract's types."""
        return self.tables(name)[0]

    def tables(self, *names: str) -> tuple[pd.DataFrame, ...]:
        """Several tables, or one error with all their problems and broken references."""
        frames = {name: self._table(name).frame for name in names}
        problems = []
        for name, frame in frames.items():
            found = Findings(name)
            check_references(frame, contract_of(name), frames, found)
            problems += self._tables[name].problems(found.problems)
        if problems and not self._allows_outside and {"strata", "hauls"} <= frames.keys():
            # The survey would refuse these next, and all problems are to be listed at once.
            found = Findings("hauls")
            check_strata(frames["hauls"], frames["strata"], found)
            told = {(problem.source, problem.row, problem.column) for problem in problems}
            unlisted = map(self.locate, found.problems)
            problems += [p for p in unlisted if (p.source, p.row, p.column) not in told]
        refuse(problems)
        return tuple(frames[name].copy(deep=False) for name in names)

    def partial(self, name: str) -> pd.DataFrame | None:
        """A faulty table for further checks, with unreadable cells empty; None if past use."""
        table = self._table(name)
        usable = len(table.frame) and all(p.row is not None for p in table.problems())
        return table.frame.copy(deep=False) if usable else None

    def read(self, path: str | PathLike[str], contract_name: str) -> pd.DataFrame:
        """A further file, relative to the folder, read with the named table's settings."""
        table = Table(Path(path).as_posix(), Findings(contract_name))
        first_bytes(self.folder / path, table.source)  # one file, and no pattern
        task = Task(contract_of(contract_name), self.settings, self._words)
        read_table(self.folder, (table.source,), table, task)
        self._further.append(table)
        refuse(table.problems())
        return table.frame.copy(deep=False)

    def has_layer(self, name: str) -> bool:
        """Whether there are polygons for ``strata``, ``closed_areas`` or ``land``."""
        return self.has(LAYERS[name])

    def layer(self, name: str) -> "gpd.GeoDataFrame":
        """A layer's polygons in WGS84."""
        key = LAYERS[name]
        if key not in self._tables:
            table, mapped = self._begin(key), as_lists(self.settings.columns.get(key, {}))
            with collecting(table.found.problems):
                read_layer(self.path(key), self._choice.file(key), table, mapped, self._words)
            self._tables[key] = table
        refuse(map(self.locate, self._tables[key].found.problems))
        return self._tables[key].frame.copy()

    def fingerprint(self, name: str) -> dict[str, Any]:
        """The table's file, its hash (None if absent) and the settings that it is read with."""
        digest = None if self._is_something_else(name) else fingerprints.sha256(self.paths(name))
        used = fingerprints.settings_used(name, self._choice.file(name), self.settings)
        return {"file": ", ".join(self._choice.files(name)), "sha256": digest, "settings": used}

    def layer_fingerprint(self, name: str) -> dict[str, Any]:
        """As ``fingerprint``, for a polygon layer."""
        return self.fingerprint(LAYERS[name])

    def notices(self) -> tuple[Notice, ...]:
        """What was assumed or left out in all that has been read so far."""
        tables = [*(self._tables[name] for name in sorted(self._tables)), *self._further]
        located = [notice for table in tables for notice in table.notices()]
        unread = [notice for name in sorted(self._unread) for notice in self._unread[name]]
        return tuple(dict.fromkeys([*located, *unread, *self._unread_sheets()]))

    def columns_used(self) -> dict[str, tuple[str, dict[str, str]]]:
        """For each table read so far: its file, and what each header was used as (or ``""``)."""
        tables = ((name, self._tables[name]) for name in CONTRACTS if name in self._tables)
        return {name: (table.source, dict(table.uses)) for name, table in tables if table.uses}

    def locate(self, problem: Problem) -> Problem:
        """The problem with the file's name for the table's, and its column's name for ours."""
        name = _LAYER_SOURCES.get(problem.source, problem.source)
        further = (table for table in reversed(self._further) if table.found.table == name)
        table = self._tables.get(name) or next(further, None)
        return problem if table is None else table.locate(problem)

    def _is_something_else(self, name: str) -> bool:
        """Whether an .xls or .ods only has the name of a table that a project can do without."""
        is_asked_for = name in (*self.settings.files, *self.settings.columns, *_NEEDED)
        file = self._choice.file(name).paths[0]
        if is_asked_for or not file.lower().endswith((".xls", ".ods")):
            return False
        if name not in self._tables and name not in self._unread:
            table = self._from_file(name)
            if fault := next((p for p in table.problems() if p.row is None), None):
                why = f"It is not taken for the {name}: {fault} To read it, name it under [files]."
                self._unread[name] = [Notice("warning", choosing.UNREAD, file, why)]
            else:
                self._tables[name] = table
        return name not in self._tables

    def _unread_sheets(self) -> Iterator[Notice]:
        """The sheets of a workbook that have the name of a table for which there is no file."""
        absent = [name for name in self._unread if not self.has(name)]
        for read, table in self._tables.items():
            for sheet, name in product(table.sheets, absent):
                if after_name(f"{fold(sheet)}.xlsx", name) == "":
                    file = self._choice.files(read)[0]
                    setting = f'{name} = {{ path = "{file}", sheet = "{sheet}" }} under [files]'
                    why = f"No {name} are read. If this sheet holds them, set {setting}."
                    yield Notice("warning", choosing.UNREAD, f"{file} (sheet {sheet})", why)

    def _begin(self, name: str) -> Table:
        table = Table(", ".join(self._choice.file(name).paths), Findings(name))
        rivals = [] if name in self.settings.files else choosing.candidates(self.folder, name)[1:]
        if rivals:
            why = f"It is read, and {' and '.join(rivals)} is not. Name the right one in [files]."
            table.found.notice("warning", "Two files for one table", why)
        return table

    def _table(self, name: str) -> Table:
        if name not in self._tables:
            if self.has(name):  # which may have read it
                self._tables[name] = self._tables.get(name) or self._from_file(name)
            elif name == "strata" and self.has_layer(name):
                self._tables[name] = self._from_polygons()
            else:
                self._tables[name] = self._absent(name)
        return self._tables[name]

    def _from_file(self, name: str) -> Table:
        contract, table, file = contract_of(name), self._begin(name), self._choice.file(name)
        names_hauls = name in _OF_HAULS and self.has("hauls")
        hauls = self._table("hauls") if names_hauls else None
        task = Task(
            contract, self.settings, self._words, file.sheet, hauls, self._choice.is_joint(name)
        )
        read_table(self.folder, file.paths, table, task)
        return table

    def _absent(self, name: str) -> Table:
        contract_of(name)
        table = self._begin(name)
        remedy = "Put it in the project's folder, or give its path under [files]."
        other = choosing.likely_file(self.folder, name)
        if name == "catches" and self.has("hauls") and "weight_kg" in self._table("hauls").frame:
            other = self._choice.files("hauls")[0]
        if other:
            remedy = f'If {other} holds this table, set {name} = "{other}" under [files].'
        table.found.problem("There is no such file.", remedy)
        return table

    def _from_polygons(self) -> Table:
        table = Table(self._choice.files(LAYERS["strata"])[0], Findings("strata"))
        if self.settings.filtered_columns("strata"):
            message = "[keep.strata] and [drop.strata] need a table of strata, not only polygons."
            table.found.problem(message, "List the strata that you want in strata.csv instead.")
        with collecting(table.found.problems):
            table.frame = strata_of(self.layer("strata"), table.found)
        return table


_NOT_ABOUT_COLUMNS = {*InputSettings.model_fields, "project"}
_NEEDED = ("hauls", "catches")
_OF_HAULS = ("catches", "lengths", "specimens")
_LAYER_SOURCES = {"polygons": LAYERS["strata"]}


def _words(settings: object) -> Iterator[str]:
    """Every name and text in nested settings, with interactions such as ``a:b`` taken apart."""
    if isinstance(settings, str):
        yield from filter(None, map(str.strip, re.split("[:*]", settings)))
    elif isinstance(settings, Mapping):
        yield from _words(list(settings.items()))
    elif isinstance(settings, list | tuple):
        for item in settings:
            yield from _words(item)
