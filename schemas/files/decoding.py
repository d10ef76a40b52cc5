"""Finding a text file's encoding."""

import codecs
import re
from pathlib import Path

from schemas.files.grid import refusal
from schemas.findings import Findings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_as_utf8(path: Path, stated: str | None, found: Findings) -> bytes:
    """The file's text as UTF-8, with no byte-order mark and every line ended by a line feed."""
    data = path.read_bytes()
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or stated or _unmarked_encoding(data, found)
    if encoding != "ascii" or stated:
        data = _decoded(data, encoding, found).lstrip("\ufeff").encode(errors="replace")
    if b"\0" in data:
        remedy = "Save it as CSV, as an Excel workbook (.xlsx) or as Parquet."
        raise refusal(found.table, "The file is not text, or is damaged.", remedy)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")


def _decoded(data: bytes, encoding: str, found: Findings) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        row = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        remedy = f"Save it as CSV in UTF-8, or set encoding under [formats.{found.table}]."
        raise refusal(found.table, f"This is not {encoding} text.", remedy, row) from error


def _unmarked_encoding(data: bytes, found: Findings) -> str:
    start = data[:4000]
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return name
    if data.isascii():
        return "ascii"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        return _legacy_encoding(data, error.start, found)
    return "utf-8"


def _legacy_encoding(data: bytes, at: int, found: Findings) -> str:
    """Windows-1252, unless other lines are in UTF-8 or whole words are in another script."""
    setting = f"encoding under [formats.{found.table}]"
    if re.search(b"\xc3[\x80-\xbf]|\xc2\xb0", data):
        message = "The file mixes UTF-8 with another encoding."
        row = data.count(b"\n", 0, at) + 1
        raise refusal(found.table, message, f"Retype this row's letters, or set {setting}.", row)
    if run := re.search(b"[\x81-\xff]{4}", data):
        message = "The letters here are in neither UTF-8 nor Windows-1252."
        row = data.count(b"\n", 0, run.start()) + 1
        raise refusal(found.table, message, f"Save it in UTF-8, or set {setting}.", row)
    before = re.split(b'[\r\n,;\t"]', data[max(at - 20, 0) : at])[-1]
    after = re.split(b'[\r\n,;\t"]', data[at : at + 20])[0]
    word = (before + after).decode("cp1252", "replace")
    why = f"The file is read as Windows-1252. If {word!r} is misspelt, set {setting}."
    found.notice("assumed", "Text encoding", why)
    return "cp1252"
