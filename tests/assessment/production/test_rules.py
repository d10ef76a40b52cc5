import pytest
from pytest import approx

from assessment.production import rules
from assessment.production.advice_settings import IcesSettings, NafoSettings

# The leaf as NAFOdown (R/pa_leaf.R) draws it at its default shape: lower, midrib, upper.
NAFODOWN = {
    0.35: [0.034000, 0.094444, 0.231818],
    0.525: [0.212500, 0.425000, 0.637500],
    0.60: [0.340000, 0.566667, 0.728571],
    0.70: [0.618182, 0.755556, 0.816000],
}


@pytest.mark.parametrize(("b", "lines"), [*NAFODOWN.items(), (0.3, [0] * 3), (2, [0.85] * 3)])
def test_the_leaf_is_nafos(b, lines):
    found = [rules.nafo_leaf(b, line, NafoSettings()) for line in rules.LEAF]
    assert found == approx(lines, abs=1e-6)


def test_the_ices_rule_steps_up_at_blim():
    assert [rules.ices(b, IcesSettings()) for b in (0.299, 0.3, 0.5, 3)] == [0, 0.6, 1, 1]
