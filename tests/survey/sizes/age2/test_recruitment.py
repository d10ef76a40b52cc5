import numpy as np
import pandas as pd
import pytest

from schemas import InputError
from survey.sizes import Age2Settings, recruitment


def indices(**series):
    rows = [(year, name, value) for name, s in series.items() for year, value in s.items()]
    table = pd.DataFrame(rows, columns=["year", "index", "value"])
    return table.assign(species="all", status="complete")


@pytest.fixture
def table():
    return indices(
        age2_number=dict(enumerate([1.0, 2, 3, 4, 5, 3], 2000)),
        fishable_biomass_t=dict(enumerate([12.0, 15, 15, 19, 19], 2002)),
        female_biomass_t={2000: 7.0, 2001: 8.0},
    )


def test_the_regression_by_hand(table):
    """The residuals are -0.4, 0.8, -1, 1.2 and -0.6, so s² = 1.2; t on 3 df is 3.1824."""
    found = recruitment(table, Age2Settings(lags=[2]))
    forecast = found.points.set_index("year").loc[2007]
    assert forecast["fitted_t"] == pytest.approx(16)
    assert forecast["upper_t"] - 16 == pytest.approx(3.1824 * np.sqrt(1.2 / 5), rel=1e-4)
    assert forecast["prediction_upper_t"] - 16 == pytest.approx(3.1824 * 1.2, rel=1e-4)
    fit = found.fits.iloc[0]
    assert fit["residual_correlation"] == pytest.approx(-3.04 / 3.6)
    assert fit["r_squared"] == pytest.approx(0.9)
    assert fit["adjusted_p"] > fit["p"]
    assert found.parents[["year", "female_biomass_t", "age2_number"]].to_numpy().tolist() == [
        [2003, 7, 4],
        [2004, 8, 5],
    ]


def test_marked_totals_and_short_series_are_left_out(table):
    table.loc[2, "status"] = "incomplete"
    found = recruitment(table)
    assert found.fits[["lag", "n"]].to_numpy().tolist() == [[2, 4]]
    assert {"2002", "lag 3", "lag 4"} <= {notice.where for notice in found.notices}


def test_series_fill_only_the_years_with_no_estimate(table):
    series = pd.DataFrame({"year": [1999, 2000], "young_mn": [6.0, 99.0]})
    settings = Age2Settings(lags=[3], earlier={"age2_number": "young_mn"})
    points = recruitment(table, settings, series=series).points
    assert points[["age2_number", "source"]][:2].to_numpy().tolist() == [
        [6e6, "series"],
        [1, "survey"],
    ]


@pytest.mark.parametrize(("column", "message"), [("young", "unit is unknown"), ("old", "no such")])
def test_a_series_column_must_exist_and_name_its_unit(table, column, message):
    series = pd.DataFrame({"year": [1999], "young": [6.0]})
    with pytest.raises(InputError, match=message):
        recruitment(table, Age2Settings(earlier={"age2_number": column}), series=series)
