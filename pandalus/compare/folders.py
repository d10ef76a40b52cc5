"""An output folder, opened for reading only."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from pandalus.project import store
from pandalus.project.transaction import JOURNAL
from schemas import InputError, Problem


@dataclass(frozen=True)
class Folder:
    """The steps recorded in a folder's ``run.json``, but for the report, and their tables."""

    path: Path
    steps: dict[str, store.Record]

    @classmethod
    def open(cls, path: Path) -> "Folder":
        """Open an output folder, or a project that has its results in ``derived``."""
        found = [each for each in (path, path / "derived") if (each / store.MANIFEST).is_file()]
        if not found:
            remedy = f"Name a folder that a step has written to: it holds {store.MANIFEST}."
            raise InputError([Problem("There are no results here.", remedy, str(path))])
        if (found[0] / JOURNAL).exists():
            message = "A step is writing here, or was interrupted while it did."
            raise InputError([Problem(message, "Let it end, or run it again.", str(found[0]))])
        steps = store.read_manifest(found[0])["steps"]
        return cls(found[0], {name: each for name, each in steps.items() if name != "report"})

    @property
    def tables(self) -> dict[str, dict[str, str]]:
        """The column types of each recorded table that is still there."""
        recorded = {name: x for step in self.steps.values() for name, x in step["tables"].items()}
        return {name: x for name, x in recorded.items() if (self.path / f"{name}.csv").is_file()}

    @property
    def simulated(self) -> bool:
        """Whether the results are of a project with simulated data."""
        path = self.path / store.NOTICES
        return path.is_file() and b",assumed,Simulated data," in path.read_bytes()

    def table(self, name: str) -> pd.DataFrame:
        """A table, as it is now."""
        path = self.path / f"{name}.csv"
        try:
            return store.read_table(path, self.tables[name])
        except ValueError:
            message = "This table can no longer be read as it was written."
            raise InputError([Problem(message, "Run its step again.", str(path))]) from None

    def edited(self) -> list[str]:
        """The tables that have been changed or removed since their step wrote them."""
        return [
            f"{name}.csv"
            for step in self.steps.values()
            for name in step["tables"]
            if store.file_hash(self.path / f"{name}.csv") != step["files"].get(f"{name}.csv")
        ]
