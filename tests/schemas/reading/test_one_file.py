import pytest


@pytest.mark.parametrize(
    ("column", "unit", "expected"),
    [
        ("duration_min", "h", 90),
        ("distance_km", "nmi", 2.778),
        ("distance_km", "m", 0.0015),
        ("depth_m", "fathoms", 2.7432),
        ("swept_area_km2", "ha", 0.015),
    ],
)
def test_units_are_converted(read, column, unit, expected):
    frame = read(f'units.hauls.{column} = "{unit}"', hauls=f"haul_id,year,{column}\na,2012,1.5\n")
    assert frame[column].item() == expected


def test_a_converted_length_stays_on_its_class_boundary(read):
    frame = read('units.lengths.length_mm = "cm"', lengths="haul_id,length_mm\na,1.15\na,2.05\n")
    assert frame["length_mm"].tolist() == [11.5, 20.5]


def test_a_mapped_column_whose_name_gives_another_unit_needs_it_stated(read, refused):
    text, mapping = "haul_id,catch_t\na,1.5\n", 'columns.catches.weight_kg = "catch_t"\n'
    [problem] = refused(read, mapping, catches=text)
    assert 'weight_kg = "t"' in problem.remedy
    assert read(mapping + 'units.catches.weight_kg = "t"', catches=text)["weight_kg"].item() == 1500


def test_missing_codes_match_as_numbers_but_spare_names_and_flags(read):
    text = "haul_id,year,stratum,depth_m,duration_min,valid\n-9,2012,-9,-9.00,0,0\n"
    [row] = read("missing.hauls = [-9, 0]", hauls=text).dropna(axis=1).to_dict("records")
    assert row == {"haul_id": "-9", "year": 2012, "valid": False}


def test_a_columns_missing_code_leaves_other_columns_alone(read):
    frame = read("missing.catches.count = 9", catches="haul_id,weight_kg,count\na,9,9\n")
    assert (frame["weight_kg"].item(), frame["count"].isna().item()) == (9, True)


def test_codes_are_mapped_at_once(read):
    settings = 'codes.hauls = { valid = { 0 = true, 1 = false }, gear = { a = "b", b = "c" } }'
    frame = read(settings, hauls="haul_id,year,valid,gear\nx,2012,0,A\ny,2012,1.0,b\n")
    assert frame[["valid", "gear"]].to_dict("list") == {"valid": [True, False], "gear": ["b", "c"]}


def test_an_unmapped_code_names_its_section(read, refused):
    [problem] = refused(read, lengths="haul_id,sex,length_mm\na,4,10\n")
    assert "[codes.lengths.sex]" in problem.remedy


@pytest.mark.parametrize("setting", ["missing.catches.cont = [0]", "codes.catches.cont.x = 1"])
def test_settings_for_an_unknown_column_are_refused(read, refused, setting):
    [problem] = refused(read, setting, catches="haul_id,weight_kg\na,1\n")
    assert "'count'" in problem.remedy


def test_an_empty_sex_is_unsexed_aloud_and_an_empty_count_is_refused(read, refused, topics):
    assert topics(lengths="haul_id,length_mm,sex\na,10,\na,11,male\n") == [
        "Empty cells",
        "No count",
    ]
    [problem] = refused(read, lengths="haul_id,length_mm,count\na,10,\na,11,2\n")
    assert (problem.row, problem.column) == (2, "count")


def test_a_missing_code_is_found_in_any_spelling(read):
    text = "haul_id;weight_kg\na;9 999\nb;9,999E+03\nc;2,5\n"
    frame = read("missing.catches = [9999]", catches=text)
    assert frame["weight_kg"].isna().tolist() == [True, True, False]


def test_m_is_male_unless_it_may_be_multiparous(read, refused):
    text = "haul_id,length_mm,sex\na,1,M\na,1,f\na,1,U\n"
    assert read(lengths=text)["sex"].tolist() == ["male", "female", "unsexed"]
    problems = refused(read, 'codes.lengths.sex.P = "primiparous"', lengths=text + "a,1,P\n")
    assert [problem.value for problem in problems] == ["M"]


def test_specimens_need_a_weight_or_an_age(read, refused):
    assert read(specimens="year,length_mm,age\n2024,20,3\n")["weight_g"].isna().all()
    assert refused(read, specimens="year,length_mm\n2024,20\n")[0].column == "weight_g"
