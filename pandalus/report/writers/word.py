"""The report as a Word file, for its author to go on writing in."""

import io
import zipfile
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from docx.shared import Inches

from pandalus.figures.names import printable
from pandalus.report.blocks import Headline, Listing, Paragraph
from pandalus.report.cells import widths
from pandalus.report.document import Chapter, Document, DrawnFigure, Front, Item, SetTable
from pandalus.report.writers import word_styles
from pandalus.report.writers import word_xml as xml

HEADLINES_ACROSS = 3
LONGEST_PROPERTY = 255


def write_word(document: Document) -> bytes:
    """The ``.docx`` file.

    >>> from pandalus.report.document import Front, lay_out
    >>> write_word(lay_out(Front("Survey"), []))[:2]
    b'PK'
    """
    word = word_styles.blank()
    _describe(word, document.front)
    _add(word, _first_page(document))
    for chapter in document.chapters:
        title = xml.bookmark(f"_Toc{chapter.number}", chapter.number, xml.run(_title(chapter)))
        _add(word, xml.paragraph(title, "Heading1"))
        for item, after in zip_longest(chapter.items, chapter.items[1:]):
            _add_item(word, item, keep=isinstance(after, SetTable))
    _add(word, xml.paragraph("", "Normal"))  # a document may not end with a table
    return _undated(word)


def _add(word: Any, content: str) -> None:
    end = word.element.body.sectPr
    for element in xml.elements(content):
        end.addprevious(element)


def _text(text: str, style: str = "BodyText") -> str:
    return xml.paragraph(xml.run(text), style) if text else ""


def _title(chapter: Chapter) -> str:
    return f"{chapter.number}. {chapter.title}"


def _describe(word: Any, front: Front) -> None:
    about = word.core_properties
    about.title = printable(front.title)[:LONGEST_PROPERTY]
    about.author = printable(front.authors)[:LONGEST_PROPERTY]
    about.comments = front.stamp
    for date in about._element.xpath("dcterms:*"):  # they are the template's
        date.getparent().remove(date)
    footer = word.sections[0].footer.paragraphs[0]._element
    stamp = xml.run(f"  ·  {front.stamp}") if front.stamp else ""
    footer.extend(xml.elements(xml.field("PAGE", 1) + stamp))


def _first_page(document: Document) -> str:
    front = document.front
    simulated = xml.run("Simulated data. ", bold=True) + xml.run(front.simulated)
    return "".join(
        [
            _text(front.title, "Title"),
            _text(front.byline, "Subtitle"),
            xml.paragraph(simulated, "Warning") if front.simulated else "",
            *(_text(warning, "Warning") for warning in front.warnings),
            _headlines(document.headlines),
            _text("Summary", "TOCHeading") if document.summary else "",
            *map(_text, document.summary),
            _text(front.credit, "Small"),
            _contents(document.chapters),
        ]
    )


def _headlines(headlines: Sequence[Headline]) -> str:
    if not headlines:
        return ""
    across = 2 if len(headlines) == 4 else min(len(headlines), HEADLINES_ACROSS)
    twips = [xml.TEXT_WIDTH_TWIPS // across] * across
    cells = [
        _text(each.label, "Small")
        + xml.paragraph(xml.run(each.value), "Headline")
        + _text(each.note, "Small")
        for each in headlines
    ]
    cells += [xml.paragraph("", "Small")] * (-len(cells) % across)
    starts = range(0, len(cells), across)
    rows = (xml.row(cells[start : start + across], twips, fill=xml.PALE) for start in starts)
    return xml.grid("".join(rows), twips, "TableNormal")


def _contents(chapters: Sequence[Chapter]) -> str:
    """A contents field without page numbers, which only a word processor could work out."""
    if not chapters:
        return ""
    lines = [
        f'<w:hyperlink w:anchor="_Toc{chapter.number}">{xml.run(_title(chapter))}</w:hyperlink>'
        for chapter in chapters
    ]
    lines[0] = xml.field_start(r'TOC \o "1-1" \h \n') + lines[0]
    lines[-1] += xml.FIELD_END
    return _text("Contents", "TOCHeading") + "".join(xml.paragraph(x, "toc1") for x in lines)


def _add_item(word: Any, item: Item, *, keep: bool) -> None:
    if isinstance(item, Paragraph):
        style = "Warning" if item.warning else "BodyText"
        _add(word, xml.paragraph(xml.run(item.text), style, "<w:keepNext/>" if keep else ""))
    elif isinstance(item, Listing):
        points = (_text(point, "ListBullet") for point in item.points)
        _add(word, _text(item.title, "Heading2") + "".join(points))
    elif isinstance(item, SetTable):
        _add(word, _table(item))
    else:
        _add_figure(word, item)


def _caption(label: str, number: int, text: str, properties: str) -> str:
    counter = xml.field(rf"SEQ {label} \* ARABIC", number, bold=True)
    content = xml.run(f"{label} ", bold=True) + counter + xml.run(". ", bold=True) + xml.run(text)
    return xml.paragraph(content, "Caption", properties)


def _table(item: SetTable) -> str:
    content = []
    for position, columns in enumerate(item.parts):
        if position == 0:
            content.append(_caption("Table", item.number, item.caption, "<w:keepNext/>"))
        else:
            again = xml.run("Table ") + xml.field(r"SEQ Table \c", item.number)
            content.append(
                xml.paragraph(again + xml.run(", continued."), "Caption", "<w:keepNext/>")
            )
        rows = list(zip(*([column.heading, *column.cells] for column in columns), strict=True))
        styles = ["TableNumber" if column.numeric else "TableText" for column in columns]
        content.append(xml.table(rows, styles, widths(columns), item.table.strong))
    return "".join(content)


def _add_figure(word: Any, figure: DrawnFigure) -> None:
    place = word.add_paragraph(style="Figure").add_run()
    picture = place.add_picture(io.BytesIO(figure.png), width=Inches(figure.inches[0]))
    picture._inline.docPr.set("descr", printable(figure.caption))
    spacing = '<w:spacing w:before="60" w:after="200"/>'
    _add(word, _caption("Figure", figure.number, figure.caption, spacing))


def _undated(word: Any) -> bytes:
    """The file without the time of writing, so that the same results give the same bytes."""
    dated, undated = io.BytesIO(), io.BytesIO()
    word.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
    return undated.getvalue()
