from xml.etree import ElementTree

import pandas as pd

from pandalus.report.blocks import Section, Table
from pandalus.report.document import STAMP, DrawnFigure, Front, SetTable, lay_out


def test_tables_and_figures_are_numbered_through_the_sections(awkward_document):
    assert [table.number for table in awkward_document.every(SetTable)] == [1, 2, 3]
    assert [figure.number for figure in awkward_document.every(DrawnFigure)] == [1, 2]
    assert [chapter.number for chapter in awkward_document.chapters] == [1, 2]


def test_figures_are_stamped_well_formed_and_safely_named(awkward_document):
    figures = list(awkward_document.every(DrawnFigure))
    assert [figure.name for figure in figures] == ["outside", "outside_2"]
    assert STAMP.encode() in figures[0].svg
    tags = {element.tag.rpartition("}")[2] for element in ElementTree.XML(figures[0].svg).iter()}
    assert "path" in tags
    assert "script" not in tags
    assert figures[0].inches[0] == 6.5


def test_a_very_long_table_says_where_the_rest_is():
    table = Table("long", "Hauls.", pd.DataFrame({"n": range(1000)}))
    (item,) = lay_out(Front("T"), [Section("S", [table])]).every(SetTable)
    assert len(item.parts[0][0].cells) == 400
    assert item.caption == "Hauls. The first 400 of 1,000 rows; tables.xlsx has all."
