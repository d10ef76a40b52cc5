import datetime

import pytest
import xlsxwriter

from schemas import limits


@pytest.fixture
def book(tmp_path):
    """Write sheets of rows; a tuple is a value with its number format, or a formula's result."""

    def write(name, **sheets):
        with xlsxwriter.Workbook(tmp_path / f"{name}.xlsx") as file:
            for title, rows in sheets.items():
                sheet = file.add_worksheet(title)
                for r, c, cell in ((r, c, v) for r, x in enumerate(rows) for c, v in enumerate(x)):
                    value, more = cell if isinstance(cell, tuple) else (cell, "General")
                    if str(value).startswith("="):
                        sheet.write_formula(r, c, value, None, more)
                    else:
                        sheet.write(r, c, value, file.add_format({"num_format": more}))

    return write


def test_a_stratum_that_became_a_date_or_a_power_of_ten_is_pointed_out(book, project, refused):
    cells = [(datetime.date(2012, 2, 1), "d-mmm"), (43e8, "0.00E+00"), 20120000000000000002]
    book("strata", Ark1=[["stratum"], *([cell] for cell in cells)])
    problems = refused(project().table, "strata")
    assert [(p.row, p.message[:9]) for p in problems] == [
        (2, "A date; E"),
        (3, "A rounded"),
        (4, "A rounded"),
    ]
    assert problems[0].source == "strata.xlsx (sheet Ark1)"


def test_numbers_used_as_names_read_as_they_show(book, project):
    book("strata", Ark1=[["stratum"], [(7, "000")], [11], [1.5], [123456789012345]], Ark2=[["x"]])
    assert project().table("strata")["stratum"].tolist() == ["007", "11", "1.5", "123456789012345"]


def test_a_stored_number_is_never_ambiguous_but_a_typed_one_can_be(book, project, refused):
    book("strata", Ark1=[["stratum", "area_km2"], ["a", 1.234], ["b", "1,234"]])
    [problem] = refused(project().table, "strata")
    assert (problem.row, problem.message[:9]) == (3, "Ambiguous")


def test_formulas_give_their_saved_results(book, project):
    book("strata", Ark1=[["stratum", "area_km2"], ["a", ("=2*3", 6)]])
    assert project().table("strata")["area_km2"].item() == 6


def test_errors_and_formulas_without_results_are_not_read_as_missing(book, project, refused):
    book("strata", Ark1=[["stratum", "area_km2"], ["a", ("=1/0", "#DIV/0!")], ["b", ("=2*3", "")]])
    messages = [problem.message for problem in refused(project().table, "strata")]
    assert messages == ["A spreadsheet error.", "A formula with no saved result."]


def test_the_sheet_must_be_named_where_several_might_be_meant(book, project, refused):
    book("strata", old=[["stratum"], ["a"]], new=[["stratum"], ["b"]])
    [problem] = refused(project().table, "strata")
    assert 'sheet = "..."' in problem.remedy
    chosen = project('files.strata = { path = "strata.xlsx", sheet = "New" }')
    assert chosen.table("strata")["stratum"].item() == "b"


def test_the_size_limit_counts_unpacked_bytes(book, project, refused, monkeypatch, tmp_path):
    book("strata", Ark1=[["stratum"], ["a" * 30_000]])
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", (tmp_path / "strata.xlsx").stat().st_size + 1)
    assert "unpacks" in refused(project().table, "strata")[0].message
