"""The parameters of the joint fit, and the normal penalties that make its components ages.

Every SD here is of a logarithm, so 0.06 is about 6%, but for that of the power.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survey.arrays import Array

Places = NDArray[np.intp]

AGES = 6
"""Ages 1 to 5, and all older in one. Beyond age 5 a length frequency shows no modes."""
AGE2 = 1

# How far one year may stray from the region's usual.
YEAR_LENGTH_SD = 0.02  # all ages at once: an early or late survey, a good or poor season
LENGTH_SD = 0.06  # one age: a fifth of the way to its neighbours, so that it cannot replace them
YEAR_SPREAD_SD = 0.1  # enough to follow the data, too little to swallow a neighbour
SPREAD_SDS = (0.1, 0.1, 0.1, 0.1, 0.1, 0.3)  # the oldest is a changing mix of ages
SHARE_SDS = (1.0, 0.5, 0.5, 0.5, 0.5, 0.5)  # else age 3 takes a fast-grown age 2; nets miss age 1

# What the usual is expected to be.
AGE_AT_NO_LENGTH = -0.4  # von Bertalanffy's t0, which puts age 2 at 1.65 times age 1
STEP_SDS = (0.09, 0.05, 0.05, 0.05, 0.09)  # nets select age 1, and the oldest is not one age
RANGE_SD = 0.1  # of age 2's usual length, as a part of the range's width
USUAL_CV, CV_SD = 0.1, 0.3  # lengths at one age have a CV of 5 to 18% in most stocks
POWER_SD = 0.2  # about a power of 1, which is one CV for all ages
OLDEST_SPREAD_SD = 0.4  # how much wider the oldest is depends on how long the animals live
AGE_SHARE_SD = 10.0  # as good as free; it only fixes the level, which the shares do not show

START_IN_RANGE = 0.6
"""Where age 2 starts. From lower in the range, age 3 comes down more often to take its mode."""


@dataclass(frozen=True)
class Layout:
    """Where each parameter stands in the vector of them all. All but the power are logarithms.

    ``length``, ``cv`` and ``share`` are years by ages. The others are what they are tied to.
    """

    length: Places
    cv: Places
    share: Places
    year_length: Places
    year_cv: Places
    usual_length: Places
    usual_share: Places
    usual_cv: Places
    oldest_cv: Places
    power: Places

    @classmethod
    def of(cls, years: int) -> "Layout":
        """The layout for so many years.

        >>> Layout.of(2).count
        55
        """
        shapes = [(years, AGES)] * 3 + [(years, 1)] * 2 + [(AGES,)] * 2 + [(1,)] * 3
        ends = np.cumsum([np.prod(shape) for shape in shapes])
        parts = np.split(np.arange(ends[-1]), ends[:-1])
        return cls(*(part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)))

    @property
    def count(self) -> int:
        """The number of parameters."""
        return int(self.power[0]) + 1

    @property
    def of_years(self) -> Places:
        """The parameters that each year's frequency depends on, as years by parameters."""
        power = np.broadcast_to(self.power, (len(self.length), 1))
        return np.hstack([self.length, self.cv, self.share, power])


def growth_steps(growth_k: float) -> Array:
    """The log of each age's length over that of the age before, on a von Bertalanffy curve.

    >>> np.exp(growth_steps(0.08)).round(2).tolist()
    [1.65, 1.36, 1.25, 1.18, 1.14]
    """
    ages = np.arange(1, AGES + 1)
    return np.diff(np.log(1 - np.exp(-growth_k * (ages - AGE_AT_NO_LENGTH))))


def penalties(at: Layout, range_mm: tuple[float, float], growth_k: float) -> tuple[Array, Array]:
    """A matrix and centres, such that ``matrix @ parameters - centres`` is in SDs.

    The penalties on growth are multiplied by the number of years. Otherwise a long series
    outweighs them, and the components crowd where animals are plentiful and stop being ages.
    """
    low, high = range_mm
    firm, oldest = 1 / np.sqrt(len(at.length)), np.arange(AGES) == AGES - 1

    def picked(places: Places) -> Array:
        return (places[..., None] == np.arange(at.count)).astype(float)

    usual_cv = picked(at.usual_cv) + oldest[:, None] * picked(at.oldest_cv)
    usual_length = picked(at.usual_length)
    ties: list[tuple[Array, ArrayLike, ArrayLike]] = [
        (picked(at.length) - usual_length - picked(at.year_length), 0, LENGTH_SD),
        (picked(at.cv) - usual_cv - picked(at.year_cv), 0, SPREAD_SDS),
        (picked(at.share) - picked(at.usual_share), 0, SHARE_SDS),
        (picked(at.year_length), 0, YEAR_LENGTH_SD),
        (picked(at.year_cv), 0, YEAR_SPREAD_SD),
        (picked(at.oldest_cv), 0, OLDEST_SPREAD_SD),
        (picked(at.usual_share), 0, AGE_SHARE_SD),
        (np.diff(usual_length, axis=0), growth_steps(growth_k), firm * np.array(STEP_SDS)),
        (usual_length[AGE2], np.log((low + high) / 2), firm * RANGE_SD * np.log(high / low)),
        (picked(at.usual_cv), np.log(USUAL_CV), firm * CV_SD),
        (picked(at.power), 1, firm * POWER_SD),
    ]
    matrix = [(rows / np.asarray(sd)[..., None]).reshape(-1, at.count) for rows, _, sd in ties]
    centres = [np.broadcast_to(np.divide(c, sd), rows.shape[:-1]).ravel() for rows, c, sd in ties]
    return np.concatenate(matrix), np.concatenate(centres)


def start(at: Layout, range_mm: tuple[float, float], growth_k: float) -> Array:
    """Every year on the growth curve, with equal shares.

    There is one start. Further ones find higher peaks at which the components are not ages.
    """
    low, high = range_mm
    curve = np.append(0, np.cumsum(growth_steps(growth_k)))
    curve += np.log(low + START_IN_RANGE * (high - low)) - curve[AGE2]
    parameters = np.zeros(at.count)
    parameters[at.length], parameters[at.usual_length] = curve, curve
    parameters[at.cv], parameters[at.usual_cv] = np.log(USUAL_CV), np.log(USUAL_CV)
    parameters[at.power] = 1
    return parameters
