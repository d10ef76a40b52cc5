"""A project's input files."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from schemas import limits
from schemas.files import TABLE_SUFFIXES
from schemas.files.polygons import LAYER_SUFFIXES, layer_files
from schemas.findings import Findings
from schemas.input_settings import FileSettings, InputSettings
from schemas.notices import Notice
from schemas.problems import Problem, collecting, refuse
from schemas.reading.headers import as_lists
from schemas.reading.layers import read_layer, strata_of
from schemas.reading.rules import check_references
from schemas.reading.table import Table, read_table
from schemas.tables import CONTRACTS, LAYERS, contract_of

if TYPE_CHECKING:
    import geopandas as gpd


class Inputs:
    """The tables and polygon layers in a folder. Each is read once, and never written.

    Frames are indexed by row number in the file. Columns beyond a table's contract are named in
    lower case, unless ``mentions`` (the project's other settings) spells them otherwise.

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
        others = {k: v for k, v in (mentions or {}).items() if k not in _NOT_ABOUT_COLUMNS}
        self._words = frozenset(_words(others))
        self._tables: dict[str, Table] = {}
        self._further: list[Table] = []

    def has(self, name: str) -> bool:
        """Whether the settings name a file for the table, or the folder holds one."""
        return name in self.settings.files or bool(self._candidates(name))

    def path(self, name: str) -> Path:
        """The table's file, or where it is looked for."""
        return self.folder / self._file(name).path

    def table(self, name: str) -> pd.DataFrame:
        """One table in its contract's types."""
        return self.tables(name)[0]

    def tables(self, *names: str) -> tuple[pd.DataFrame, ...]:
        """Several tables, or one error with all their problems and broken references."""
        frames = {name: self._table(name).frame for name in names}
        problems = []
        for name, frame in frames.items():
            found = Findings(name, list(self._tables[name].found.problems))
            check_references(frame, contract_of(name), frames, found)
            problems += sorted(found.problems, key=lambda problem: problem.row or 0)
        refuse(map(self.locate, problems))
        return tuple(frames[name].copy(deep=False) for name in names)

    def partial(self, name: str) -> pd.DataFrame | None:
        """A faulty table for further checks, with unreadable cells empty; None if past use."""
        table = self._table(name)
        usable = len(table.frame) and all(p.row is not None for p in table.found.problems)
        return table.frame.copy(deep=False) if usable else None

    def read(self, path: str | PathLike[str], contract_name: str) -> pd.DataFrame:
        """A further file, relative to the folder, read with the named table's settings."""
        table = Table(Path(path).as_posix(), Findings(contract_name))
        contract = contract_of(contract_name)
        read_table(self.folder / path, None, table, contract, self.settings, self._words)
        self._further.append(table)
        refuse(_located(problem, table) for problem in table.found.problems)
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
                read_layer(self.path(key), self._file(key), table, mapped, self._words)
            self._tables[key] = table
        refuse(map(self.locate, self._tables[key].found.problems))
        return self._tables[key].frame.copy()

    def fingerprint(self, name: str) -> dict[str, Any]:
        """The table's file, its hash (None if absent) and the settings that it is read with."""
        file, given = self._file(name), self.settings.model_dump(mode="json")
        reading = {section: given[section].get(name) for section in ("columns", "units", "codes")}
        reading |= file.model_dump(exclude={"path"})
        if name not in LAYERS.values():
            reading["missing"] = {k: list(v) for k, v in self.settings.missing_of(name).items()}
            form = self.settings.format_of(name)
            reading["formats"] = form.model_dump(mode="json", exclude_defaults=True)
        digest = _sha256(layer_files(self.path(name)))
        used = {section: values for section, values in reading.items() if values}
        return {"file": file.path, "sha256": digest, "settings": used}

    def layer_fingerprint(self, name: str) -> dict[str, Any]:
        """As ``fingerprint``, for a polygon layer."""
        return self.fingerprint(LAYERS[name])

    def notices(self) -> tuple[Notice, ...]:
        """What was assumed or left out in all that has been read so far."""
        located = (
            replace(notice, where=table.source + notice.where.removeprefix(table.found.table))
            for table in [*(self._tables[name] for name in sorted(self._tables)), *self._further]
            for notice in table.found.notices
        )
        return tuple(dict.fromkeys(located))

    def locate(self, problem: Problem) -> Problem:
        """The problem with the file's name for the table's, and its column's name for ours."""
        name = _LAYER_SOURCES.get(problem.source, problem.source)
        further = (table for table in reversed(self._further) if table.found.table == name)
        table = self._tables.get(name) or next(further, None)
        return problem if table is None else _located(problem, table)

    def _candidates(self, name: str) -> list[str]:
        """The files that bear the table's name, in any case, in order of preference."""
        suffixes = LAYER_SUFFIXES if name in LAYERS.values() else TABLE_SUFFIXES
        present = sorted(p.name for p in self.folder.iterdir()) if self.folder.is_dir() else []
        stem = name.removesuffix("_polygons")
        return [file for end in suffixes for file in present[::-1] if file.lower() == stem + end]

    def _file(self, name: str) -> FileSettings:
        if name in self.settings.files:
            file = self.settings.files[name]
            return file.model_copy(update={"path": file.path.replace("\\", "/")})
        suffix = ".geojson" if name in LAYERS.values() else ".csv"
        usual = name.removesuffix("_polygons") + suffix
        return FileSettings(path=next(iter(self._candidates(name)), usual))

    def _begin(self, name: str) -> Table:
        table = Table(self._file(name).path, Findings(name))
        if name not in self.settings.files and (rivals := self._candidates(name)[1:]):
            why = f"It is read, and {' and '.join(rivals)} is not. Name the right one in [files]."
            table.found.notice("warning", "Two files for one table", why)
        return table

    def _table(self, name: str) -> Table:
        if name not in self._tables:
            only_polygons = name == "strata" and not self.has(name) and self.has_layer(name)
            self._tables[name] = self._from_polygons() if only_polygons else self._from_file(name)
        return self._tables[name]

    def _from_file(self, name: str) -> Table:
        contract, table, sheet = contract_of(name), self._begin(name), self._file(name).sheet
        if not self.has(name) and (other := self._likely_file(name)):
            remedy = f'If {other} holds this table, set {name} = "{other}" under [files].'
            table.found.problem("There is no such file.", remedy)
        else:
            read_table(self.path(name), sheet, table, contract, self.settings, self._words)
        return table

    def _from_polygons(self) -> Table:
        table = Table(self._file(LAYERS["strata"]).path, Findings("strata"))
        with collecting(table.found.problems):
            table.frame = strata_of(self.layer("strata"), table.found)
        return table

    def _likely_file(self, name: str) -> str | None:
        """A file whose name is close to an absent table's, or else a workbook."""
        files = sorted(p for p in self.folder.glob("[!~.]*") if p.suffix.lower() in TABLE_SUFFIXES)
        stems = {p.stem.lower(): p.name for p in files if p.stem.lower() not in CONTRACTS}
        close = [stems[stem] for stem in get_close_matches(name, stems, n=1, cutoff=0.7)]
        return next(iter(close + [f for f in stems.values() if ".xls" in f.lower()]), None)


_NOT_ABOUT_COLUMNS = {*InputSettings.model_fields, "project"}
_LAYER_SOURCES = {"polygons": LAYERS["strata"]}


def _located(problem: Problem, table: Table) -> Problem:
    column = table.theirs.get(problem.column or "", problem.column)
    return replace(problem, source=table.source, column=column)


def _words(settings: object) -> Iterator[str]:
    """Every name and text in nested settings, with interactions such as ``a:b`` taken apart."""
    if isinstance(settings, str):
        yield from filter(None, map(str.strip, re.split("[:*]", settings)))
    elif isinstance(settings, Mapping):
        yield from _words(list(settings.items()))
    elif isinstance(settings, list | tuple):
        for item in settings:
            yield from _words(item)


def _sha256(paths: list[Path]) -> str | None:
    digest = hashlib.sha256()
    try:
        for path in paths:
            if not path.is_file() or path.stat().st_size > limits.MAX_FILE_BYTES:
                return None
            with path.open("rb") as file:
                hashlib.file_digest(file, lambda: digest)
    except OSError:
        return None
    return digest.hexdigest()
