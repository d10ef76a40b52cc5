"""Why results may differ: the inputs, settings, seeds and versions in two ``run.json`` files."""

import json
from collections.abc import Iterator
from typing import Any

from pandalus.compare.folders import Folder
from pandalus.project.store import Record

UNSET = "not set"


def causes(old: Folder, new: Folder) -> list[str]:
    """Each difference in what the results were made from, once."""
    found: list[str] = []
    for step in {**old.steps, **new.steps}:
        if step in old.steps and step in new.steps:
            found += _step_causes(step, old.steps[step], new.steps[step])
            found += _check_changes(step, old.steps[step], new.steps[step])
        else:
            found.append(f"step {step}: only in the {'old' if step in old.steps else 'new'} folder")
    for side, folder in (("old", old), ("new", new)):
        found += [f"{side} {name}: edited or removed since its step" for name in folder.edited()]
    return list(dict.fromkeys(found))


def _step_causes(step: str, old: Record, new: Record) -> Iterator[str]:
    for name in {**old["inputs"], **new["inputs"]}:
        yield from _input_causes(name, old["inputs"].get(name), new["inputs"].get(name))
    for name, before, after in differences(old["settings"], new["settings"]):
        yield f"setting {name}: {before} -> {after}"
    if old["seed"] != new["seed"]:
        yield f"seed of {step}: {_shown(old['seed'])} -> {_shown(new['seed'])}"
    if old["program_version"] != new["program_version"]:
        yield f"program version: {old['program_version']} -> {new['program_version']}"
    for name, then in (old["upstream"] | old.get("stored", {})).items():
        if (new["upstream"] | new.get("stored", {})).get(name, then) != then:
            yield f"step {step}: used a different {name}"


def _check_changes(step: str, old: Record, new: Record) -> Iterator[str]:
    before, after = ({c["name"] for c in r["checks"] if not c["passed"]} for r in (old, new))
    yield from (f"check of {step}, {name}: now FAILED" for name in sorted(after - before))
    yield from (f"check of {step}, {name}: no longer failed" for name in sorted(before - after))


def _input_causes(name: str, old: Record | None, new: Record | None) -> Iterator[str]:
    if old is None or new is None:
        if present := old or new:
            yield f"input {present['file']}: {'no longer used' if old else 'new'}"
        return
    label = new["file"] + ("" if old["file"] == new["file"] else f" (was {old['file']})")
    if old["sha256"] != new["sha256"]:
        yield f"input {label}: contents differ"
    elif old["file"] != new["file"]:
        yield f"input {label}: renamed"
    for setting, before, after in differences(old.get("settings"), new.get("settings")):
        yield f"reading of {name}, {setting}: {before} -> {after}"


def differences(old: Any, new: Any, name: str = "") -> Iterator[tuple[str, str, str]]:
    """The leaves at which two sets of settings differ. Entries of a list count from 1.

    >>> list(differences({"gear": [{"bridle_m": 54}]}, {"gear": [{"bridle_m": 60}], "seed": 2}))
    [('gear[1].bridle_m', '54', '60'), ('seed', 'not set', '2')]
    """
    if old == new:
        return
    if all(side is None or isinstance(side, dict) for side in (old, new)) and (old or new):
        old, new = old or {}, new or {}
        for key in {**old, **new}:
            yield from differences(old.get(key), new.get(key), f"{name}.{key}".lstrip("."))
    elif _are_entries(old) and _are_entries(new):
        for position in range(max(len(old), len(new))):
            pair = (side[position] if position < len(side) else None for side in (old, new))
            yield from differences(next(pair), next(pair), f"{name}[{position + 1}]")
    else:
        yield name, _shown(old), _shown(new)


def _are_entries(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(entry, dict) for entry in value)


def _shown(value: Any) -> str:
    return UNSET if value is None else json.dumps(value, ensure_ascii=False)
