import numpy as np
import pandas as pd
import pytest
from pytest import approx


def test_all_fourteen_tacs_of_table_1_follow_from_its_inputs(rule, series, printed):
    assert not set(series) & {"tac_next_point_kt", "recruit_term_kt", "exploitation"}
    tac, expected = rule(series).tac, printed.loc[1998:]
    assert tac["year"].tolist() == list(range(1999, 2006))
    assert tac["years_ahead"].tolist() == [1] * 6 + [2]
    assert tac["tac_point"].tolist() == approx(expected["tac_next_point_kt"].tolist(), abs=1)
    assert tac["tac_lower"].tolist() == approx(expected["tac_next_lower_kt"].tolist(), abs=1)


@pytest.mark.parametrize(
    ("ours", "theirs", "tolerance"),
    [
        ("exploitation", "exploitation", 0.0011),
        ("exploitation_mean", "exploitation_5yr", 0.0011),
        ("age2_diff_bn", "age2_diff_bn", 0.011),
        ("recruit_term_kt", "recruit_term_kt", 0.11),
    ],
)
def test_the_working_columns_of_table_1(rule, series, printed, ours, theirs, tolerance):
    expected = printed.loc[:2003, theirs].dropna()
    found = rule(series).workings.set_index("year").loc[expected.index, ours]
    assert found.tolist() == approx(expected.tolist(), abs=tolerance)


def test_a_case_worked_by_hand(rule):
    # Corrected 400 x 0.9 = 360, lower 360 x 0.8 = 288. Recruits (10 - 6) x 8 g x 0.5 x 0.25 = 4.
    # Exploitation (0.3 + 0.2) / 2 = 0.25.
    series = pd.DataFrame(
        {"year": [2000, 2001, 2002], "catch_kt": [90, 60, 80], "fishable_kt": [100, 200, 400]}
    ).assign(cv_pct=10, age2_bn=[4, 8, 10], end_effect_pct=10)
    result = rule(
        series,
        age2_years=2,
        exploitation_years=2,
        natural_mortality=np.log(2),
        weight_length={"a_g": 0.001, "b": 3},
        age3_length_mm=20,
        age3_prop_retained=0.25,
        m_factors=[0],
    )
    assert result.tac[["year", "tac_point", "tac_lower"]].values.tolist() == [
        approx([2003, 91, 73])
    ]
    without_deaths = result.sensitivity.iloc[0]
    assert without_deaths[["tac_point", "change_lower"]].tolist() == approx([92, 1 / 73])


def test_half_or_one_and_a_half_times_m_moves_the_tac_by_under_5_percent(rule, series):
    table = rule(series, m_factors=[0.5, 1.5]).sensitivity
    assert 0.02 < table[["change_point", "change_lower"]].abs().max(axis=None) < 0.05
    assert table.query("year == 2002")["tac_point"].is_monotonic_decreasing
    assert table.query("year == 2004")["tac_point"].is_monotonic_increasing  # a weak year class


def test_row_order_changes_nothing(rule, series):
    pd.testing.assert_frame_equal(rule(series[::-1]).workings, rule(series).workings)


def test_a_large_cv_holds_the_lower_limit_at_zero(rule, series, told):
    series.loc[2003, "cv_pct"] = 60
    result = rule(series)
    assert result.tac.set_index("year").loc[2004, "tac_lower"] == 0
    assert list(told(result, "Held at zero")) == ["TAC for 2004-2005"]


def test_years_after_the_forecast_are_pointed_out(rule, series, told):
    later = pd.concat([series, pd.DataFrame({"year": [2006], "catch_kt": [100.0]})])
    assert list(told(rule(later), "Years after the survey")) == ["2006"]


def test_the_forecast_year_cannot_hide_later_surveys(refusal, series):
    assert refusal(series, forecast_year=2001)[0].column == "tac.forecast_year"


def test_a_forecast_year_beyond_reach_is_pointed_out(rule, series, told):
    result = rule(series.loc[:2002], forecast_year=2004)
    assert result.tac["year"].max() == 2004
    assert told(result, "Setting not used")


def test_a_series_without_biomass_is_refused(refusal, series):
    assert refusal(series.assign(fishable_kt=np.nan))[0].column == "fishable_kt"
    assert "no rows" in refusal(series[:0])[0].message
