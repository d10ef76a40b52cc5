import io

import docx
import pytest

from pandalus.report.document import STAMP
from pandalus.report.writers.word import write_word


@pytest.fixture(scope="module")
def word(awkward_document):
    return docx.Document(io.BytesIO(write_word(awkward_document)))


def test_tables_are_real_and_repeat_their_heading(word):
    table = word.tables[1]  # the first holds the headline figures
    texts = [cell.text.strip() for cell in table.columns[2].cells]
    assert texts == ["Biomass (t)", "1,234.6*", "–", "∞"]
    assert table.cell(2, 1).text == "007"
    assert [bool(row._tr.xpath(".//w:tblHeader")) for row in table.rows] == [1, 0, 0, 0]


def test_captions_are_numbered_by_fields(word):
    captions = [each for each in word.paragraphs if each.style.name == "Caption"]
    labels = [each.text.partition(".")[0] for each in captions]
    assert labels == ["Table 1", "Figure 1", "Table 2", "Figure 2", "Table 3"]
    codes = [each._p.xpath(".//w:instrText/text()")[0].split()[:2] for each in captions]
    assert codes == [["SEQ", label.split()[0]] for label in labels]


def test_headings_figures_and_stamp(word):
    headings = [each.text for each in word.paragraphs if each.style.name == "Heading 1"]
    assert "<script>" in headings[0]
    assert headings[1] == "2. Second"
    assert len(word.inline_shapes) == 2
    assert STAMP in word.sections[0].footer.paragraphs[0].text


def test_every_style_in_use_is_defined(word):
    used = set(word.element.xpath("//w:pStyle/@w:val | //w:tblStyle/@w:val"))
    assert used <= {style.style_id for style in word.styles}


def test_the_contents_has_page_numbers_that_word_renews(word):
    lines = [each for each in word.paragraphs if each.style.name == "toc 1"]
    assert lines[0].text.endswith("\t1")
    targets = [code.split()[1] for code in lines[1]._p.xpath(".//w:instrText/text()")]
    assert targets == word.element.xpath("//w:bookmarkStart/@w:name")[1:]
    assert word.settings.element.xpath("w:updateFields/@w:val") == ["true"]
