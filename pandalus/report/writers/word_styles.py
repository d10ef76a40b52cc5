"""An empty Word file with every style that the report uses: its own, or a template's."""

from collections.abc import Iterator
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import qn
from docx.shared import Length, Mm, Pt, RGBColor

from pandalus.report.page import A4, ARIAL_LINE, Page, Type
from pandalus.report.writers import word_xml

INK, NAVY, GREY = "1C1C1C", "0B3C5D", "505050"
GREYED = ("Subtitle", "Footer", "Small")
OUR_OWN = ("Figure", "Table Text", "Table Number", "Headline", "Small", "Warning")
TABLE_STYLE = "Report"


def blank() -> Any:
    """An A4 document in the report's own styles, which its author can change at will."""
    word = docx.Document()
    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Length((Mm(210) - Pt(A4.width)) // 2)
    page.top_margin = page.bottom_margin = Length((Mm(297) - Pt(A4.height)) // 2)
    page.header_distance = page.footer_distance = Mm(11)
    for name, form in A4.types.items():
        style = _find(word, name) or _add(word, name)
        for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
            inherited.getparent().remove(inherited)  # the theme's fonts would prevail
        _shape(style, name, form)
        colour = NAVY if form.bold else GREY if name in GREYED else INK
        style.font.name, style.font.color.rgb = "Arial", RGBColor.from_string(colour)
    word.styles["Normal"].paragraph_format.widow_control = True
    for level in word.part.numbering_part.element.xpath("//w:lvl[w:numFmt/@w:val='bullet']"):
        level.find(qn("w:lvlText")).set(qn("w:val"), "•")
        for font in level.findall(qn("w:rPr")):  # without the font Symbol, a bullet would be a box
            level.remove(font)
    for setting in word.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(qn("w:val"), "15")
    return word


def complete(word: Any) -> dict[str, str]:
    """Add the styles that a file lacks, in its own font, and give each name's identifier.

    A Word in another language has the same names, but other identifiers.
    """
    for name, form in A4.types.items():
        if not _find(word, name):
            _shape(_add(word, name), name, form)
    if not _find(word, TABLE_STYLE, WD_STYLE_TYPE.TABLE):
        table = word_xml.table_style("ReportTable", TABLE_STYLE)
        word.styles.element.extend(word_xml.elements(table))
    identifiers = {name: _find(word, name).style_id for name in A4.types}
    return identifiers | {TABLE_STYLE: _find(word, TABLE_STYLE, WD_STYLE_TYPE.TABLE).style_id}


def is_bulleted(word: Any) -> bool:
    """Whether the style of a list's points draws the bullets."""
    return any(each.element.xpath("w:pPr/w:numPr") for each in _lineage(_find(word, "List Bullet")))


def measure(word: Any) -> Page:
    """The page and the types of a file that has all the styles."""
    page = word.sections[0]
    types = {name: _type(word, _find(word, name), form) for name, form in A4.types.items()}
    top = _margin(page.top_margin, page.header_distance, page.header, types["Footer"])
    bottom = _margin(page.bottom_margin, page.footer_distance, page.footer, types["Footer"])
    width = page.page_width.pt - page.left_margin.pt - page.right_margin.pt
    start = page._sectPr.xpath("w:pgNumType/@w:start") or [1]
    height = max(page.page_height.pt - top - bottom, page.page_height.pt / 4)
    return Page(width - (page.gutter or Pt(0)).pt, height, types, int(start[0]))


def _find(word: Any, name: str, kind: WD_STYLE_TYPE = WD_STYLE_TYPE.PARAGRAPH) -> Any:
    named = (each for each in word.styles if (each.name or "").lower() == name.lower())
    return next((style for style in named if style.type == kind), None)


def _add(word: Any, name: str) -> Any:
    element = word.styles.element.add_style_of_type(
        name.lower() if name.startswith(("Heading", "Caption", "Footer")) else name,
        WD_STYLE_TYPE.PARAGRAPH,
        name not in OUR_OWN,
    )
    element.styleId = name.title().replace(" ", "")
    while len(word.styles.element.xpath(f"w:style[@w:styleId='{element.styleId}']")) > 1:
        element.styleId += "1"
    style = _find(word, name)
    if name != "Normal":
        style.base_style = _find(word, "Normal")
    if name.startswith("Heading"):
        level = f'<w:outlineLvl w:val="{int(name[-1]) - 1}"/>'
        element.get_or_add_pPr().extend(word_xml.elements(level))
    return style


def _shape(style: Any, name: str, form: Type) -> None:
    look = style.paragraph_format
    style.font.size, style.font.bold = Pt(form.size), form.bold
    look.space_before, look.space_after = Pt(form.before), Pt(form.after)
    look.line_spacing = form.spacing
    look.left_indent, look.first_line_indent = Pt(form.indent), Pt(-form.indent)
    look.keep_with_next = "Heading" in name or name == "Figure"
    sides = {"Table Number": WD_ALIGN_PARAGRAPH.RIGHT, "Figure": WD_ALIGN_PARAGRAPH.CENTER}
    look.alignment = sides.get(name, WD_ALIGN_PARAGRAPH.LEFT)
    if name == "Warning":
        style.element.pPr[1:1] = word_xml.elements(
            '<w:pBdr><w:left w:val="single" w:sz="24" w:space="6" w:color="D55E00"/></w:pBdr>'
            '<w:shd w:val="clear" w:color="auto" w:fill="FCEBE0"/>'
        )


def _lineage(style: Any) -> Iterator[Any]:
    for _ in range(20):  # a damaged file may base a style on itself
        if style is None:
            return
        yield style
        style = style.base_style


def _type(word: Any, style: Any, ours: Type) -> Type:
    def value(path: str, default: float) -> float:
        defaults = word.styles.element.xpath(f"w:docDefaults/*/{path}")
        given = [found for each in _lineage(style) for found in each.element.xpath(path)]
        return next((float(x) for x in (*given, *defaults) if x.isdecimal()), default)

    size = value("w:rPr/w:sz/@w:val", 20) / 2
    before, after = (value(f"w:pPr/w:spacing/@w:{side}", 0) / 20 for side in ("before", "after"))
    lines = (each.paragraph_format.line_spacing for each in _lineage(style))
    line = next(filter(None, lines), value("w:pPr/w:spacing/@w:line", 240) / 240)
    spacing = line.pt / size / ARIAL_LINE if isinstance(line, Length) else line
    indent = value("w:pPr/w:ind/@w:left", 20 * ours.indent) / 20
    return Type(size, before, after, ours.bold, spacing, indent)


def _margin(margin: Length, distance: Length | None, part: Any, form: Type) -> float:
    """A margin, or as much more as its header or footer takes."""
    if part.is_linked_to_previous:
        return abs(margin.pt)
    pictures = [Length(int(height)).pt for height in part._element.xpath(".//wp:inline/*/@cy")]
    height = max(pictures, default=form.line) + form.line * (len(part.paragraphs) - 1)
    return max(abs(margin.pt), (distance or Pt(0)).pt + height)
