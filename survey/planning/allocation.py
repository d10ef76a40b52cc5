"""Whole numbers of stations for the strata, adding up exactly."""

import heapq
from collections.abc import Iterator
from itertools import islice

import numpy as np


def additions(
    cost: np.ndarray, area: np.ndarray, start: np.ndarray, maximum: np.ndarray
) -> Iterator[int]:
    """The stratum of each further station, from ``start`` until all are at their maximum.

    Each station goes where it lowers ``sum(cost / n)`` most. The sum is convex in each n, so
    this gives its exact minimum at every total. Where that leaves a tie, as it does when all
    costs are zero, stations go in proportion to area by Webster's rounding.

    >>> list(additions(np.array([9.0, 2.0]), np.ones(2), np.array([1, 1]), np.array([3, 2])))
    [0, 0, 1]
    """

    def claim(stratum: int, n: int) -> tuple[float, float, int, int]:
        gain = cost[stratum] / (n * (n + 1)) if n else np.inf if cost[stratum] else 0.0
        return -gain, -area[stratum] / (n + 0.5), stratum, n

    queue = [claim(h, n) for h, n in enumerate(start.tolist()) if n < maximum[h]]
    heapq.heapify(queue)
    while queue:
        *_, stratum, n = heapq.heappop(queue)
        yield stratum
        if n + 1 < maximum[stratum]:
            heapq.heappush(queue, claim(stratum, n + 1))


def allocate(
    total: int, cost: np.ndarray, area: np.ndarray, minimum: np.ndarray, maximum: np.ndarray
) -> np.ndarray:
    """The numbers within the bounds that add up to ``total`` and minimise ``sum(cost / n)``.

    >>> allocate(12, np.array([9.0, 1.0]), np.ones(2), np.array([2, 2]), np.array([20, 20]))
    array([9, 3])
    """
    if not minimum.sum() <= total <= maximum.sum():
        raise ValueError(f"{total} stations do not lie between the minimums and the maximums.")
    added = islice(additions(cost, area, minimum, maximum), total - int(minimum.sum()))
    return minimum + np.bincount(np.fromiter(added, int), minlength=len(minimum))


def in_proportion(
    total: int, size: np.ndarray, minimum: np.ndarray, maximum: np.ndarray
) -> np.ndarray:
    """The numbers within the bounds that add up to ``total``, in proportion to ``size``.

    >>> in_proportion(12, np.array([600.0, 390.0, 10.0]), np.full(3, 2), np.full(3, 20))
    array([6, 4, 2])
    """
    return allocate(total, np.zeros(len(size)), size, minimum, maximum)
