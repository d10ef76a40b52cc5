"""The doubts about a survey's records, carried over to the table of age 2."""

from collections.abc import Mapping

import pandas as pd

from survey.settings import TOTAL
from survey.uncertainty.status import DOUBTFUL_CATCHES, DOUBTFUL_HAULS, DOUBTFUL_SIZES

DOUBTS = ("unrecorded", DOUBTFUL_CATCHES, DOUBTFUL_HAULS, DOUBTFUL_SIZES)
STOCK = ["year", "species"]


def with_doubted_age2(tables: Mapping[str, pd.DataFrame], group_by: str) -> pd.DataFrame:
    """``age2``, whose total is doubted as in ``indices``, and whose regions as in ``totals``.

    A region that ``totals`` lacks goes by the total. One with no age 2 keeps the reason for that.
    """
    age2, indices, totals = (tables[name] for name in ("age2", "indices", "totals"))
    if age2.empty:
        return age2
    # A length is never marked as relative, which would hide a doubt.
    of_year = age2[STOCK].merge(indices[indices["index"] == "age2_mean_mm"], how="left")
    keys = [*STOCK, "region"]
    sums = totals[(totals["grouping"] == group_by) & (totals["region"] != TOTAL)]
    sums = sums[keys].assign(status=sums["status"].where(sums["status"].isin(DOUBTS), ""))
    of_region = age2[keys].merge(sums.groupby(keys, as_index=False).max(), how="left")
    status = of_region["status"].fillna(of_year["status"]).set_axis(age2.index)
    identified = (age2["region"] == TOTAL) | age2["status"].isin(["ok", "borrowed_lengths"])
    return age2.assign(status=age2["status"].mask(identified & status.isin(DOUBTS), status))
