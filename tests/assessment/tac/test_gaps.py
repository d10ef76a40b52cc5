import numpy as np
import pytest
from pytest import approx


def test_too_few_years_for_either_mean(refusal, series):
    rate, age2 = refusal(series.loc[2000:])
    assert "Too few years" in rate.message
    assert "1999-2003 has 4 of 5 years" in rate.message
    assert "tac.exploitation_years" in rate.remedy
    assert (age2.source, age2.column) == ("series", "age2_bn")
    assert "no number at age 2 for 1993-1999" in age2.message


@pytest.mark.parametrize(
    "column", ["catch_kt", "cv_pct", "end_effect_pct", "age2_bn", "age3_prop_retained"]
)
def test_an_empty_cell_of_the_last_survey_is_refused_at_its_place(refusal, series, column):
    series.loc[2003, column] = np.nan
    (problem,) = refusal(series)
    assert (problem.source, problem.row, problem.column) == ("series", 2003, column)


def test_a_mean_counts_years_and_not_rows(refusal, series):
    assert "no catch for 2001" in refusal(series.drop(2001))[0].message


def test_a_mean_may_be_allowed_a_gap(rule, series, printed, told):
    result = rule(series.drop(2001), max_missing_years=1)
    expected = printed.loc[[1999, 2000, 2002, 2003], "exploitation"].mean()
    rates = result.workings.set_index("year")["exploitation_mean"]
    assert rates[2003] == approx(expected, abs=5e-4)
    assert "TAC for 2004" in told(result, "Mean of fewer years")
    assert 2002 not in result.tac["year"].tolist()
    assert "2002" in told(result, "No TAC")


def test_an_earlier_gap_costs_only_that_year(rule, series, told):
    series.loc[2000, "end_effect_pct"] = series.loc[2001, "cv_pct"] = np.nan
    result = rule(series)
    tac = result.tac.set_index("year")
    assert tac.index.tolist() == [1999, 2000, 2002, 2003, 2004, 2005]
    assert tac.index[tac["tac_lower"].isna()].tolist() == [2002]
    assert told(result, "No TAC")["2001"] == "There is no end effect for 2000."
    assert list(told(result, "No lower limit")) == ["2002"]
