"""Zip archives. Their files are unpacked into memory, never under the names that they carry."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from schemas import limits
from schemas.files import first_bytes
from schemas.files.grid import refusal

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


def member_names(path: Path, source: str) -> list[str]:
    """The archive's files in order of name, less folders and the hidden files that systems add."""
    with _opened(path, source) as archive:
        names = [member.filename for member in archive.infolist() if not member.is_dir()]
    if len(set(names)) < len(names):
        raise refusal(source, "Two files in the zip have one name.", "Pack it again.")
    return sorted(n for n in names if not PurePosixPath(n).name.startswith((".", "~$")))


def read_member(path: Path, name: str, source: str) -> bytes:
    """One file of the archive. ``source`` is what a refusal names."""
    with _opened(path, source) as archive, archive.open(name) as member:
        # Asking for a stated size keeps a member that understates it from filling the memory.
        return member.read(archive.getinfo(name).file_size + 1)


def member_size(path: Path, name: str, source: str) -> int:
    """The bytes in one file of the archive, once unpacked."""
    with _opened(path, source) as archive:
        return archive.getinfo(name).file_size


@contextmanager
def _opened(path: Path, source: str) -> Iterator[zipfile.ZipFile]:
    first_bytes(path, source)
    try:
        with zipfile.ZipFile(path) as archive:
            if fits := sum(one.file_size for one in archive.infolist()) <= limits.MAX_FILE_BYTES:
                yield archive
    except _DAMAGE as error:
        message = "The zip is damaged or cut short, or has a password."
        raise refusal(source, message, "Fetch it again, or unpack it yourself.") from error
    if not fits:
        message = f"The zip unpacks to more than the limit of {limits.MAX_FILE_BYTES:,} bytes."
        raise refusal(source, message, "Export fewer years, species or columns.")
