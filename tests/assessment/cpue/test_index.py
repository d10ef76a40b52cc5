from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from assessment.cpue import CpueSettings
from assessment.cpue.fitting import fit_fleet
from assessment.cpue.index import log_index
from assessment.cpue.inputs import prepare

# Logs of 0 and 2, then of 1 and 3: the difference is 1, the residual variance 2, and so the
# difference has variance 2/2 + 2/2 = 2. Each year stands half of it from their mean.
TWO_YEARS = [(2000, 1), (2000, np.e**2), (2001, np.e), (2001, np.e**3)]


def test_relative_to_a_year(by_hand, combined):
    index = combined(by_hand("", TWO_YEARS), base_year=2000)
    assert_allclose(index[["index", "nominal"]], [[1, 1], [np.e, np.e]])
    assert_allclose(index["cv_to_base"], [0, np.sqrt(np.exp(2) - 1)])
    assert_allclose(index["cv"], np.sqrt(np.exp(2 / 4) - 1))
    assert index["upper"][2000] == pytest.approx(np.exp(1.96 * np.sqrt(0.5)), rel=1e-4)


def test_relative_to_the_mean_with_the_same_cv(by_hand, combined):
    index = combined(by_hand("", TWO_YEARS))
    assert_allclose(index["index"], np.array([2, 2 * np.e]) / (1 + np.e))
    assert_allclose(index["cv"], np.sqrt(np.exp(2 / 4) - 1))
    assert index["cv_to_base"].isna().all()


@pytest.mark.parametrize("family", ["delta_lognormal", "delta_gamma"])
def test_delta_is_the_chance_of_a_catch_times_its_rate(by_hand, combined, family):
    rows = [(2000, c) for c in (10, 10, 10, 0)] + [(2001, c) for c in (60, 60, 0, 0)]
    index = combined(by_hand("", rows), family=family, base_year=2000)
    assert index["index"][2001] == pytest.approx(30 / 7.5)
    # The variance of a log proportion is (1 - p) / (n p): 1/12 and 1/4.
    assert index["cv_to_base"][2001] == pytest.approx(np.sqrt(np.expm1(1 / 3)), rel=1e-5)


def test_the_delta_covariance_agrees_with_numerical_derivatives(fleet):
    data = fleet()
    data["catch_kg"] *= np.random.RandomState(4).binomial(1, 0.7, len(data))
    terms = ["vessel", "year:area", "area:month"]
    settings = CpueSettings(terms=terms, area_sizes={"A": 1, "B": 2, "C": 5})
    fitted = fit_fleet(prepare(data, settings).fleets[0], settings)
    fits, matrix = [part.fits[-1] for part in fitted.parts], fitted.design.matrix()

    def slope(part, nudge):
        moved = list(fits)
        moved[part] = replace(fits[part], coefficients=fits[part].coefficients + 1e-6 * nudge)
        change = log_index(fitted.cells, matrix, *moved).values - fitted.steps[-1].values
        return (change - change.mean()) / 1e-6

    expected = sum(
        fit.propagate(np.transpose([slope(part, nudge) for nudge in np.eye(matrix.shape[1])]))
        for part, fit in enumerate(fits)
    )
    assert_allclose(fitted.steps[-1].covariance, expected, atol=1e-7)
