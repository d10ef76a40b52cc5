"""Which values stand out from their like."""

import numpy as np

from survey.arrays import Array, Mask

FEWEST = 8  # fewer values do not show what is usual
SD_IN_MAD = 1.4826  # of a normal distribution


def stands_out(times_usual: Array, *, least_factor: float, sds: float = 5.0) -> Mask:
    """The ratios that lie, on the log scale, so many robust SDs and a factor from their median.

    >>> np.flatnonzero(stands_out(np.array([1.0] * 8 + [1.2, 0.1]), least_factor=1.3)).tolist()
    [9]
    """
    if len(times_usual) < FEWEST:
        return np.zeros(len(times_usual), dtype=bool)
    away = np.abs(np.log(times_usual / np.median(times_usual)))
    return away > max(sds * SD_IN_MAD * np.median(away), np.log(least_factor))
