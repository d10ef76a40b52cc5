"""The parts of a Word file that python-docx lacks (fields) or builds slowly (tables)."""

from collections.abc import Collection, Sequence
from typing import Any
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from pandalus.figures.names import printable
from pandalus.report.cells import SHORT_ROWS

TEXT_WIDTH_TWIPS = 9500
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
    """A paragraph of runs, in the style with that identifier."""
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
        f'<w:name w:val="{name}"/><w:basedOn w:val="TableNormal"/>'
        f"<w:tblPr><w:tblBorders><w:top {_RULE}/><w:bottom {_RULE}/>"
        '<w:insideH w:val="single" w:sz="2" w:space="0" w:color="DDDDDD"/></w:tblBorders>'
        '<w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/>'
        '</w:tblCellMar></w:tblPr><w:tblStylePr w:type="firstRow">'
        f"<w:tcPr><w:tcBorders><w:bottom {_RULE}/></w:tcBorders>"
        f'<w:shd w:val="clear" w:color="auto" w:fill="{PALE}"/></w:tcPr></w:tblStylePr></w:style>'
    )


def table(
    rows: Sequence[Sequence[str]],
    styles: Sequence[str],
    shares: Sequence[float],
    strong: Collection[int] = (),
) -> str:
    """A table whose first row repeats on each page. A short one is kept on one page."""
    twips = [round(share * TEXT_WIDTH_TWIPS) for share in shares]
    body = []
    for position, cells in enumerate(rows):
        head, last = position == 0, position == len(rows) - 1
        loose = len(rows) > SHORT_ROWS + 1 and 3 <= position < len(rows) - 3
        keep = "" if last or loose else "<w:keepNext/>"
        bold = head or position - 1 in strong
        content = [
            paragraph(run(text, bold), style, keep)
            for text, style in zip(cells, styles, strict=True)
        ]
        body.append(row(content, twips, head))
    return grid("".join(body), twips, "ReportTable")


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


def grid(rows: str, twips: Sequence[int], style: str) -> str:
    """A table of fixed column widths around its rows."""
    columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in twips)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(twips)}" w:type="dxa"/>'
        '<w:tblLayout w:type="fixed"/><w:tblLook w:val="0420" w:firstRow="1"/></w:tblPr>'
        f"<w:tblGrid>{columns}</w:tblGrid>{rows}</w:tbl>"
    )
