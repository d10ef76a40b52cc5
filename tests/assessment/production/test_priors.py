import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx
from scipy import stats

from assessment.production.priors import Prior

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])


@pytest.mark.parametrize(
    ("given", "quantiles"),
    [
        ({"median": 2500, "cv": 0.5}, stats.lognorm(np.sqrt(np.log(1.25)), scale=2500).ppf(LEVELS)),
        ({"median": 3, "cv": 0.001}, stats.lognorm(0.001, scale=3).ppf(LEVELS)),
        ({"mean": 1, "sd": 1}, stats.truncnorm(-1, np.inf, 1, 1).ppf(LEVELS)),
        ({"mean": 1.5, "sd": 0.5, "upper": 2}, stats.truncnorm(-3, 1, 1.5, 0.5).ppf(LEVELS)),
        ({"lower": 0, "upper": 2}, 2 * LEVELS),
        ({"lower": 1, "upper": 100, "log_uniform": True}, 100**LEVELS),
        ({"fixed": 2.5}, np.full(5, 2.5)),
        ({"bugs": "dunif(1, 1000)"}, 1 + 999 * LEVELS),
        ({"bugs": "dnorm(3, 100)"}, stats.norm(3, 0.1).ppf(LEVELS)),
        ({"bugs": "dlnorm(7.82, 4)"}, stats.lognorm(0.5, scale=np.exp(7.82)).ppf(LEVELS)),
        ({"bugs": "dlnorm(0, 1) I(, 1)"}, np.exp(stats.norm.ppf(LEVELS / 2))),
        ({"bugs": "dgamma(2, 4)"}, stats.gamma(2, scale=0.25).ppf(LEVELS)),
        ({"bugs": "dunif(-10, 1)", "on": "log"}, np.exp(-10 + 11 * LEVELS)),
        ({"bugs": "dnorm(-1, 4)T(-1,)", "on": "log"}, np.exp(stats.halfnorm(-1, 0.5).ppf(LEVELS))),
        (
            {"bugs": "dgamma(4, 0.1125)", "on": "precision"},
            stats.gamma(4, scale=1 / 0.1125).isf(LEVELS) ** -0.5,
        ),
        ({"bugs": "dunif(4, 100)", "on": "precision"}, (100 - 96 * LEVELS) ** -0.5),
        (
            {"bugs": "dlnorm(3, 1)", "on": "precision"},
            stats.lognorm(1, scale=np.exp(3)).isf(LEVELS) ** -0.5,
        ),
        ({"bugs": "dnorm(25, 0.25)", "on": "precision"}, stats.norm(25, 2).isf(LEVELS) ** -0.5),
    ],
)
def test_each_form_is_the_distribution_that_it_names(given, quantiles):
    assert Prior(**given).density().quantile(LEVELS) == approx(quantiles, rel=1e-3)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "not a prior"),
        ({"median": 3}, "not a prior"),
        ({"upper": 3}, "not a prior"),
        ({"median": 3, "cv": 0.2, "sd": 1}, "not a prior"),
        ({"fixed": 3, "upper": 5}, "not a prior"),
        ({"median": -3, "cv": 0.2}, "greater than 0"),
        ({"lower": 5, "upper": 2}, "lower below upper"),
        ({"lower": 0, "upper": 2, "log_uniform": True}, "cannot start at zero"),
        ({"median": 2500, "cv": 0.2, "upper": 10}, "outside its bounds"),
        ({"mean": -5, "sd": 0.1}, "below zero"),
        ({"bugs": "dunif(0, 1)", "lower": 2}, "lower below upper"),
        ({"bugs": "dunif(-10, 1)"}, 'on = "log"'),
        ({"bugs": "dunif(1000, 1)"}, "lower below upper"),
        ({"bugs": "dlnorm(7, -3)"}, "above zero"),
        ({"bugs": "dgamma(0, 1)"}, "above zero"),
        ({"bugs": "dgamma(1, 1)", "on": "log"}, "dnorm or dunif"),
        ({"bugs": "dbeta(1, 1)"}, "Cannot read"),
        ({"bugs": "dnorm(1, 1/4)"}, "plain numbers"),
        ({"bugs": "dnorm(nan, 1)"}, "plain numbers"),
    ],
)
def test_an_impossible_prior_is_refused(given, words):
    with pytest.raises(ValidationError, match=words):
        Prior(**given)
