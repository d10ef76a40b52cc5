"""Length classes, cut in whole micrometres so that no length slips over a bound."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from survey.sizes.settings import SHRIMP_SIZED_MM


def micrometres(length_mm: ArrayLike) -> NDArray[np.int64]:
    """Lengths as whole numbers.

    >>> int(micrometres(16.9 + 0.1))
    17000
    """
    return np.rint(np.asarray(length_mm, dtype=float) * 1000).astype(np.int64)


def class_number(length_mm: ArrayLike, width_mm: float) -> NDArray[np.int64]:
    """Each length's class, counted from zero length. A class is closed below.

    >>> class_number([0.29, 0.3, 0.7], 0.1).tolist()
    [2, 3, 7]
    """
    return micrometres(length_mm) // micrometres(width_mm)


def lower_bound(number: ArrayLike, width_mm: float) -> NDArray[np.float64]:
    """The lower bounds of classes, in mm.

    >>> lower_bound([3, 170], 0.1).tolist()
    [0.3, 17.0]
    """
    return np.asarray(number) * micrometres(width_mm) / 1000


def recording_step(length_mm: ArrayLike) -> float:
    """The largest step on which all the lengths lie; zero if they are all the same.

    >>> recording_step([10.25, 11.75, 12.25])
    0.5
    """
    whole = micrometres(length_mm)
    return float(np.gcd.reduce(whole - whole[0])) / 1000


def recording_unit(length_mm: ArrayLike) -> float:
    """The unit of measurement that the lengths show. A step above a centimetre is by chance.

    >>> recording_unit([200, 600]), recording_unit([12.25, 13.75]), recording_unit([])
    (10.0, 0.5, 10.0)
    """
    return float(np.gcd.reduce(np.append(np.diff(micrometres(length_mm)), 10_000))) / 1000


def true_edges(
    bounds_mm: NDArray[np.float64], recorded_mm: float, step_mm: float, added_mm: float
) -> NDArray[np.float64]:
    """The true lengths at which animals pass from one class to the next.

    Lengths lie on a lattice of ``step_mm`` through ``recorded_mm``; each, with ``added_mm``,
    is the middle of what it stands for. To the nearest 0.1 mm, the class 10.0 starts at 9.95:

    >>> true_edges(np.array([10.0, 10.5]), 12.3, 0.1, 0.0).round(3).tolist()
    [9.95, 10.45]
    """
    bounds = micrometres(bounds_mm)
    first = bounds + (micrometres(recorded_mm) - bounds) % max(int(micrometres(step_mm)), 1)
    return first / 1000 + added_mm - step_mm / 2


def median_length(length_mm: ArrayLike, rows: NDArray[np.intp | np.float64] | None = None) -> float:
    """The lower median of the rows' lengths, which a few slips of the pen cannot move.

    >>> median_length([20.0, 200.0])
    20.0
    """
    length = np.asarray(length_mm, dtype=float)
    return float(np.quantile(length, 0.5, method="inverted_cdf", weights=rows))


def shrimp_sized(length_mm: ArrayLike) -> bool:
    """Whether the defaults that were made for shrimp suit these lengths.

    >>> shrimp_sized([12.0, 25.0]), shrimp_sized([440.0, 520.0])
    (True, False)
    """
    return median_length(length_mm) < SHRIMP_SIZED_MM
