import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import norm

from survey.sizes.age2.joint import model

EDGES = np.arange(5.0, 30.0)
MEANS, SHARES = np.array([8, 12.5, 17, 21, 24, 27]), np.array([1, 2, 3, 2, 1, 1]) / 10
ROW = np.concatenate([np.log(MEANS), np.log([0.1] * 6), np.log(SHARES), [0.5]])


def test_the_expected_shares_are_those_of_six_normals():
    sds = 0.1 * np.sqrt(12.5 * MEANS)
    below = norm.cdf(EDGES[:, None], MEANS, sds) @ SHARES
    assert model.expected(ROW, EDGES, 12.5)[0] == pytest.approx(
        0.999 * np.diff(below, prepend=0, append=1)
    )


def test_the_slopes_are_those_of_finite_differences():
    slopes = approx_fprime(ROW, lambda row: model.expected(row, EDGES, 12.5)[0]).T
    assert model.expected(ROW, EDGES, 12.5)[1] == pytest.approx(slopes, abs=1e-5)


def test_a_class_that_no_age_reaches_goes_to_the_nearest():
    shares = model.split(ROW, np.array([90.0, 91.0]), 12.5, np.array([0, 1.0, 0]))
    assert shares.tolist() == pytest.approx([0, 0, 0, 0, 0, 1])
