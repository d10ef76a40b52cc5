"""An empty Word file in the report's page size and styles, which its author can change at will."""

from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt, RGBColor, Twips

from pandalus.report.writers import word_xml

INK, NAVY, GREY = "1C1C1C", "0B3C5D", "505050"

# Name: size, space before and after (points), colour, bold.
STYLES = {
    "Normal": (10, 0, 6, INK, False),
    "Body Text": (10, 6, 6, INK, False),
    "Title": (20, 0, 6, NAVY, True),
    "Subtitle": (11, 0, 8, GREY, False),
    "Heading 1": (13, 18, 6, NAVY, True),
    "Heading 2": (10, 10, 2, NAVY, True),
    "TOC Heading": (13, 18, 6, NAVY, True),
    "toc 1": (9.5, 0, 1, INK, False),
    "Caption": (9, 12, 4, INK, False),
    "Figure": (10, 14, 0, INK, False),
    "List Bullet": (9, 0, 2, INK, False),
    "Footer": (8, 0, 0, GREY, False),
    "Table Text": (8.5, 1, 1, INK, False),
    "Table Number": (8.5, 1, 1, INK, False),
    "Headline": (15, 0, 0, NAVY, True),
    "Small": (8, 3, 3, GREY, False),
    "Warning": (9.5, 6, 6, INK, False),
}


def blank() -> Any:
    """An A4 document with the styles that the report uses."""
    word = docx.Document()
    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Twips((Mm(210).twips - word_xml.TEXT_WIDTH_TWIPS) // 2)
    page.top_margin = page.bottom_margin = Mm(20)
    for name, form in STYLES.items():
        _define(word.styles, name, *form)
    word.styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    word.styles["Figure"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    word.styles["Figure"].paragraph_format.keep_with_next = True
    word.styles["Caption"].paragraph_format.keep_together = True
    word.styles["Body Text"].paragraph_format.line_spacing = 1.1
    _tint(word.styles["Warning"])
    word.styles.element.extend(word_xml.elements(word_xml.table_style("ReportTable", "Report")))
    for setting in word.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        setting.set(f"{{{setting.nsmap['w']}}}val", "15")
    return word


def _define(
    styles: Any, name: str, size: float, before: float, after: float, colour: str, bold: bool
) -> None:
    if name not in styles:
        added = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name == "toc 1")
        added.base_style = styles["Normal"]
    style = styles[name]
    for inherited in style.element.xpath("w:rPr"):  # the template's theme fonts would prevail
        style.element.remove(inherited)
    style.font.name, style.font.size, style.font.bold = "Arial", Pt(size), bold
    style.font.color.rgb = RGBColor.from_string(colour)
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0


def _tint(style: Any) -> None:
    style.element.get_or_add_pPr()[:0] = word_xml.elements(
        '<w:pBdr><w:left w:val="single" w:sz="24" w:space="6" w:color="D55E00"/></w:pBdr>'
        '<w:shd w:val="clear" w:color="auto" w:fill="FCEBE0"/>'
    )
