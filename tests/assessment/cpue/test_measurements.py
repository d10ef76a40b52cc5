import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from schemas import InputError


@pytest.fixture
def deepening():
    """Simulated: a constant stock, a log rate linear in depth, and a fleet that moves deeper."""
    random = np.random.RandomState(1)
    year, vessel = np.repeat(np.arange(6), 60), np.arange(360) % 5
    depth = (random.uniform(150, 300, 360) + 30 * year).round()
    rate = np.exp(0.004 * depth + 0.1 * vessel + random.normal(0, 0.3, 360))
    table = {"year": 2015 + year, "vessel": vessel.astype(str), "depth_m": depth, "catch_kg": rate}
    return pd.DataFrame(table).assign(effort_h=1.0)


def warned(result):
    return {notice.topic: notice.why for notice in result.notices if notice.kind == "warning"}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("linear(depth_m)", "depth_m"),
        ("s(Depth_m)", "cr(depth_m, knots=depth_m.quantile([.25, .5, .75]), constraints='center')"),
        ("spline(depth_m, 2)", "cr(depth_m, knots=[depth_m.median()], constraints='center')"),
        ("classes(depth_m, 250, 350)", "C(np.digitize(depth_m, [250, 350]))"),
        ("classes(depth_m)", "C(np.digitize(depth_m, depth_m.quantile([.2, .4, .6, .8])))"),
        ("vessel:classes(depth_m, 300)", "vessel * I(depth_m >= 300)"),
    ],
)
def test_each_form_agrees_with_statsmodels(deepening, run, ours, theirs):
    reference = smf.ols(f"np.log(catch_kg) ~ C(year) + vessel + {theirs}", deepening).fit()
    result = run(deepening.astype({"depth_m": str}), terms=["vessel", ours])
    years = result.coefficients.query("term == 'year'")
    assert_allclose(years["estimate"], reference.params.filter(like="year"), atol=1e-8)
    assert_allclose(years["se"], reference.bse.filter(like="year"), atol=1e-8)
    assert_allclose(
        np.log(result.index["index"][1:6] / result.index["index"][0]), years["estimate"]
    )
    assert not warned(result)


def test_a_line_is_reported_by_its_slope(deepening, run):
    reference = smf.ols("np.log(catch_kg) ~ C(year) + depth_m", deepening).fit()
    slope, error = reference.params["depth_m"], reference.bse["depth_m"]
    result = run(deepening, terms=["linear(depth_m)"])
    assert result.coefficients.iloc[-1][["estimate", "se"]].tolist() == pytest.approx(
        [slope, error]
    )
    deeper = result.effects["value"] - deepening["depth_m"].median()
    assert_allclose(result.effects["ratio"], np.exp(slope * deeper))
    assert_allclose(
        result.effects["upper"], np.exp(slope * deeper + 1.959964 * error * abs(deeper))
    )


def test_the_chance_of_a_catch_follows_the_curve_too(deepening, run):
    caught = np.random.RandomState(2).uniform(0, 500, 360) < deepening["depth_m"]
    data = deepening.assign(catch_kg=deepening["catch_kg"] * caught, caught=1 * caught)
    presence = smf.logit("caught ~ C(year) + depth_m", data).fit(disp=0)
    rate = smf.ols("np.log(catch_kg) ~ C(year) + depth_m", data[caught]).fit()
    moved = [data.assign(year=year) for year in range(2015, 2021)]
    index = np.array([presence.predict(m).mean() * np.exp(rate.predict(m).mean()) for m in moved])
    ours = run(data, terms=["linear(depth_m)"]).index["index"][:6]
    assert_allclose(ours, index / index.mean(), rtol=1e-6)


def test_a_level_for_each_metre_is_warned_of_unless_it_is_meant(deepening, run):
    plain, meant = (run(deepening, terms=[term]) for term in ("depth_m", "factor(depth_m)"))
    assert '"spline(depth_m)"' in warned(plain)["Measurement taken as levels"]
    assert "Measurement taken as levels" not in warned(meant)
    assert_allclose(plain.index["index"], meant.index["index"])


def test_weeks_are_no_measurement(fleet, run):
    assert not warned(
        run(fleet(records=1060).assign(week=np.arange(1060) % 53), terms=["vessel", "week"])
    )


@pytest.mark.parametrize(("code", "records"), [(0, 100), (9999, 1)])
def test_a_missing_value_code_is_pointed_out(deepening, run, code, records):
    deepening.loc[: records - 1, "depth_m"] = code
    result = run(deepening, terms=["spline(depth_m)"])
    assert f"depth_m = [{code}]" in warned(result)["Measurement may be a code"]


def test_an_empty_depth_is_left_out_and_counted(deepening, run):
    deepening.loc[:2, "depth_m"] = np.nan
    filters = run(deepening, terms=["spline(depth_m)"]).filters.set_index("filter")
    assert filters.loc["depth_m is empty", "records_removed"] == 3


@pytest.mark.parametrize(("depth", "topic"), [(200, "Simpler curve"), (None, "Term not recorded")])
def test_a_depth_that_says_nothing_corrects_nothing(deepening, run, depth, topic):
    result = run(deepening.assign(depth_m=depth), terms=["vessel", "spline(depth_m)"])
    assert topic in warned(result)
    assert_allclose(result.index["index"], run(deepening).index["index"])


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("poly(depth_m, 2)", "Write it like"),
        ("spline(depth_m, 1)", "Write it like"),
        ("classes(depth_m, 300, 200)", "rising limits"),
        ("spline(depth)", "Did you mean 'depth_m'"),
        ("year:linear(depth_m)", "cannot interact"),
        ("linear(ground)", "needs a number"),
    ],
)
def test_a_term_that_cannot_be_fitted_is_refused(deepening, run, term, message):
    with pytest.raises(InputError, match=message):
        run(deepening.assign(ground="mud"), terms=[term])
