"""Which single catches do not weigh what their length samples say."""

import numpy as np
import pandas as pd

from survey.arrays import Array, Mask, numbers

WEIGHT_SLACK, LIGHT_KG = 2.0, 0.1
"""A curve can be this far out for one haul, and the scales for a light one."""
CUBE_SLACK, FEWEST_FOR_CUBE = 5.0, 8
"""The cube of length, which stands in for a curve, can be further out, and needs some catches."""


def far_above(one_kg: Array, other_kg: Array, slack: Array | float = WEIGHT_SLACK) -> Mask:
    """Whether one weight exceeds another by more than a curve and the scales can explain."""
    return one_kg > slack * other_kg + LIGHT_KG


def misfits(samples: pd.DataFrame) -> pd.DataFrame:
    """The catches that misfit, with the ``expected_kg`` that their lengths give.

    A sample cannot outweigh its catch, and once raised it should come to about the same.
    ``samples`` has ``year``, ``species``, the catch's ``weight_kg``, and by the curve the bare
    ``sample_kg`` and the ``raised_kg``. With no curve, ``raised_mm3``, the sum of the cubed
    lengths, is weighed as in the year's median catch. ``at_least`` marks a bare sample's weight.

    >>> samples = pd.DataFrame({"weight_kg": [90, 9, 1], "raised_kg": [100, 100, None]})
    >>> samples = samples.assign(year=2012, species="cod", sample_kg=10, raised_mm3=np.nan)
    >>> misfits(samples)[["weight_kg", "expected_kg", "at_least"]]
       weight_kg  expected_kg  at_least
    1          9        100.0     False
    2          1         10.0      True
    """
    catch, sample, raised = (numbers(samples, n) for n in ("weight_kg", "sample_kg", "raised_kg"))
    no_curve = np.isnan(sample)
    raised = np.where(no_curve, _by_the_cube(samples), raised)
    slack = np.where(no_curve, CUBE_SLACK, WEIGHT_SLACK)
    apart = far_above(raised, catch, slack) | far_above(catch, raised, slack)
    bare = far_above(sample, catch) & ~(apart & (raised >= sample))
    expected = samples.assign(expected_kg=np.where(bare, sample, raised), at_least=bare)
    return expected[apart | bare]


def _by_the_cube(samples: pd.DataFrame) -> Array:
    condition = samples["weight_kg"].where(samples["weight_kg"] > 0) / samples["raised_mm3"]
    stocks = condition.groupby([samples["year"], samples["species"]])
    usual = stocks.transform("median").where(stocks.transform("count") >= FEWEST_FOR_CUBE)
    return (usual * samples["raised_mm3"]).to_numpy(float)
