import pandas as pd
import pytest

import survey
from schemas import InputError
from survey import sizes


def topics(found):
    return {notice.topic for notice in found.notices}


def test_all_bad_rows_are_named_at_once(analyse, small_survey, lengths):
    lengths.loc[5], lengths.loc[6] = ["3", "male", 12.0, 1], ["1", "male", 183.0, 1]
    with pytest.raises(InputError) as caught:
        analyse(small_survey, lengths, age2={"group_by": "regoin"})
    places = {(p.source, p.row, p.column, p.value) for p in caught.value.problems}
    assert places == {
        ("lengths", 5, "haul_id", "3"),
        ("lengths", 6, "length_mm", "183"),
        ("settings", None, "age2.group_by", "regoin"),
    }


def test_an_unknown_sex_is_named(analyse, small_survey, lengths):
    lengths.loc[2, "sex"] = "berried"
    with pytest.raises(InputError, match="lengths, row 2, column sex, value 'berried'"):
        analyse(small_survey, lengths)


def test_a_set_limit_admits_a_giant(analyse, small_survey, lengths):
    lengths.loc[4, "length_mm"] = 183.0
    found = analyse(small_survey, lengths, max_length_mm=200)
    assert found.numbers_at_length["length_mm"].max() == 183


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight_length": [], "raise_by": "weight"}, "too few specimens"),
        ({"class_width_mm": 0.001}, "10,001 classes"),
        ({"species": ["cod"]}, "no such species"),
        ({"age2": {"mean_range_by_region_mm": {"nort": [9, 14]}}}, "Did you mean 'north'"),
        ({"age2": {"components": 1, "component": [{"mean_mm": 8}, {"mean_mm": 12}]}}, "required"),
        ({"age2": {"component": [{"mean_mm": m, "share": 0.7} for m in (8, 12)]}}, "add up"),
    ],
)
def test_settings_that_cannot_be_met(analyse, small_survey, lengths, options, message):
    with pytest.raises(InputError, match=message):
        analyse(small_survey, lengths, **options)


def test_with_neither_curve_nor_counts_the_lengths_are_left_out(analyse, small_survey, lengths):
    small_survey["catches"] = small_survey["catches"].drop(columns="count")
    few = pd.DataFrame({"year": 2012, "length_mm": [10, 20], "weight_g": [1, 8]})
    found = analyse(small_survey, lengths, specimens=few, weight_length=[])
    [warning] = [notice for notice in found.notices if notice.topic == "Species not raised"]
    assert (warning.kind, found.numbers_at_length.empty) == ("warning", True)
    assert "There are too few specimens" in warning.why


def test_fish_get_no_shrimp_defaults(analyse, small_survey, lengths):
    fish = lengths.assign(length_mm=[120, 130, 120, 150, 900])
    found = analyse(small_survey, fish, weight_length=[])
    assert set(found.indices["index"]) == {"female_number", "male_number"}
    assert found.numbers_at_length.query("stratum == 'B'")["number"].sum() == pytest.approx(1e6)
    said = {"Fishable limit", "No modal analysis", "No weight-length curve", "Unusually long"}
    assert said <= topics(found)


def test_lengths_of_no_species_take_the_only_one_caught(analyse, small_survey, lengths):
    small_survey["catches"]["species"] = "shrimp"
    assert set(analyse(small_survey, lengths).totals["species"]) == {"shrimp"}
    small_survey["catches"].loc[0, "species"] = "cod"
    with pytest.raises(InputError, match="several species"):
        analyse(small_survey, lengths)


def test_lengths_of_an_invalid_haul_are_left_out(analyse, small_survey, lengths):
    small_survey["hauls"]["valid"] = small_survey["hauls"]["haul_id"] != "4"
    found = analyse(small_survey, lengths)
    assert "female" not in set(found.numbers_at_length["sex"])
    assert "Lengths of a haul left out" in topics(found)


def test_checking_the_inputs_foresees_a_species_that_is_not_raised(small_survey, lengths):
    small_survey["catches"] = small_survey["catches"].drop(columns="count")
    few = pd.DataFrame({"year": 2012, "length_mm": [10, 20], "weight_g": [1, 8]})
    warnings = sizes.check_inputs(survey.estimate(**small_survey), lengths, few)
    assert [warning.topic for warning in warnings] == ["Species not raised"]
