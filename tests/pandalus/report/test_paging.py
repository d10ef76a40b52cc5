"""Pages worked out by hand, on A4's 728.5 points of height."""

import struct

import pandas as pd
import pytest

from pandalus.report import cells
from pandalus.report.blocks import Paragraph, Point, Table
from pandalus.report.document import Chapter, Document, DrawnFigure, Front, SetTable
from pandalus.report.page import A4
from pandalus.report.paging import introduces, plan

FULL_WIDTH = 6.5 * 72


def figure(number, inches):
    header = bytes(16) + struct.pack(">II", round(6.5 * 170), round(inches * 170))
    return DrawnFigure(number, "name", "Short.", header, b"")


def table(rows):
    block = Table("name", "Short.", pd.DataFrame({"n": range(rows)}))
    return SetTable(1, "name", block, cells.parts(block))


def planned(*chapters, **first_page):
    numbered = [Chapter(number, "Title", items) for number, items in enumerate(chapters, start=1)]
    return plan(Document(Front("Title"), [], [], numbered, **first_page), A4)


def test_a_chapter_begins_after_the_pages_of_a_long_table():
    # Rows take 11.45 points, so 63 fill a page, and 150 end in the middle of the third.
    assert planned([table(150)], [Paragraph("Text.")]).pages == {1: 1, 2: 3}


def test_a_figure_that_nearly_fits_is_made_to():
    # The title, the contents and a heading take about 110 points, and 8.2 inches are 590.
    found = planned([table(5), figure(1, 8.2)], [Paragraph("Text.")])
    assert 0.75 * FULL_WIDTH < found.widths[1] < 0.9 * FULL_WIDTH


def test_a_figure_with_room_keeps_its_size():
    assert planned([figure(1, 3)]).widths == {1: pytest.approx(FULL_WIDTH)}


def test_a_table_fills_the_room_that_a_figure_cannot_use():
    items = [table(25), figure(1, 8.2), table(10)]
    found = planned(items)
    assert found.chapters[0].items == [items[0], items[2], items[1]]
    assert found.widths[1] == pytest.approx(FULL_WIDTH)


def test_the_fullest_cautions_that_keep_to_one_page_are_shown():
    # A point takes 12.35 points: 60 are too many for a page, and 50 are not.
    wordings = [[Point("Topic", "Text.")] * count for count in (60, 50, 5)]
    assert len(planned(cautions=wordings).cautions) == 50


def test_a_heading_with_only_an_aside_goes_to_the_page_of_its_figure():
    # 45 rows leave under 100 points: room for the heading and the aside, but for no figure.
    aside = Paragraph("See Appendix A.", aside=True)
    assert planned([table(45)], [aside]).pages[2] == 1
    assert planned([table(45)], [aside, figure(1, 4)]).pages[2] == 2


def test_an_aside_ends_its_text_and_does_not_go_with_the_next_figure():
    text, aside = Paragraph("Text."), Paragraph("See Appendix A.", aside=True)
    assert introduces(text, aside, first=True)
    assert not introduces(aside, figure(1, 4), first=False)


def test_a_figure_is_fitted_also_for_the_font_that_stands_in_for_arial():
    # A line holds 19 such words in Arial and 16 in DejaVu Sans, so the text ends at 316 or 358
    # points. The figure takes 383: in DejaVu it would leave half of the page empty, but for 8%.
    found = planned([Paragraph("nnnn " * 304), figure(1, 5)])
    assert found.widths[1] == pytest.approx(0.92 * FULL_WIDTH, rel=0.02)


def test_no_figure_is_shrunk_until_its_smallest_type_is_under_5_points():
    for rows in range(10, 36, 2):
        assert 7 * planned([table(rows), figure(1, 8.2)]).widths[1] / FULL_WIDTH >= 5
