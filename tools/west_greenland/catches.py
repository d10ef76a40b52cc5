"""Simulated shrimp catches for the example's hauls: ``catches.csv``.

In 2012 each stratum's densities have Table 2's mean and variance. In earlier years each region
has Table 3's biomass and, as nearly as the draw allows, Table 4's CV. Swept areas are worked out
here from the paper's rules, not by the ``survey`` package, so that the example can test it.
"""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import RandomState
from pyproj import Geod
from scipy.optimize import brentq
from scipy.special import softmax

from tools.west_greenland import EXAMPLE, published, write
from tools.west_greenland.tables import REGIONS

SEED = 2012
MIDPOINTS_M = {150: 175, 200: 250, 300: 350, 400: 460}
DEPTH_INDEX_M = (265, 300)  # the paper's range for 2001-2011
DEPTH_PATTERN = {150: 0.6, 200: 1.0, 300: 0.6, 400: 0.1}  # relative density, by a band's top
EMPTY_SHARE = 0.3  # of the hauls in W6 and farther south, where all of 2012's empty hauls were
TRACE_T_KM2 = 0.0003  # for a stratum printed with a density of 0.000 but a CV above zero
MOST_T_KM2 = 110  # a draw with a denser haul is made again


def swept_area_km2(hauls: pd.DataFrame) -> pd.Series:
    """Wingspread times tow length, for one year's valid hauls with the Cosmos trawl."""
    gear = published("table1_gear").iloc[-1]
    doors = hauls.filter(like="doorspread").mean(axis=1)
    wings = doors * gear.trawl_length_m / (gear.trawl_length_m + gear.bridle_m)
    ends = hauls[["start_lon", "start_lat", "end_lon", "end_lat"]].to_numpy().T
    hours = hauls["duration_min"] / 60
    speed = Geod(ellps="WGS84").inv(*ends)[2] / 1000 / hours
    speed = speed.where(speed.between(3.0, 6.5))
    return wings.fillna(wings.mean()) / 1000 * speed.fillna(speed.mean()) * hours


def _table2_moments(row: Any) -> tuple[float, float]:
    """A stratum's mean density and CV, each from the column that prints it more exactly."""
    mean = 1000 * row.biomass_kt / row.area_km2 if row.biomass_kt >= 0.01 else row.density_t_km2
    cv = row.variance_kt2**0.5 / row.biomass_kt if row.variance_kt2 > 0.1 else row.cv_pct / 100
    return mean or TRACE_T_KM2 * (cv > 0), cv


def _shares(scores: np.ndarray, cv: float) -> np.ndarray:
    """Shares of a stratum's summed density, rising with the scores, whose mean has this CV."""
    if len(scores) == 1 or cv > 0.9995:
        return (scores == scores.max()).astype(float)
    floor = (1 - cv) / 4  # keeps a few shrimps in the poorest haul

    def shares(scatter: float) -> np.ndarray:
        return (1 - floor) * softmax(scatter * scores) + floor / len(scores)

    return shares(brentq(lambda s: shares(s).std(ddof=1) * len(scores) ** 0.5 - cv, 0, 1e5))


def _densities_2012(hauls: pd.DataFrame, rng: RandomState) -> pd.Series:
    scores, parts = _scores(hauls, rng), []
    for _, group in hauls.groupby("stratum"):
        mean, cv = _table2_moments(group.iloc[0])
        shares = _shares(scores[group.index].to_numpy(), cv)
        parts.append(pd.Series(mean * len(group) * shares, group.index))
    return pd.concat(parts)


def _scores(hauls: pd.DataFrame, rng: RandomState) -> pd.Series:
    """Standard normal scores, half of whose variance belongs to the station."""
    return (hauls["station_score"] + rng.normal(size=len(hauls))) / 2**0.5


def _draw(
    hauls: pd.DataFrame, biomass_t: float, cv: float, rng: RandomState
) -> tuple[float, pd.Series]:
    """How far a draw misses a region's CV at its best scatter, and its densities."""
    empty = (hauls["area"] >= "W6") & (rng.rand(len(hauls)) < EMPTY_SHARE)
    scatter = np.geomspace(0.1, 5, 400)
    tried = pd.DataFrame(np.exp(np.outer(_scores(hauls, rng), scatter)), hauls.index)
    tried = tried.mul(hauls["pattern"] * ~empty, axis=0)
    by_stratum = tried.mul(hauls["area_km2"], axis=0).groupby(hauls["stratum"])
    totals = by_stratum.mean().sum()
    cvs = np.sqrt((by_stratum.var() / by_stratum.count()).sum()) / totals
    best = (cvs - cv).abs().idxmin()
    density = tried[best] * biomass_t / totals[best]
    return abs(cvs[best] / cv - 1) + (density.max() > MOST_T_KM2), density


def _depth_index_m(hauls: pd.DataFrame, density: pd.Series) -> float:
    biomass = density * hauls["area_km2"] / hauls.groupby("stratum")["year"].transform("size")
    return np.average(hauls["depth_min_m"].map(MIDPOINTS_M), weights=biomass[hauls.index])


def _densities_before_2012(hauls: pd.DataFrame, year: int, rng: RandomState) -> pd.Series:
    biomass = published("table3_biomass_kt").set_index("year").loc[year] * 1000
    cv = published("table4_cv_pct").set_index("year").loc[year] / 100
    while True:
        parts = [
            _nearest_draw(group, biomass[region], cv[region], rng)
            for region, group in hauls.groupby("region")
        ]
        density = pd.concat(parts)
        if DEPTH_INDEX_M[0] <= _depth_index_m(hauls, density) <= DEPTH_INDEX_M[1]:
            return density


def _nearest_draw(hauls: pd.DataFrame, biomass_t: float, cv: float, rng: RandomState) -> pd.Series:
    """The first draw whose CV is within 2% of the published one, or else the best of forty."""
    draws = []
    for _ in range(40):
        draws.append(_draw(hauls, biomass_t, cv, rng))
        if draws[-1][0] < 0.02:
            break
    return min(draws, key=lambda draw: draw[0])[1]


def _described(hauls: pd.DataFrame, rng: RandomState) -> pd.DataFrame:
    """Hauls with their strata's columns, and the lasting part of their densities."""
    strata = published("table2_strata")
    strata["region"] = [REGIONS[area][0] for area in strata["area"]]
    in_2012 = (strata["density_t_km2"].fillna(0) + 0.3) ** 0.3
    strata["pattern"] = strata["depth_min_m"].map(DEPTH_PATTERN) * in_2012
    station, names = pd.factorize(hauls["station"])
    return hauls.assign(station_score=rng.normal(size=len(names))[station]).merge(strata)


def simulate(hauls: pd.DataFrame, seed: int = SEED) -> pd.DataFrame:
    """Catches to the gram. An empty haul has no row; an invalid one has a small catch."""
    rng = RandomState(seed)
    hauls = _described(hauls, rng)
    weight = pd.Series(rng.lognormal(1, 1, len(hauls)), hauls.index)
    for year, valid in hauls[hauls["valid"]].groupby("year"):
        density = (
            _densities_2012(valid, rng)
            if year == 2012
            else _densities_before_2012(valid, year, rng)
        )
        weight.update(1000 * density * swept_area_km2(valid))
    catches = hauls[["haul_id"]].assign(species="shrimp", weight_kg=weight.round(3))
    return catches[catches["weight_kg"] >= 0.003].reset_index(drop=True)  # one small shrimp


if __name__ == "__main__":
    write(simulate(pd.read_csv(EXAMPLE / "hauls.csv")), "catches")
