import pytest

HAULS = "haul_id,year,Season,quality\n1,2024,spring,1\n2,2024,Spring,3.0\n3,2024,fall,\n"
CATCHES = "haul_id,weight_kg\n1,10\n2,20\n3,oops\n"


@pytest.mark.parametrize(
    ("settings", "kept"),
    [
        ('keep.hauls.season = ["spring"]', "12"),
        ("keep.hauls.quality = [1, 3]", "12"),
        ('drop.hauls.quality = [""]', "12"),
        ('keep.hauls = { season = "spring", quality = 3 }', "2"),
        ('drop.hauls = { season = "fall", quality = 3 }', "1"),
        ('codes.hauls.season.fall = "autumn"\ndrop.hauls.season = "autumn"', "12"),
    ],
)
def test_a_haul_that_is_left_out_takes_its_rows_and_their_faults(project, settings, kept):
    measured = "haul_id,length_mm,weight_g\n1,20,5\n2,20,5\n3,-1,5\n"
    inputs = project(settings, hauls=HAULS, catches=CATCHES, lengths=measured, specimens=measured)
    for table in inputs.tables("hauls", "catches", "lengths", "specimens"):
        assert "".join(table["haul_id"]) == kept
    assert len({notice.where for notice in inputs.notices() if notice.kind == "left_out"}) == 4


def test_rows_with_no_length_are_left_out_as_the_refusal_advises(read, refused):
    text = "haul_id,length_mm\n1,20\n1,\n1,NA\n1,-9\n"
    missing = "missing.lengths = [-9]\n"
    assert 'length_mm = [""] under [drop.lengths]' in refused(read, missing, lengths=text)[0].remedy
    assert read(missing + 'drop.lengths.length_mm = [""]', lengths=text).index.tolist() == [2]


def test_a_year_that_comes_from_the_date_can_be_chosen(read):
    text = "haul_id,date\n1,2023-07-01\n2,2024-07-01\n"
    assert read("keep.hauls.year = [2024]", hauls=text)["haul_id"].tolist() == ["2"]


def test_a_misspelt_value_or_column_does_not_pass_in_silence(project, read, warned, refused):
    inputs = project('drop.hauls.season = ["autumn"]\ncolumns.hauls.quality = []', hauls=HAULS)
    assert [topic for topic, _ in warned(inputs, "hauls")] == ["Value not found"]
    assert "No row is left" in refused(read, 'keep.hauls.season = "x"', hauls=HAULS)[0].message
    assert "'Season'?" in refused(read, 'keep.hauls.seasn = "fall"', hauls=HAULS)[0].remedy


@pytest.mark.parametrize(
    ("rule", "topics"),
    [
        ("keep.hauls.gear = [3270, 3271]", []),
        ("keep.hauls.gear = [3531, 3271]", ["Value not found"]),
        ('keep.hauls.gear = ["pelagic", 3271]', ["Value not found"]),
        ("drop.hauls.gear = [3270, 3513]", ["Value not found"]),
    ],
)
def test_a_list_may_keep_codes_that_are_not_in_use_but_no_slips(project, warned, rule, topics):
    inputs = project(rule, hauls="haul_id,year,gear\na,2024,3271\nb,2024,3513\n")
    assert [topic for topic, _ in warned(inputs, "hauls")] == topics
    assert sum("No row has" in notice.why for notice in inputs.notices()) == 1


def test_a_cell_that_nearly_has_the_value_draws_a_warning(project, warned):
    inputs = project("keep.hauls.leg = 1", hauls="haul_id,year,leg\na,2024,1\nb,2024,01\n")
    assert warned(inputs, "hauls") == [("Two spellings", "hauls.csv, column leg")]


def test_where_haul_numbers_repeat_the_rows_must_show_whose_they_are(project, refused):
    hauls, keep = "haul_id,year,season\n1,2024,spring\n1,2024,fall\n", 'keep.hauls.season = "fall"'
    told = project(keep, hauls=hauls, catches="haul_id,season,weight_kg\n1,spring,5\n1,fall,7\n")
    assert told.table("catches")["weight_kg"].tolist() == [7]
    untold = project(keep, hauls=hauls, catches="haul_id,weight_kg\n1,5\n")
    assert "have this name" in refused(untold.table, "catches")[0].message


def test_only_a_filter_that_is_set_enters_the_fingerprint(project):
    assert project(hauls=HAULS).fingerprint("hauls")["settings"] == {}
    assert project("keep.hauls.quality = 1").fingerprint("hauls")["settings"] == {
        "keep": {"quality": [1]}
    }


@pytest.mark.parametrize(
    ("empty", "more", "is_warned"),
    [(1, "", True), (1, 'drop.hauls.season = [""]', False), (5, "", False)],
)
def test_a_haul_that_only_an_empty_cell_keeps_out(project, warned, empty, more, is_warned):
    seasons = [""] * empty + ["spring"] * 5 + ["fall"]
    rows = "".join(f"{number},2024,{season}\n" for number, season in enumerate(seasons))
    inputs = project(f'keep.hauls.season = "spring"\n{more}', hauls=f"haul_id,year,season\n{rows}")
    topics = [topic for topic, _ in warned(inputs, "hauls")]
    assert topics == ["Haul left out for an empty cell"] * is_warned
