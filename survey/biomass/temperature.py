"""Area-weighted bottom temperature."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survey.arrays import Array, ratio
from survey.biomass.distribution import moving_average
from survey.biomass.stratified import sum_by
from survey.biomass.totals import group_rows
from survey.settings import ONE_REGION, TOTAL, UNASSIGNED

_JOIN = "\x1f"


def temperature_table(
    design: pd.DataFrame, stratum: NDArray[np.intp], temperature_c: Array
) -> pd.DataFrame:
    """``temperature``: stratum means weighted by area, over the strata that have a reading."""
    groupings = {} if np.isnan(temperature_c).all() else _groupings(design)
    keys, rows, group = group_rows(design, list(groupings.values()))
    readings = np.column_stack([temperature_c, ~np.isnan(temperature_c)])
    summed, hauls = sum_by(readings, stratum, len(design)).T
    area = design["area_km2"].to_numpy()
    by_stratum = np.column_stack([area * ratio(summed, hauls), area * (hauls > 0), area, hauls])
    weighted, measured, whole, count = sum_by(by_stratum[rows], group, len(keys)).T
    names = [name.split(_JOIN) for name in keys["group"].tolist()]
    mean = ratio(weighted, measured)
    return pd.DataFrame(
        {
            "year": keys["year"],
            "grouping": pd.array(list(groupings), dtype="str").take(keys["grouping"]),
            "region": pd.array([region for _, region in names], dtype="str"),
            "depth_band": pd.array([band for band, _ in names], dtype="str"),
            "bottom_temp_c": mean,
            "bottom_temp_smooth_c": _smooth(keys, mean),
            "hauls": count.astype(np.int64),
            "coverage": measured / whole,
        }
    )


def _groupings(design: pd.DataFrame) -> dict[str, pd.Series]:
    """For each grouping that the strata allow, their depth band and region joined in one label."""
    whole = pd.Series(TOTAL, design.index)
    regions, bands = design["region"], design["depth_band"].fillna(UNASSIGNED)
    by_region, by_depth = (regions != ONE_REGION).any(), design["depth_band"].notna().any()
    choices = [
        (True, TOTAL, whole, whole),
        (by_region, "region", whole, regions),
        (by_depth, "depth_band", bands, whole),
        (by_region and by_depth, "region_depth", bands, regions),
    ]
    return {name: band + _JOIN + region for wanted, name, band, region in choices if wanted}


def _smooth(keys: pd.DataFrame, values: Array) -> Array:
    (year, years), (group, groups) = pd.factorize(keys["year"]), pd.factorize(keys["group"])
    grid = np.full((len(years), len(groups)), np.nan)
    grid[year, group] = values
    return moving_average(grid)[year, group]
