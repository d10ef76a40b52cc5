"""What a program can depend on, read from the installed code: names, settings and flags."""

import dataclasses
import inspect
from importlib import import_module

import typer
from pydantic import BaseModel

from pandalus.cli import app

PACKAGES = (
    *("schemas", "survey", "survey.sizes", "survey.planning", "assessment.cpue"),
    *("assessment.production", "assessment.tac", "assessment.economics"),
)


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


def settings(sections):
    """Every setting's dotted name. ``sections`` gives the class of each."""
    return sorted({name for section, model in sections.items() for name in _fields(section, model)})


def flags(command=None, words=""):
    """Every command, alone and with each of its flags."""
    command = command or typer.main.get_command(app)
    found = [words, *(f"{words} {flag}" for one in command.params for flag in one.opts)]
    for name, inner in getattr(command, "commands", {}).items():
        found += flags(inner, f"{words} {name}".strip())
    return found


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
