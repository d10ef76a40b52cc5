"""How many length classes a bar must hold, lest the way of measuring draw modes of its own."""

from collections.abc import Iterable
from math import lcm

import numpy as np

FEWEST_TEETH = 5
"""A pattern must repeat this often to be one of measuring; true modes are not so regular."""
LONGEST_PERIOD = 100
VISIBLE = 0.03
"""A pattern that moves under this share of the animals does not show."""
REGULAR = 0.7
"""The part of the roughness that a pattern must explain. Chance explains about a fifth."""


def classes_per_bar(frequencies: Iterable[np.ndarray]) -> int:
    """The fewest classes that hold whole steps of measuring in each of these frequencies.

    Here most animals were measured to every second class:

    >>> classes_per_bar([np.array([2, 0, 5, 1, 9, 1, 12, 0, 9, 0, 5, 0, 2])])
    2
    """
    trimmed = [np.trim_zeros(np.asarray(heights, dtype=float)) for heights in frequencies]
    periods = [find(heights) for heights in trimmed for find in (_empty_period, _heaped_period)]
    together = lcm(*periods)
    widest = max(map(len, trimmed), default=0) // FEWEST_TEETH
    return together if together <= widest else max(periods, default=1)


def _empty_period(heights: np.ndarray) -> int:
    """The widest step that leaves classes empty over some stretch, as for large fish alone."""
    filled = np.flatnonzero(heights)
    gaps = np.diff(filled)
    runs = np.split(np.arange(len(gaps)), np.flatnonzero(np.diff(gaps)) + 1)
    steps = (
        int(gaps[run[0]])
        for run in runs
        if len(run) >= FEWEST_TEETH and heights[filled[run]].sum() > VISIBLE * heights.sum()
    )
    return max(steps, default=1)


def _heaped_period(heights: np.ndarray) -> int:
    """The shortest period at which the animals heap, as when most are measured more coarsely."""
    periods = range(2, min(len(heights) // FEWEST_TEETH, LONGEST_PERIOD) + 1)
    patterns = {period: _pattern(heights, period) for period in periods}
    moved = {period: share for period, (share, part) in patterns.items() if part > REGULAR}
    if (most := max(moved.values(), default=0)) < VISIBLE:
        return 1
    return min(period for period, share in moved.items() if share > most - VISIBLE)


def _pattern(heights: np.ndarray, period: int) -> tuple[float, float]:
    """The share of animals that a repeating pattern moves, and its part of the roughness."""
    window = np.convolve(np.ones(period), np.ones(period)) / period**2
    smooth, phase = np.convolve(heights, window, "same"), np.arange(len(heights)) % period
    if smooth.sum() ** 2 < FEWEST_TEETH * period * (smooth @ smooth):
        return 0, 0  # most of the animals lie within too few periods
    factor = np.bincount(phase, heights) / np.maximum(np.bincount(phase, smooth), 1e-300)
    combed, roughness = smooth * factor[phase], np.sum((heights - smooth) ** 2)
    explained = 1 - np.sum((heights - combed) ** 2) / roughness if roughness else 0
    return np.abs(combed - smooth).sum() / (2 * heights.sum()), explained
