from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from survey.sizes import WeightFitSettings, weight_at_length
from survey.sizes.weight_length.curve import PARAMETERS, fit_curve

PAPER = pd.read_csv(Path(__file__).parent / "data" / "weight_length.csv", index_col="years")
OF_2012 = PAPER.loc["2012", list(PARAMETERS)].to_dict()


@pytest.mark.parametrize("years", PAPER.index)
def test_the_papers_rows_give_its_weights(years):
    row = PAPER.loc[years]
    weights = weight_at_length([10, 15, 20, 25], **row[list(PARAMETERS)])
    assert weights.round(2).tolist() == row[["w10_g", "w15_g", "w20_g", "w25_g"]].tolist()


@given(st.floats(-5, 5), st.floats(0.01, 50), st.floats(-10, 10), st.floats(1, 4))
def test_every_length_has_a_positive_weight_that_never_falls(w0, a, l0, z):
    weights = weight_at_length(np.arange(0.1, 60, 0.1), w0_g=w0, a_mg=a, l0_mm=l0, z=z)
    assert (weights > 0).all()
    assert (np.diff(weights) >= 0).all()


def simulated(seed, shortest=6.0, n=2300, curve=OF_2012):
    rng = np.random.default_rng(seed)
    length = rng.uniform(shortest, 30, n).round(1)
    return length, weight_at_length(length, **curve) * (1 + 0.0731 * rng.standard_normal(n))


@pytest.mark.parametrize("shortest", [4.6, 6.0, 8.0])
def test_the_curve_of_2012_comes_back_within_one_per_cent(shortest):
    fit = fit_curve(*simulated(2012, shortest), WeightFitSettings(), shifted=True)
    at = np.arange(10, 25.1, 0.5)
    assert fit.converged
    assert fit.weight(at) == pytest.approx(weight_at_length(at, **OF_2012), rel=0.01)
    assert fit.scatter_cv == pytest.approx(0.0731, rel=0.05)


def test_l0_stops_at_its_cap_and_then_has_no_error():
    data = simulated(1, 8.0, curve=OF_2012 | {"l0_mm": 6.5})
    fit = fit_curve(*data, WeightFitSettings(), shifted=True)
    assert fit.parameters["l0_mm"] == 4.5
    assert np.isnan(fit.standard_errors()["se_l0_mm"])


def test_a_power_law_of_constant_cv_is_the_gamma_glm():
    import statsmodels.api as sm

    length, weight = simulated(3, n=300)
    family = sm.families.Gamma(sm.families.links.Log())
    glm = sm.GLM(weight, sm.add_constant(np.log(length)), family).fit()
    fit = fit_curve(length, weight, WeightFitSettings(), shifted=False)
    assert [np.log(fit.parameters["a_mg"] / 1000), fit.parameters["z"]] == pytest.approx(glm.params)
    assert fit.standard_errors()["se_z"] == pytest.approx(glm.bse[1], rel=1e-4)


def test_the_shifted_curve_is_scipys_weighted_fit():
    from scipy.optimize import curve_fit

    def curve(length, w0, a, l0, z):
        return w0 + a / 1000 * (length - l0) ** z

    length, weight = simulated(4, curve=OF_2012 | {"l0_mm": 3.0})
    fit = fit_curve(length, weight, WeightFitSettings(), shifted=True)
    found, covariance = curve_fit(curve, length, weight, [0, 5, 2, 2.5], sigma=fit.weight(length))
    assert list(fit.parameters.values()) == pytest.approx(found, rel=1e-3)
    errors = list(fit.standard_errors().values())
    assert errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-2)
