import pytest


def test_columns_are_mapped_in_any_case_and_lists_join(project):
    settings = """
    columns.hauls.haul_id = ["year", "Station"]
    columns.catches = { haul_id = ["AAR", "ST"], weight_kg = "Fangst" }
    """
    files = {"hauls": "YEAR,STATION\n2012,007\n", "catches": "aar,st,fangst\n2012.0,007,3\n"}
    hauls, catches = project(settings, **files).tables("hauls", "catches")
    assert (hauls["haul_id"].item(), hauls["year"].item()) == ("2012-007", 2012)
    assert (catches["haul_id"].item(), catches["weight_kg"].item()) == ("2012-007", 3)


def test_a_joined_key_needs_all_its_parts_and_must_tell_them_apart(read, refused):
    text = "a,b,weight_kg,species\n1,,1,x\n1-2,3,1,x\n1,2-3,1,y\n"
    problems = refused(read, 'columns.catches.haul_id = ["a", "b"]', catches=text)
    assert [(p.row, p.column) for p in problems] == [(2, "a + b"), (4, "a + b")]


def test_a_mapping_outranks_a_column_of_our_name_and_can_ignore_one(read):
    settings = 'columns.catches = { weight_kg = "total", count = [] }'
    frame = read(settings, catches="haul_id,weight_kg,total,count\na,1,9,many\n")
    assert frame.to_dict("list") == {"weight_kg": [9], "haul_id": ["a"], "species": ["all"]}


def test_a_missing_column_is_named_with_the_likely_one(read, refused):
    [problem] = refused(read, catches="haul_id,Weight\na,1\n")
    assert 'weight_kg = "Weight" under [columns.catches]' in problem.remedy


@pytest.mark.parametrize(
    ("mapping", "meant"), [('count = "numbr"', "'number'"), ('cuont = "number"', "'count'")]
)
def test_a_slip_in_a_mapping_is_refused(read, refused, mapping, meant):
    text = "haul_id,weight_kg,number\na,1,1\n"
    [problem] = refused(read, f"columns.catches.{mapping}", catches=text)
    assert meant in problem.remedy


@pytest.mark.parametrize(
    ("header", "ours"),
    [("Vaild", "valid"), ("distance_nm", "distance_km"), ("doorspred_m", "doorspread_m")],
)
def test_a_misspelt_optional_column_is_warned_of(project, header, ours):
    inputs = project(hauls=f"haul_id,year,{header}\na,2012,1\n")
    assert ours not in inputs.table("hauls")
    [notice] = inputs.notices()
    assert (notice.kind, f'{ours} = "{header}"' in notice.why) == ("warning", True)


def test_repeated_headers_are_refused_only_if_they_are_used(read, refused, topics):
    [problem] = refused(read, catches="haul_id,weight_kg,Weight_kg\na,1,2\n")
    assert problem.message == "Two columns have this name."
    assert topics(catches="haul_id,weight_kg,note,note\na,1,x,y\n") == ["Columns not read"]


def test_further_columns_are_spelt_as_the_settings_spell_them(read):
    text = "year,catch_kg,effort_h,ICESAREA,Gear\n2012,1,1,27,x\n"
    frame = read('cpue.terms = ["ICESArea:month"]', logbooks=text)
    assert list(frame)[3:] == ["ICESArea", "gear"]
