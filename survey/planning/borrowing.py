"""A variance for the years in which a stratum had one haul.

Variance grows with density, so what is borrowed is the CV between hauls, never a variance.
"""

import numpy as np
import pandas as pd


def borrowed_variances(yearly: pd.DataFrame) -> pd.Series:
    """The square of CV times density, for each year of a stratum that had one haul.

    ``yearly`` has one species' ``count``, ``mean`` and ``var`` of hauls, by stratum and year. The
    CV is the stratum's own in other years, or else that of all strata. If no stratum ever had two
    hauls with a catch, it is the CV between a stratum's years. NaN if there is none of these.

    >>> index = pd.MultiIndex.from_product([["A", "B"], [2012]], names=["stratum", "year"])
    >>> yearly = pd.DataFrame({"count": [2, 1], "mean": [2.0, 50], "var": [1.0, None]}, index)
    >>> borrowed_variances(yearly).tolist()
    [625.0]
    """
    single = yearly.loc[yearly["count"] == 1, "mean"]
    shared = _squared_cv(yearly)
    if np.isnan(shared):
        shared = _squared_cv(single.groupby("stratum").agg(["count", "mean", "var"]))
    own = pd.Series({name: _squared_cv(rows) for name, rows in yearly.groupby("stratum")})
    squared_cv = own.reindex(single.index.get_level_values("stratum")).astype(float).fillna(shared)
    return single**2 * squared_cv.to_numpy()


def _squared_cv(samples: pd.DataFrame) -> float:
    """The mean squared CV of the samples that have one, weighted by their degrees of freedom."""
    known = samples[(samples["count"] > 1) & (samples["mean"] > 0)]
    if known.empty:
        return np.nan
    return float(np.average(known["var"] / known["mean"] ** 2, weights=known["count"] - 1))
