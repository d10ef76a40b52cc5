import pytest
from pydantic import ValidationError
from pytest import approx

from assessment.economics import EconomicsSettings


def topics(result):
    return {notice.topic for notice in result.notices}


def test_recruitment_is_tuned_to_the_mean_landings(by_hand):
    result = by_hand(recruits=None, mean_landings_t=3 * 42.3177083)
    assert result.parameters.set_index("parameter")["value"]["recruits"] == approx(24e6)


def test_problems_of_growth_and_key_come_together(davis, refusal):
    found = refusal(growth=None, count_key=davis.table("count_key")[1:])
    assert [(p.source, p.column) for p in found] == [
        ("settings", "economics.growth"),
        ("count_key", "age"),
    ]


def test_an_age_before_t0_is_refused(refusal):
    (problem,) = refusal(growth={"l_inf_mm": 35, "k": 0.15, "t0": 3.5})
    assert problem.column == "economics.first_age"


def test_a_fishery_that_lands_nothing_is_refused(davis, refusal):
    groups = davis.table("count_groups")
    assert "Nothing is landed" in refusal(count_groups=groups.assign(discard_fraction=1))[0].message
    assert "no count group" in refusal(count_groups=groups[:0])[0].message
    wide = [{"mesh_mm": 43, "l50_mm": 34, "l75_mm": 34.1}]
    assert "under 1%" in refusal(selection=wide, scenarios=[])[0].message


def test_discards_in_per_cent_are_refused(davis, refusal):
    groups = davis.table("count_groups").assign(discard_fraction=[0, 0, 0, 8.1, 69.1, 100])
    assert [p.row for p in refusal(count_groups=groups)] == [3, 4, 5]


def test_weight_in_milligrams_is_pointed_out(davis):
    milligrams = {"a_g": 0.711, "b": 2.93}
    assert "Key and growth disagree" in topics(davis(weight_length=milligrams))
    assert "One count group" in topics(davis(weight_length=milligrams, count_key=None))


def test_absent_discards_and_costs_are_recorded(davis):
    groups = davis.table("count_groups")[["count_group", "price_per_kg"]].assign(discard_rate=0.1)
    result = davis(count_groups=groups, costs={})
    assert {"No discards", "No costs", "Column not recognised"} <= topics(result)
    assert result.year_classes is None


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"effort_days": 0}, "effort_days"),
        ({"fishing_mortality": 0}, "fishing_mortality"),
        ({"last_age": 2}, "last_age"),
        ({"recruits": 1e9}, "either mean_landings_t or recruits"),
        ({"variation": {"uniform_ratio": 3, "lognormal_sigma": 1}}, "either uniform_ratio"),
        ({"selection": [{"mesh_mm": 43, "l50_mm": 20, "l75_mm": 20}]}, "l75_mm must be above"),
        ({"scenarios": [{"name": "base"}]}, "name of its own"),
        ({"mesh_range_mm": [50, 40]}, "two rising sizes"),
        ({"replicates": 10**7}, "replicates"),
    ],
)
def test_unsound_settings_are_refused(davis, change, words):
    with pytest.raises(ValidationError, match=words):
        EconomicsSettings(**davis.settings | change)
