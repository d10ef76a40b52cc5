import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas import DataFrame

from schemas import conform


def catches(*weights, delimiter=";", count="1"):
    rows = [["haul_id", "weight_kg", "count"]]
    rows += [[f"h{n}", f'"{weight}"', f'"{count}"'] for n, weight in enumerate(weights)]
    return "\n".join(map(delimiter.join, rows))


@pytest.mark.parametrize(
    ("weights", "delimiter"),
    [
        (["1,234", "20"], ","),
        (["1,234", "20"], ";"),
        (["1.234", "20"], ";"),
        (["1.234", "20"], "\t"),
        (["1,234", "20.5"], ","),
        (["1.234", "20,5"], ";"),
        (["1,234", "1500", "2,000.5"], ","),
    ],
)
def test_an_ambiguous_number_names_the_setting(read, refused, weights, delimiter):
    [problem] = refused(read, catches=catches(*weights, delimiter=delimiter))
    assert (problem.row, problem.column, problem.value) == (2, "weight_kg", weights[0])
    assert "thousands separator" in problem.message
    assert 'decimal = "," under [formats.catches]' in problem.remedy


@pytest.mark.parametrize(("mark", "expected"), [(".", 1234), (",", 1.234)])
def test_the_setting_settles_it(read, mark, expected):
    frame = read(f'formats.catches.decimal = "{mark}"', catches=catches("1,234"))
    assert frame["weight_kg"].item() == expected


@pytest.mark.parametrize(
    ("weights", "delimiter", "expected"),
    [
        (["1.234"], ",", [1.234]),
        (["1,234", "0,125"], ";", [1.234, 0.125]),
        (["1,234", "2,000.5"], ",", [1234, 2000.5]),
        (["1.234", "1.000.000"], ";", [1234, 1e6]),
        (["1 234,5", "1'234,5"], "\t", [1234.5, 1234.5]),
        (["1,5E+03", ",5", "+2"], ";", [1500, 0.5, 2]),
    ],
)
def test_other_cells_settle_it(read, weights, delimiter, expected):
    assert read(catches=catches(*weights, delimiter=delimiter))["weight_kg"].tolist() == expected


def test_thousands_inferred_from_another_column_are_warned_of(project):
    inputs = project(catches=catches("2,5", count="1.200"))
    assert inputs.table("catches")["count"].item() == 1200
    assert [(n.kind, n.where) for n in inputs.notices()] == [
        ("warning", "catches.csv, column count")
    ]


def test_positions_show_the_files_mark(read):
    frame = read(hauls="haul_id;year;start_lat;distance_km\na;2012;68,575;1,852\n")
    assert frame["distance_km"].item() == 1.852


def test_mixed_marks_in_a_column_are_refused(read, refused):
    [problem] = refused(read, catches=catches("1.5", "2.5", "3,5"))
    assert (problem.row, "decimal mark" in problem.message) == (4, True)


@pytest.mark.parametrize("cell", ["12 kg", "<0.1", "1,23,4", "1 2", "inf", "1e999", "0x10", "1_0"])
def test_what_is_not_a_number_is_refused(read, refused, cell):
    [problem] = refused(read, catches=catches(cell))
    assert problem.value == cell


@given(st.lists(st.floats(0, 1e300), min_size=1, max_size=5))
def test_numbers_written_in_full_come_back_exactly(weights):
    frame = DataFrame({"haul_id": range(len(weights)), "weight_kg": list(map(repr, weights))})
    assert conform(frame, "catches")["weight_kg"].tolist() == weights


def test_a_long_column_is_read_as_a_short_one_is(read):
    weights = [f"{n}.500,25" for n in range(1, 1000)]
    frame = read(catches=catches(*weights, "na", "1\u00a0000", "1,5e3"))
    expected = [n * 1000 + 500.25 for n in range(1, 1000)]
    assert frame["weight_kg"].fillna(-1).tolist() == [*expected, -1, 1000, 1500]
