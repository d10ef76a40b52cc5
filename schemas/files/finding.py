"""Which files make a table: one, a list, a pattern, or those in a zip."""

import glob
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from schemas import limits
from schemas.files import TABLE_SUFFIXES, archive
from schemas.files.grid import refusal
from schemas.tables import CONTRACTS

_IN_ZIP = re.compile(r"(.*?\.zip)(?:/(.+))?", re.IGNORECASE)
_SINGULAR = {"hauls": "haul", "catches": "catch", "lengths": "length", "specimens": "specimen"}


@dataclass(frozen=True)
class Source:
    """A file as messages name it, where it is, and its name within a zip if it is in one."""

    name: str
    path: Path
    member: str | None = None

    @contextmanager
    def unpacked(self, table: str) -> Iterator[Path]:
        """A path at which the file can be read."""
        if self.member is None:
            yield self.path
            return
        with TemporaryDirectory() as scratch:
            path = Path(scratch, "table")
            path.write_bytes(archive.read_member(self.path, self.member, table))
            yield path


def files_of(folder: Path, written: tuple[str, ...]) -> list[str]:
    """The files that these names and patterns stand for, each once. Zips are not opened."""
    return list(dict.fromkeys(file for file, _ in _expanded(folder, written)))


def sources_of(folder: Path, written: tuple[str, ...], table: str) -> list[Source]:
    """The same files, with each zip replaced by those of its files that hold the table."""
    sources: dict[tuple[Path, str | None], Source] = {}
    for file, inner in _expanded(folder, written):
        path = folder / file
        if not file.lower().endswith(".zip") or not path.is_file():
            sources.setdefault((path.resolve(), None), Source(file, path))
            continue
        for member in _members(path, inner, table):
            sources.setdefault((path.resolve(), member), Source(f"{file}/{member}", path, member))
    if len(sources) > 1 and sum(map(_size, sources.values())) > limits.MAX_FILE_BYTES:
        message = f"Together the files pass the limit of {limits.MAX_FILE_BYTES:,} bytes."
        raise refusal(table, message, "Name fewer years.")
    return list(sources.values())


def after_name(file: str, table: str) -> str | None:
    """What follows a table's name in a file's name; None if it does not begin so.

    >>> after_name("Catch_2024.csv", "catches"), after_name("species.csv", "specimens")
    ('2024', None)
    """
    stem = PurePosixPath(file).stem.lower()
    if stem in CONTRACTS and stem != table:
        return None
    match = re.fullmatch(rf"(?:{table}|{_SINGULAR.get(table, table)})(?![a-z])[\W_]*(.*)", stem)
    return match[1] if match else None


def _expanded(folder: Path, written: tuple[str, ...]) -> Iterator[tuple[str, str | None]]:
    """Each file, with the name or pattern that is asked for within it if it is a zip."""
    for text in written:
        outer, inner = text, None
        if (zipped := _IN_ZIP.fullmatch(text)) and not (folder / zipped[1]).is_dir():
            outer, inner = zipped.groups()
        matches = []
        if not (folder / outer).exists():
            # Unlike Path.glob, this takes an absolute pattern too.
            found = map(Path, glob.glob(outer, root_dir=folder))  # noqa: PTH207
            files = (one for one in found if (folder / one).is_file())
            matches = sorted(one.as_posix() for one in files if not one.name.startswith("~$"))
        yield from ((file, inner) for file in matches or [outer])


def _members(path: Path, wanted: str | None, table: str) -> list[str]:
    names = archive.member_names(path, table)
    if wanted is not None:
        chosen = [wanted] if wanted in names else [n for n in names if fnmatchcase(n, wanted)]
    else:
        tables = [name for name in names if name.lower().endswith(TABLE_SUFFIXES)] or names
        chosen = [name for name in tables if after_name(name, table) is not None]
        named = any(after_name(n, other) is not None for n in tables for other in CONTRACTS)
        chosen = chosen or (tables if len(tables) == 1 or not named else [])
    if not chosen:
        remedy = (
            f'Set {table} = "{path.name}/NAME" under [files]. It holds: {", ".join(names[:20])}.'
        )
        raise refusal(table, f"The zip has no file for {wanted or table}.", remedy)
    return chosen


def _size(source: Source) -> int:
    if source.member is not None:
        return archive.member_size(source.path, source.member, source.name)
    return source.path.stat().st_size if source.path.is_file() else 0
