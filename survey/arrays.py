"""Plain arrays: optional columns of a table, and division that is safe at zero."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


def numbers(frame: pd.DataFrame, name: str) -> NDArray[np.float64]:
    """A column as floats; all NaN if the table lacks it."""
    if name not in frame:
        return np.full(len(frame), np.nan)
    return frame[name].to_numpy(dtype=float, na_value=np.nan)


def texts(frame: pd.DataFrame, name: str) -> pd.Series:
    """A column of text; all missing if the table lacks it."""
    return frame[name] if name in frame else pd.Series(np.nan, frame.index, dtype="str")


def ratio(numerator: ArrayLike, denominator: ArrayLike, *, at_zero: float = np.nan) -> Array:
    """A quotient, which is ``at_zero`` where there is nothing to divide by.

    >>> ratio([1, 1], [4, 0]).tolist(), ratio([1, 1], [4, 0], at_zero=0).tolist()
    ([0.25, nan], [0.25, 0.0])
    """
    above, below = np.asarray(numerator, dtype=float), np.asarray(denominator, dtype=float)
    result = np.full(np.broadcast(above, below).shape, at_zero, dtype=float)
    return np.divide(above, below, out=result, where=np.abs(below) > 0)


def mean_of_known(values: Array) -> Array:
    """The mean along the first axis of what is not NaN; NaN, with no warning, where all is.

    >>> mean_of_known(np.array([[1, np.nan], [np.nan, np.nan], [3, np.nan]])).tolist()
    [2.0, nan]
    """
    return ratio(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0))


def beyond(times: pd.Series | Array, factor: float) -> pd.Series | Mask:
    """Whether ratios are over a factor from 1, either way. An unknown one is not.

    >>> beyond(pd.Series([0.4, 1.9, np.nan]), 2).tolist()
    [True, False, False]
    """
    return (times > factor) | (times < 1 / factor)


def medians_within(values: Array, group: NDArray[np.intp]) -> Array:
    """The median of the known values in each group, which are numbered from 0; NaN if none is.

    >>> medians_within(np.array([1, 9, np.nan, 2, np.nan]), np.array([0, 0, 0, 0, 1])).tolist()
    [2.0, nan]
    """
    groups = pd.Categorical.from_codes(group, range(group.max() + 1))
    return pd.Series(values).groupby(groups, observed=False).median().to_numpy()
