"""What a program can depend on, read from the code: names, settings, flags and columns.

At a release, ``python -m tests.released`` records it all for ``test_released.py``.
"""

import dataclasses
import inspect
import json
import re
import shutil
import tempfile
from importlib import import_module
from pathlib import Path

import typer
from pydantic import BaseModel
from typer.testing import CliRunner

from pandalus import __version__
from pandalus.cli import app
from pandalus.project.settings import SECTIONS, section_class
from schemas import InputSettings
from schemas.tables import CONTRACTS
from tools.reference import METHODS, PACKAGES

TESTS = Path(__file__).parent
STEPS = {
    "west-greenland": ["survey", "cpue", "plan --year 2013 --stations 200"],
    "west-greenland-2006": ["assess"],
    "west-greenland-tac-2003": ["tac"],
    "davis-strait-1993": ["economics"],
    "barents-2010": ["assess"],
}


def arguments():
    """Each public callable, and each public method, with its arguments in order."""
    found = {}
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            thing, path = getattr(package, name, None), f"{package.__name__}.{name}"
            if inspect.isfunction(thing) or dataclasses.is_dataclass(thing):
                found[path] = _arguments(thing)
            if inspect.isclass(thing):
                found.setdefault(path, [])
                for member, function in vars(thing).items():
                    public = member[0] != "_" or (member == "__init__" and not found[path])
                    if public and inspect.isfunction(function):
                        found[f"{path}.{member}"] = _arguments(function)
    return found


def settings():
    """Every setting's dotted name."""
    sections = {"": InputSettings} | {name: section_class(name) for name in SECTIONS}
    return sorted({name for section, model in sections.items() for name in _fields(section, model)})


def flags(command=None, words=""):
    """Every command, alone and with each of its flags."""
    command = command or typer.main.get_command(app)
    found = [words, *(f"{words} {flag}" for one in command.params for flag in one.opts)]
    for name, inner in getattr(command, "commands", {}).items():
        found += flags(inner, f"{words} {name}".strip())
    return found


def input_columns():
    """The columns of each input table."""
    return {name: [column.name for column in table.columns] for name, table in CONTRACTS.items()}


def output_columns(example, work):
    """The columns of each table that a brief run of the example writes, in the folder ``work``."""
    folder = shutil.copytree(TESTS.parent / "data" / "raw" / example, work / example)
    text = (folder / "pandalus.toml").read_text("utf-8")
    text = re.sub(r"(?m)^(draws|replicates) = \d+", r"\1 = 50", text)
    text += "\n[assess.advice]\n" * (example == "barents-2010")
    (folder / "pandalus.toml").write_text(text, "utf-8")
    for step in STEPS[example]:
        done = CliRunner().invoke(app, [*step.split(), str(folder)], catch_exceptions=False)
        assert done.exit_code in (0, 3), done.output
    steps = json.loads((folder / "derived" / "run.json").read_text("utf-8"))["steps"]
    return {name: list(kinds) for step in steps.values() for name, kinds in step["tables"].items()}


def record():
    """Write this version's record, with one line for each name."""
    path = TESTS / f"release_{__version__.rpartition('.')[0]}.json"
    if path.exists():
        raise SystemExit(f"{path.name} exists, and a release's record is never written again.")
    with tempfile.TemporaryDirectory() as work:
        offered = {
            "arguments": {
                name: [one for one in found if not one.lstrip("*").startswith("_")]
                for name, found in arguments().items()
                if _promised(name)
            },
            "settings": settings(),
            "flags": flags(),
            "input_columns": input_columns(),
            "output_columns": {example: output_columns(example, Path(work)) for example in STEPS},
        }
    text = json.dumps(offered, indent=1)
    lists = r'(?m)^( {2,}"[^"]+": )(\[[^\]]*\])'
    path.write_text(
        re.sub(lists, lambda m: m[1] + json.dumps(json.loads(m[2])), text) + "\n", "utf-8"
    )


def _promised(path):
    """Of methods, only those that the manual lists."""
    home, _, name = path.rpartition(".")
    return home in PACKAGES or name in METHODS.get(home.rpartition(".")[2], ())


def _arguments(thing):
    """Those that must be named are marked with a star."""
    every = inspect.signature(thing).parameters.values()
    return ["*" * (one.kind is one.KEYWORD_ONLY) + one.name for one in every]


def _fields(prefix, annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            path = f"{prefix}.{field.alias or name}".lstrip(".")
            yield path
            yield from _fields(path, field.annotation)
    for part in getattr(annotation, "__args__", ()):
        yield from _fields(prefix, part)


if __name__ == "__main__":
    record()
