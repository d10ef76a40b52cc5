import pandas as pd
import pytest

from survey import estimate


def test_stratum_means_are_weighted_by_area(small_survey):
    table = estimate(**small_survey).temperature
    total = table.query("grouping == 'total'").squeeze()
    assert total["bottom_temp_c"] == pytest.approx((300 * 1.5 + 100 * 5) / 400)
    assert total["coverage"] == pytest.approx(400 / 450)
    deep = table.query("region == 'south' and depth_band == '200-400'").squeeze()
    assert deep[["bottom_temp_c", "hauls", "coverage"]].tolist() == pytest.approx([5, 2, 2 / 3])


def test_each_series_has_its_own_moving_average(small_survey, in_years):
    tables = in_years(small_survey, {2010: 1, 2011: 1, 2012: 1})
    tables["hauls"].loc[tables["hauls"]["year"] == 2012, "bottom_temp_c"] += 3
    table = estimate(**tables).temperature.query("grouping == 'region' and year == 2011")
    assert table["bottom_temp_smooth_c"].tolist() == pytest.approx([2.5, 6])


def test_no_readings_give_an_empty_table(small_survey):
    small_survey["hauls"]["bottom_temp_c"] = pd.NA
    assert estimate(**small_survey).temperature.empty
