"""The files that an import is given, with zips unpacked."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from schemas.files import first_bytes
from schemas.files.archive import member_names, read_member
from schemas.files.grid import refusal


@dataclass(frozen=True)
class Source:
    """A file to read, and its name in messages. A zip may hold files that are not data."""

    name: str
    path: Path
    from_zip: bool = False


@contextmanager
def unpacked(paths: Sequence[Path]) -> Iterator[list[Source]]:
    """The files, with each zip's members in its place for as long as the block lasts."""
    with TemporaryDirectory() as scratch:
        sources: list[Source] = []
        for number, path in enumerate(paths):
            if not path.is_file():
                raise refusal(str(path), "There is no such file.", "Check its name and folder.")
            is_ambiguous = sum(other.name == path.name for other in paths) > 1
            name = str(path) if is_ambiguous else path.name
            if first_bytes(path, name).startswith(b"PK"):
                sources += _members(path, name, Path(scratch) / str(number))
            else:
                sources.append(Source(name, path))
        yield sources


def _members(path: Path, name: str, folder: Path) -> list[Source]:
    folder.mkdir()
    sources = []
    for number, member in enumerate(member_names(path, name)):
        (folder / str(number)).write_bytes(read_member(path, member, name))
        sources.append(Source(f"{name}/{member}", folder / str(number), from_zip=True))
    return sources
