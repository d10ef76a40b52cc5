"""The doubts about a survey's records, carried over to the table of age 2."""

import pandas as pd

from survey.settings import TOTAL
from survey.uncertainty.status import DOUBTFUL_CATCHES, DOUBTFUL_HAULS, DOUBTFUL_SIZES

DOUBTS = ("unrecorded", DOUBTFUL_CATCHES, DOUBTFUL_HAULS, DOUBTFUL_SIZES)
STOCK = ["year", "species"]


def with_doubted_age2(age2: pd.DataFrame, indices: pd.DataFrame) -> pd.DataFrame:
    """``age2``, in which a total is doubted as its index is."""
    if age2.empty:
        return age2
    # A length is never marked as relative, which would hide a doubt.
    of_year = age2[STOCK].merge(indices[indices["index"] == "age2_mean_mm"], how="left")
    status = of_year["status"].set_axis(age2.index)
    doubted = (age2["region"] == TOTAL) & status.isin(DOUBTS)
    return age2.assign(status=age2["status"].mask(doubted, status))
