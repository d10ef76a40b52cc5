"""The report as a Word file, for its author to go on writing in."""

import io
import zipfile
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from docx.oxml.ns import qn
from docx.shared import Pt

from pandalus.figures.names import printable
from pandalus.report import cells, paging, slabs
from pandalus.report.blocks import Heading, Headline, Listing, Paragraph, Point
from pandalus.report.document import Document, DrawnFigure, Front, Item, SetTable
from pandalus.report.writers import word_styles
from pandalus.report.writers import word_xml as xml

LONGEST_PROPERTY = 255
BETWEEN = "  ·  "
KEEP = "<w:keepNext/>"
UNNUMBERED = '<w:numPr><w:ilvl w:val="0"/><w:numId w:val="0"/></w:numPr>'  # ours have numbers


def write_word(document: Document, template: Any = None) -> bytes:
    """The ``.docx`` file. ``template`` is an opened one, which is written into.

    >>> from pandalus.report.document import Front, lay_out
    >>> write_word(lay_out(Front("Survey"), []))[:2]
    b'PK'
    """
    word = template or word_styles.blank()
    _Writer(word, document).write()
    _describe(word, document.front)
    xml.update_fields_on_opening(word.settings.element)
    return _undated(word)


class _Writer:
    def __init__(self, word: Any, document: Document) -> None:
        self._word, self._document = word, document
        self._styles = word_styles.complete(word)
        self._bullet = "" if word_styles.is_bulleted(word) else xml.run("•") + xml.TAB
        self._footers()
        self._page = word_styles.measure(word)
        self._plan = paging.plan(document, self._page)
        self._twips = round(20 * self._page.width)

    def write(self) -> None:
        """Fill the body."""
        self._first_page()
        self._add(self._contents() + self._summary())
        for chapter in self._plan.chapters:
            title = xml.bookmark(_anchor(chapter.number), chapter.number, xml.run(chapter.heading))
            self._add(xml.paragraph(title, "Heading 1", KEEP + UNNUMBERED))
            for at, (item, following) in enumerate(zip_longest(chapter.items, chapter.items[1:])):
                self._item(item, keep=paging.introduces(item, following, first=at == 0))
        if not self._word.element.body.xpath("*[last() - 1][self::w:p]"):
            self._add(xml.paragraph("", "Normal"))  # a document may not end with a table

    def _elements(self, content: str) -> list[Any]:
        """Elements whose styles, given by name, have this file's identifiers."""
        elements = xml.elements(content)
        for element in elements:
            for style in element.iter(qn("w:pStyle"), qn("w:tblStyle")):
                style.set(qn("w:val"), self._styles[style.get(qn("w:val"))])
        return elements

    def _add(self, content: str) -> None:
        end = self._word.element.body.sectPr
        for element in self._elements(content):
            end.addprevious(element)

    def _footers(self) -> None:
        """The page's number, unless the template shows it, and any stamp."""
        page, stamp = self._word.sections[0], self._document.front.stamp
        pairs = [(page.header, page.footer)]
        if self._word.settings.odd_and_even_pages_header_footer:
            pairs.append((page.even_page_header, page.even_page_footer))
        for pair in pairs:
            parts = [part._element for part in pair if not part.is_linked_to_previous]
            number = "" if any(map(xml.shows_page_number, parts)) else xml.field("PAGE", 1)
            last = [] if pair[1].is_linked_to_previous else pair[1].paragraphs[-1:]
            if stamp and last and last[0].text.isdecimal() and not number:
                last[0].add_run(BETWEEN + stamp)  # beside the number, as in our own footer
                continue
            line = xml.run(BETWEEN).join(filter(None, [number, stamp and xml.run(stamp)]))
            if line and pair[1].is_linked_to_previous:
                del pair[1]._element[:]
            if line:
                pair[1]._element.extend(self._elements(xml.paragraph(line, "Footer")))

    def _first_page(self) -> None:
        document, front, cautions = self._document, self._document.front, self._plan.cautions
        simulated = [Point("Simulated data.", front.simulated)] if front.simulated else []
        self._add(
            _text(front.title, "Title")
            + _text(front.byline, "Subtitle")
            + _points(simulated, "Warning")
            + "".join(_text(warning, "Warning") for warning in front.warnings)
            + _points(document.findings, "Body Text")
        )
        if document.figure:
            self._figure(document.figure)
        if cautions:
            self._add(_subheading("Beware") + _points(cautions, "List Bullet", self._bullet))
        self._add(_text(front.origin, "Small"))

    def _contents(self) -> str:
        """Each chapter with its planned page, as a field that a word processor keeps true."""
        lines = [
            f'<w:hyperlink w:anchor="{_anchor(chapter.number)}">{xml.run(chapter.heading)}{xml.TAB}'
            + xml.field(rf"PAGEREF {_anchor(chapter.number)} \h", self._plan.pages[chapter.number])
            + "</w:hyperlink>"
            for chapter in self._plan.chapters
        ]
        if not lines:
            return ""
        lines[0] = xml.CONTENTS_START + lines[0]
        lines[-1] += xml.CONTENTS_END
        tab = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{self._twips}"/></w:tabs>'
        entries = [xml.paragraph(line, "toc 1", KEEP + tab) for line in lines[:-1]]
        heading = _text("Contents", "TOC Heading", KEEP)
        return "".join([heading, *entries, xml.paragraph(lines[-1], "toc 1", tab)])

    def _summary(self) -> str:
        document = self._document
        if not document.has_summary:
            return ""
        cards = self._cards(document.headline_rows) if document.headlines else ""
        return _text("Summary", "TOC Heading", KEEP) + cards + "".join(map(_text, document.summary))

    def _cards(self, rows: Sequence[Sequence[Headline]]) -> str:
        twips = [self._twips // len(rows[0])] * len(rows[0])
        content = []
        for row in rows:
            cards = [
                _text(each.label, "Small")
                + xml.paragraph(xml.run(each.value), "Headline")
                + _text(each.note, "Small")
                for each in row
            ]
            cards += [xml.paragraph("", "Small")] * (len(twips) - len(row))
            content.append(xml.row(cards, twips, fill=xml.PALE))
        return xml.grid("".join(content), twips)

    def _item(self, item: Item, *, keep: bool) -> None:
        if isinstance(item, Paragraph):
            whole = f"{KEEP}<w:keepLines/>" if keep else ""
            self._add(_text(item.text, slabs.paragraph_style(item), whole))
        elif isinstance(item, Heading):
            self._add(_subheading(item.text))
        elif isinstance(item, Listing):
            points = [Point("", point) for point in item.points]
            self._add(_subheading(item.title) + _points(points, "List Bullet", self._bullet))
        elif isinstance(item, SetTable):
            self._add(self._table(item))
        else:
            self._figure(item)

    def _table(self, item: SetTable) -> str:
        content, ems = [], self._page.table_ems
        whole = f'{KEEP}<w:keepLines/><w:spacing w:before="{20 * slabs.ABOVE_TABLE}"/>'
        again = xml.run("Table ") + xml.field(r"SEQ Table \c", item.number)
        for position, columns in enumerate(item.parts_within(ems)):
            if position == 0:
                content.append(_caption("Table", item.number, item.caption, whole))
            else:
                content.append(xml.paragraph(again + xml.run(", continued."), "Caption", whole))
            styles = ["Table Number" if column.numeric else "Table Text" for column in columns]
            twips = [round(share * self._twips) for share in cells.widths(columns, ems)]
            rows = list(cells.rows(columns, ems))
            content.append(xml.table(rows, styles, twips, word_styles.TABLE_STYLE))
        return "".join(content)

    def _figure(self, figure: DrawnFigure) -> None:
        width = Pt(self._plan.widths[figure.number])
        picture = self._word.part.new_pic_inline(io.BytesIO(figure.png), width, None)
        picture.docPr.set("descr", printable(figure.caption))
        (place,) = self._elements(xml.paragraph("", "Figure", KEEP))
        place.add_r().add_drawing(picture)
        self._word.element.body.sectPr.addprevious(place)
        space = f'w:before="{20 * slabs.CAPTION_BEFORE}" w:after="{20 * slabs.CAPTION_AFTER}"'
        below = f'<w:keepNext w:val="0"/><w:keepLines/><w:spacing {space}/>'
        self._add(_caption("Figure", figure.number, figure.caption, below))


def _anchor(number: int) -> str:
    return f"_Toc{number}"


def _text(text: str, style: str = "Body Text", properties: str = "") -> str:
    return xml.paragraph(xml.run(text), style, properties) if text else ""


def _subheading(text: str) -> str:
    return _text(text, "Heading 2", KEEP + UNNUMBERED)


def _points(points: Sequence[Point], style: str, bullet: str = "") -> str:
    labels = (xml.run(f"{each.label} ", bold=True) if each.label else "" for each in points)
    return "".join(
        xml.paragraph(bullet + label + xml.run(each.text), style)
        for label, each in zip(labels, points, strict=True)
    )


def _caption(label: str, number: int, text: str, properties: str) -> str:
    counter = xml.field(rf"SEQ {label} \* ARABIC", number, bold=True)
    content = xml.run(f"{label} ", bold=True) + counter + xml.run(". ", bold=True) + xml.run(text)
    return xml.paragraph(content, "Caption", properties)


def _describe(word: Any, front: Front) -> None:
    about = word.core_properties
    about.title = printable(front.title)[:LONGEST_PROPERTY]
    about.author = printable(front.authors)[:LONGEST_PROPERTY]
    about.comments = front.stamp
    for date in about._element.xpath("dcterms:*"):  # they are the template's
        date.getparent().remove(date)


def _undated(word: Any) -> bytes:
    """The file without the time of writing, so that the same results give the same bytes."""
    dated, undated = io.BytesIO(), io.BytesIO()
    word.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for name in source.namelist():
            packing = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            target.writestr(zipfile.ZipInfo(name), source.read(name), packing)
    return undated.getvalue()
