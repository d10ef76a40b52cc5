"""One invented workbook, as LibreOffice saved it in the two other forms."""

import shutil
import zipfile
from pathlib import Path

import pytest

from schemas import limits

DATA = Path(__file__).parent / "data"


@pytest.fixture(params=["xls", "ods"])
def book(request, tmp_path):
    return Path(shutil.copy(DATA / f"invented.{request.param}", tmp_path))


def test_cells_keep_their_meaning_and_their_row(project, book):
    hauls = project(f'files.hauls = "{book.name}"').table("hauls")
    columns = ["haul_id", "year", "duration_min", "stratum", "swept_area_km2", "valid"]
    assert hauls[[*columns, "bottom_temp_c"]].to_dict("split") == {
        "index": [5, 6],
        "columns": [*columns, "bottom_temp_c"],
        "data": [
            ["007", 2024, 30, "Sydøst", 0.05, True, 2],
            ["8", 2024, 20, "Sydøst", 0.05, False, 2.5],
        ],
    }


def test_an_error_cell_is_refused_and_not_read_as_missing(project, book, refused):
    [problem] = refused(project(f'files.lengths = "{book.name}"').table, "lengths")
    assert (problem.source, problem.row) == (f"{book.name} (sheet lengths)", 4)
    assert problem.message == "A spreadsheet error."


def test_a_sheet_with_the_name_of_an_absent_table_draws_a_warning(project, book, warned):
    inputs = project(f'files.hauls = "{book.name}"\nfiles.catches = "{book.name}"')
    assert not inputs.has("lengths")
    assert warned(inputs, "hauls", "catches") == [("File not read", f"{book.name} (sheet lengths)")]


def test_a_workbook_with_the_tables_name_needs_no_setting(project, book):
    book.rename(book.with_stem("hauls"))
    assert len(project().table("hauls")) == 2


def test_a_workbook_that_only_has_a_tables_name_is_named_and_left(project, book):
    other = book.rename(book.with_stem("logbooks"))
    inputs = project()
    assert not inputs.has("logbooks")
    assert inputs.fingerprint("logbooks")["sha256"] is None
    assert [(n.kind, n.where) for n in inputs.notices()] == [("warning", other.name)]


def test_a_workbook_cut_short_is_refused(project, book, refused):
    book.write_bytes(book.read_bytes()[:3000])
    [problem] = refused(project(f'files.hauls = "{book.name}"').table, "hauls")
    assert "damaged" in problem.message


def test_broken_xml_does_not_give_the_rows_before_the_break(project, tmp_path, refused):
    with zipfile.ZipFile(DATA / "invented.ods") as whole:
        parts = {name: whole.read(name) for name in whole.namelist()}
    parts["content.xml"] = parts["content.xml"].partition(b"2024-07-12")[0]
    with zipfile.ZipFile(tmp_path / "hauls.ods", "w") as cut:
        for name, content in parts.items():
            cut.writestr(name, content)
    assert "damaged" in refused(project().table, "hauls")[0].message


def test_the_limit_on_rows_holds(project, book, refused, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    [problem] = refused(project(f'files.hauls = "{book.name}"').table, "hauls")
    assert "limit of 3 rows" in problem.message
