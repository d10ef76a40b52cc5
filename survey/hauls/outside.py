"""Hauls that are left out for lying in no stratum, and what they would do to the totals."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.wording import listed, place
from survey.arrays import Array, mean_of_known, numbers, ratio
from survey.hauls.doubts import Shares, matters, moved
from survey.hauls.geodesy import distance_km
from survey.hauls.stakes import Stake

LARGE_OMISSION = 0.1  # of a year's biomass, if hauls outside the survey counted
NEAR_KM = 50.0  # with no haul so near, the position itself is likely to be the slip
TOPIC = "Haul in no stratum moves a total"
REMEDY = "Correct the position, depth or stratum. Mark a haul that is truly outside as not valid."


def hauls_outside(
    outside: pd.DataFrame,
    catches: pd.DataFrame,
    shares: Shares,
    weight_kg: Array,
    design: pd.DataFrame,
) -> Iterator[Notice | Stake]:
    """Hauls in no stratum that would move a total, each alone or else all of a year together.

    ``outside`` has each haul's ``lat`` and ``lon``, and the number of counting hauls ``before``
    it. ``weight_kg`` is that of those hauls, by species.
    """
    if outside.empty:
        return
    names, species = pd.Index(outside["haul_id"]), shares.species
    catches = catches[catches["haul_id"].isin(names) & catches["species"].isin(species)]
    left_out = np.zeros((len(names), len(species)))
    cells = names.get_indexer(catches["haul_id"]), species.get_indexer(catches["species"])
    np.add.at(left_out, cells, numbers(catches, "weight_kg"))
    neighbours = np.zeros(len(names), dtype=np.intp)
    for year, rows in outside.groupby("year").indices.items():
        if not len(of_year := np.flatnonzero(shares.hauls["year"].to_numpy() == year)):
            continue
        neighbours[rows] = _neighbours(outside.iloc[rows], shares.hauls, of_year)
        counting = weight_kg[of_year]
        main = matters(np.vstack([counting, left_out[rows]]))
        told = np.zeros(len(species), dtype=bool)
        for some in (*rows[:, None], rows):
            where, them = f"haul {names[some[0]]}", "it"
            if len(some) > 1:
                where, them = str(year), f"hauls {listed(names[some], 3)}"
            untold = main & ~(told & (some is rows))
            trials = _trials(shares, design, of_year, counting, neighbours[some], left_out[some])
            for how, change in trials.items():
                large = untold & (np.abs(change) > LARGE_OMISSION)
                untold, told = untold & ~large, told | large
                for column in np.flatnonzero(large):
                    why = f"With {them}{how} of {year} would be {moved(change[column])}. {REMEDY}"
                    yield Notice("warning", TOPIC, place(where, species[column]), why)
                    yield Stake(of_year, 1 + change[column], np.array([column]))


def _trials(
    shares: Shares,
    design: pd.DataFrame,
    of_year: NDArray[np.intp],
    counting_kg: Array,
    neighbours: NDArray[np.intp],
    kg: Array,
) -> dict[str, Array]:
    """Ways to count the catches ``kg``, whose strata are unknown, and the share that each adds."""
    hauls, areas = shares.hauls, numbers(design, "area_km2")
    total = np.nansum(shares.tonnes[of_year], axis=0)
    per_km2 = numbers(hauls, "gear_factor") / numbers(hauls, "swept_area_km2")
    t_km2 = kg / 1e3 * np.median(per_km2[of_year])
    near = listed(hauls["stratum"].iloc[neighbours].unique(), 3)
    added = _added(shares, areas, shares.stratum[neighbours], t_km2)
    trials = {f" in a neighbour's stratum ({near}), the biomass": ratio(added, total)}
    unsampled = design["year"].to_numpy() == hauls["year"].iloc[of_year[0]]
    unsampled[shares.stratum] = False
    if unsampled.any():
        added = mean_of_known(t_km2) * areas[unsampled].min()
        trials[" in the smallest stratum that has no haul, the biomass"] = ratio(added, total)
    plain = ratio(mean_of_known(np.vstack([counting_kg, kg])), mean_of_known(counting_kg)) - 1
    return trials | {", the mean catch": np.fmax(plain, 0)}


def _neighbours(
    outside: pd.DataFrame, hauls: pd.DataFrame, among: NDArray[np.intp]
) -> NDArray[np.intp]:
    """For each, the nearest haul at sea or, if none is near, the nearest in the table."""
    own = (numbers(outside, name)[:, None] for name in ("lat", "lon"))
    others = (numbers(hauls, name)[among] for name in ("lat", "lon"))
    km = np.nan_to_num(distance_km(*own, *others), nan=np.inf)
    rows_apart = np.abs(numbers(outside, "before")[:, None] - 0.5 - among)
    return among[np.where(km.min(axis=1) < NEAR_KM, km.argmin(axis=1), rows_apart.argmin(axis=1))]


def _added(shares: Shares, area_km2: Array, strata: NDArray[np.intp], t_km2: Array) -> Array:
    """The tonnes that further hauls of these densities would add to their sampled strata."""
    added = np.zeros(len(shares.species))
    for stratum in np.unique(strata):
        tonnes = shares.tonnes[shares.stratum == stratum]
        by_each_haul = tonnes * (~np.isnan(tonnes)).sum(axis=0)
        by_each_further = t_km2[strata == stratum] * area_km2[stratum]
        with_them = mean_of_known(np.vstack([by_each_haul, by_each_further]))
        added += np.nan_to_num(with_them) - np.nansum(tonnes, axis=0)
    return added
