"""Two output folders, table against table."""

from dataclasses import dataclass
from pathlib import Path

from pandalus.compare.causes import causes
from pandalus.compare.folders import Folder
from pandalus.compare.tables import Changes, compare_tables
from schemas import Problem
from schemas.problems import collecting, refuse

# The tables that a working group quotes. They come first, and get more lines.
PUBLISHED = (
    "indices",
    "biomass",
    "distribution",
    "age2",
    "weight_length",
    "cpue",
    "parameters",
    "trajectory",
    "risk",
    "tac",
)


@dataclass(frozen=True)
class Comparison:
    """What differs in the making, and in each table that both folders have."""

    old: Folder
    new: Folder
    causes: list[str]
    tables: dict[str, Changes]

    def only_in(self, folder: Folder) -> list[str]:
        """The tables that the other folder lacks."""
        return [name for name in folder.tables if name not in self.tables]


def compare_folders(old_path: Path, new_path: Path, *, tolerance: float = 1e-9) -> Comparison:
    """Compare two output folders. Nothing is written to either."""
    folders, problems = [], list[Problem]()
    for path in (old_path, new_path):
        with collecting(problems):
            folders.append(Folder.open(path))
    refuse(problems)
    old, new = folders
    shared = old.tables.keys() & new.tables.keys()
    names = [name for name in PUBLISHED if name in shared] + sorted(shared - set(PUBLISHED))
    tables = {
        name: compare_tables(old.table(name), new.table(name), tolerance=tolerance)
        for name in names
    }
    return Comparison(old, new, causes(old, new), tables)
