"""By hand, A has a variance of 70,000 t² and B, of two hauls, 40,000; C has 250 t and one haul."""

import numpy as np
import pandas as pd
import pytest

import survey
from survey import sizes
from survey.biomass.gaps import ONE_YEAR_CV


@pytest.mark.parametrize("cv", [0.0, 0.5])
def test_the_variance_is_the_stratified_one(analyse, small_survey, lengths, cv):
    small_survey["strata"]["region"] = ["a", "b", "c"]
    options = {"rules": {"single_haul_cv": cv}, "bootstrap": {"replicates": 6000}}
    totals = analyse(small_survey, lengths, **options).totals.query("part == 'all'")
    variances = [70_000, 40_000, (250 * cv) ** 2]
    found = (totals["biomass_cv"] * totals["biomass_t"]) ** 2
    assert found.tolist() == pytest.approx([*variances, sum(variances)], rel=0.07, abs=1e-9)


def test_differences_in_composition_are_carried(analyse, small_survey):
    """B's hauls stand for 200 t of females and 600 t of males: either sex has a CV of one."""
    lengths = pd.DataFrame({"haul_id": ["4", "5"], "sex": ["female", "male"], "length_mm": 20})
    small_survey["strata"]["region"] = ["a", "b", "c"]
    totals = analyse(small_survey, lengths, bootstrap={"replicates": 2000}).totals
    cvs = totals.query("region == 'b'").set_index("part")["biomass_cv"]
    assert cvs[["all", "female", "male"]].tolist() == pytest.approx([0.5, 1, 1], rel=0.01)


def test_the_depth_index_has_errors_with_no_lengths(analyse, small_survey):
    """Without A's hauls, B is 200 or 600 t at 300 m, beside C's 250 t put at 150 m."""
    small_survey["strata"].loc[2, ["depth_min_m", "depth_max_m"]] = 100, 200
    small_survey["catches"].loc[[0, 1], ["weight_kg", "count"]] = 0
    rules = {"single_haul_cv": 0, "interval": "lognormal"}
    options = {"rules": rules, "bootstrap": {"replicates": 200}}
    row = analyse(small_survey, None, **options).distribution_errors.iloc[0]
    assert row["index"] == "depth_index_m"
    expected = [150 + 150 * b / (b + 250) for b in (400, 200, 600)]
    assert row[["value", "lower", "upper"]].tolist() == pytest.approx(expected)


def test_a_filled_stratum_keeps_its_own_error(analyse, small_survey, lengths):
    hauls = small_survey["hauls"]
    later = hauls[:3].assign(year=2013, haul_id=["7", "8", "9"])
    small_survey["hauls"] = pd.concat([hauls, later], ignore_index=True)
    small_survey["catches"].loc[5] = ["7", 10.0, 100.0]
    lengths.loc[5] = ["7", "male", 10.0, 1]
    rules = {"fill": [{"strata": ["B"], "from_years": [2012]}]}
    totals = analyse(small_survey, lengths, rules=rules, bootstrap={"replicates": 250}).totals
    row = totals.query("year == 2013 and region == 'south' and part == 'male'").iloc[0]
    assert row["biomass_t"] == pytest.approx(400)
    assert row["biomass_cv"] == pytest.approx(ONE_YEAR_CV, rel=0.01)


def test_the_seed_alone_decides_the_draws(small_survey):
    later = small_survey["hauls"].assign(year=2013, haul_id=list("abcdef"))
    small_survey["hauls"] = pd.concat([small_survey["hauls"], later], ignore_index=True)
    result, calls = survey.estimate(**small_survey), []

    def cvs(**settings):
        bootstrap = sizes.BootstrapSettings(replicates=30, **settings)
        found = sizes.analyse(result, bootstrap=bootstrap, progress=lambda *a: calls.append(a))
        return found.distribution_errors["cv"].to_numpy()

    assert np.array_equal(cvs(jobs=1), cvs(jobs=2))
    assert not np.array_equal(cvs(seed=1), cvs(seed=2))
    assert calls[:2] == [(1, 2), (2, 2)]
