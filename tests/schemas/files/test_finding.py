import zipfile

import pytest

from schemas import Problem, limits

YEARS = {
    "hauls_2024": "haul_id,year,depth_m\n1,2024,100.5\n2,2024,200\n",
    "hauls_2025": "Depth_m;Year;Haul_id\n300,5;2025;3\n",
}


@pytest.fixture
def zipped(tmp_path):
    def pack(**members):
        with zipfile.ZipFile(tmp_path / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in members.items():
                archive.writestr(name if "." in name else f"{name}.csv", text)

    return pack


@pytest.mark.parametrize(
    "named",
    ['["hauls_2024.csv", "hauls_2025.csv"]', '"hauls_*.csv"', '["hauls_2024.csv", "./hauls_*.csv"]']
    + ['"all.zip"', '"all.zip/*_20??.csv"'],
)
def test_each_file_is_read_once_and_in_its_own_form(project, zipped, named):
    zipped(**YEARS, **{"catches": "x", "README.txt": "x", "__MACOSX/._hauls_2024.csv": "x"})
    hauls = project(f"files.hauls = {named}", **YEARS).table("hauls")
    assert hauls["depth_m"].tolist() == [100.5, 200, 300.5]
    assert hauls.index.is_unique


def test_a_problem_names_its_own_file_row_and_header(project, refused):
    files = YEARS | {"hauls_2026": "haul_id,year,DEPTH_M\n4,2026,-1\n2,2026,5\n"}
    inputs = project('files.hauls = "hauls_*.csv"', **files)
    negative, repeated = refused(inputs.table, "hauls")
    assert (negative.source, negative.row, negative.column) == ("hauls_2026.csv", 2, "DEPTH_M")
    assert (repeated.source, repeated.row) == ("hauls_2026.csv", 3)
    assert "row 3 of file 1" in repeated.remedy


def test_a_librarys_problem_is_traced_into_the_zip(project, zipped):
    zipped(**YEARS)
    inputs = project('files.hauls = "all.zip"')
    found = inputs.locate(Problem("Odd.", "", "hauls", inputs.table("hauls").index[2], "year"))
    assert (found.source, found.row, found.column) == ("all.zip/hauls_2025.csv", 2, "Year")


@pytest.mark.parametrize("named", ['["hauls_2024.csv", "gone.csv"]', '"tows_*.csv"', '"all.zip/x"'])
def test_a_name_that_stands_for_no_file_is_refused(project, zipped, refused, named):
    zipped(**YEARS)
    [problem] = refused(project(f"files.hauls = {named}", **YEARS).table, "hauls")
    assert " no " in problem.message


def test_the_size_limit_holds_once_unpacked(project, zipped, refused, monkeypatch):
    zipped(hauls="haul_id,year\n" + "\n" * 5000)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    assert (
        "unpacks to more" in refused(project('files.hauls = "all.zip"').table, "hauls")[0].message
    )


def test_a_damaged_zip_is_refused(project, zipped, refused, tmp_path):
    zipped(**YEARS)
    (tmp_path / "all.zip").write_bytes((tmp_path / "all.zip").read_bytes()[:60])
    assert "damaged" in refused(project('files.hauls = "all.zip"').table, "hauls")[0].message


def test_a_copy_of_a_file_is_not_counted_twice(project, refused):
    text = "haul_id,length_mm,count\n1,20,3\n"
    inputs = project('files.lengths = "l*.csv"', lengths=text, lengths_copy=text)
    assert "count twice" in refused(inputs.table, "lengths")[0].message


def test_a_column_that_one_file_lacks_draws_a_warning(project, warned):
    inputs = project('files.hauls = "hauls_*"', **YEARS, hauls_2026="haul_id,year\n9,2026\n")
    assert [topic for topic, _ in warned(inputs, "hauls")] == ["Column in some files only"]


def test_a_new_file_that_fits_the_pattern_changes_the_fingerprint(project):
    before = project('files.hauls = "hauls_*"', **YEARS).fingerprint("hauls")
    after = project('files.hauls = "hauls_*"', hauls_2026="x").fingerprint("hauls")
    assert before["sha256"] != after["sha256"]


def test_files_of_each_year_are_offered_as_a_pattern(project, refused):
    assert 'hauls = "hauls_*.csv"' in refused(project(**YEARS).table, "hauls")[0].remedy
