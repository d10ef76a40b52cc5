"""How well a cohort's number at one age foretells its number in the next survey."""

import numpy as np
import pandas as pd

FEWEST_PAIRS = 3
PAIRS = ["year", "species", "age", "lag", "number", "later_number"]
FITS = ["species", "age", "lag", "pairs", "correlation", "slope"]


def cohort_pairs(totals: pd.DataFrame) -> pd.DataFrame:
    """Each number at age beside its cohort's ``lag`` years later, where both are above zero.

    The lag is the species' commonest interval between aged surveys. The plus group holds many
    cohorts, and takes no part.

    >>> rows = {"year": [2010, 2012], "age": [1, 3], "number": [100.0, 40.0]}
    >>> cohort_pairs(pd.DataFrame(rows | {"species": "cod", "plus_group": False}))
       year species  age  lag  number  later_number
    0  2010     cod    1    2   100.0          40.0
    """
    usable = totals[totals["age"].notna() & ~totals["plus_group"] & (totals["number"] > 0)]
    tables = []
    for _, rows in usable[["year", "species", "age", "number"]].groupby("species"):
        if len(intervals := np.diff(np.unique(rows["year"]))):
            lag = int(np.bincount(intervals).argmax())
            later = rows.assign(year=rows["year"] - lag, age=rows["age"] - lag, lag=lag)
            tables.append(rows.merge(later.rename(columns={"number": "later_number"})))
    return pd.concat(tables, ignore_index=True)[PAIRS] if tables else pd.DataFrame(columns=PAIRS)


def consistency(pairs: pd.DataFrame) -> pd.DataFrame:
    """For each age, the correlation and slope of the later log number on the earlier."""
    rows = []
    for key, cohorts in pairs.groupby(["species", "age", "lag"]):
        logs = np.log(cohorts[["number", "later_number"]].to_numpy(dtype=float)).T
        if len(cohorts) >= FEWEST_PAIRS and (np.ptp(logs, axis=1) > 1e-9).all():
            slope = np.polyfit(logs[0], logs[1], 1)[0]
            rows.append((*key, len(cohorts), np.corrcoef(logs)[0, 1], slope))
    return pd.DataFrame(rows, columns=FITS)
