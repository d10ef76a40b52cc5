import numpy as np
import pytest
from pytest import approx

from assessment.production.dynamics import Stock, bmsy_over_k, productivity


@pytest.mark.parametrize("m", [0.6, 1.0, 1.62, 2.0, 4.0])
def test_production_peaks_at_bmsy_and_ends_at_k(m):
    assert productivity(np.array([1, 1 / bmsy_over_k(m)]), m) == approx([1, 0], abs=1e-6)
    assert productivity(np.array([0.99, 1.01]), m).max() < 1


def test_m_of_one_is_foxs_curve():
    p = np.array([0.2, 1.5, 3])
    assert productivity(p, 1.0) == approx(p * (1 - np.log(p)), rel=1e-5)


def test_removals_beyond_the_stock_leave_the_floor_and_exceed_any_limit():
    stock = Stock(msy=100, bmsy=500, m=2.0)
    assert stock.next_state(0.2, 400) == 0.001
    assert stock.mortality_ratio(0.2, 400) > 10
    assert stock.mortality_ratio(1.0, 250) == approx(np.log(2) / 0.2)
