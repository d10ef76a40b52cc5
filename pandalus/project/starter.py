"""New projects: the commented starter, and copies of the examples."""

import os
import shutil
from pathlib import Path

from schemas import InputError, Problem
from schemas.problems import refuse
from schemas.settings import suggestion

_HERE = Path(__file__).parent


def examples() -> dict[str, Path]:
    """The examples' folders: inside the installed package, or in a checkout's ``data/raw``."""
    packaged = _HERE.parent / "example_projects"
    root = packaged if packaged.is_dir() else _HERE.parents[1] / "data" / "raw"
    return {path.name: path for path in sorted(root.iterdir()) if path.is_dir()}


def create_project(folder: Path, example: str | None = None) -> list[str]:
    """Copy the starter or an example into a folder, over nothing. Gives the files' names."""
    if example is not None and example not in examples():
        remedy = f"{suggestion(example, examples())} The examples: {', '.join(examples())}."
        raise InputError([Problem("There is no such example.", remedy, "--example", value=example)])
    source = _HERE / "starter_project" if example is None else examples()[example]
    names = sorted(path.name for path in source.iterdir() if path.is_file())
    refuse(
        Problem("This file is already there.", "Choose a new folder.", str(folder / name))
        for name in names
        if os.path.lexists(folder / name)
    )
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        shutil.copyfile(source / name, folder / name)
    return names
