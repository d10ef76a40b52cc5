import pytest

HAULS = "haul_id,year\n1,2012\n"


def test_a_file_must_write_its_years_in_full(read, refused):
    [problem] = refused(read, series="year\n2011\n12\n")
    assert (problem.row, problem.value) == (3, "12")


def test_a_row_from_another_year_than_its_haul_is_refused(project, refused):
    lengths = "haul_id,Year,length_mm\n1,2012.0,20\n1,,20\n1,2011,20\n"
    [problem] = refused(project(hauls=HAULS, lengths=lengths).tables, "hauls", "lengths")
    assert (problem.source, problem.row, problem.column) == ("lengths.csv", 4, "Year")
    assert len(project("columns.lengths.year = []").tables("hauls", "lengths")[1]) == 3


def test_a_specimen_needs_no_haul_but_a_named_one_must_exist(project, refused):
    specimens = "haul_id,year,length_mm,weight_g\n,2011,20,5\n2,,20,5\n"
    [problem] = refused(project(hauls=HAULS, specimens=specimens).tables, "hauls", "specimens")
    assert (problem.row, problem.message) == (3, "Unknown haul: it is not in hauls.")


@pytest.mark.parametrize(
    ("cell", "setting"), [("-5315.00", 'positions = "ddmm"'), ("306.75", 'longitude = "0-360"')]
)
def test_the_remedy_for_a_longitude_fits_its_value(read, refused, cell, setting):
    text = f"haul_id,year,start_lon\n1,2024,{cell}\n"
    [problem] = refused(read, hauls=text)
    assert setting in problem.remedy
    assert ("0-360" in problem.remedy) == ("0-360" in setting)
    assert read(f"formats.hauls.{setting}", hauls=text)["start_lon"].tolist() == [-53.25]


def test_a_missing_year_offers_the_date(read, refused):
    text = "haul_id,shot\n1,2008-06-06 16:39:43\n"
    assert 'date = "THEIR NAME"' in refused(read, hauls=text)[0].remedy
    assert read('columns.hauls.date = "shot"', hauls=text)["year"].tolist() == [2008]
