"""One stratum of 1,000 km² and two hauls of 0.05 km², so a fish caught is 10,000 in the stock.

Haul 1 held 1,000 fish of 200 mm and 80 g, of which 20 were measured, and 20 of 600 mm and 2,160 g,
all measured. Haul 2 was empty.
"""

import numpy as np
import pandas as pd
import pytest

from schemas import InputError

CURVE = {"a_mg": 0.01, "z": 3}
RIGHT = {200: 10_000_000, 600: 200_000}


@pytest.fixture
def tables():
    parts = {"part": ["small", "large"], "weight_kg": [80, 43.2], "count": [1000, 20]}
    hauls = {"haul_id": ["1", "2"], "year": 2024, "stratum": "A", "swept_area_km2": 0.05}
    return {
        "strata": pd.DataFrame({"stratum": ["A"], "area_km2": 1000}),
        "hauls": pd.DataFrame(hauls),
        "catches": pd.DataFrame({"haul_id": "1", "species": "cod"} | parts),
    }


@pytest.fixture
def samples():
    rows = {"part": ["small", "large"], "length_mm": [200, 600], "count": 20}
    return pd.DataFrame({"haul_id": "1", "species": "cod"} | rows)


@pytest.fixture
def run(analyse):
    usual = {"weight_length": CURVE, "class_width_mm": 10, "fishable_mm": 400}
    return lambda *tables, **options: analyse(*tables, **(usual | options))


def at_length(found, column="number"):
    return found.numbers_at_length.groupby("length_mm")[column].sum().to_dict()


def warned(found):
    return [notice.topic for notice in found.notices if notice.kind == "warning"]


def as_one_row(tables):
    whole = {"haul_id": ["1"], "species": "cod", "weight_kg": 123.2, "count": 1020}
    return tables | {"catches": pd.DataFrame(whole)}


@pytest.mark.parametrize("raise_by", ["weight", "count"])
def test_each_part_has_its_own_factor(run, tables, samples, raise_by):
    found = run(tables, samples, raise_by=raise_by)
    assert at_length(found) == pytest.approx(RIGHT)
    assert at_length(found, "biomass_t") == pytest.approx({200: 800, 600: 432})
    assert set(found.indices["status"]) == {"complete"}
    assert not warned(found)


@pytest.mark.parametrize("table", ["catches", "lengths"])
def test_a_given_factor_needs_no_curve_or_count(run, tables, samples, table):
    tables["catches"] = tables["catches"].drop(columns="count")
    (samples if table == "lengths" else tables["catches"])["raising_factor"] = [50, 1]
    assert at_length(run(tables, samples, weight_length=[])) == pytest.approx(RIGHT)


@pytest.mark.parametrize("pooled", [True, False])
def test_factors_beside_the_lengths_need_no_parts(run, tables, samples, pooled):
    samples = samples.drop(columns="part").assign(raising_factor=[50, 1])
    found = run(as_one_row(tables) if pooled else tables, samples, raise_by="weight")
    assert at_length(found) == pytest.approx(RIGHT)
    assert found.indices.set_index("index")["value"]["fishable_biomass_t"] == pytest.approx(432)


def test_a_factor_is_not_bent_to_a_rounded_count(run, tables, samples):
    found = run(tables, samples.assign(raising_factor=[50.02, 1]), raise_by="count")
    assert at_length(found) == pytest.approx({200: 10_004_000, 600: 200_000}, rel=1e-12)
    assert not warned(found)


@pytest.mark.parametrize("wrong", [{"raising_factor": [0.02, 1]}, {"count": [1000, 20]}])
def test_a_fraction_or_a_sample_raised_twice_is_warned_of(run, tables, samples, wrong):
    found = run(tables, samples.assign(**({"raising_factor": [50, 1]} | wrong)))
    assert warned(found) == ["Raising factor does not give the catch"]


def test_a_part_too_light_to_weigh_goes_by_its_count(run, tables, samples):
    tables["catches"].loc[0, ["weight_kg", "count"]] = 0, 40
    samples.loc[0, "length_mm"] = 20
    found = run(tables, samples, max_length_mm=1000)
    assert at_length(found) == pytest.approx({20: 400_000, 600: 200_000})


def test_a_factor_raises_a_catch_too_light_to_weigh(run, tables, samples):
    tables["catches"] = tables["catches"][:1].assign(weight_kg=0, count=40, raising_factor=2)
    assert at_length(run(tables, samples[:1].assign(length_mm=20))) == pytest.approx({20: 400_000})


def test_a_part_with_no_sample_is_borrowed_and_said_to_be(run, tables, samples):
    """The small fish are 65% of the weight and 98% of the number."""
    found = run(tables, samples[1:])
    assert at_length(found, "biomass_t") == pytest.approx({600: 1232})
    assert found.totals["borrowed_share"].tolist() == pytest.approx([1000 / 1020] * 3)
    assert set(found.indices["status"]) == {"borrowed_lengths"}
    places = {notice.topic: notice.where for notice in found.notices}
    assert places["Part with no length sample"] == "2024, species cod, haul 1 (part small)"


def test_the_bootstrap_keeps_each_parts_factor(run, tables, samples):
    """Haul 2 is haul 1 again, measured at other rates: the two agree, so nothing varies."""
    tables["catches"] = pd.concat([tables["catches"], tables["catches"].assign(haul_id="2")])
    samples = pd.concat([samples, samples.assign(haul_id="2", count=[500, 2])], ignore_index=True)
    tables["catches"] = tables["catches"].reset_index(drop=True)
    fishable = run(tables, samples, bootstrap={"replicates": 50}).indices.iloc[0]
    assert (fishable["value"], fishable["cv"]) == pytest.approx((864, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("pooled", "change", "message"),
    [
        (False, {"part": None}, "name no part, but the catch of 'cod' has 'large', 'small'"),
        (False, {"part": ["small", "big"]}, "row 1, column part, value 'big': .* no such part"),
        (True, {}, "are in parts, but its catch is not"),
        (True, {"part": None, "raising_factor": [50, np.nan]}, "Only some rows"),
    ],
)
def test_parts_that_do_not_match_are_refused(run, tables, samples, pooled, change, message):
    with pytest.raises(InputError, match=message):
        run(as_one_row(tables) if pooled else tables, samples.assign(**change))


def test_two_factors_that_differ_are_refused(run, tables, samples):
    tables["catches"]["raising_factor"] = [10, 1]
    with pytest.raises(InputError, match="another raising factor in catches"):
        run(tables, samples.assign(raising_factor=[5, 1]))


def test_lengths_of_an_empty_part_are_refused(run, tables, samples):
    tables["catches"].loc[1, ["weight_kg", "count"]] = 0
    with pytest.raises(InputError, match=r"row 1, column part: .* but no catch"):
        run(tables, samples)


@pytest.mark.parametrize("pooled", ["catches", "lengths"])
def test_parts_do_not_matter_where_all_were_measured(run, tables, samples, pooled):
    samples["count"] = [1000, 20]
    given = (as_one_row(tables), samples) if pooled == "catches" else (tables, samples)
    found = run(given[0], given[1].drop(columns=["part"] * (pooled == "lengths")))
    assert at_length(found) == pytest.approx(RIGHT)


def test_one_species_mismatch_leaves_the_other_its_results(run, tables, samples):
    tables["catches"] = pd.concat(
        [tables["catches"], tables["catches"].assign(species="ling")], ignore_index=True
    )
    samples = pd.concat([samples, samples.assign(species="ling", part=None)], ignore_index=True)
    found = run(tables, samples)
    assert at_length(found) == pytest.approx(RIGHT)
    assert warned(found) == ["Species not raised"]


def test_a_sweep_width_acts_on_each_length(run, tables, samples):
    """Against a wingspread of 20 m, the sweep is 4 x 25^0.5 = 20 m and 4 x 49^0.5 = 28 m."""
    tables["hauls"] = tables["hauls"].drop(columns="swept_area_km2")
    tables["hauls"][["distance_km", "wingspread_m"]] = 2.5, 20
    sweep = {"a": 4, "b": 0.5, "min_mm": 250, "max_mm": 490}
    found = run(tables, samples, rules={"gear": [{"by_length": [{"sweep_width": sweep}]}]})
    assert at_length(found) == pytest.approx({200: 10_000_000, 600: 200_000 * 20 / 28})
    assert at_length(found, "biomass_t") == pytest.approx({200: 800, 600: 432 * 20 / 28})


@pytest.mark.parametrize("raise_by", ["weight", "count"])
def test_numbers_take_the_gears_factor_for_counts(run, tables, samples, raise_by):
    gear = {"species_factors": {"cod": 0.5}, "species_count_factors": {"cod": 0.25}}
    found = run(tables, samples, rules={"gear": [gear]}, raise_by=raise_by)
    assert at_length(found) == pytest.approx({200: 2_500_000, 600: 50_000})
    assert at_length(found, "biomass_t") == pytest.approx({200: 400, 600: 216})
