from itertools import product

import numpy as np
import pytest

from survey.planning.allocation import allocate, in_proportion


@pytest.mark.parametrize("seed", range(10))
def test_equals_exhaustive_search_at_every_total(seed):
    rng = np.random.default_rng(seed)
    for strata in (2, 3, 4, 5):
        cost = rng.lognormal(0, 2, strata) * (rng.random(strata) > 0.2)
        low = rng.integers(1, 4, strata)
        high = low + rng.integers(0, 6, strata)
        every = np.array(list(product(*map(range, low, high + 1))))
        for total in range(low.sum(), high.sum() + 1):
            found = allocate(total, cost, rng.random(strata), low, high)
            best = (cost / every[every.sum(axis=1) == total]).sum(axis=1).min()
            assert found.sum() == total and (low <= found).all() and (found <= high).all()
            assert (cost / found).sum() == pytest.approx(best, rel=1e-12)


def test_one_species_gives_neyman_allocation():
    area, sd = np.array([100.0, 200, 50]), np.array([3.0, 1, 10])  # area x sd is 3 : 2 : 5
    found = allocate(100, (area * sd) ** 2, area, np.full(3, 2), np.full(3, 99))
    assert found.tolist() == [30, 20, 50]


def test_what_a_full_stratum_cannot_take_goes_by_area():
    found = allocate(
        25, np.array([1.0, 0, 0]), np.array([1.0, 1, 3]), np.full(3, 2), np.array([5, 99, 99])
    )
    assert found.tolist() == [5, 5, 15]


def test_proportional_shares_are_rounded_to_the_total():
    found = in_proportion(10, np.array([53.0, 24, 23]), np.ones(3, int), np.full(3, 99))
    assert found.tolist() == [6, 2, 2]  # quotas 5.3, 2.4 and 2.3; Webster's divisor is 9.62
