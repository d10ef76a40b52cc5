"""An institute's Word template, opened and emptied, or refused."""

import io
import zipfile
import zlib
from copy import deepcopy
from pathlib import Path
from typing import Any, NoReturn

import docx
from docx.opc.exceptions import OpcError
from docx.oxml.ns import qn
from docx.shared import Mm

from pandalus.report.writers.word_leftovers import remove_leftovers
from schemas import InputError, Problem

SMALLEST_MM = 100
_TYPES = "[Content_Types].xml"
_SAVE_AS = "Open it in Word, and save it as .docx or .dotx, with no password and no macros."
_UNREADABLE = (zipfile.BadZipFile, zlib.error, OpcError, KeyError, ValueError, SyntaxError)


def open_template(path: Path) -> Any:
    """The template's styles and its last section's page, headers and footers, with no text."""
    if not path.is_file():
        _refuse(path, "There is no such file.", "Give its path from the project's folder.")
    try:
        word = docx.Document(_as_document(path))
        body, _ = word.element.body, word.styles
    except OSError as error:
        _refuse(path, f"The file cannot be read: {error.strerror}.", "Close it, or use a copy.")
    except (*_UNREADABLE, RuntimeError):
        _refuse(path, "This is not a Word document or template that can be read.", _SAVE_AS)
    if getattr(body, "sectPr", None) is None:
        _refuse(path, "The template sets no page, or is in the Strict Open XML format.", _SAVE_AS)
    _check_page(path, word.sections[-1])
    _inherit_headers(word)
    body.clear_content()
    remove_leftovers(word)
    return word


def _as_document(path: Path) -> io.BytesIO:
    """The file, marked as a document. A ``.dotx`` differs in nothing else."""
    copy = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(copy, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name == _TYPES:
                content = content.replace(b"ml.template.main+xml", b"ml.document.main+xml")
            target.writestr(name, content)
    return copy


def _check_page(path: Path, page: Any) -> None:
    across = (page.page_width, page.left_margin, page.right_margin)
    down = (page.page_height, page.top_margin, page.bottom_margin)
    if None in (*across, *down):
        _refuse(path, "The template sets no page size or no margins.", _SAVE_AS)
    width, height = (size - abs(one) - abs(other) for size, one, other in (across, down))
    if min(width, height) < Mm(SMALLEST_MM):
        message = f"The page leaves only {width / Mm(1):.0f} by {height / Mm(1):.0f} mm for text."
        _refuse(path, message, f"Tables and figures need {SMALLEST_MM} mm each way.")
    if any(int(count) > 1 for count in page._sectPr.xpath("w:cols/@w:num")):
        _refuse(path, "The page has several columns.", "Tables and figures need a single one.")


def _inherit_headers(word: Any) -> None:
    """Give the last section the headers and footers that it shares with earlier ones."""
    *earlier, last = (section._sectPr for section in word.sections)
    references = "w:headerReference | w:footerReference"
    for section in reversed(earlier):
        own = {(each.tag, each.get(qn("w:type"))) for each in last.xpath(references)}
        for each in section.xpath(references):
            if (each.tag, each.get(qn("w:type"))) not in own:
                last.insert(0, deepcopy(each))


def _refuse(path: Path, message: str, remedy: str) -> NoReturn:
    problem = Problem(message, remedy, "settings", column="report.template", value=path.name)
    raise InputError([problem]) from None
