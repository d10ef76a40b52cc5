import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from pytest import approx

from schemas import InputError
from survey import Gear, SurveySettings, estimate
from survey.hauls.conversion import length_factors

SWEEP = {"sweep_width": {"a": 4, "b": 0.5, "min_mm": 160, "max_mm": 640}}


def run(entries=(), **columns):
    """Three hauls a year of 10 kg and 10 cod on 0.05 km²: 200 t and 200,000 before conversion."""
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": 1000})
    hauls = pd.DataFrame({"haul_id": list("123456"), "year": [2024] * 3 + [2025] * 3})
    hauls = hauls.assign(stratum="A", **({"distance_km": 2.5, "wingspread_m": 20} | columns))
    catches = hauls[["haul_id"]].assign(species="cod", weight_kg=10, count=10)
    return estimate(strata, hauls, catches, SurveySettings(gear=entries))


def warnings(result):
    return {notice.topic for notice in result.notices if notice.kind == "warning"}


CHANGE = ["old"] * 3 + ["new"] * 3


@pytest.mark.parametrize(
    ("factors", "tonnes", "number"),
    [
        ({"conversion_factor": 0.5}, 100, 1e5),
        ({"conversion_factor": 0.5, "count_factor": 0.25}, 100, 5e4),
        ({"count_factor": 0.25}, 200, 5e4),
        ({"conversion_factor": 3, "species_factors": {"cod": 0.5}}, 100, 1e5),
        ({"species_factors": {"cod": 0.5}, "species_count_factors": {"cod": 0.1}}, 100, 2e4),
    ],
)
def test_factors_for_weight_and_count(factors, tonnes, number):
    result = run([Gear(name="old"), Gear(name="new", **factors)], gear=CHANGE)
    assert result.indices["value"].tolist() == approx([200, 2e5, tonnes, number])
    assert not warnings(result)


@pytest.mark.parametrize(("column", "key"), [("gear", "name"), ("vessel", "vessel")])
def test_a_change_warns_until_each_has_its_factor(column, key):
    assert warnings(run(**{column: CHANGE})) == {f"Change of {column} with no conversion"}
    for factor in (1, 0.5):
        entries = [{key: "old", "conversion_factor": 1}, {key: "new", "conversion_factor": factor}]
        result = run(entries, **{column: CHANGE})
        assert result.biomass["biomass_t"].tolist() == approx([200, 200 * factor])
        assert not warnings(result)


def test_a_change_that_only_the_settings_show_warns_too():
    entries = [Gear(name="old", last_year=2024), Gear(name="new", first_year=2025)]
    assert warnings(run(entries)) == {"Change of gear with no conversion"}


def test_a_steady_mix_and_one_monitored_trawl_give_only_a_notice():
    mixed = run(vessel=list("abaaba"))
    chartered = run(vessel=CHANGE, gear="standard", wingspread_m=[19, 20, 21] * 2)
    for result in (mixed, chartered):
        assert [n.kind for n in result.notices if "vessel" in n.topic] == ["assumed"]


def by_length(rule, lengths, species="cod", **columns):
    entries = [Gear(name="old"), Gear(name="new", by_length=[rule])]
    result = run(entries, gear=CHANGE, **columns)
    assert warnings(result) == {"Totals lack the factors by length"}
    assert result.biomass["biomass_t"].tolist() == approx([200, 200])
    return length_factors(result.hauls, result.settings.gear, species, ["6", "1"], lengths)


@pytest.mark.parametrize("columns", [{}, {"swept_area_km2": 0.05, "wingspread_m": None}])
def test_a_sweep_width_takes_the_place_of_the_wingspread(columns):
    """4 √L is 16 m up to 16 cm, 20 m at 25 cm and 32 m from 64 cm."""
    factors = by_length(SWEEP, [40, 250, 900], **columns)
    np.testing.assert_allclose(factors, [[20 / 16, 1, 20 / 32], [1, 1, 1]])


def test_a_table_is_joined_by_lines_and_is_for_its_species():
    table = {"species": "cod", "lengths_mm": [100, 300], "factors": [2, 1]}
    assert by_length(table, [50, 150, 400])[0].tolist() == approx([2, 1.75, 1])
    assert by_length(table, [50], species="ling") is None


def test_a_sweep_width_needs_more_than_a_swept_area():
    with pytest.raises(InputError, match="Give distance_km or wingspread_m"):
        by_length(SWEEP, [250], swept_area_km2=0.05, wingspread_m=None, distance_km=None)
    assert by_length(SWEEP, [160], swept_area_km2=0.05, distance_km=None)[0] == approx(1.25)


@pytest.mark.parametrize(
    "entry",
    [
        {"by_length": [{}]},
        {"by_length": [SWEEP, SWEEP]},
        {"by_length": [{"lengths_mm": [2, 1], "factors": [1, 1]}]},
        {"by_length": [{"lengths_mm": [1, 2], "factors": [1]}]},
        {"count_factor": 2, "species_factors": {"cod": 3}},
    ],
)
def test_unclear_factors_are_refused(entry):
    with pytest.raises(ValidationError):
        Gear(**entry)


def test_a_factor_for_a_misspelt_species_is_refused():
    with pytest.raises(InputError, match="Did you mean 'cod'"):
        run([Gear(species_count_factors={"codd": 2})])
