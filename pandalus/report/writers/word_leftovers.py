"""What an emptied template still holds of the document that it was."""

import re
from typing import Any

from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from pandalus.report.document import STAMP

# The parts that a document needs without naming them in its text.
FRAMEWORK = {
    *("styles", "stylesWithEffects", "numbering", "theme", "fontTable", "settings", "webSettings"),
    *("customXml", "glossaryDocument", "footnotes", "endnotes"),
}
_STAMP = re.compile(rf"(\s*·\s*)?{re.escape(STAMP)}")


def remove_leftovers(word: Any) -> None:
    """Remove the old text's pictures, objects, comments and notes, its preview and our stamp."""
    named = set(word.element.xpath("//@*"))
    for key, link in list(word.part.rels.items()):
        kind = link.reltype.rpartition("/")[2]
        if kind not in FRAMEWORK and key not in named:
            del word.part.rels[key]
        elif kind in ("footnotes", "endnotes"):
            _remove_notes(link.target_part)
        elif kind in ("header", "footer"):
            _remove_stamp(link.target_part.element)
    for key, link in list(word.part.package.rels.items()):
        if link.reltype.endswith("/thumbnail"):
            del word.part.package.rels[key]


def _remove_notes(part: Any) -> None:
    """The notes that have a type are the rules above the others, and Word needs them."""
    notes = parse_xml(part.blob)
    notes[:] = [note for note in notes if note.get(qn("w:type"), "normal") != "normal"]
    part._blob = serialize_part_xml(notes)
    part.rels.clear()


def _remove_stamp(part: Any) -> None:
    """Word may have cut the stamp into several runs."""
    for paragraph in part.xpath(".//w:p"):
        texts = paragraph.xpath("w:r/w:t")
        stamp = _STAMP.search("".join(each.text or "" for each in texts))
        if not stamp:
            continue
        start, end = stamp.span()
        for each in texts:
            text = each.text or ""
            each.text = text[: max(start, 0)] + text[max(end, 0) :]
            start, end = start - len(text), end - len(text)
        others = paragraph.xpath("w:r/w:t[text() != ''] | .//w:drawing | .//w:pict | w:fldSimple")
        if not others and paragraph.xpath("preceding-sibling::w:p"):
            paragraph.getparent().remove(paragraph)
