import pytest


@pytest.mark.parametrize(
    "name", ["01-Feb", "2.jan", "Mar-04", "01-maj", "2012-02-01", "01/02/2012", "4.30E+09"]
)
def test_an_altered_stratum_is_refused_unless_it_is_declared_literal(read, refused, name):
    text = f"stratum,area_km2\n{name},5\n"
    [problem] = refused(read, strata=text)
    assert (problem.row, problem.value, "Excel" in problem.message) == (2, name, True)
    assert read('formats.strata.literal = ["stratum"]', strata=text)["stratum"].item() == name


def test_names_that_only_resemble_dates_or_numbers_stay(read):
    names = ["1-2", "W1-4", "1.10", "1.1", "43E8", "Mars", "None", "TRUE"]
    assert read(strata="\n".join(["stratum", *names]))["stratum"].tolist() == names


def test_a_row_of_totals_is_refused(read, refused):
    [problem] = refused(read, strata="stratum,area_km2\na,5\nTotal,5\n")
    assert (problem.row, "skip_rows" in problem.remedy) == (3, True)


def test_na_as_a_name_needs_saying(read, refused, topics):
    assert 'literal = ["stratum"]' in refused(read, strata="stratum\nNA\n")[0].remedy
    assert topics(strata="stratum,region\na,NA\n") == ["Read as missing"]
    frame = read('formats.all.literal = ["region"]', strata="stratum,region\na,NA\n")
    assert frame["region"].item() == "NA"


def test_a_dash_is_missing_and_is_told_of_since_it_may_mean_zero(topics):
    assert topics(catches="haul_id,weight_kg\na,-\n") == ["Read as missing"]


@pytest.mark.parametrize("other", ["Cod", "cod.", "ｃｏｄ"])
def test_one_species_spelt_two_ways_is_refused(read, refused, other):
    [problem] = refused(read, catches=f"haul_id,species,weight_kg\na,cod,1\nb,{other},1\n")
    assert (problem.row, "'cod'" in problem.remedy) == (3, True)


def test_a_vessel_spelt_two_ways_is_warned_of(topics):
    text = "year,catch_kg,effort_h,vessel\n2012,1,1,007\n2012,1,1,7\n"
    assert topics(logbooks=text) == ["Two spellings"]


def test_the_usual_words_for_missing(read):
    words = ["NA", "n/a", "NaN", "NULL", "#N/A", "-", ".", "?"]
    rows = [f"s{n},{word},{word}" for n, word in enumerate(words)]
    frame = read(strata="\n".join(["stratum,area_km2,region", *rows]))
    assert frame[["area_km2", "region"]].isna().all(axis=None)
