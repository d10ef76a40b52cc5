import numpy as np
import pytest
from scipy import stats

from survey.spatial import tweedie

CASES = [(3.0, 2.0, 1.5, 1.5), (0.02, 5.0, 8.0, 1.8), (40.0, 30.0, 0.6, 1.1), (900, 800, 0.01, 1.7)]


def lumps(mean, phi, power):
    """The chance of each number of lumps, and the distribution of their weight, from SciPy."""
    count = np.arange(1, 6000)
    poisson = stats.poisson(mean ** (2 - power) / (phi * (2 - power)))
    scale = phi * (power - 1) * mean ** (power - 1)
    weight = stats.gamma(count * (2 - power) / (power - 1), scale=scale)
    return poisson.pmf(0), poisson.pmf(count), weight


@pytest.mark.parametrize("catch, mean, phi, power", CASES)
def test_it_is_a_poisson_sum_of_gamma_lumps(catch, mean, phi, power):
    none, chances, weight = lumps(mean, phi, power)
    catches, means = np.array([catch, 0.0]), np.full(2, mean, dtype=float)
    kernel = tweedie.kernel(catches, np.log(means), phi, power).value
    rest = tweedie.normaliser(catches, phi, power)[0]
    assert kernel[0] + rest == pytest.approx(-np.log(chances @ weight.pdf(catch)), abs=1e-7)
    assert np.exp(-kernel[1]) == pytest.approx(none)
    below = tweedie.probability_up_to(catches, means, phi, power)
    assert below == pytest.approx([none + chances @ weight.cdf(catch), none], abs=1e-4)
