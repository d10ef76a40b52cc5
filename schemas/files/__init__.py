"""The one reader: a file of any supported form becomes a grid of cells under its headers."""

import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from schemas import limits
from schemas.files.delimited import read_delimited
from schemas.files.grid import Grid, Request, refusal, tidy
from schemas.files.old_workbook import read_old_workbook
from schemas.files.opendocument import read_opendocument
from schemas.files.parquet import read_parquet
from schemas.files.workbook import read_workbook

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".parquet", ".xls", ".ods")


def read_grid(request: Request) -> Grid:
    """Read a file by what it holds, whatever its name ends in."""
    try:
        start = first_bytes(request.path, request.found.table)
        return tidy(_reader(start, request.path)(request), request)
    except OSError as error:
        message = f"The file cannot be read ({error.strerror or error})."
        remedy = "Close it in other programs, and check that you may read it."
        raise refusal(request.found.table, message, remedy) from error


def _reader(start: bytes, path: Path) -> Callable[[Request], Grid]:
    if start.startswith(b"PK\x03\x04"):
        with (
            suppress(zipfile.BadZipFile, ValueError, NotImplementedError),
            zipfile.ZipFile(path) as book,
        ):
            if "content.xml" in book.namelist():
                return read_opendocument
        return read_workbook
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        return read_old_workbook
    return read_parquet if start.startswith(b"PAR1") else read_delimited


def first_bytes(path: Path, source: str) -> bytes:
    """The start of a file that exists and is within the size limit."""
    if not path.is_file():
        remedy = "Put it in the project's folder, or give its path under [files]."
        raise refusal(source, "There is no such file.", remedy)
    if path.stat().st_size > limits.MAX_FILE_BYTES:
        message = f"The file is larger than the limit of {limits.MAX_FILE_BYTES:,} bytes."
        raise refusal(source, message, "Export fewer years, species or columns.")
    with path.open("rb") as file:
        return file.read(8)
