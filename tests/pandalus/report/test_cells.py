import numpy as np
import pandas as pd
import pytest

from pandalus.report import cells
from pandalus.report.blocks import Table


def shown(values, heading="x", **options):
    return cells.parts(Table("t", "", pd.DataFrame({heading: values}), **options))[0][0].cells


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([2011, 2012], ["2011", "2012"]),
        ([903.0, 12179.0, np.nan], ["903", "12,179", "–"]),
        ([10.84, 95.0], ["10.8", "95.0"]),
        ([0.000312, 250.4], ["0.000312", "250"]),
        (pd.array([1, None], dtype="Int64"), ["1", "–"]),
        (["007", None], ["007", "–"]),
        (["Mean", 2012], ["Mean", "2012"]),
        ([True, False], ["yes", "no"]),
    ],
)
def test_cells(values, expected):
    assert shown(values) == expected


def test_decimals_and_marks():
    assert shown([1.26, 2.0], decimals={"x": 1}, marks={(1, 0): "*"}) == ["1.3\u2007", "2.0*"]


def test_a_trace_is_not_shown_as_zero():
    assert shown([0.0, 0.004, 0.006], decimals={"x": 2}) == ["0.00", "<0.01", "0.01"]


def test_a_wide_table_is_split_and_loses_no_column():
    frame = pd.DataFrame({"Year": [2012]} | {f"Region {n}": [12345.0] for n in range(40)})
    parts = cells.parts(Table("t", "", frame))
    assert len(parts) > 1
    assert all(part[0].heading == "Year" for part in parts)
    assert [column.heading for part in parts for column in part[1:]] == list(frame.columns[1:])
    assert all(sum(column.narrowest for column in part) <= cells.PAGE_WIDTH for part in parts)
    assert all(sum(cells.widths(part)) <= 1 + 1e-9 for part in parts)


def test_columns_may_share_a_heading():
    frame = pd.DataFrame([[1, 2]], columns=["Total", "Total"])
    assert [column.cells for column in cells.parts(Table("t", "", frame))[0]] == [["1"], ["2"]]


def test_a_column_has_room_for_its_number_in_a_broader_font():
    table = Table("t", "", pd.DataFrame({"n": [1234567.0]}), strong=[0])
    # In DejaVu Sans Bold, a digit takes 1425 and a comma 778 of an em's 2048 units.
    assert cells.parts(table)[0][0].narrowest >= (7 * 1425 + 2 * 778) / 2048 + cells.MARGINS


def test_a_line_ends_before_a_word_that_could_be_broken():
    frame = pd.DataFrame({f"Median of 2005–201{n}": [1] for n in range(8)})
    heading = next(cells.rows(cells.parts(Table("t", "", frame))[0]))
    assert heading.cells[0] == "Median of\n2005–2010"
