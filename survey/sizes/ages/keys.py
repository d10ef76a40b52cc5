"""Age-length keys: the fish of a length class are shared out among its aged fish.

The arrays of this module have a row for each stratum or replicate. Sharing out among fish, and
only then summing by age, spares a key of lengths by ages for every replicate.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from survey.arrays import Array, Mask, ratio

REACH = 0.25
"""A length borrows no further than this fraction of itself: about a year's growth, when young."""


def to_neighbours(numbers: Array, aged: Mask, length_mm: Array) -> tuple[Array, Array]:
    """Move the numbers of each class to the nearest with aged fish; and those that find none.

    Between two, each takes more the nearer it is, which interpolates their keys.

    >>> aged = np.array([[False, True, False, True]])
    >>> to_neighbours(np.array([[5.0, 0, 8, 0]]), aged, np.array([100.0, 200, 210, 240]))
    (array([[0., 6., 0., 2.]]), array([[5., 0., 0., 0.]]))
    """
    count, position = len(length_mm), np.arange(len(length_mm))
    below = np.maximum.accumulate(np.where(aged, position, -1), axis=1)
    above = np.minimum.accumulate(np.where(aged, position, count)[:, ::-1], axis=1)[:, ::-1]
    lenders = np.stack([below, above])
    distance = np.abs(np.append(length_mm, np.inf)[lenders] - length_mm)
    nearness = np.where(distance <= REACH * length_mm, ratio(1, distance, at_zero=1), 0)
    shares = ratio(nearness, nearness.sum(axis=0), at_zero=0)
    moved, rows = np.zeros(numbers.shape), np.arange(len(numbers))[:, None]
    for lender, share in zip(lenders.clip(0, count - 1), shares, strict=True):
        np.add.at(moved, (rows, lender), numbers * share)
    return moved, numbers * (shares.sum(axis=0) == 0)


@dataclass(frozen=True)
class Key:
    """The aged fish of one sex and region, or of a wider pool.

    ``fish`` are their positions among the year's, ``length`` their classes among ``length_mm``,
    and ``age`` their columns among ``ages``. A last column, beyond those, is for no age.
    """

    fish: NDArray[np.intp]
    length: NDArray[np.intp]
    age: NDArray[np.intp]
    length_mm: Array
    ages: int

    def apply(self, numbers: Array, times: Array, *, nearby: bool) -> tuple[Array, Array]:
        """Numbers at age from numbers at length, and the numbers at length that are left.

        Each aged fish counts ``times``. ``nearby`` lets a class use the nearest with aged fish.
        """
        times = times[:, self.fish]
        aged = _sums(times, self.length, len(self.length_mm))
        if nearby:
            taken, left = to_neighbours(numbers, aged > 0, self.length_mm)
        else:
            taken, left = numbers, numbers * (aged == 0)
        stands_for = ratio(taken, aged, at_zero=0)[:, self.length] * times
        return _sums(stands_for, self.age, self.ages + 1), left


def _sums(values: Array, column: NDArray[np.intp], columns: int) -> Array:
    at = np.arange(len(values))[:, None] * columns + column
    sums = np.bincount(at.ravel(), values.ravel(), len(values) * columns)
    return sums.astype(float, copy=False).reshape(-1, columns)


def borrow(
    numbers: Array, lenders: Sequence[Sequence[Key]], times: Array
) -> tuple[Array | float, Array]:
    """Numbers at age by the first key that can give them, and the numbers at length that are left.

    Within each list of ``lenders`` all are asked for the same length before any for nearby ones.
    """
    at_age: Array | float = 0.0
    for keys in lenders:
        for nearby, key in [*((False, key) for key in keys), (True, keys[-1])]:
            if numbers.any():
                taken, numbers = key.apply(numbers, times, nearby=nearby)
                at_age = at_age + taken
    return at_age, numbers
