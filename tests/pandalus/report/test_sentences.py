import numpy as np
import pandas as pd
import pytest

from pandalus.report.sentences import (
    Unit,
    against_last_year,
    against_series,
    coverage_caveat,
    summarise,
)

TONNES = Unit("t")


def series(*values, last=2012):
    return pd.Series(values, index=range(last - len(values) + 1, last + 1), dtype=float)


@pytest.mark.parametrize(
    ("values", "ending"),
    [
        ((200, 150), "was 150 t, 25% lower than in 2011 (200 t)."),
        ((200, 300), "was 300 t, 50% higher than in 2011 (200 t)."),
        ((100, 450), "was 450 t, 4.5 times that of 2011 (100 t)."),
        ((200, np.nan, 100), "was 100 t, 50% lower than in 2010 (200 t)."),
        ((0, 150), "was 150 t, up from 0 t in 2011."),
        ((150, 0), "was 0 t, down from 150 t in 2011."),
        ((0, 0), "was 0 t, the same as in 2011."),
        ((150.1, 150.2), "was 150 t, about the same as in 2011."),
        ((150,), "was 150 t; there is no earlier estimate to compare it with."),
        ((150, np.nan), "not be estimated in 2012; the latest estimate is 150 t, in 2011."),
        ((np.nan, np.nan), "could not be estimated in any year."),
        ((), "could not be estimated in any year."),
    ],
)
def test_against_last_year(values, ending):
    assert against_last_year("Biomass", series(*values), TONNES).endswith(ending)


def test_a_change_is_set_against_its_error():
    # The log of the ratio has the error 0.141, so 1.96 of those is a rise of 32%.
    cv = series(0.1, 0.1)
    assert "could be sampling error" in against_last_year("B", series(100, 120), cv=cv)
    assert "could be sampling error" not in against_last_year("B", series(100, 140), cv=cv)


@pytest.mark.parametrize(
    ("values", "lower", "upper", "could_be"),
    [
        ((100, 50), (90, 45), (111, 105), True),  # last year lies within this year's interval
        ((50, 100), (45, 90), (105, 111), True),
        ((100, 50), (90, 45), (400, 80), False),  # only the arms that face each other count
        ((100, 50), (62, 45), (160, 85), True),  # hypot(0.478, 0.531) is over ln 2
        ((100, 50), (65, 45), (160, 82), False),  # hypot(0.431, 0.495) is not
        ((100, 0), (50, 0), (200, 120), True),
        ((100, 0), (50, 0), (200, 40), False),
        ((100, 0), (50, 0), (200, None), False),
    ],
)
def test_a_change_is_set_against_the_intervals_that_are_shown(values, lower, upper, could_be):
    limits = pd.DataFrame({"lower": series(*lower), "upper": series(*upper)})
    text = against_last_year("B", series(*values), cv=series(0.01, 0.01), limits=limits)
    assert ("could be sampling error" in text) == could_be


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (5, "the lowest of the 6 years with an estimate, and below the lower quartile"),
        (10, "It was below the lower quartile of 2007–2011 (20.0; median 30.0)"),
        (30, "at the median of 2007–2011 (30.0)"),
        (30.01, "at the median of 2007–2011 (30.0)"),
        (19.99, "at the lower quartile of 2007–2011 (20.0; median 30.0)"),
        (40.01, "at the upper quartile of 2007–2011 (40.0; median 30.0)"),
        (35, "between the median (30.0) and the upper quartile (40.0)"),
        (45, "It was above the upper quartile of 2007–2011 (40.0; median 30.0)"),
        (60, "the highest of the 6 years"),
    ],
)
def test_quartiles_are_those_of_the_earlier_years(value, words):
    assert words in against_series(series(50, 10, 40, 20, 30, value))


def test_short_series_get_no_quartiles():
    assert against_series(series(1, 2)) == ""
    assert "quartile" not in against_series(series(1, 2, 3, 4))
    assert against_series(series(1, 2, 3, np.nan)) == ""
    assert against_series(series(0, 0, 0)) == "It was the same in all 3 years with an estimate."


def test_incomplete_coverage_is_told():
    assert coverage_caveat(series(1, 1, 1)) == ""
    assert coverage_caveat(series(0.5, 1, 1)) == "Part of the area was not surveyed in 2010."
    assert coverage_caveat(series(0.8)) == "The survey covered 80.0% of its area in 2012."
    text = summarise("B", series(1, 2), coverage=series(0.9, 0.8))
    assert "80.0% of its area in 2012 and 90.0% in 2011, so the years are not strictly" in text


def test_row_order_changes_nothing():
    values = series(5, 1, 4, 2, 3)
    assert summarise("B", values[::-1]) == summarise("B", values)
