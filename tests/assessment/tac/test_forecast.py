import numpy as np
from pytest import approx


def test_the_forecasts_for_2004(rule, series):
    row = rule(series).workings.iloc[-1]
    assert (row["year"], row["basis"]) == (2004, "forecast")
    assert row["fishable_kt"] == approx(358.3, abs=1.5)
    assert row["age2_bn"] == approx(13.69, abs=0.005)
    assert row["exploitation_mean"] == approx(0.356, abs=0.0005)
    assert row[["cv", "end_effect", "age3_length_mm"]].tolist() == approx([0.114, 0.115, 16.4])


def test_the_regression_is_that_of_r(rule, series):
    # x <- c(4.86, 3.62, 2.63, 13.5, 3.94, 7.23, 12.6, 15.99, 19.88)
    # y <- c(201.2, 212, 185.4, 263, 251.6, 301, 304.3, 393.3, 582)
    # summary(m <- lm(y ~ x)); predict(m, data.frame(x = 12.71), interval = "prediction")
    expected = {
        "intercept_kt": 137.857948,
        "slope": 17.2472222,
        "slope_se": 3.62790277,
        "r_squared": 0.7635212,
        "p_value": 0.0020737416 / 2,
        "forecast_kt": 357.070142,
        "lower_kt": 194.110891,
        "upper_kt": 520.029393,
    }
    result = rule(series)
    assert result.regression.iloc[0][list(expected)].to_dict() == approx(expected, rel=1e-6)
    assert result.checks[0].passed


def test_the_printed_forecasts_can_be_given(rule, printed, told):
    result = rule(printed.reset_index(), forecast_year=2004)
    last = result.tac.iloc[-1]
    assert (last["year"], last["years_ahead"]) == (2005, 2)
    assert last[["tac_point", "tac_lower"]].tolist() == approx([113, 87], abs=1)
    assert result.regression is None
    assert "fishable biomass" in told(result, "Forecast given")["2004"]


def test_without_a_catch_the_long_term_rate_is_kept(rule, series, printed, told):
    result = rule(series.loc[:2003])
    expected = printed.loc[1993:2003, "exploitation"].mean()
    assert result.workings["exploitation_mean"].iloc[-1] == approx(expected, abs=5e-4)
    assert "catch, 2004" in told(result, "Forecast input")


def test_biomass_that_falls_with_age_2_fails_the_check(rule, series):
    result = rule(series.assign(age2_bn=25 - series["age2_bn"]))
    assert not result.checks[0].passed


def test_an_extrapolation_is_pointed_out(rule, series, told):
    series.loc[2002, "age2_bn"] = 30
    assert told(rule(series), "Forecast extrapolates")


def test_no_forecast_leaves_the_first_tac_standing(rule, series, told):
    for table, settings, reason in [
        (series, {"long_term_years": 5}, "needs 4 years"),
        (series, {"long_term_years": 20}, "no catch for 1985-1987"),
        (series.assign(age2_bn=np.r_[[5.0] * 16, np.nan]), {}, "differing numbers"),
        (series, {"recruitment": False}, "not in use"),
    ]:
        result = rule(table, **settings)
        assert result.tac["year"].max() == 2004
        assert reason in told(result, "No TAC two years ahead")["2005"]


def test_the_forecast_can_be_turned_off(rule, series):
    result = rule(series, two_years_ahead=False)
    assert (result.tac["year"].max(), result.checks) == (2004, ())
