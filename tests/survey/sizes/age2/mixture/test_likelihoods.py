import numpy as np
import pytest
from scipy.optimize import approx_fprime, minimize
from scipy.stats import norm

from survey.sizes import Component
from survey.sizes.age2.mixture.likelihoods import POOLED_WEIGHT, DeltaLognormal, Multinomial
from survey.sizes.age2.mixture.model import build_model
from survey.sizes.age2.mixture.solving import evaluate

ONE = np.array([0])


@pytest.mark.parametrize("delta", [False, True])
@pytest.mark.parametrize("spread", ["common_cv", "common_sd", "free"])
def test_gradients_match_differences(delta, spread):
    rng, edges = np.random.default_rng(0), np.arange(8.0, 22)
    density = rng.poisson(8 * norm.pdf(np.arange(15), 7, 2), (9, 15)) * rng.lognormal(size=(9, 1))
    likelihood = Multinomial(density.sum(axis=0)[None] / density.sum())
    if delta:
        likelihood = DeltaLognormal.of(density[None], np.ones((1, 9)))
    model = build_model(edges, 3, spread, [Component(mean_mm=(9, 12), sd_mm=(0.5, 2))])
    at = model.row(np.array([0.2, 0.5, 0.3]), np.array([11.0, 14, 18]), np.array([1.2, 1.5, 2]))
    numeric = approx_fprime(at, lambda x: evaluate(model, likelihood, x[None], ONE)[0][0], 1e-7)
    assert evaluate(model, likelihood, at[None], ONE)[1][0] == pytest.approx(numeric, abs=1e-4)


def test_the_profile_matches_a_direct_search():
    """One class of seven hauls, written out haul by haul and searched by Nelder and Mead."""
    density = np.array([0, 0, 0.3, 0.9, 1.1, 2.0, 2.7])  # a mean of one
    logs = np.log(density[2:])
    pooled = (5 * logs.var() + 1) / 5

    def direct(mean):
        def loss(x):
            chance, variance = 1 / (1 + np.exp(-x[0])), np.exp(x[1])
            centre = np.log(mean / chance) - variance / 2
            fit = norm.logpdf(logs, centre, np.sqrt(variance)).sum()
            steadying = POOLED_WEIGHT / 2 * (np.log(variance) + pooled / variance)
            return steadying - fit - 5 * np.log(chance) - 2 * np.log(1 - chance)

        return minimize(loss, [0, 0], method="Nelder-Mead", tol=1e-8).fun

    likelihood, means = DeltaLognormal.of(density[None, :, None], np.ones((1, 7))), [0.2, 1.0, 4.0]
    ours = 7 * likelihood.terms(np.array(means)[:, None], np.arange(3))[0]
    assert np.diff(ours) == pytest.approx(np.diff([direct(mean) for mean in means]), abs=1e-6)
