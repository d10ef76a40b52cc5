"""The indices that the survey hands on, and the marks that say how far each can be trusted."""

from collections.abc import Collection

import pandas as pd

from survey.hauls.swept_area import relative_years
from survey.settings import TOTAL
from survey.uncertainty.status import DOUBTFUL_HAULS, OF_THE_SURVEY

INDEX_COLUMNS = ["year", "species", "index", "value", "cv", "lower", "upper"]
AMOUNTS = frozenset({"biomass_t", "density_t_km2", "number", "value"})
BELOW_DOUBT = {
    *(set(OF_THE_SURVEY) - {"unrecorded"}),
    *("borrowed_lengths", "partly_unsexed", "partly_unaged", "borrowed_ages", "far_off_ages"),
}


def total_indices(biomass: pd.DataFrame) -> pd.DataFrame:
    """``indices``: the whole survey's biomass and, where catches were counted, its numbers."""
    total = biomass[biomass["region"] == TOTAL]
    names = ["value", "cv", "lower", "upper", "coverage", "status", "imputed_share", "pooled_cv"]
    sources = {
        "total_biomass_t": ["biomass_t", "cv", "lower_t", "upper_t", *names[4:]],
        "total_number": ["number", *(f"number_{name}" for name in names[1:])],
    }
    table = pd.concat(
        total[["year", "species"]].assign(index=index).join(total[columns].set_axis(names, axis=1))
        for index, columns in sources.items()
    )
    kept = table["value"].notna() | (table["index"] == "total_biomass_t")
    return table[kept].sort_index(kind="stable").reset_index(drop=True)


def as_the_survey(
    indices: pd.DataFrame, biomass: pd.DataFrame, by_count: Collection[str] = ()
) -> pd.DataFrame:
    """Give indices by size or age their survey's coverage and imputed share, and its status.

    ``biomass`` is the survey's table. An index keeps a status of its own, unless doubtful hauls
    outrank it. The numbers of the species in ``by_count`` were raised to the survey's numbers, and
    all else to its biomass.
    """
    keys, marks = ["year", "species"], ["coverage", "status", "imputed_share"]
    survey = indices[keys].merge(biomass[biomass["region"] == TOTAL], on=keys, how="left")
    survey = survey.set_axis(indices.index)
    counted = indices["species"].isin(list(by_count)) & ~indices["index"].str.endswith("_t")
    taken = {name: survey[name].mask(counted, survey[f"number_{name}"]) for name in marks}
    own = indices["status"]
    gives_way = (own == "complete") | _outranked(own, taken["status"])
    taken["status"] = own.mask(gives_way, taken["status"])
    return indices.assign(**taken)


def as_their_groups(
    totals: pd.DataFrame, biomass: pd.DataFrame, groups: pd.DataFrame
) -> pd.DataFrame:
    """Mark sums by size as the survey marks their group, where only the survey can see the cause.

    A changed area, missing catch records and doubtful hauls do not show in the length samples.
    """
    if totals.empty:
        return totals
    keys = ["year", "species", "grouping", "region"]
    regions = biomass.assign(grouping=biomass["region"].where(biomass["region"] == TOTAL, "region"))
    every = pd.concat([regions, groups.rename(columns={"group": "region"})])[[*keys, "status"]]
    of_group = totals[keys].merge(every, on=keys, how="left")["status"].set_axis(totals.index)
    unseen = (totals["status"] == "complete") & of_group.isin(["area_changed", "unrecorded"])
    unseen |= _outranked(totals["status"], of_group)
    return totals.assign(status=totals["status"].mask(unseen, of_group))


def _outranked(own: pd.Series, of_survey: pd.Series) -> pd.Series:
    return own.isin(BELOW_DOUBT) & (of_survey == DOUBTFUL_HAULS)


def mark_relative(table: pd.DataFrame, hauls: pd.DataFrame) -> pd.DataFrame:
    """Say, in a table of amounts, which years rest on a placeholder wingspread."""
    years = relative_years(hauls["year"], hauls["wingspread_rule"])
    if not years or "year" not in table or AMOUNTS.isdisjoint(table.columns):
        return table
    table = table.assign(relative_only=table["year"].isin(years))
    if "index" in table and "status" in table:
        scaled = table["relative_only"] & ~table["index"].str.endswith("_mm")
        whole = table["status"].isin(OF_THE_SURVEY) & (table["status"] != DOUBTFUL_HAULS)
        table["status"] = table["status"].mask(scaled & whole, "relative")
    return table
