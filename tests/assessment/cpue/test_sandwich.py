import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from assessment.production import ProductionSettings, model_inputs
from schemas import InputError

TERMS = "C(year) + vessel"


def topics(result):
    return {notice.topic: notice for notice in result.notices}


def log_error(index):
    return np.sqrt(np.log1p(index["cv"] ** 2))


@pytest.mark.parametrize("weighted", [False, True])
def test_lognormal_errors_are_those_of_statsmodels(trips, run, weighted):
    data = trips()
    model = smf.wls(
        f"np.log(catch_kg / effort_h) ~ {TERMS}", data, weights=data["effort_h"] ** weighted
    )
    theirs = model.fit(cov_type="cluster", cov_kwds={"groups": data["trip"]})
    result = run(data, cluster="trip", weight_by_effort=weighted)
    assert_allclose(result.coefficients["se"], theirs.bse, rtol=1e-6)
    contrasts = np.zeros((6, 11))
    contrasts[:, 1:6] = (np.eye(6) - 1 / 6)[:, 1:]
    assert_allclose(log_error(result.index)[6:], theirs.t_test(contrasts).sd, rtol=1e-6)
    assert result.deviance["p_value"].isna().all()


def test_the_chance_of_a_catch_has_the_errors_of_statsmodels(trips, run):
    data = trips(zeros=0.3)
    model = smf.glm(f"I(1 * (catch_kg > 0)) ~ {TERMS}", data, family=sm.families.Binomial())
    theirs = model.fit(cov_type="cluster", cov_kwds={"groups": data["trip"]})
    ours = run(data, cluster=["trip"]).coefficients.query("part == 'presence'")
    assert_allclose(ours["se"], theirs.bse, rtol=1e-6)


def test_a_delta_index_has_the_error_of_a_mean_of_trips(trips, combined):
    # With year alone, delta-Gamma's index is the mean rate, zeros and all: a ratio of trip sums.
    data = trips(zeros=0.3, years=2, a_year=60).assign(rate=lambda t: t["catch_kg"] / t["effort_h"])
    means = data.groupby(["year", "trip"])["rate"].mean().groupby("year")
    expected = np.sqrt((means.var(ddof=0) / 60 / means.mean() ** 2).sum() * 120 / 119) / 2
    index = combined(data, family="delta_gamma", terms=[], cluster=["trip"])
    assert_allclose(log_error(index), expected, rtol=1e-3)


def test_trips_give_the_true_cv_and_leave_the_index(trips, combined):
    clustered, plain = combined(trips(), cluster=["trip"]), combined(trips())
    true_cv = np.sqrt((0.4**2 / 24 + 0.3**2 / 360) * 5 / 6)
    assert clustered["cv"].mean() == pytest.approx(true_cv, rel=0.15)
    assert_allclose(clustered["index"], plain["index"])


@pytest.mark.parametrize("fleets", ["a", "ab"])
def test_the_interval_of_equal_trips_is_students_on_their_means(trips, combined, fleets):
    data = trips(a_year=4, years=2).assign(log=lambda t: np.log(t["catch_kg"] / t["effort_h"]))
    variances = data.groupby(["year", "trip"])["log"].mean().groupby("year").var(ddof=1)
    error = np.sqrt(variances.sum() / 4 / len(fleets)) / 2
    twins = pd.concat([data.assign(fleet=name) for name in fleets], ignore_index=True)
    twins["own_trip"] = twins["fleet"] + twins["trip"].astype(str)
    index = combined(twins, terms=[], cluster=["own_trip"])
    student = {"a": 3.18245, "ab": 2.44691}[fleets]  # 3 and 6 degrees of freedom
    assert_allclose(np.log(index["upper"] / index["index"]), student * error, rtol=1e-5)


def test_several_columns_together_name_a_cluster(trips, combined):
    renumbered = trips().assign(trip=lambda t: t["trip"] // 6)  # each vessel counts its own
    expected = combined(trips(), cluster=["trip"])["cv"]
    assert_allclose(combined(renumbered, cluster=["Vessel", "trip"])["cv"], expected)


def test_records_with_no_trip_are_kept_and_go_by_vessel_and_year(trips, run):
    data = trips()
    early = data["year"] == 2015
    result = run(data.assign(trip=data["trip"].mask(early)), cluster=["trip"])
    named = run(
        data.assign(trip=data["trip"].astype(str).mask(early, data["vessel"])), cluster="trip"
    )
    assert_allclose(result.index["cv"], named.index["cv"])
    assert "360 records" in topics(result)["Cluster not recorded"].why


@pytest.mark.parametrize("newcomers", [False, True])
def test_a_year_that_rests_on_one_trip_has_the_error_of_one_trip(trips, run, newcomers):
    data = trips(a_year=48)
    others = (data["year"] == 2020) & (data["trip"] != 240)
    data.loc[others, "vessel"] = "new " + data["vessel"]  # of one year only, so they link nothing
    result = run(data if newcomers else data[~others], cluster=["trip"])
    last = result.index.iloc[-1]
    assert log_error(last) == pytest.approx(np.sqrt(0.4**2 + 0.3**2 / 15) * 5 / 6, rel=0.2)
    assert result.index["status"].tolist() == (["ok"] * 5 + ["few_clusters"]) * 2
    assert "2020" in topics(result)["Too few clusters"].why


def test_few_clusters_are_warned_of(trips, run):
    assert topics(run(trips(), cluster=["vessel"]))["Few clusters"].kind == "warning"
    assert not [n for n in run(trips(), cluster=["trip"]).notices if n.kind == "warning"]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"cluster": ["year"]}, "only one cluster in each year"),
        ({"cluster": ["vessel"], "terms": ["year:vessel"]}, "one cluster in each year, vessel"),
        ({"cluster": ["voyage"]}, r'Add that column, or use cluster = \["vessel"\]'),
        ({"cluster": ["trips"]}, "Did you mean 'trip'"),
    ],
)
def test_clusters_that_show_no_error_are_refused(trips, run, settings, message):
    with pytest.raises(InputError, match=message):
        run(trips(), **settings)


@pytest.mark.parametrize(("shift", "ratio"), [(0, 1), (1000, np.sqrt(0.5))])
def test_fleets_that_share_their_trips_gain_nothing_by_joining(trips, combined, shift, ratio):
    data = trips()
    twin = data.assign(fleet="b", trip=data["trip"] + shift)[::-1]
    both = pd.concat([data.assign(fleet="a"), twin], ignore_index=True)
    alone, joined = (log_error(combined(each, cluster=["trip"])) for each in (data, both))
    assert_allclose(joined, ratio * alone)


def test_a_fleet_can_have_its_own_clusters(trips, run):
    data = pd.concat([trips().assign(fleet=name) for name in "ab"], ignore_index=True)
    result = run(data, cluster=["trip"], fleets={"b": {"cluster": []}})
    assert_allclose(result.index.query("fleet == 'b'")["cv"], run(trips()).index["cv"][:6])
    assert result.fleets["clusters"].fillna(0).tolist() == [144, 0]
    assert "Records are clustered" not in topics(result)


def test_unset_clusters_are_warned_of_with_their_effect(trips, fleet, run):
    ratio = (run(trips(), cluster="vessel").index["cv"] / run(trips()).index["cv"]).median()
    assert ratio > 2
    assert f"{ratio:.1f} times" in topics(run(trips()))["Records are clustered"].why
    assert not any("Records are clustered" in topics(run(fleet(seed=n))) for n in range(5))


def test_the_production_model_repeats_a_year_of_few_clusters(trips, run):
    data = trips()
    index = run(data[data["trip"] <= 120], cluster=["trip"]).index
    series = pd.DataFrame({"year": range(2015, 2021), "catch_t": 100})
    settings = ProductionSettings(indices={"cpue": {"fleet": "combined"}})
    inputs = model_inputs(series, settings, cpue=index)
    assert inputs.statuses == ["few_clusters"]
    assert any("'few_clusters' in 2020" in n.why for n in inputs.notices if n.kind == "warning")
