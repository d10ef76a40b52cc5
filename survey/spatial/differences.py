"""How far the model's hauls and cells, where they are not the survey's, would move a total."""

import pandas as pd

from survey.spatial.ground import Ground

MOST_AREA_CHANGE = 0.05
KEYS = ["year", "stratum"]


def left_out_change(densities: pd.DataFrame, ground: Ground) -> pd.Series:
    """By year, the share by which the stratified total moves on the model's hauls alone.

    ``densities`` are one species'. A stratum that loses all its hauls counts as lost.
    """
    area_km2 = ground.design.set_index(KEYS)["area_km2"]
    kept = densities[densities["haul_id"].isin(ground.hauls["haul_id"])]
    with_kept, with_all = (
        (rows.groupby(KEYS)["density_t_km2"].mean() * area_km2).groupby("year").sum()
        for rows in (kept, densities)
    )
    return (with_kept / with_all - 1).fillna(0)


def areas(ground: Ground) -> pd.DataFrame:
    """By year, the area of the ``cells`` and of the ``strata``, and the share between them.

    Cells that name no stratum are the same in all years, and stand for the largest design.
    """
    strata = ground.design.groupby("year")["area_km2"].sum()
    if ground.cells["stratum"].isna().all():
        strata[:] = strata.max()
    cells = [ground.cells_in(year)["area_km2"].sum() for year in strata.index]
    return pd.DataFrame({"cells": cells, "strata": strata, "change": cells / strata - 1})


def on_other_area(strata: pd.DataFrame, ground: Ground) -> pd.Series:
    """The years in which the cells' area is not the strata's: in all, or where the stock lies.

    ``strata`` are one species' stratified estimates.
    """
    differs = areas(ground)["change"].abs() > MOST_AREA_CHANGE
    if ground.cells["stratum"].isna().any():
        return differs
    cells = pd.concat(ground.cells_in(year).assign(year=year) for year in ground.years)
    strata = strata.set_index(KEYS)
    covered = cells.groupby(KEYS)["area_km2"].sum() / strata["area_km2"]
    on_cells, on_strata = (
        tonnes.groupby("year").sum()
        for tonnes in (strata["biomass_t"] * covered, strata["biomass_t"])
    )
    return differs | ((on_cells / on_strata - 1).abs() > MOST_AREA_CHANGE)
