import pytest

WIDE = 'formats.catches = { wide = "species", blank = "zero" }\n'
BY_LENGTH = 'formats.lengths.wide = "length"\n'


def test_each_column_is_a_species_and_na_is_not_blank(read):
    text = "haul_id,year,Cod,164744,Total,comment\n1,2024,10,NA,10,fine\n2,2024,,3,3,\n"
    catches = read(WIDE + 'units.catches.weight_kg = "g"', catches=text).fillna({"weight_kg": -1})
    assert catches[["haul_id", "species", "weight_kg"]].to_numpy().tolist() == [
        ["1", "Cod", 0.01],
        ["2", "Cod", 0],
        ["1", "164744", -1],
        ["2", "164744", 0.003],
    ]


def test_a_wide_table_must_say_what_a_blank_is(read, refused):
    text, wide = "haul_id,cod\n1,\n2,4\n", 'formats.catches.wide = "species"\n'
    assert 'blank = "zero"' in refused(read, wide, catches=text)[0].remedy
    unknown = read(wide + 'formats.catches.blank = "unknown"', catches=text)
    assert unknown["weight_kg"].isna().tolist() == [True, False]


def test_a_wide_tables_fault_is_named_by_its_own_row_and_column(read, refused):
    [problem] = refused(read, WIDE, catches="haul_id,cod,ling\n1,1,1\n2,1,-4\n")
    assert (problem.row, problem.column, problem.value) == (3, "ling", "-4")


@pytest.mark.parametrize("headers", ["20;20,5", "L20;L20.5", "20 cm;20.5 cm"])
def test_each_column_is_a_length(read, headers):
    text = f"haul_id;sex;{headers}\n1;M;3;\n1;F;0;4\n"
    lengths = read(BY_LENGTH + 'units.lengths.length_mm = "cm"', lengths=text)
    rows = lengths[["sex", "length_mm", "count"]].to_numpy().tolist()
    assert rows == [["male", 200, 3], ["female", 205, 4]]


@pytest.mark.parametrize("headers", ["20,21+", "20-21,22-23", "20cm,21cm", "20,20", "a,b"])
def test_headers_that_leave_the_length_in_doubt_are_refused(read, refused, headers):
    assert len(refused(read, BY_LENGTH, lengths=f"haul_id,{headers}\n1,3,4\n")) == 1


def test_counts_under_a_header_that_is_no_length_draw_a_warning(project, warned):
    inputs = project(BY_LENGTH, lengths="haul_id,20,larger,total\n1,3,4,7\n")
    assert warned(inputs, "lengths") == [("Column not used", "lengths.csv, column larger")]


def test_blank_is_not_zero_beside_a_count(read):
    text = "haul_id,weight_kg,count\n1,,\n2,,5\n3,2,\n"
    catches = read('formats.catches.blank = "zero"', catches=text)[["weight_kg", "count"]]
    assert catches.fillna(-1).to_numpy().tolist() == [[0, 0], [-1, 5], [2, -1]]


JOINT = 'files = { hauls = "tows.csv", catches = "tows.csv" }\n'


def test_a_joined_table_keeps_the_haul_that_caught_nothing(project):
    text = "haul_id,year,species,weight_kg\n1,2024,cod,5\n1,2024,ling,2\n2,2024,,\n"
    hauls, catches = project(JOINT, tows=text).tables("hauls", "catches")
    assert (hauls["haul_id"].tolist(), catches["weight_kg"].tolist()) == (["1", "2"], [5, 2])


def test_rows_of_one_haul_that_disagree_are_refused(project, refused):
    text = "haul_id,year,depth_m,species,weight_kg\n1,2024,50,cod,5\n1,2024,60,ling,2\n"
    [problem] = refused(project(JOINT, tows=text).table, "hauls")
    assert (problem.row, "must agree" in problem.remedy) == (3, True)


def test_a_joined_tables_columns_count_as_used_by_either_part(project, warned):
    text = "haul_id,year,quality,species,weight_kg,raising_factor\n"
    text += "1,2024,1,cod,5,2\n2,2024,3,cod,1,1\n"
    inputs = project(JOINT + "keep.hauls.quality = [1, 3]", tows=text)
    assert warned(inputs, "hauls", "catches") == []
    assert all(all(uses.values()) for _, uses in inputs.columns_used().values())


def test_a_joined_table_may_be_wide(project):
    text = "haul_id,year,stratum,Dyb,cod,ling\n1,2024,A,50,5,\n"
    catches = project(JOINT + WIDE + 'columns.hauls.depth_m = "Dyb"', tows=text).table("catches")
    assert catches.set_index("species")["weight_kg"].to_dict() == {"cod": 5, "ling": 0}


def test_a_column_that_holds_no_weight_is_not_taken_for_a_species(read, refused):
    text = "haul_id,sea,west,cod,ling\n1,BS,-165.5,4,-9\n2,BS,-166,6,\n"
    settings = WIDE + "missing.catches = [-9]\n"
    [problem] = refused(read, settings, catches=text)
    assert problem.message.startswith("There are no weights under sea, west.")
    catches = read(settings + "columns.catches = { sea = [], west = [] }", catches=text)
    assert catches.groupby("species")["weight_kg"].sum().to_dict() == {"cod": 10, "ling": 0}
