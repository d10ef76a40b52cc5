"""The stored results that still follow from the project's inputs: all that a report may use."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from pandalus.project import store
from pandalus.project.folder import Project
from pandalus.project.outcome import CHAIN
from schemas import Check
from schemas.notices import RELATIVE

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class Results:
    """The derived tables of the current ``steps``; ``stale`` says why others are left out."""

    def __init__(self, project: Project, steps: Sequence[str] = CHAIN) -> None:
        self._project, self.about = project, project.about
        self._records = project.records()
        stored = [step for step in steps if step in self._records and self._has_tables(step)]
        self.stale = {step: why for step in stored if (why := project.why_stale(step))}
        self.steps = tuple(step for step in stored if step not in self.stale)
        current = [self._records[step] for step in self.steps]
        self._types = {name: types for r in current for name, types in r["tables"].items()}
        self._files = {name: digest for r in current for name, digest in r["files"].items()}
        self._tables: dict[str, pd.DataFrame] = {}
        project.sources["upstream"].update(self._files)

    def __getstate__(self) -> dict[str, Any]:
        """Another process reads the tables that it needs for itself."""
        return vars(self) | {"_tables": {}}

    def has(self, name: str) -> bool:
        """Whether a current step stored this table."""
        return name in self._types

    def table(self, name: str) -> pd.DataFrame:
        """A derived table, as it was stored."""
        if name not in self._tables:
            self._tables[name] = store.read_table(self.file(f"{name}.csv"), self._types[name])
        return self._tables[name].copy(deep=False)

    def file(self, relative: str) -> Path:
        """The path of a current step's file."""
        if relative not in self._files:
            raise KeyError(relative)
        return self._project.out / relative

    def record(self, step: str) -> store.Record:
        """The step's entry in ``run.json``."""
        return self._records[step]

    def settings(self, step: str) -> dict[str, Any]:
        """The sections that a step used, with their defaults filled in."""
        return self._records[step]["settings"]

    def checks(self, step: str) -> list[Check]:
        """The checks that a step's fits passed or failed."""
        return [Check(**check) for check in self._records[step]["checks"]]

    @cached_property
    def notices(self) -> pd.DataFrame:
        """The notices of the current steps."""
        text = dict.fromkeys(store.NOTICE_COLUMNS, "text")
        parts = [store.read_table(self.file(f"notices/{step}.csv"), text) for step in self.steps]
        joined = pd.concat(parts or [pd.DataFrame(columns=store.NOTICE_COLUMNS)])
        return joined.fillna("").reset_index(drop=True)

    @property
    def caveats(self) -> list[str]:
        """What a reader must be told before any number."""
        found = self.notices[self.notices["topic"] == RELATIVE]
        return [f"{row.topic} ({row.where}). {row.why}" for row in found.itertuples()]

    def species_name(self, code: str) -> str:
        """The name that the settings give a species, or else its code."""
        return self.about.species_names.get(code, code)

    def has_layer(self, name: str) -> bool:
        """Whether the project has these polygons, for a map."""
        return self._project.has_layer(name)

    def layer(self, name: str) -> "GeoDataFrame":
        """The project's polygons, for a map."""
        return self._project.layer(name)

    def _has_tables(self, step: str) -> bool:
        """False once the user has cleared a step's results away."""
        names = self._records[step]["tables"]
        return any((self._project.out / f"{name}.csv").exists() for name in names)
