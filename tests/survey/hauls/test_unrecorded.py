import pandas as pd
import pytest
from pytest import approx

import survey

STRATA = pd.DataFrame({"stratum": ["A"], "area_km2": [1000.0]})


def estimate(catches, vessels="x" * 4, **settings):
    hauls = pd.DataFrame({"haul_id": range(len(vessels)), "vessel": list(vessels)})
    hauls = hauls.assign(year=2024, stratum="A", swept_area_km2=0.05)
    catches = pd.DataFrame(catches, columns=["haul_id", "species", "weight_kg", "count"])
    return survey.estimate(STRATA, hauls, catches, survey.SurveySettings(**settings))


def warnings(result):
    return [(one.topic, one.where) for one in result.notices if one.kind == "warning"]


@pytest.mark.parametrize("rule", ["impute", "leave_out"])
def test_zeros_beside_counts_mark_the_total_that_they_halve(rule):
    result = estimate([(0, "cod", 10, 10), (1, "cod", 0, 5), (2, "cod", 0, 5)], unknown_catch=rule)
    total = result.biomass.iloc[-1]
    assert total[["biomass_t", "left_out_change"]].tolist() == approx([50, -0.5])
    assert (total["status"], total["number_status"]) == ("catches_left_out", "complete")
    assert warnings(result) == [("Count but a weight of zero", "2024, species cod")]


def test_one_small_fish_rounded_to_zero_is_only_a_notice():
    result = estimate([(0, "goby", 1, 1000), (1, "goby", 0, 1)])
    assert (result.biomass["status"].item(), warnings(result)) == ("complete", [])
    assert "Count but a weight of zero" in [one.topic for one in result.notices]


def test_a_species_whose_weights_are_all_zero_has_no_biomass():
    total = estimate([(0, "goby", 0, 3), (1, "goby", 0, 1)]).biomass.iloc[-1]
    assert pd.isna(total["biomass_t"])
    assert total[["unweighed_area_km2", "number"]].tolist() == approx([1000, 20_000])


@pytest.mark.parametrize(
    ("vessels", "second", "status"),
    [
        ("xx" + "y" * 10, "ling", "unrecorded"),
        ("xx" + "y" * 9, "ling", "complete"),
        ("xx" + "y" * 10, "cod", "complete"),
    ],
)
def test_a_vessel_with_many_hauls_and_no_row_of_any_species(vessels, second, status):
    result = estimate([(0, "cod", 1, 1), (1, second, 1, 1)], vessels)
    assert set(result.indices["status"]) == {status}
    warned = ("No catches recorded", "2024, vessel y") in warnings(result)
    assert warned == (status == "unrecorded")


def test_a_species_seen_only_in_an_invalid_haul_is_no_warning(small_survey):
    small_survey["hauls"]["valid"] = small_survey["hauls"]["haul_id"] != "1"
    small_survey["catches"]["species"] = ["ling", *["cod"] * 4]
    notices = survey.estimate(**small_survey).notices
    assert [(n.kind, n.where) for n in notices if n.topic == "Nothing caught"] == [
        ("assumed", "species ling")
    ]


def with_empty_hauls(empty, **columns):
    """Sixty hauls of one species, of which some have no row."""
    hauls = pd.DataFrame({"haul_id": range(60), "year": 2024, "stratum": "A", **columns})
    catches = hauls[["haul_id"]].assign(weight_kg=1.0).drop(empty)
    return {"strata": STRATA, "hauls": hauls.assign(swept_area_km2=0.05), "catches": catches}


@pytest.mark.parametrize(
    ("empty", "columns", "status"),
    [
        (range(5, 17), {}, "unrecorded"),
        (range(5, 14), {}, "complete"),
        (range(0, 60, 5), {}, "complete"),
        (range(0, 60, 5), {"date": [f"{9 + n % 5}/7/2024" for n in range(60)]}, "unrecorded"),
        (range(30, 60, 2), {"vessel": list("xy" * 30)}, "unrecorded"),
        ([*range(0, 24, 2), *range(24, 60)], {}, "complete"),  # the species is often absent
    ],
)
def test_a_long_run_of_hauls_with_no_row(empty, columns, status):
    result = survey.estimate(**with_empty_hauls(empty, **columns))
    assert result.biomass["status"].item() == status
    assert warnings(result) == [("No catches recorded", "2024")] * (status == "unrecorded")


def test_the_remedies_for_a_run():
    tables = with_empty_hauls(range(48, 60))
    zeros = pd.DataFrame({"haul_id": range(48, 60), "weight_kg": 0.0})
    for mended, tonnes in (
        ({"hauls": tables["hauls"].assign(valid=[True] * 48 + [False] * 12)}, 20),
        ({"catches": pd.concat([tables["catches"], zeros], ignore_index=True)}, 16),
    ):
        result = survey.estimate(**tables | mended)
        assert not warnings(result) and result.biomass["biomass_t"].item() == approx(tonnes)


def test_one_zero_row_speaks_for_a_whole_year():
    tables = with_empty_hauls(range(41, 60), year=[2023] * 40 + [2024] * 20)
    assert survey.estimate(**tables).biomass["status"].tolist() == ["complete", "unrecorded"]
    tables["catches"].loc[40, "weight_kg"] = 0
    assert survey.estimate(**tables).biomass["status"].tolist() == ["complete", "complete"]


@pytest.mark.parametrize(("first_year", "status"), [(0, "unrecorded"), (80, "complete")])
def test_a_stratum_with_no_row_in_one_year(first_year, status):
    strata = pd.DataFrame({"stratum": list("AB"), "area_km2": 1000.0})
    hauls = pd.DataFrame({"haul_id": range(100), "stratum": list("AB") * 50})
    hauls = hauls.assign(year=2020 + hauls.index // 20, swept_area_km2=0.05)[first_year:]
    caught = hauls.query("year < 2024 or stratum == 'A'")
    result = survey.estimate(strata, hauls, caught[["haul_id"]].assign(weight_kg=10.0))
    assert result.biomass["status"].iloc[-1] == status
    told = ("No catches recorded", "2024, stratum B") in warnings(result)
    assert told == (status == "unrecorded")
