import numpy as np
import pytest

from survey.spatial.fields import Prior, autoregression
from survey.spatial.likelihood import Criterion, Model


@pytest.mark.parametrize("ar1, maximised", [(False, False), (True, True)])
def test_the_gradient_is_that_of_finite_differences(square, ar1, maximised):
    random, year = np.random.default_rng(1), np.arange(45) % 3
    prior = Prior(square, np.array([2001, 2002, 2005]), smooth=2, ar1=ar1)
    effects = np.column_stack([np.eye(3)[year], random.normal(size=(45, 2))])
    design = prior.design(effects, square.interpolation(random.uniform(size=(45, 2))), year)
    catch = random.gamma(random.poisson(1.5, 45), 7.0)
    model = Model(catch, random.normal(0, 0.2, 45), design, 3, prior, maximised)
    criterion = Criterion(model, np.zeros(design.shape[1]))
    at = random.normal(0, 0.4, len(model.names) + model.outer)
    differences = [
        (criterion(at + step).criterion - criterion(at - step).criterion) / 2e-4
        for step in 1e-4 * np.eye(len(at))
    ]
    assert criterion(at).gradient == pytest.approx(differences, abs=1e-5)


def test_a_skipped_year_weakens_the_link_between_fields():
    times = np.array([0, 1, 4])
    precision, _ = autoregression(0.6, np.diff(times))
    correlation = 0.6 ** np.abs(times - times[:, None])
    assert precision.matrix @ correlation == pytest.approx(np.eye(3))
    assert precision.log_determinant == pytest.approx(-np.linalg.slogdet(correlation)[1])
