"""What an import gives, and writing it as a project."""

import os
from dataclasses import asdict, dataclass, field
from pathlib import Path

import pandas as pd

from schemas import Notice, Problem
from schemas.problems import refuse

NOTICES_FILE = "import_notices.csv"


@dataclass(frozen=True)
class Imported:
    """A project's tables and settings, what was assumed, and what the user has yet to supply.

    ``copies`` are further files, by their names in the project.
    """

    tables: dict[str, pd.DataFrame]
    settings: str
    notices: tuple[Notice, ...]
    to_supply: tuple[str, ...] = ()
    copies: dict[str, bytes] = field(default_factory=dict)


def has_strata(folder: Path) -> bool:
    """Whether the user has put a table or polygons of strata in the folder already."""
    return any(path.stem.lower() == "strata" for path in folder.glob("*.*"))


def write_project(imported: Imported, folder: Path) -> list[str]:
    """Write the project over nothing, and wholly or not at all. Gives the files' names."""
    contents = _contents(imported)
    refuse(
        Problem("This file is already there.", "Choose a new folder.", str(folder / name))
        for name in dict.fromkeys([*contents, *(f"{table}.csv" for table in imported.tables)])
        if os.path.lexists(folder / name)
    )
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    try:
        for name, content in contents.items():
            with (folder / name).open("xb") as file:
                written.append(folder / name)
                file.write(content)
    except BaseException:
        for path in written:
            path.unlink()
        raise
    return list(contents)


def _contents(imported: Imported) -> dict[str, bytes]:
    frames = {
        f"{name}.csv": table
        for name, table in imported.tables.items()
        if len(table) or name not in ("lengths", "specimens")
    }
    columns = ["kind", "topic", "where", "why"]
    frames[NOTICES_FILE] = pd.DataFrame(map(asdict, imported.notices), columns=columns)
    texts = {name: frame.to_csv(index=False, lineterminator="\n") for name, frame in frames.items()}
    texts["pandalus.toml"] = imported.settings
    return {name: text.encode() for name, text in texts.items()} | imported.copies
