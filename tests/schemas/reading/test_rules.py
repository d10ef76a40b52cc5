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
