import numpy as np
import pytest
from scipy import sparse

from survey.spatial.blocks import Factor


@pytest.mark.parametrize("border, reach", [(3, 0), (3, 1), (0, 1)])
def test_it_agrees_with_dense_algebra(border, reach):
    random, year = np.random.default_rng(1), np.repeat([-9, 0, 1, 2], [border, 4, 4, 4])
    pattern = (np.abs(year - year[:, None]) <= reach) | (year < 0) | (year[:, None] < 0)
    noise, other = (pattern * (x + x.T) for x in random.normal(size=(2, *pattern.shape)))
    matrix = noise + 15 * np.eye(len(year))
    inverse, factor = np.linalg.inv(matrix), Factor(sparse.csr_array(matrix), border, 4)
    assert factor.log_determinant == pytest.approx(np.linalg.slogdet(matrix)[1])
    assert factor.solve(other) == pytest.approx(inverse @ other)
    covariance = factor.covariance()
    assert covariance.trace_with(sparse.csr_array(other)) == pytest.approx(
        np.trace(inverse @ other)
    )
    rows = random.normal(size=(3, len(year))) * ((year < 0) | (year == np.c_[0:3]))
    variances = covariance.variances(sparse.csr_array(rows))
    assert variances == pytest.approx(np.diag(rows @ inverse @ rows.T))


def test_a_matrix_that_is_not_positive_definite_is_refused():
    with pytest.raises(np.linalg.LinAlgError):
        Factor(sparse.csr_array([[1.0, 2], [2, 1]]), 1, 1)
