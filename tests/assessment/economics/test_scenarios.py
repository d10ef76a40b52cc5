import numpy as np
import pandas as pd
import pytest
from pytest import approx

from assessment.economics.settings import Variation
from assessment.economics.variation import draw_strengths, strength_cv


@pytest.mark.parametrize("spread", [{"uniform_ratio": 9}, {"lognormal_sigma": 0.5}])
def test_draws_have_a_mean_of_one_the_stated_cv_and_no_correlation(spread):
    draws = draw_strengths(Variation(**spread), 50_000, 2, seed=3)
    assert draws.mean() == approx(1, abs=0.01)
    assert draws.std() == approx(strength_cv(Variation(**spread)), rel=0.02)
    assert abs(np.corrcoef(draws.T)[0, 1]) < 0.02


def test_one_age_gives_the_uniform_distribution_itself(by_hand):
    table = by_hand(last_age=1, replicates=20_000).distributions.query("quantity == 'landings_t'")
    expected = 70 / 3 * (0.5 + table["probability"])
    assert table["value"].tolist() == approx(expected.tolist(), rel=0.02)


def test_the_probabilities_that_the_paper_reads_off_figures_4_and_5(davis):
    table = davis(replicates=5000).distributions.set_index(["scenario", "quantity"]).sort_index()
    for scenario, quantity, limit, printed in [
        ("base", "landings_t", 60e3, 0.95),
        ("Ratio 9", "landings_t", 60e3, 0.85),
        ("Ratio 27", "landings_t", 60e3, 0.80),
        ("base", "revenue", 1.2e9, 0.97),
        ("Ratio 9", "revenue", 1.2e9, 0.90),
        ("Ratio 27", "revenue", 1.2e9, 0.85),
    ]:
        rows = table.loc[scenario, quantity]
        assert np.interp(limit, rows["value"], rows["probability"]) == approx(printed, abs=0.035)


def test_the_seed_settles_the_draws_and_leaves_the_means_alone(by_hand):
    one, again, other = (by_hand(seed=seed).scenarios for seed in (1, 1, 2))
    pd.testing.assert_frame_equal(one, again)
    assert one["mean"].equals(other["mean"])
    assert not one["median"].equals(other["median"])
