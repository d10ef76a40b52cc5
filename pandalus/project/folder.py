"""A project as a step sees it. It records all that the step reads, to tell later if it changed."""

import json
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd

from pandalus.project import settings as toml
from pandalus.project import store
from pandalus.project.digests import digest
from pandalus.project.program import program_digest
from pandalus.project.settings import Model, ProjectSettings
from pandalus.project.store import Record, file_hash
from schemas import InputError, Inputs, InputSettings, Notice, Problem
from schemas.problems import collecting
from schemas.reading.choosing import UNREAD
from schemas.tables import CONTRACTS, LAYERS

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Made = TypeVar("Made")

# Tables of a step that must be switched on. Until it is, a grid.csv may be any other table.
_ONLY_ON_REQUEST = ("grid", "mesh_vertices", "mesh_triangles")


class Project:
    """A folder of input tables and settings, and the folder of its results.

    With ``afresh``, the step is given nothing that it stored before.
    """

    def __init__(
        self, folder: Path, out: Path | None = None, step: str = "", *, afresh: bool = False
    ) -> None:
        if folder.name == toml.FILE:
            folder = folder.parent
        if not folder.is_dir():
            remedy = "Name a project's folder, or make one with 'pandalus init'."
            raise InputError([Problem("There is no such folder.", remedy, str(folder))])
        self.folder, self.out, self.step = folder, out or folder / "derived", step
        self._given = toml.read_settings(folder)
        reading = {k: v for k, v in self._given.items() if k in InputSettings.model_fields}
        try:
            self.inputs = Inputs(
                folder, toml.validate(InputSettings, reading), mentions=self._given
            )
        except InputError as error:
            raise InputError([*error.problems, *self.settings_problems()]) from None
        self.sources: dict[str, Record] = {
            key: {} for key in ("inputs", "settings", "settings_given", "upstream")
        }
        self.afresh = afresh
        self.asked: dict[tuple[str, ...], None] = {}  # each method of reading, with its arguments
        self.common: dict[str, Any] | None = None  # what it shares with other steps of one run
        self._unused_faults: list[Problem] = []
        self._made: dict[Callable[[Project], Any], Any] = {}

    def once(self, make: "Callable[[Project], Made]") -> Made:
        """What ``make`` gives for this project, kept so that checking and running can share it."""
        if make not in self._made:
            self._made[make] = make(self)
        return self._made[make]

    def shared(self, make: Callable[..., Made], *arguments: Any, **named: Any) -> Made:
        """What ``make`` gives, unless another step has had it from equal arguments."""
        if self.common is None:
            return make(*arguments, **named)
        if (key := digest((make, arguments, named))) not in self.common:
            self.common[key] = make(*arguments, **named)
        return self.common[key]

    def locate(self, problem: Problem) -> Problem:
        """A problem under the user's own names for its file and column."""
        if problem.source == "settings":
            return replace(problem, source=toml.FILE)
        return self.inputs.locate(problem)

    def settings_problems(self) -> list[Problem]:
        """The faults of all sections, also of those that this step does not use."""
        problems = list(toml.unknown_sections(self._given))
        for name in (name for name in self._given if name in toml.SECTIONS):
            with collecting(problems):
                toml.validate(toml.section_class(name), self._given[name], name)
        return problems

    def unread_problems(self, read: set[str]) -> list[Problem]:
        """The faults of the tables and polygons other than those already read."""
        problems: list[Problem] = []
        for name in (name for name in CONTRACTS if name not in read):
            is_ours = name not in _ONLY_ON_REQUEST or name in self.inputs.settings.files
            with collecting(problems if is_ours else self._unused_faults):
                if self.has(name):
                    self.table(name)
        for name in (name for name in LAYERS if f"layer:{name}" not in read):
            with collecting(problems):
                if self.has_layer(name):
                    self.layer(name)
        return problems

    def unread_notices(self) -> list[Notice]:
        """The files that ``unread_problems`` found lying unread."""
        unread = [notice for notice in self.inputs.notices() if notice.topic == UNREAD]
        for problem in {p.source: p for p in reversed(self._unused_faults)}.values():
            why = f"No step uses it, and the spatial step could not: {problem}"
            unread.append(Notice("warning", UNREAD, problem.source, why))
        return unread

    def emptiness(self) -> Problem:
        """The problem of a folder in which no table was found."""
        remedy = (
            f"Add strata.csv, hauls.csv and catches.csv, or name yours in {toml.FILE}, [files]."
        )
        return Problem("The folder has no input tables.", remedy, str(self.folder))

    @cached_property
    def about(self) -> ProjectSettings:
        """The ``[project]`` section."""
        return toml.validate(ProjectSettings, self._given.get("project", {}), "project")

    def has_section(self, name: str) -> bool:
        """Whether the settings have this section."""
        self.sources["settings_given"][name] = self._section(name)
        return name in self._given

    def settings(self, name: str, model: type[Model]) -> Model:
        """A section, with defaults for what it leaves out."""
        found = toml.validate(model, self._given[name] if self.has_section(name) else {}, name)
        self.sources["settings"][name] = json.loads(found.model_dump_json(by_alias=True))
        return found

    def has(self, name: str) -> bool:
        """Whether there is a file for this input table."""
        self.asked["has", name] = None
        present = self.inputs.has(name)
        if not present:
            self._note(name)
        return present

    def table(self, name: str) -> pd.DataFrame:
        """An input table, in its contract's shape."""
        return self.tables(name)[0]

    def tables(self, *names: str) -> tuple[pd.DataFrame, ...]:
        """Several input tables, checked together."""
        self.asked["tables", *names] = None
        for name in names:
            self._note(name)
        return self.inputs.tables(*names)

    def has_layer(self, name: str) -> bool:
        """Whether there is a file for these polygons."""
        self.asked["has_layer", name] = None
        present = self.inputs.has_layer(name)
        if not present:
            self._note(f"layer:{name}")
        return present

    def layer(self, name: str) -> "GeoDataFrame":
        """A layer of polygons."""
        self.asked["layer", name] = None
        self._note(f"layer:{name}")
        return self.inputs.layer(name)

    def read_table(self, path: str | Path, contract: str) -> pd.DataFrame:
        """A further table, at a path that is absolute or relative to the project."""
        self.asked["read_table", Path(path).as_posix(), contract] = None
        self.file(path)
        return self.inputs.read(path, contract)

    def file(self, path: str | Path) -> Path:
        """Where a further file is, such as a template. It is recorded as one of the inputs."""
        self._note(f"file:{Path(path).as_posix()}")
        return self.folder / path

    def derived(self, name: str) -> pd.DataFrame:
        """An earlier step's table."""
        path = self.derived_file(f"{name}.csv")
        return store.read_table(path, self.records()[self._owner(path.name) or ""]["tables"][name])

    def derived_file(self, relative: str) -> Path:
        """An earlier step's file. It is refused if that step's inputs have changed since."""
        owner, path = self._owner(relative), self.out / relative
        if owner is None:
            remedy = "Run the step that makes it, with the same --out, or use 'pandalus run'."
            raise InputError([Problem("This result has not been made.", remedy, str(path))])
        if reason := self.why_stale(owner):
            message = f"This result is out of date: {reason}."
            raise InputError([Problem(message, f"Run 'pandalus {owner}' again.", str(path))])
        self.sources["upstream"][relative] = file_hash(path)
        return path

    def previous_file(self, relative: str) -> Path | None:
        """A file as this step last stored it, whatever its inputs were then."""
        stored = self.previous_record().get("files", {}).get(relative)
        return self.out / relative if stored and stored == file_hash(self.out / relative) else None

    def previous_record(self) -> Record:
        """This step's entry in ``run.json``, if this very program made it; else nothing."""
        record = {} if self.afresh else self.records().get(self.step, {})
        return record if record.get("program") == program_digest() else {}

    def stored_table(self, relative: str, contract: str) -> pd.DataFrame | None:
        """A table in the output folder, such as an earlier plan, whatever it was made from."""
        path = self.out / relative
        store.finish_interrupted(self.out)
        self.sources.setdefault("stored", {})[relative] = file_hash(path)
        return Inputs(self.out).read(relative, contract) if path.is_file() else None

    def records(self) -> dict[str, Record]:
        """What ``run.json`` says of each step."""
        return store.read_manifest(self.out)["steps"]

    def why_stale(self, step: str, *, edits_count: bool = True) -> str:
        """Why a step's stored results no longer follow from the project; empty if they do.

        Without ``edits_count``, what the user did to this step's own files is no reason.
        """
        records = self.records()
        owners = {name: owner for owner, record in records.items() for name in record["files"]}

        @cache
        def why(step: str) -> str:
            if reason := self.why_changed(records[step]):
                return reason
            for name, then in records[step]["upstream"].items():
                owner = owners.get(name)
                if owner is None or why(owner) or records[owner]["files"][name] != then:
                    return f"{name}, which it used, has changed or is out of date"
            return ""

        if not edits_count:
            records[step] = records[step] | {"files": {}}
        return why(step)

    def why_changed(self, record: Record) -> str:
        """As ``why_stale``, but for a step's own inputs, settings and files alone."""
        for key, then in record["inputs"].items():
            if (now := self._fingerprint(key)) != then:
                change = "has changed" if now and then else "is new" if now else "is gone"
                return f"the input {(now or then)['file']} {change}"
        for name, then in record["settings_given"].items():
            if self._section(name) != then:
                return f"the [{name}] settings have changed"
        for name, then in record["files"].items():
            if file_hash(self.out / name) != then:
                return f"{name} has been edited or removed"
        return ""

    def lost_files(self) -> list[str]:
        """The input files that this step's stored results were made from, and that are gone."""
        before = self.records().get(self.step, {}).get("inputs", {})
        return [then["file"] for key, then in before.items() if then and not self._fingerprint(key)]

    def raw_files(self) -> set[Path]:
        """Every input file, whether this step read it or not."""
        tables = [
            path for name in (*CONTRACTS, *LAYERS.values()) for path in self.inputs.paths(name)
        ]
        further = [k.removeprefix("file:") for k in self.sources["inputs"] if k.startswith("file:")]
        paths = [*tables, *(self.folder / name for name in further)]
        return {path.resolve() for path in [self.folder / toml.FILE, *filter(Path.is_file, paths)]}

    def _section(self, name: str) -> Any:
        return json.loads(json.dumps(self._given.get(name), default=str))

    def _owner(self, relative: str) -> str | None:
        return next(
            (s for s, record in self.records().items() if relative in record["files"]), None
        )

    def _note(self, key: str) -> None:
        if key not in self.sources["inputs"]:
            self.sources["inputs"][key] = self._fingerprint(key)

    def _fingerprint(self, key: str) -> Record | None:
        """An input's file, hash and reading settings; None if there is none that can be read."""
        kind, _, name = key.partition(":")
        if kind == "file":
            found = {"file": name, "sha256": file_hash(self.folder / name)}
        else:
            found = self.inputs.layer_fingerprint(name) if name else self.inputs.fingerprint(key)
        return json.loads(json.dumps(found)) if found["sha256"] else None
