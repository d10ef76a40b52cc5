import hypothesis
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas import InputError
from survey import SurveySettings, estimate


def total(result):
    return result.biomass.query("region == 'total'").squeeze()


def test_strata_worked_by_hand(small_survey):
    strata = estimate(**small_survey).strata
    assert strata["biomass_t"].tolist() == pytest.approx([400, 400, 250])
    # A: 300² x (7/3) / 3. B: 100² x 8 / 2. C: (0.95 x 250)².
    assert strata["variance_t2"].tolist() == pytest.approx([70_000, 40_000, 56_406.25])
    assert strata["number"].tolist() == pytest.approx([3e6, 1e6, 1e5])
    assert strata["status"].tolist() == ["sampled", "sampled", "one_haul"]


def test_totals_worked_by_hand(small_survey):
    result = estimate(**small_survey)
    assert result.biomass["region"].tolist() == ["north", "south", "total"]
    assert result.biomass["biomass_t"].tolist() == pytest.approx([400, 650, 1050])
    # CV = sqrt(166,406.25) / 1050; the limits are 1050 over and times exp(1.96 sqrt(ln(1 + CV²))).
    found = total(result)[["cv", "lower_t", "upper_t"]].tolist()
    # One survey's allowance is 5 CV² of the estimate, so the lognormal limit rises by 75.47%.
    assert found == pytest.approx([0.388504, 503.56, 2189.4 * 1.7547], rel=1e-4)
    assert result.groups["group"].tolist() == ["100-200", "200-400"]
    assert result.groups["share"].tolist() == pytest.approx([400 / 1050, 650 / 1050])
    assert result.indices["value"].tolist() == pytest.approx([1050, 4.1e6])
    assert result.indices["lower"][0] == pytest.approx(503.56, rel=1e-4)


def test_the_alaska_convention_gives_one_haul_no_variance(small_survey):
    result = estimate(**small_survey, settings=SurveySettings(single_haul_cv=0))
    assert total(result)["variance_t2"] == pytest.approx(110_000)


def test_an_unsampled_stratum_is_a_gap(small_survey, without_hauls):
    result = estimate(**without_hauls(small_survey, "1", "2", "3"))
    assert np.isnan(result.strata["biomass_t"][0])
    assert np.isnan(result.biomass["biomass_t"][0])
    assert result.biomass["status"].tolist() == ["unsampled", "complete", "gaps"]
    names = ["biomass_t", "area_km2", "surveyed_area_km2", "density_t_km2"]
    assert total(result)[names].tolist() == pytest.approx([650, 450, 150, 650 / 150])
    assert ("Stratum not sampled", "2012, stratum A") in {
        (n.topic, n.where) for n in result.notices
    }


def test_an_unknown_weight_leaves_the_haul_out_of_biomass_alone(small_survey):
    small_survey["catches"].loc[1, "weight_kg"] = np.nan
    result = estimate(**small_survey, settings=SurveySettings(unknown_catch="leave_out"))
    first = result.strata.iloc[0]
    assert first[["hauls", "biomass_t", "number"]].tolist() == pytest.approx([2, 150, 3e6])
    assert "Catch not weighed" in {notice.topic for notice in result.notices}


def test_uncounted_catches_never_make_a_number_of_zero(small_survey):
    small_survey["catches"].loc[[0, 1], "count"] = np.nan
    result = estimate(**small_survey, settings=SurveySettings(unknown_catch="leave_out"))
    assert np.isnan(result.strata["number"][0])
    assert result.indices["status"].tolist() == ["complete", "gaps"]


def test_a_species_absent_from_a_haul_counts_as_zero(small_survey):
    small_survey["catches"]["species"] = ["cod", "cod", "cod", "cod", "ling"]
    strata = estimate(**small_survey).strata
    assert strata["biomass_t"].tolist() == pytest.approx([400, 400, 0, 0, 0, 250])
    assert strata["lower_t"].min() == 0


def test_strata_may_change_between_years(small_survey, in_years):
    tables = in_years(small_survey, {2011: 1, 2012: 1})
    strata = tables["strata"].assign(last_year=[2011, None, None])
    enlarged = strata[:1].assign(area_km2=600, first_year=2012, last_year=None)
    result = estimate(**tables | {"strata": pd.concat([strata, enlarged], ignore_index=True)})
    assert total(result)["biomass_t"].tolist() == pytest.approx([1050, 1450])


def test_any_column_can_name_a_grouping(small_survey):
    small_survey["strata"]["zone"] = ["bank", "bank", "fjord"]
    groups = estimate(**small_survey).groups.query("grouping == 'zone'")
    assert groups["biomass_t"].tolist() == pytest.approx([800, 250])


def test_faults_in_different_tables_are_listed_together(small_survey):
    small_survey["hauls"].loc[0, "stratum"] = "Z"
    small_survey["catches"].loc[4, "haul_id"] = "99"
    with pytest.raises(InputError) as caught:
        estimate(**small_survey, settings=SurveySettings(groupings=["zone"]))
    assert {(p.source, p.row, p.value) for p in caught.value.problems} == {
        ("hauls", 0, "Z"),
        ("catches", 4, "99"),
        ("settings", None, "zone"),
    }


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"region": "Total"}, "kept for the whole survey"),
        ({"first_year": 2013}, "No such stratum in 2012"),
        ({"area_km2": np.nan}, "neither an area nor a polygon"),
        ({"stratum": "A", "first_year": [2000, 2005, 2010]}, "listed twice"),
    ],
)
def test_unusable_strata_are_refused(small_survey, change, words):
    with pytest.raises(InputError, match=words):
        estimate(**small_survey | {"strata": small_survey["strata"].assign(**change)})


def random_survey(seed):
    rng = np.random.default_rng(seed)
    strata = pd.DataFrame({"stratum": list("ABCDEF"), "area_km2": rng.uniform(10, 900, 6)})
    hauls = pd.DataFrame({"haul_id": map(str, range(30)), "year": rng.integers(2010, 2013, 30)})
    hauls = hauls.assign(stratum=rng.choice(strata["stratum"], 30), swept_area_km2=0.03)
    catches = hauls[["haul_id"]].merge(pd.DataFrame({"species": ["cod", "ling"]}), how="cross")
    catches = catches.assign(weight_kg=rng.lognormal(2, 2, 60)).sample(40, random_state=rng)
    return {"strata": strata.assign(region=list("xxyyzz")), "hauls": hauls, "catches": catches}


@hypothesis.settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_row_order_changes_nothing(seed):
    tables = random_survey(seed)
    first = estimate(**tables)
    second = estimate(**{n: t.sample(frac=1, random_state=seed) for n, t in tables.items()})
    for name in ("hauls", "strata", "biomass", "distribution", "indices"):
        pd.testing.assert_frame_equal(getattr(first, name), getattr(second, name), check_exact=True)
    assert first.notices == second.notices


@hypothesis.settings(max_examples=10)
@given(st.integers(0, 10**6))
def test_regions_add_up_and_doubled_catches_double_the_biomass(seed):
    tables = random_survey(seed)
    single = estimate(**tables).biomass
    columns = ["biomass_t", "variance_t2", "area_km2", "hauls"]
    regions = single.query("region != 'total'").groupby(["year", "species"])[columns].sum()
    np.testing.assert_allclose(regions, single.query("region == 'total'")[columns])
    assert not (single["lower_t"] < 0).any()
    tables["catches"]["weight_kg"] *= 2
    double = estimate(**tables).biomass
    np.testing.assert_allclose(double[["biomass_t", "cv"]], single[["biomass_t", "cv"]] * [2, 1])
