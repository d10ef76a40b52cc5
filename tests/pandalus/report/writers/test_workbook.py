import io

import openpyxl
import pandas as pd
import pytest

from pandalus.report.document import STAMP
from pandalus.report.writers.workbook import write_workbook


@pytest.fixture(scope="module")
def book(awkward_document):
    notices = pd.DataFrame({"where": ["=A1", "{=A1}", "http://example.invalid"]})
    return openpyxl.load_workbook(io.BytesIO(write_workbook(awkward_document, notices)))


def test_a_sheet_for_each_table(book):
    long = "a_b_" + "x" * 27
    assert book.sheetnames == ["contents", long, long[:29] + "_2", "contents_2", "notices"]
    assert all(sheet["A2"].value == STAMP for sheet in book.worksheets[1:])


def test_numbers_keep_their_precision_and_gaps_are_empty(book):
    sheet = book.worksheets[1]
    assert [sheet[place].value for place in ("A4", "C4", "C5")] == [2011, 1234.56789, None]
    assert [sheet[place].number_format for place in ("A4", "C4")] == ["0", '#,##0.0"*"']


def test_text_is_never_a_formula_or_a_link(book):
    every = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in every} == {"s", "n"}
    assert not any(cell.hyperlink for row in book["notices"].iter_rows() for cell in row)
    texts = [cell.value for cell in book.worksheets[1]["B"][3:]]
    assert texts[0].startswith("=1+1 <script>")
    assert [text.strip() for text in texts[1:]] == ["007", "<r><t>&</r>"]
