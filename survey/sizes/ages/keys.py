"""Age-length keys: the fish of a length class are shared out among its aged fish.

Numbers are replicates by strata by lengths, or by ages. All the strata of a replicate share its
key, which is made from how often each aged fish counts in it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from survey.arrays import Array, ratio

REACH = 0.25
"""A length borrows no further than this fraction of itself: about a year's growth, when young."""


def from_neighbours(key: Array, length_mm: Array) -> Array:
    """Fill the empty classes of keys (replicates by lengths by ages) from the nearest aged ones.

    Between two, each gives more the nearer it is. A class with none within reach stays empty.

    >>> key = np.array([[[0.0, 0], [1, 0], [0, 0], [0, 1]]])
    >>> from_neighbours(key, np.array([100.0, 200, 210, 240]))[0].round(2).tolist()
    [[0.0, 0.0], [1.0, 0.0], [0.75, 0.25], [0.0, 1.0]]
    """
    aged = key.any(axis=-1)
    count, position = len(length_mm), np.arange(len(length_mm))
    below = np.maximum.accumulate(np.where(aged, position, -1), axis=1)
    above = np.minimum.accumulate(np.where(aged, position, count)[:, ::-1], axis=1)[:, ::-1]
    lenders = np.stack([below, above])
    distance = np.abs(np.append(length_mm, np.inf)[lenders] - length_mm)
    nearness = np.where(distance <= REACH * length_mm, ratio(1, distance, at_zero=1), 0)
    shares = ratio(nearness, nearness.sum(axis=0), at_zero=0)
    rows = np.arange(len(key))[:, None]
    return (key[rows, lenders.clip(0, count - 1)] * shares[..., None]).sum(axis=0)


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
        times, lengths, columns = times[:, self.fish], len(self.length_mm), self.ages + 1
        aged = _sums(times, self.length, lengths)
        shares = ratio(times, aged[:, self.length], at_zero=0)
        key = _sums(shares, self.length * columns + self.age, lengths * columns)
        key = key.reshape(-1, lengths, columns)
        if nearby:
            key = from_neighbours(key, self.length_mm)
        return numbers @ key, numbers * (key.sum(axis=-1) == 0)[:, None]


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
