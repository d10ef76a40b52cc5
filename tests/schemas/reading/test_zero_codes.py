import pytest


@pytest.mark.parametrize(
    "settings", ["missing.all = [0]", 'missing.catches = { weight_kg = "0.0", count = 0 }']
)
def test_a_zero_is_missing_only_beside_a_catch(read, settings):
    catches = read(settings, catches="haul_id,weight_kg,count\n1,0,0\n2,0.0,5\n3,2,0\n")
    rows = catches[["weight_kg", "count"]].fillna(-1).to_numpy().tolist()
    assert rows == [[0, 0], [-1, 5], [2, -1]]


def test_a_code_that_nothing_can_bear_out_draws_a_warning(project, warned):
    inputs = project("missing.catches.weight_kg = 0", catches="haul_id,weight_kg\n1,0\n")
    assert warned(inputs, "catches") == [("Zeros kept", "catches.csv")]
    assert inputs.table("catches")["weight_kg"].tolist() == [0]


def test_a_code_for_every_column_leaves_a_count_at_length_and_warns_of_others(project, warned):
    lengths, hauls = "haul_id,length_mm,count\n1,20,0\n", "haul_id,year,bottom_temp_c\n1,2024,0\n"
    inputs = project("missing.all = [0]", lengths=lengths, hauls=hauls)
    assert warned(inputs, "hauls") == [("Zeros read as missing", "hauls.csv")]
    assert inputs.table("lengths")["count"].tolist() == [0]
