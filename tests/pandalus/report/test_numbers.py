import numpy as np
import pandas as pd
import pytest

from pandalus.report.numbers import count_unit, mass_unit, number, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (0.000123456, "0.000123"),
        (1.23456e-12, "1.23e-12"),
        (99.96, "100"),
        (-1234.5678, "-1,235"),
        (np.nan, "–"),
        (pd.NA, "–"),
        (np.inf, "∞"),
    ],
)
def test_number_has_three_figures(value, text):
    assert number(value) == text


def test_percent_is_never_rounded_to_none_or_all():
    assert [percent(x, 1) for x in (0, 0.0001, 0.9999, 1, 1.5)] == [
        "0.0%",
        "<0.1%",
        ">99.9%",
        "100.0%",
        "150.0%",
    ]


def test_units_follow_the_largest_known_value():
    assert mass_unit([np.nan, 9_999]).text(9_999) == "9,999 t"
    assert mass_unit([np.nan, 12_345, np.inf]).text(250) == "0.250 kt"
    assert mass_unit([]).name == "t"
    assert count_unit([2.5e6]).text(2.5e6) == "2.50 million"
