import numpy as np
import pytest
from scipy.stats import norm

from pandalus.report.sections.sizes.bars import classes_per_bar

CLASSES = np.arange(240)
BELL = norm.pdf(CLASSES, 110, 35)


def measured(step, bell=BELL):
    return np.bincount(CLASSES // step * step, bell, len(CLASSES))


@pytest.mark.parametrize(
    ("frequencies", "classes"),
    [
        ([BELL], 1),
        ([measured(2) + 0.01 * BELL * (CLASSES < 30)], 2),  # a few small fish more finely
        ([measured(10) + 0.01 * BELL], 10),
        ([0.4 * measured(5) + 0.6 * BELL], 5),  # one ship of several measures coarsely
        ([np.where(CLASSES < 140, BELL, measured(2))], 2),  # only the large fish coarsely
        ([measured(2), measured(5)], 10),  # years that differ
        ([np.tile([2, 3], 120) * BELL], 2),  # classes of 0.5 mm, lengths to 0.2 mm
        ([sum(norm.pdf(CLASSES, mean, 4) for mean in (40, 65, 90))], 1),  # true modes
        ([np.array([0, 3.0, 0])], 1),
    ],
)
def test_a_bar_holds_whole_steps_of_measuring(frequencies, classes):
    assert classes_per_bar(frequencies) == classes


@pytest.mark.parametrize("animals", [200, 2000])
def test_chance_does_not_widen_the_bars(animals):
    samples = np.random.default_rng(0).multinomial(animals, BELL / BELL.sum(), size=10)
    assert classes_per_bar(samples) == 1
