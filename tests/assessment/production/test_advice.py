"""Rules and options on made-up draws, where each answer can be worked by hand."""

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy import stats

from assessment.production import ProductionSettings, project
from assessment.production.posterior import certain_draws

BRIEF = {"catches": [80], "years": 1, "long_run_years": 10}
NORMAL = stats.norm.ppf((np.arange(1000) + 0.5) / 1000).reshape(2, 500)


def stock(b, msy_sd=0.0, b_sd=0.0, fitted=None, **parameters):
    """MSY 100 and Bmsy 500, each lognormal; 2000 starts at Bmsy and yields 50."""
    draws = certain_draws(b, fitted, MSY=100, K=1000, **parameters)
    draws["posterior"]["MSY"].values *= np.exp(msy_sd * NORMAL)
    draws["posterior"]["P"].values[..., 1] *= np.exp(b_sd * NORMAL)
    draws["posterior"]["P"].values[..., 0] = 1
    draws["constant_data"]["catch"].values = np.array([50.0])
    return draws


def advised(draws, projection=None, **advice):
    settings = ProductionSettings(projection=BRIEF | (projection or {}), advice=advice)
    return project(draws, settings).advice.set_index(["option", "year"]).sort_index()


@pytest.mark.parametrize(("b", "catch"), [(1.2, 106.90), (0.4, 28.507), (0.29, 0)])
def test_the_ices_rule_by_hand(b, catch):
    assert advised(stock(b, msy_sd=0.3)).loc[("ices", 2001), "catch"] == approx(catch, rel=5e-4)


def test_the_ices_percentiles_are_settings():
    low = np.exp(-0.3853 * 0.3)  # the 35th percentile of a lognormal, over its median
    by_biomass = advised(stock(0.45, b_sd=0.3), ices={"biomass_percentile": 35})
    assert by_biomass.loc[("ices", 2001), "catch"] == approx(0.9 * low * 45 * low, rel=1e-3)
    by_f = advised(stock(1.2, msy_sd=0.3), ices={"f_percentile": 65, "catch_percentile": 50})
    assert by_f.loc[("ices", 2001), "catch"] == approx(120 * low, rel=1e-3)


@pytest.mark.parametrize(
    ("b", "zone", "aims"),
    [
        (0.25, "Critical", [0, 0, 0]),
        (0.6, "Cautious", [0.34, 0.566667, 0.728571]),
        (1.2, "Healthy", [0.75, 0.85, 1]),
    ],
)
def test_nafos_three_catches(b, zone, aims):
    rows = advised(stock(b)).xs(2001, level="year").filter(like="nafo", axis=0)
    assert rows["catch"].tolist() == approx(np.multiply(aims, 100 * b), rel=1e-5)
    assert rows["basis"].str.startswith(zone).all()


def test_a_rule_is_read_again_each_year_and_the_leaf_closes_at_ftarget():
    rows = advised(stock(0.7)).loc["nafo_upper"]
    second = 0.7 + (91 - 0.816 * 70) / 500  # 0.768, which is above Btrigger
    assert rows["catch"].tolist()[:2] == approx([0.816 * 70, 0.85 * 100 * second])


def test_each_kind_of_option_by_hand():
    options = {"steps": {"catch": [100, 60]}, "half": {"fmsy": 0.5}, "more": {"present_f": 2}}
    catches = advised(stock(1.5), options=options)["catch"]
    assert catches["steps"].tolist() == [100, 60, 60]
    assert catches["half"].tolist() == approx([75] * 3)  # which is the production at 1.5
    assert catches["more"].tolist()[:2] == approx([150, 135])  # a fifth of 750, and of 675
    standard = catches.xs(2001, level="year")[["no_fishing", "present_f", "present_catch", "fmsy"]]
    assert standard.tolist() == approx([0, 75, 50, 150])


def test_the_predator_has_its_share_first_but_present_f_is_the_fisherys_alone():
    fitted = ProductionSettings(predation={"predator": "cod"})
    first = advised(stock(1, fitted=fitted, Omax=2, P50=1), {"predator": 30}).xs(2001, level=1)
    assert first["catch"][["ices", "nafo_midrib", "present_f"]].tolist() == approx([70, 55, 50])
    assert first.loc["ices", ["f_over_fmsy", "z_over_zmsy"]].tolist() == approx([0.7, 1])
    hungry = advised(stock(1, fitted=fitted, Omax=2, P50=1), {"predator": 200})
    assert hungry.loc[("ices", 2001), "catch"] == 0


def test_the_risks_are_those_of_the_one_catch_against_each_rules_own_points():
    first = advised(stock(1.2, msy_sd=0.3)).xs(2001, level="year")
    assert first.loc["ices", "p_above_fmsy"] == approx(0.35, abs=0.002)
    midrib = first.loc["nafo_midrib", ["p_above_nafo_ftarget", "p_above_nafo_flim"]]
    assert midrib.tolist() == approx([0.5, stats.norm.cdf(np.log(0.85) / 0.3)], abs=0.002)
    held = advised(stock(0.6), options={"x": {"catch": 85}}).loc[("x", 2001)]  # ends at 0.598
    risks = held[["p_end_below_ices_btrigger", "p_end_below_nafo_btrigger", "p_end_grown"]]
    assert risks.tolist() == [0, 1, 0]


def test_all_options_meet_the_random_numbers_of_the_risk_table():
    settings = {"projection": BRIEF | {"years": 2}, "advice": {"options": {"x": {"catch": [80]}}}}
    future = project(stock(1.1, sigma_process=0.3), ProductionSettings(**settings))
    risks = future.advice.groupby("option")["p_end_below_bmsy"].agg(list)
    assert risks["x"] == risks["catch_80"] and 0 < risks["x"][0] < 1
    assert risks["x"][:2] == future.risk["p_below_bmsy"].tolist()


@pytest.mark.parametrize(("sd", "status"), [(0.58, "complete"), (0.6, "rests_on_prior")])
def test_a_tenfold_interval_marks_the_advice(sd, status):
    assert set(advised(stock(1, msy_sd=sd))["status"]) == {status}  # ln 10 / 3.92 is 0.587


def test_a_point_of_the_model_that_a_rule_does_not_use_is_a_warning():
    settings = ProductionSettings(blim=0.4, projection=BRIEF, advice={"rules": ["ices"]})
    assert "its own, 0.3" in project(stock(1), settings).notices[-1].why


@pytest.mark.parametrize(
    ("advice", "words"),
    [
        ({"ices": {"catch_percentile": 0.35}}, "greater than or equal to 1"),
        ({"nafo": {"blim": 0.8}}, "below btrigger"),
        ({"nafo": {"ftarget": 1.2}}, "above flim"),
        ({"rules": ["ices"], "nafo": {"ftarget": 0.8}}, "would not be used"),
        ({"options": {"x": {"catch": 1, "fmsy": 1}}}, "one kind"),
        ({"options": {"ices": {"catch": 1}}}, "standard option"),
        ({"options": {"x": {"catch": [4, 3, 2, 1]}}}, "Raise years"),
    ],
)
def test_settings_that_cannot_be_meant_are_refused(advice, words):
    with pytest.raises(ValidationError, match=words):
        ProductionSettings(advice=advice)
