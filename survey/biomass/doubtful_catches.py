"""The status of the sums that rest on catches whose weight or count is in doubt."""

from collections.abc import Mapping

import pandas as pd

from survey.settings import TOTAL, UNASSIGNED
from survey.uncertainty.status import DOUBTFUL_CATCHES, LEFT_OUT_SHARE

STOCK = ["year", "species"]
STATUSES = {"biomass_t": "status", "number": "number_status"}
INDICES = {"total_biomass_t": "status", "total_number": "number_status"}


def mark_doubtful(
    tables: Mapping[str, pd.DataFrame], at_stake: pd.DataFrame, mark: str = DOUBTFUL_CATCHES
) -> dict:
    """The survey's ``biomass``, ``groups`` and ``indices``, marked where much is at stake.

    ``at_stake`` has rows of a year, species and stratum, with the ``biomass_t`` and the
    ``number`` by which what is in doubt could move that stratum's estimate.
    """
    if at_stake.empty:
        return {}
    biomass, groups, indices = (tables[name] for name in ("biomass", "groups", "indices"))
    at_stake = at_stake[[*STOCK, "stratum"]].assign(**{n: at_stake[n].abs() for n in STATUSES})
    design = tables["design"].assign(**{TOTAL: TOTAL})

    def summed(grouping: str) -> pd.DataFrame:
        names = design[grouping].astype("str").fillna(UNASSIGNED)
        rows = at_stake.merge(design[["year", "stratum"]].assign(group=names))
        return rows.groupby([*STOCK, "group"], as_index=False)[list(STATUSES)].sum()

    regions = pd.concat(map(summed, ["region", TOTAL])).drop_duplicates([*STOCK, "group"])
    biomass = _marked(biomass, regions.rename(columns={"group": "region"}), mark)
    if len(groups):
        named = groups["grouping"].unique()
        of_groups = pd.concat(summed(name).assign(grouping=name) for name in named)
        groups = _marked(groups, of_groups, mark)
    totals = indices[STOCK].merge(biomass[biomass["region"] == TOTAL], how="left")
    for index, column in INDICES.items():
        doubtful = (indices["index"] == index) & (totals[column] == mark).to_numpy()
        indices = indices.assign(status=indices["status"].mask(doubtful, mark))
    return {"biomass": biomass, "groups": groups, "indices": indices}


def _marked(sums: pd.DataFrame, at_stake: pd.DataFrame, mark: str) -> pd.DataFrame:
    keys = [name for name in at_stake if name not in STATUSES]
    at_stake = sums[keys].merge(at_stake, how="left").set_axis(sums.index)
    for amount, status in STATUSES.items():
        much = (at_stake[amount] > LEFT_OUT_SHARE * sums[amount]) & (sums[status] != "unrecorded")
        sums = sums.assign(**{status: sums[status].mask(much, mark)})
    return sums
