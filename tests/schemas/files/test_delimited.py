import pytest

from schemas import limits

HEAD = "haul_id,weight_kg,count\n"


def test_rows_keep_their_numbers_in_the_file(read):
    frame = read(catches=f"Catches\n\n{HEAD}a,1,1\n\n,,\nb,2,2\n")
    assert frame.index.tolist() == [4, 7]


@pytest.mark.parametrize(
    ("row", "words"),
    [("b,2", "fewer cells"), ("b,2,5,7", "more cells"), ("b,2,5,", "more cells")],
)
def test_a_ragged_row_is_refused_and_does_not_hide_other_faults(read, refused, row, words):
    ragged, negative = refused(read, catches=f"{HEAD}a,1,1\n{row}\nc,-3,1\n")
    assert (ragged.row, ragged.value, negative.row) == (3, row, 4)
    assert words in ragged.message


def test_short_rows_are_read_when_the_settings_allow(read):
    frame = read("formats.catches.short_rows = true", catches=f"{HEAD}a,1\nb,2,7\n")
    assert frame["count"].fillna(-1).tolist() == [-1, 7]


@pytest.mark.parametrize("rows", ['a,1,"1\nb,2,2\n', 'a,1,"1\nb,2,2"\nc,3,3\n', 'a,1,1\nb,2,"2'])
def test_a_stray_quote_never_swallows_rows(read, refused, rows):
    assert "uotation mark" in refused(read, catches=HEAD + rows)[0].message


def test_a_line_break_in_a_remark_is_kept(read):
    frame = read(catches='haul_id,weight_kg,note\na,1,"torn\nnet"\nb,2,\n')
    assert (frame["note"].iloc[0], frame.index.tolist()) == ("torn\nnet", [2, 3])


def test_rows_of_units_and_notes_can_be_skipped(project):
    text = f"{HEAD},kg,n\na,1,1\nSource: the ship\n"
    inputs = project("formats.catches.skip_rows = [2, 4]", catches=text)
    assert inputs.table("catches")["haul_id"].tolist() == ["a"]
    assert "rows 2, 4" in inputs.notices()[0].why


def test_a_fuller_header_further_down_does_not_hide_the_rows_above_it(read, refused):
    problems = refused(read, catches=f"haul_id,weight_kg,\na,1,\n{HEAD}b,2,2\n")
    assert [(p.row, p.value) for p in problems] == [(3, "weight_kg")]


def test_title_rows_and_unnamed_columns_are_told_of(topics):
    assert topics(catches="Title\nhaul_id,weight_kg,\na,1,5\n") == [
        "Title rows",
        "Columns not read",
    ]


def test_the_header_row_and_delimiter_can_be_stated(read):
    settings = 'formats.all = { header_row = 2, delimiter = ":" }'
    frame = read(settings, catches="haul_id:weight_kg\nweight_kg:haul_id\n5:a\n")
    assert frame[["haul_id", "weight_kg"]].to_numpy().tolist() == [["a", 5]]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0 and more", "workbook is damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"PAR1 cut short", "damaged"),
    ],
)
def test_files_that_hold_no_table_are_refused(read, refused, content, words):
    [problem] = refused(read, catches=content)
    assert words in problem.message


def test_a_table_with_no_rows_is_warned_of(topics):
    assert topics(catches=HEAD) == ["Empty table"]


@pytest.mark.parametrize(
    ("limit", "noun"),
    [
        ("MAX_FILE_BYTES", "bytes"),
        ("MAX_ROWS", "rows"),
        ("MAX_COLUMNS", "columns"),
        ("MAX_TABLE_CELLS", "cells"),
    ],
)
def test_each_limit_is_refused_by_name(read, refused, monkeypatch, limit, noun):
    monkeypatch.setattr(limits, limit, 2)
    [problem] = refused(read, catches=f"{HEAD}a,1,1\nb,1,1\nc,1,1\n")
    assert f"limit of 2 {noun}" in problem.message
