import numpy as np
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from assessment.cpue import glm

TERMS = "C(year) + C(month) + vessel + area + area:C(month)"


@pytest.fixture(params=[0, 10**7], ids=["sparse", "dense"], autouse=True)
def solver(request, monkeypatch):
    monkeypatch.setattr(glm, "DENSE_CELLS", request.param)


def assert_same_years(result, part, reference):
    ours = result.coefficients.query("term == 'year' and part == @part")
    assert_allclose(ours["estimate"], reference.params.filter(like="year"), atol=1e-6)
    assert_allclose(ours["se"], reference.bse.filter(like="year"), atol=1e-6)
    deviance = result.deviance.query("part == @part").iloc[-1]
    assert deviance["residual_deviance"] == pytest.approx(reference.deviance)
    assert deviance["residual_df"] == reference.df_resid


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("family", ["lognormal", "gamma"])
def test_rates_agree_with_statsmodels_formulas(fleet, run, family, weighted):
    data = fleet().assign(rate=lambda t: t["catch_kg"] / t["effort_h"])
    response, errors = ("np.log(rate)", None)
    if family == "gamma":
        response, errors = "rate", sm.families.Gamma(sm.families.links.Log())
    weights = data["effort_h"] if weighted else None
    reference = smf.glm(f"{response} ~ {TERMS}", data, family=errors, var_weights=weights).fit()
    result = run(data, family=family, terms=["vessel", "area:month"], weight_by_effort=weighted)
    assert_same_years(result, "rate", reference)


def test_presence_agrees_with_statsmodels_formulas(fleet, run):
    data = fleet().assign(caught=np.random.RandomState(3).binomial(1, 0.6, 600))
    data["catch_kg"] *= data["caught"]
    reference = smf.glm(f"caught ~ {TERMS}", data, family=sm.families.Binomial()).fit()
    assert_same_years(run(data, terms=["vessel", "area:month"]), "presence", reference)


def test_a_year_and_a_vessel_without_zeros_do_not_upset_the_delta_model(fleet, run):
    data = fleet(sd=0.01)
    unlucky = (data.index % 2 == 0) & (data["year"] > 2000) & (data["vessel"] != "v07")
    result = run(data.assign(catch_kg=data["catch_kg"].mask(unlucky, 0)), base_year=2000)
    assert all(check.passed for check in result.checks)
    assert result.index["index"][1] == pytest.approx(0.5 * np.exp(-0.08), abs=0.1)
    assert result.index["cv"].max() < 0.15


@pytest.mark.parametrize("seed", [1, 2])
def test_a_few_stray_zeros_hardly_move_the_index(fleet, run, seed):
    data = fleet(seed=seed)
    result = run(data.assign(catch_kg=data["catch_kg"] * (data.index >= 3)))
    assert_allclose(result.index[["index", "cv"]], run(data).index[["index", "cv"]], atol=0.03)
    assert "Prior on the chance of a catch" in {notice.topic for notice in result.notices}


def test_gamma_converges_on_very_skewed_rates(fleet, run):
    assert run(fleet(sd=3.0), family="gamma").checks[0].passed


def test_a_fit_that_stops_early_fails_its_check(fleet, run, monkeypatch):
    monkeypatch.setattr(glm, "MAX_ITERATIONS", 1)
    assert not run(fleet(sd=1.5), family="gamma").checks[0].passed
