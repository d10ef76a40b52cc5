"""The indices that the survey hands on, and the marks that say how far each can be trusted."""

import pandas as pd

from survey.hauls.swept_area import relative_years
from survey.settings import TOTAL

INDEX_COLUMNS = ["year", "species", "index", "value", "cv", "lower", "upper"]
AMOUNTS = frozenset({"biomass_t", "density_t_km2", "number", "value"})


def total_indices(biomass: pd.DataFrame) -> pd.DataFrame:
    """``indices``: the whole survey's biomass and, where catches were counted, its numbers."""
    total = biomass[biomass["region"] == TOTAL]
    partial = total["number_coverage"] < total["coverage"]
    total = total.assign(number_status=total["status"].mask(partial, "gaps"))
    names = ["value", "cv", "lower", "upper", "coverage", "status"]
    sources = {
        "total_biomass_t": ["biomass_t", "cv", "lower_t", "upper_t", "coverage", "status"],
        "total_number": ["number", *(f"number_{name}" for name in names[1:])],
    }
    table = pd.concat(
        total[["year", "species"]].assign(index=index).join(total[columns].set_axis(names, axis=1))
        for index, columns in sources.items()
    )
    kept = table["value"].notna() | (table["index"] == "total_biomass_t")
    return table[kept].sort_index(kind="stable").reset_index(drop=True)


def as_the_survey(indices: pd.DataFrame, biomass: pd.DataFrame) -> pd.DataFrame:
    """Give indices by size or age the coverage of their survey, and its status if they have none.

    ``biomass`` is the survey's table. An index that rests on a survey with gaps has gaps.
    """
    keys = ["year", "species"]
    whole = biomass.loc[biomass["region"] == TOTAL, [*keys, "coverage", "status"]]
    joined = indices.merge(whole, on=keys, how="left", suffixes=("", "_survey"))
    of_survey = joined.pop("status_survey")
    return joined.assign(status=joined["status"].mask(joined["status"] == "complete", of_survey))


def mark_relative(table: pd.DataFrame, hauls: pd.DataFrame) -> pd.DataFrame:
    """Say, in a table of amounts, which years rest on a placeholder wingspread."""
    years = relative_years(hauls["year"], hauls["wingspread_rule"])
    if not years or "year" not in table or AMOUNTS.isdisjoint(table.columns):
        return table
    table = table.assign(relative_only=table["year"].isin(years))
    if "index" in table and "status" in table:
        scaled = table["relative_only"] & ~table["index"].str.endswith("_mm")
        whole = table["status"].isin(["complete", "gaps", "filled"])
        table["status"] = table["status"].mask(scaled & whole, "relative")
    return table
