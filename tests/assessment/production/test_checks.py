"""Fits of invented stocks whose right answer is known. All but one share a compilation."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from assessment.production import RESTS_ON_PRIOR, ProductionSettings, checks, fit, project
from assessment.production.posterior import Posterior, certain_draws
from assessment.production.residuals import runs_table

BRIEF = {"chains": 2, "warmup": 500, "draws": 300, "target_acceptance": 0.9}
KNOWN = {"K": {"median": 1000, "cv": 0.005}, "r": {"median": 0.6, "cv": 0.005}}


@pytest.fixture(scope="module")
def fitted(expected):
    def run(case, survey=None, **settings):
        series = expected(f"cases/{case}").rename(columns={"cpue": "survey"})
        indices = {"survey": survey or {}}
        return fit(series, ProductionSettings(indices=indices, sampler=BRIEF, **settings))

    return run


def check(found, name):
    return next((each for each in found.checks if each.name == name), None)


def last(found, quantity):
    return found.trajectory.query("quantity == @quantity")["median"].iloc[-1]


def test_a_stock_that_yields_msy_at_bmsy_is_fished_at_fmsy(fitted):
    priors = KNOWN | {"P0": {"median": 1, "cv": 0.005}, "sigma_process": {"fixed": 0.005}}
    projection = {"catches": [135], "years": 1, "risk_levels": [0.5], "long_run_years": 10}
    survey = {"sigma": {"fixed": 0.01}}
    found = fitted("fmsy-two-definitions", survey, priors=priors, projection=projection)
    future = project(found.draws)
    assert last(found, "f_over_fmsy") == approx(1, abs=0.01)
    largest = future.largest_catch.query("criterion == 'above_fmsy'")["catch"].item()
    assert [largest, future.yield_at_fmsy["median"].item()] == approx([150, 150], rel=0.01)
    assert future.risk["p_above_fmsy"].item() == 0
    assert check(found, "Stock size").passed and check(found, "Catches from the floor").passed


def test_a_size_that_the_data_cannot_fix_fails_unless_the_prior_was_chosen(fitted):
    default = fitted("scale-not-identified", advice={}, projection={"years": 1})
    assert "default prior of K" in check(default, "Stock size").advice
    assert not check(default, "Stock size").passed
    assert set(project(default.draws).advice["status"]) == {"failed_checks; rests_on_prior"}
    chosen = fitted("scale-not-identified", priors={"K": {"median": 1000, "cv": 1.5}})
    (warning,) = (notice for notice in chosen.notices if notice.topic == RESTS_ON_PRIOR)
    assert check(chosen, "Stock size") is None
    assert warning.kind == "warning" and "median 1000" in warning.why


@pytest.mark.parametrize("log_uniform", [False, True])
def test_catches_from_the_floor_fail_and_the_remedy_cures_them(fitted, log_uniform):
    q = {"lower": 1e-12, "upper": 1, "log_uniform": log_uniform}
    floor = check(fitted("ghost-stock-at-the-floor", {"q": q}), "Catches from the floor")
    assert floor.passed == log_uniform
    assert log_uniform or "q_survey: uniform" in floor.advice


def test_an_index_that_alternates_has_too_many_runs(fitted):
    (why,) = (n.why for n in fitted("runs-test-direction").notices if n.topic.startswith("Runs"))
    assert "20 runs of one sign in 20 residuals are too many" in why and "narrow" not in why


def test_long_runs_may_make_the_intervals_too_narrow():
    runs = runs_table(pd.DataFrame({"index": "a", "log_residual": np.repeat([1.0, -1.0], 5)}))
    (notice,) = checks.fit_warnings(Posterior(certain_draws(1, MSY=100, K=1000)), runs)
    assert runs["expected_runs"].item() == 6
    assert "too few" in notice.why and "too narrow" in notice.why


def test_a_survey_on_the_years_last_day_sees_the_years_end(fitted):
    priors = KNOWN | {"P0": {"median": 1.8, "cv": 0.1}, "sigma_process": {"fixed": 0.1}}
    survey = {"sigma": {"fixed": 0.03}, "time_of_year": 1}
    found = fitted("survey-late-in-year", survey, priors=priors)
    assert last(found, "b_over_bmsy") == approx(1.569, rel=0.02)  # by running the recursion
    assert found.residuals["log_residual"].abs().max() < 0.01
