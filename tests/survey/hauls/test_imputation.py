"""Unknown weights and counts. Every haul sweeps 0.1 km², so 1 kg is 0.01 t/km²."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from schemas import InputError
from survey import Gear, SurveySettings, estimate

NA = np.nan


def run(catches, samples=None, swept=0.1, gear=None, **settings):
    """Hauls 1-4 are in A and 5-6 in B in 2012, and 7-8 in A in 2011. Each stratum is 100 km²."""
    strata = pd.DataFrame({"stratum": ["A", "B"], "area_km2": 100})
    hauls = pd.DataFrame({"haul_id": list("12345678"), "stratum": list("AAAABBAA")})
    hauls = hauls.assign(year=[2012] * 6 + [2011] * 2, swept_area_km2=swept, gear=gear)
    names = ["haul_id", "weight_kg", "count", "part"][: len(catches[0])]
    if samples:
        columns = ["haul_id", "part", "measured", "mean_weight_g", "raised_count"]
        samples = pd.DataFrame(samples, columns=columns).assign(species="all")
    settings = SurveySettings(gear=settings.pop("entries", ()), **settings)
    return estimate(strata, hauls, pd.DataFrame(catches, columns=names), settings, evidence=samples)


def last_of(result, haul):
    return result.catch_parts[result.catch_parts["haul_id"] == haul].iloc[-1]


STRATUM, YEAR, EARLIER = ("2", 30, 60), ("5", 10, 100), ("7", 8, 4)


@pytest.mark.parametrize(
    ("own", "others", "sample", "rule", "kg"),
    [
        (20, [STRATUM], (5, 300, NA), "lengths", 6),
        (NA, [STRATUM], (5, 300, 50), "lengths", 15),
        (NA, [STRATUM], (5, NA, 50), "stratum_mean_weight", 25),
        (20, [STRATUM, ("3", 10, 100), YEAR], None, "stratum_mean_weight", 5),
        (20, [YEAR, EARLIER], None, "year_mean_weight", 2),
        (20, [EARLIER, ("2", 50, NA)], None, "other_years_mean_weight", 40),
        (NA, [STRATUM, ("3", 10, NA), ("4", 0, 0), YEAR], None, "stratum_mean_catch", 20),
        (NA, [STRATUM], (5, 300, NA), "stratum_mean_catch", 30),
        (NA, [STRATUM], (200, 300, NA), "stratum_mean_catch", 60),
        (NA, [YEAR], (5, 300, NA), "sample_at_least", 1.5),
        (NA, [("2", NA, 70), YEAR], None, "stratum_mean_catch", 7),
        (0, [STRATUM], None, "none_caught", 0),
    ],
)
def test_the_ladder_for_weights(own, others, sample, rule, kg):
    found = last_of(run([("1", NA, own), *others], sample and [("1", "", *sample)]), "1")
    assert (found["weight_rule"], found["weight_kg"]) == (rule, approx(kg))


@pytest.mark.parametrize(
    ("own", "others", "sample", "rule", "count"),
    [
        (6, [STRATUM], (5, 300, 50), "raising_factor", 50),
        (6, [STRATUM], (5, 300, NA), "lengths", 20),
        (6, [STRATUM, YEAR], None, "stratum_mean_weight", 12),
        (6, [STRATUM], (15, NA, NA), "stratum_mean_weight", 15),
        (6, [YEAR, EARLIER], None, "year_mean_weight", 60),
        (6, [EARLIER], None, "other_years_mean_weight", 3),
        (NA, [STRATUM, ("3", NA, 20)], None, "stratum_mean_catch", 40),
        (0, [STRATUM], None, "none_caught", 0),
    ],
)
def test_the_ladder_for_counts(own, others, sample, rule, count):
    found = last_of(run([("1", own, NA), *others], sample and [("1", "", *sample)]), "1")
    assert (found["count_rule"], found["count"]) == (rule, approx(count))


def test_three_fish_are_no_subsample_where_subsamples_are_of_a_hundred():
    samples = [("1", "", 3, 300, NA), ("2", "", 100, 500, NA)]
    found = last_of(run([("1", NA, NA), ("2", 500, 1000)], samples), "1")
    assert found[["weight_kg", "count"]].tolist() == approx([0.9, 3])


def test_a_sample_that_is_only_a_lower_bound_warns_until_it_has_a_factor():
    topic = "Catch known only from its sample"
    assert topic in {n.topic for n in run([("1", NA)], [("1", "", 5, 300, NA)]).notices}
    mended = run([("1", NA)], [("1", "", 5, 300, 5)])
    assert topic not in {n.topic for n in mended.notices}
    assert last_of(mended, "1")["weight_kg"] == approx(1.5)


@pytest.mark.parametrize("rule", ["impute", "leave_out"])
def test_with_nothing_to_go_on_it_is_a_gap_and_not_zero(rule):
    result = run([("1", NA), ("5", 10)], unknown_catch=rule)
    assert result.strata.query("year == 2012")["biomass_t"].tolist() == approx([NA, 5], nan_ok=True)
    assert result.biomass["status"].iloc[-1] == "gaps"


def test_a_total_is_empty_where_every_catch_is_in_a_gap():
    result = run([("1", NA, 4)])
    total = result.biomass.iloc[-1]
    assert total[["biomass_t", "upper_t", "density_t_km2"]].isna().all()
    assert (total["status"], total["number"]) == ("gaps", approx(1000))
    assert [n.where for n in result.notices if n.topic == "No catch weighed"] == [
        "2012, species all"
    ]


def test_a_species_that_is_never_counted_has_no_numbers():
    result = run([("1", 10), ("2", NA)], [("2", "", 5, 300, 50)])
    assert set(result.indices["index"]) == {"total_biomass_t"}


def test_the_mean_catch_is_a_density():
    found = last_of(run([("1", NA), ("2", 30)], swept=[0.05] + [0.1] * 7), "1")
    assert found["weight_kg"] == approx(15)


def test_mean_weights_pass_between_gears_through_their_factors():
    """The standard gear's fish weigh 0.5 kg. The other's 30 are its 10, or 5 kg, caught as 10."""
    entries = [Gear(name="old"), Gear(name="new", conversion_factor=0.5, count_factor=1 / 3)]
    result = run([("1", NA, 30), STRATUM], gear=["new"] + ["old"] * 7, entries=entries)
    assert last_of(result, "1")["weight_kg"] == approx(10)


def test_a_part_is_imputed_from_parts_of_its_name_and_added_to_the_others():
    catches = [("1", 40, 10, "large"), ("1", NA, 300, "small")]
    result = run([*catches, ("2", 90, 30, "large"), ("2", 2, 100, "small")])
    first = result.densities.query("haul_id == '1'").squeeze()
    assert first[["weight_kg", "count", "density_t_km2"]].tolist() == approx([46, 310, 0.46])
    assert result.biomass["imputed_share"].iloc[-1] == approx(6 / 138)


def test_a_catch_in_parts_with_nothing_known_takes_one_mean_catch():
    result = run([("1", NA, NA, "a"), ("1", NA, NA, "b"), ("2", 30, NA, None)])
    assert result.densities.query("haul_id == '1'")["weight_kg"].item() == approx(30)


def test_a_pooled_sample_does_not_weigh_a_part():
    catches = [("1", 40, 10, "large"), ("1", NA, 5, "small")]
    assert last_of(run(catches, [("1", "", 15, 1, NA)]), "1")["weight_kg"] == approx(20)


def test_leaving_out_drops_the_whole_catch_of_an_unknown_part():
    catches = [("1", 40, 10, "large"), ("1", NA, 5, "small"), ("2", 30, 9, None)]
    result = run(catches, unknown_catch="leave_out")
    assert result.strata.query("year == 2012")["biomass_t"].iloc[0] == approx(10)


def test_lengths_in_place_of_their_evidence_are_refused():
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": 100})
    hauls = pd.DataFrame({"haul_id": ["1"], "year": 2012, "stratum": "A", "swept_area_km2": 0.1})
    catches = pd.DataFrame({"haul_id": ["1"], "weight_kg": NA, "count": 3})
    lengths = pd.DataFrame({"haul_id": ["1"], "length_mm": 20})
    with pytest.raises(InputError, match="sample_evidence"):
        estimate(strata, hauls, catches, evidence=lengths)
