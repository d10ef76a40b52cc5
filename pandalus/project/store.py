"""The output folder: ``run.json``, and the files that each step wrote.

``run.json`` lists every file with its hash. A file that is not listed, or that has been edited
since, is the user's: it is never deleted, and is renamed if a step needs its name.
"""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, fields
from itertools import count
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import pandas as pd

from pandalus.project.csv_text import as_csv
from pandalus.project.outcome import Outcome
from pandalus.project.transaction import Transaction, finish_interrupted
from pandalus.version import __version__
from schemas import Check, InputError, Notice, Problem

FORMAT_VERSION = 1
MANIFEST = "run.json"
NOTICES = "notices.csv"
NOTICE_COLUMNS = ["step", *(field.name for field in fields(Notice))]

Record = dict[str, Any]


def file_hash(path: Path) -> str | None:
    """A file's SHA-256, or None if there is no such file."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_manifest(out: Path) -> Record:
    """The folder's ``run.json``; one without steps if nothing has been written there."""
    finish_interrupted(out)
    return _manifest(out)


def is_whole(out: Path) -> bool:
    """Whether the files that belong to no single step are as they were written."""
    return all(file_hash(out / name) == then for name, then in read_manifest(out)["files"].items())


def read_table(path: Path, types: Mapping[str, str]) -> pd.DataFrame:
    """A stored table, with text as text (``007``, ``NA``) and numbers to the last digit."""
    if not types:
        return pd.DataFrame()
    return pd.read_csv(
        path,
        dtype={name: _DTYPES[kind] for name, kind in types.items() if kind in _DTYPES},
        keep_default_na=False,
        na_values=[""],
        skip_blank_lines=False,
    )


def recall(out: Path, step: str, record: Record) -> Outcome:
    """What a stored step had to say: its headline, checks and notices, without its tables."""
    rows = read_table(out / f"notices/{step}.csv", dict.fromkeys(NOTICE_COLUMNS, "text"))
    return Outcome(
        notices=[Notice(*row) for row in rows.drop(columns="step").fillna("").to_numpy()],
        checks=[Check(**check) for check in record["checks"]],
        headline=record["headline"],
        seed=record["seed"],
    )


def save(out: Path, step: str, outcome: Outcome, sources: Record, raw: set[Path]) -> dict[str, str]:
    """Replace a step's results, all or nothing. Gives the new names of the user's files.

    ``sources`` says what the step read; ``raw`` are the input files, which are never written.
    """
    notices = pd.DataFrame(
        [(step, *vars(n).values()) for n in outcome.notices], None, NOTICE_COLUMNS
    )
    files = {f"{name}.csv": as_csv(table) for name, table in outcome.tables.items()}
    files |= {**outcome.files, f"notices/{step}.csv": as_csv(notices)}
    _check_names(out, [*files, NOTICES, MANIFEST], raw)
    with Transaction(out) as change:
        before = _manifest(out)
        ours = _written(before)
        steps = {name: _without(record, files) for name, record in before["steps"].items()}
        steps[step] = _record(outcome, sources, files)
        files[NOTICES] = _all_notices(out, steps, files)
        after = _summary(steps, content_hash(files[NOTICES]))
        kept = {}
        for name, content in files.items():
            if (there := file_hash(out / name)) == content_hash(content):
                continue
            if there not in (None, ours.get(name)):
                kept[name] = _free_name(out, name)
                change.rename(name, kept[name])
            change.write(name, content)
        for name in ours.keys() - _written(after).keys():
            if file_hash(out / name) == ours[name] and (out / name).resolve() not in raw:
                change.delete(name)
        change.write(MANIFEST, json.dumps(after, indent=1, ensure_ascii=False).encode() + b"\n")
    return kept


_DTYPES = {"text": "str", "number": "float64"}


def _manifest(out: Path) -> Record:
    path = out / MANIFEST
    if not path.exists():
        return {"steps": {}, "files": {}}
    try:
        manifest = json.loads(path.read_bytes())
        if (version := manifest["format_version"]) > FORMAT_VERSION:
            message = f"These results are in a newer format ({version})."
            remedy = "Upgrade Pandalus, or use another output folder."
            raise InputError([Problem(message, remedy, str(path))])
        if all(map(_is_inside, _written(manifest))):
            return manifest
    except (KeyError, TypeError, AttributeError, json.JSONDecodeError, UnicodeDecodeError):
        pass
    message = "This file is damaged, or was not written by Pandalus."
    raise InputError([Problem(message, "Move it away, or use another output folder.", str(path))])


def _written(manifest: Record) -> dict[str, str]:
    owners = [manifest, *manifest["steps"].values()]
    return {name: digest for owner in owners for name, digest in owner["files"].items()}


def _without(record: Record, names: Mapping[str, bytes]) -> Record:
    """A step's record, less the files that a later step takes over."""
    if record["files"].keys().isdisjoint(names):
        return record
    return record | {
        "basis": None,  # the step is no longer whole, so it must not be skipped
        "files": {name: digest for name, digest in record["files"].items() if name not in names},
        "tables": {name: t for name, t in record["tables"].items() if f"{name}.csv" not in names},
    }


def _record(outcome: Outcome, sources: Record, files: Mapping[str, bytes]) -> Record:
    return {
        "program_version": __version__,
        "seed": None if outcome.seed is None else int(outcome.seed),
        **sources,
        "checks": [asdict(check) | {"passed": bool(check.passed)} for check in outcome.checks],
        "headline": list(outcome.headline),
        "memo": outcome.memo,
        "tables": {
            name: {str(column): _kind(values) for column, values in table.items()}
            for name, table in outcome.tables.items()
        },
        "files": {name: content_hash(content) for name, content in sorted(files.items())},
    }


def _summary(steps: dict[str, Record], notices_hash: str) -> Record:
    """The manifest. Its first entries gather what the steps' own records hold."""

    def gathered(key: str) -> Record:
        return {name: x for record in steps.values() for name, x in record[key].items() if x}

    return {
        "format_version": FORMAT_VERSION,
        "program_version": __version__,
        "seed": {name: r["seed"] for name, r in steps.items() if r["seed"] is not None},
        "inputs": gathered("inputs"),
        "settings": gathered("settings"),
        "files": {NOTICES: notices_hash},
        "steps": steps,
    }


def _all_notices(out: Path, steps: dict[str, Record], new: Mapping[str, bytes]) -> bytes:
    joined = as_csv(pd.DataFrame(columns=NOTICE_COLUMNS))
    for step, record in steps.items():
        name = f"notices/{step}.csv"
        if name in new or file_hash(out / name) == record["files"].get(name, ""):
            joined += (new.get(name) or (out / name).read_bytes()).partition(b"\n")[2]
    return joined


def _kind(values: pd.Series) -> str:
    inferred = pd.api.types.infer_dtype(values)
    kinds = {"floating": "number", "mixed-integer-float": "number", "boolean": "flag"}
    return inferred if inferred in ("integer", "empty") else kinds.get(inferred, "text")


def content_hash(content: bytes) -> str:
    """The SHA-256 of a file's content."""
    return hashlib.sha256(content).hexdigest()


def _is_inside(name: str) -> bool:
    windows = PureWindowsPath(name)
    return bool(windows.parts) and not windows.anchor and ".." not in windows.parts


def _check_names(out: Path, names: list[str], raw: set[Path]) -> None:
    for name in names:
        if not _is_inside(name):
            message = "A result would be written outside the output folder."
        elif (out / name).resolve() in raw:
            message = "A result would be written over an input file."
        elif (out / name).is_dir():
            message = "A folder has the name that a result needs."
        else:
            continue
        raise InputError([Problem(message, "Choose another folder with --out.", str(out / name))])


def _free_name(out: Path, name: str) -> str:
    path = PurePosixPath(name)
    names = (str(path.with_stem(f"{path.stem}.kept-{number}")) for number in count(1))
    return next(free for free in names if not (out / free).exists())
