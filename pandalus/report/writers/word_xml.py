"""The parts of a Word file that python-docx lacks (fields) or builds slowly (tables)."""

import re
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn

from pandalus.figures.names import printable
from pandalus.report.cells import Row

TAB = "<w:r><w:tab/></w:r>"
PALE = "EEF4F8"
_GAP = 'w:val="single" w:sz="36" w:space="0" w:color="FFFFFF"'
_RULE = 'w:val="single" w:sz="6" w:space="0" w:color="444444"'


def elements(xml: str) -> list[Any]:
    """The elements that some WordprocessingML spells."""
    return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))


def run(text: str, bold: bool = False) -> str:
    """A run of text."""
    properties = "<w:rPr><w:b/></w:rPr>" if bold else ""
    return f'<w:r>{properties}<w:t xml:space="preserve">{escape(printable(text))}</w:t></w:r>'


def paragraph(content: str, style: str, properties: str = "") -> str:
    """A paragraph of runs, in the style of that name."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def field_start(code: str, bold: bool = False) -> str:
    """What comes before a field's present value."""
    start = "<w:r><w:rPr><w:b/></w:rPr>" if bold else "<w:r>"
    return (
        f'{start}<w:fldChar w:fldCharType="begin"/></w:r>'
        f'{start}<w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
        f'{start}<w:fldChar w:fldCharType="separate"/></w:r>'
    )


FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'


def field(code: str, value: object, bold: bool = False) -> str:
    """A field that Word keeps up to date, showing ``value`` until it does."""
    return field_start(code, bold) + run(str(value), bold) + FIELD_END


def _in_word_only(content: str) -> str:
    """A run that Word reads, from its 2013 version on, and LibreOffice passes over."""
    return (
        '<w:r><mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-'
        'compatibility/2006" xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
        f'<mc:Choice Requires="w15">{content}</mc:Choice><mc:Fallback/></mc:AlternateContent></w:r>'
    )


# Within a contents field, LibreOffice shows page numbers as they were saved. Without one, it
# works them out. Word needs the field, to take in the headings that an author adds.
CONTENTS_START = (
    _in_word_only('<w:fldChar w:fldCharType="begin"/>')
    + _in_word_only(r'<w:instrText xml:space="preserve"> TOC \o "1-1" \h </w:instrText>')
    + _in_word_only('<w:fldChar w:fldCharType="separate"/>')
)
CONTENTS_END = _in_word_only('<w:fldChar w:fldCharType="end"/>')

_AFTER_UPDATE_FIELDS = (
    "hdrShapeDefaults footnotePr endnotePr compat docVars rsids mathPr attachedSchema "
    "themeFontLang clrSchemeMapping doNotIncludeSubdocsInStats doNotAutoCompressPictures "
    "forceUpgrade captions readModeInkLockDown smartTagType schemaLibrary shapeDefaults "
    "doNotEmbedSmartTags decimalSymbol listSeparator"
)


def update_fields_on_opening(settings: Any) -> None:
    """Have Word work out the page numbers itself. The settings must keep their order."""
    for earlier in settings.findall(qn("w:updateFields")):
        settings.remove(earlier)
    names = [each.tag.rpartition("}")[2] for each in settings.iterchildren("*")]
    later = (at for at, name in enumerate(names) if name in _AFTER_UPDATE_FIELDS.split())
    settings.insert(next(later, len(names)), *elements('<w:updateFields w:val="true"/>'))


def shows_page_number(part: Any) -> bool:
    """Whether a header or footer has a field for the page's number."""
    codes = part.xpath(".//w:instrText/text() | .//w:fldSimple/@w:instr")
    return any(re.search(r"\bPAGE\b", code) for code in codes)


def bookmark(name: str, identifier: int, content: str) -> str:
    """Content that links and cross-references can point to."""
    return (
        f'<w:bookmarkStart w:id="{identifier}" w:name="{name}"/>{content}'
        f'<w:bookmarkEnd w:id="{identifier}"/>'
    )


def table_style(identifier: str, name: str) -> str:
    """A table style with rules above and below, and a tinted heading row."""
    return (
        f'<w:style w:type="table" w:customStyle="1" w:styleId="{identifier}">'
        f'<w:name w:val="{name}"/>'
        f"<w:tblPr><w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/>"
        '<w:insideH w:val="single" w:sz="2" w:space="0" w:color="DDDDDD"/></w:tblBorders>'
        '</w:tblPr><w:tblStylePr w:type="firstRow">'
        f"<w:tcPr><w:tcBorders><w:bottom {_RULE}/></w:tcBorders>"
        f'<w:shd w:val="clear" w:color="auto" w:fill="{PALE}"/></w:tcPr></w:tblStylePr></w:style>'
    )


def table(rows: Sequence[Row], styles: Sequence[str], twips: Sequence[int], style: str) -> str:
    """A table whose first row repeats on each page."""
    body = []
    for position, each in enumerate(rows):
        properties = "<w:keepNext/>" * each.stays_with_next + "<w:suppressAutoHyphens/>"
        content = [
            paragraph(_lines(text, each.bold), name, properties)
            for text, name in zip(each.cells, styles, strict=True)
        ]
        body.append(row(content, twips, head=position == 0))
    return grid("".join(body), twips, style, margin=60)


def _lines(text: str, bold: bool) -> str:
    return "<w:r><w:br/></w:r>".join(run(line, bold) for line in text.split("\n"))


def row(cells: Sequence[str], twips: Sequence[int], head: bool = False, fill: str = "") -> str:
    """A row, from each cell's paragraphs. Cells with a ``fill`` stand apart, as cards."""
    gaps = f"<w:tcBorders><w:bottom {_GAP}/><w:right {_GAP}/></w:tcBorders>"
    extra = f'{gaps}<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>' if fill else ""
    extra += '<w:vAlign w:val="bottom"/>' if head else ""
    content = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{extra}</w:tcPr>{cell}</w:tc>'
        for cell, width in zip(cells, twips, strict=True)
    )
    return (
        f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if head else ''}</w:trPr>{content}</w:tr>"
    )


def grid(rows: str, twips: Sequence[int], style: str = "", margin: int = 110) -> str:
    """A table of fixed column widths around its rows."""
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    named = f'<w:tblStyle w:val="{style}"/>' if style else ""
    margins = "".join(f'<w:{side} w:w="{margin}" w:type="dxa"/>' for side in ("left", "right"))
    return (
        f'<w:tbl><w:tblPr>{named}<w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        '<w:tblLook w:val="0420" w:firstRow="1"/></w:tblPr>'
        f"<w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
    )
