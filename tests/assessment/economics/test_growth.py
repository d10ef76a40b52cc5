import pandas as pd
import pytest
from pytest import approx

from assessment.economics import fit_growth
from schemas import InputError


def test_the_fit_to_table_5_is_that_of_r(davis):
    # l <- c(8.4, 12.3, 15.7, 18.5, 20.6, 22.7, 24.9, 26.3); a <- 1:8
    # summary(nls(l ~ L * (1 - exp(-k * (a - t0))), start = list(L = 35, k = 0.15, t0 = -0.7),
    #             control = list(tol = 1e-7)))
    fit = fit_growth(davis.table("length_at_age"))
    assert fit.parameters["value"].tolist() == approx([35.981862, 0.14884258, -0.8034817], rel=1e-5)
    assert fit.parameters["se"].tolist() == approx([1.3109356, 0.01142433, 0.09630938], rel=1e-4)
    assert all(check.passed for check in fit.checks)


def test_the_model_uses_the_fit_when_no_curve_is_given(davis):
    result = davis(growth=None, length_at_age=davis.table("length_at_age"))
    assert result.ages["length_mm"][:3].tolist() == approx([15.7, 18.5, 20.6], abs=0.25)
    assert "L-infinity" in {check.name for check in result.checks}


def test_growth_that_does_not_slow_fails_its_check():
    lengths = pd.DataFrame({"age": [1, 2, 3, 4, 5], "length_mm": [5, 10.2, 14.9, 20.1, 25.2]})
    assert not fit_growth(lengths).checks[1].passed


@pytest.mark.parametrize(
    ("ages", "lengths", "words"),
    [([1, 2, 3, 3], [5, 8, 9, 10], "found 3"), ([1, 2, 3, 4], [9, 8, 7, 6], "does not rise")],
)
def test_lengths_that_give_no_curve_are_refused(ages, lengths, words):
    with pytest.raises(InputError, match=f"length_at_age.*{words}"):
        fit_growth(pd.DataFrame({"age": ages, "length_mm": lengths}))
