"""Optional columns of an input table, as plain arrays."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray


def numbers(frame: pd.DataFrame, name: str) -> NDArray[np.float64]:
    """A column as floats; all NaN if the table lacks it."""
    if name not in frame:
        return np.full(len(frame), np.nan)
    return frame[name].to_numpy(dtype=float, na_value=np.nan)


def texts(frame: pd.DataFrame, name: str) -> pd.Series:
    """A column of text; all missing if the table lacks it."""
    return frame[name] if name in frame else pd.Series(np.nan, frame.index, dtype="str")
