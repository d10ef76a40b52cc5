import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from assessment.cpue.index import LogIndex
from assessment.cpue.joining import join


@pytest.fixture
def fleets(by_hand):
    return lambda **rates: by_hand(
        "fleet", [(year, name, r) for name, own in rates.items() for year, r in own.items()] * 2
    )


def test_fleets_are_chained_through_their_overlap(fleets, run):
    data = fleets(a={2000: 10, 2001: 20}, b={2001: 500, 2002: 250, 2003: 1000})
    index = run(data, base_year=2000).index.set_index(["fleet", "year"])
    assert_allclose(index.loc["combined", "index"], [1, 2, 1, 4])
    assert_allclose(index.loc["b", "on_combined_scale"], [2, 1, 4])
    assert index.loc["b", "index"].mean() == pytest.approx(1)


@pytest.mark.parametrize(("weight", "expected"), [(1, 4), (3, 8), (0, 1)])
def test_weights_set_each_fleets_say(fleets, combined, weight, expected):
    data = fleets(a={2000: 10, 2001: 160}, b={2000: 7, 2001: 7})
    index = combined(data, base_year=2000, fleets={"a": {"weight": weight}, "b": {"weight": 1}})
    assert index["index"][2001] == pytest.approx(expected)


def change_variance(second_change):
    years, covariance = np.array([1, 2]), 0.01 * np.eye(2)
    changes = {"a": 0.0, "b": second_change}
    indices = {k: LogIndex(years, np.array([0, c]), covariance) for k, c in changes.items()}
    return np.array([-1, 1]) @ join(indices, {"a": 3, "b": 1}).index.covariance @ [-1, 1]


def test_errors_of_fleets_that_agree_combine_by_squared_weights():
    assert change_variance(0.0) == pytest.approx(0.02 * (0.75**2 + 0.25**2))


def test_disagreement_widens_the_error():
    # Four residuals of 0.25 on one degree of freedom: each value's variance is 0.25 in all.
    assert change_variance(1.0) == pytest.approx(0.5 * (0.75**2 + 0.25**2))


def test_a_fleet_with_no_overlap_is_not_joined(fleets, run):
    result = run(fleets(a={2000: 1, 2001: 2}, b={2005: 3, 2006: 4, 2007: 5}))
    index = result.index.query("fleet == 'combined'")
    assert index["status"].tolist() == ["not_joined"] * 2 + ["ok"] * 3
    assert_allclose(index["index"], [np.nan, np.nan, 0.75, 1, 1.25])
    assert [n.where for n in result.notices if n.topic == "Fleet not joined"] == ["fleet a"]


def test_a_fleet_of_one_year_leaves_the_others_alone(fleet, run, combined):
    data = pd.concat([fleet().assign(fleet="a"), fleet(years=1).assign(fleet="b")])
    result = run(data.reset_index(drop=True))
    assert result.index.query("fleet == 'b'")["status"].tolist() == ["only_year"]
    columns = ["index", "cv", "nominal"]
    assert_allclose(result.index.query("fleet == 'combined'")[columns], combined(fleet())[columns])
