"""Simulated stations and tows for 2005-2012: ``hauls.csv``.

Each year has its published number of valid hauls, and 2012 has Table 2's in each stratum.
Positions, doorspreads, depths, temperatures and the flaws in the records are invented.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.random import RandomState  # its stream is the same in every release of NumPy
from shapely.geometry.base import BaseGeometry

from tools.west_greenland import polygons, published, write

SEED = 2012
YEARS = range(2005, 2013)
ICED = {2011: ("C0", "W1-4"), 2012: ("C0",)}  # strata that sea ice kept the ship out of
INVALID_HAULS = 2  # in each year
NO_DOORSPREAD, NO_TEMPERATURE, BAD_POSITION = 0.06, 0.03, 0.03  # shares of the hauls


def allocation(year: int, strata: pd.DataFrame) -> pd.Series:
    """Valid hauls by stratum. Before 2012: two each, and the rest much as in 2012."""
    if year == 2012:
        return strata["stations"]
    is_open = ~strata.index.str.startswith(ICED.get(year, ()))
    weight = ((strata["stations"] - 2).clip(lower=0) + strata["area_km2"] / 3000) * is_open
    spare = published("table4_cv_pct").set_index("year").loc[year, "hauls"] - 2 * is_open.sum()
    running = (spare * weight.cumsum() / weight.sum()).round()
    return (2 * is_open + np.diff(running, prepend=0)).astype(int)


def _new_station(shape: BaseGeometry, taken: list[np.ndarray], rng: RandomState) -> np.ndarray:
    """Of three random places in the stratum, the one farthest from its other stations."""
    places = np.empty((0, 2))
    while len(places) < 3:
        tried = rng.uniform(shape.bounds[:2], shape.bounds[2:], (100, 2))
        places = np.vstack([places, tried[shapely.contains_xy(shape, *tried.T)]])
    room = [min((np.hypot(*(p - other)) for other in taken), default=0) for p in places[:3]]
    return places[np.argmax(room)]


def _stations(
    stratum: str, shape: BaseGeometry, counts: pd.Series, rng: RandomState
) -> Iterator[tuple[int, str, np.ndarray]]:
    """A stratum's stations, year by year. About half of one year's are fished again the next."""
    inner, previous, serial = shape.buffer(-0.3), {}, 0
    for year, count in counts.items():
        repeats = min((len(previous) + rng.randint(2)) // 2, count)
        current = {name: previous[name] for name in rng.permutation(list(previous))[:repeats]}
        while len(current) < count:
            serial += 1
            current[f"{stratum}-{serial:02d}"] = _new_station(inner, list(current.values()), rng)
        yield from ((year, str(name), place) for name, place in current.items())
        previous = current


def _track(place: np.ndarray, km: float, shape: BaseGeometry, rng: RandomState) -> dict[str, float]:
    """The ends of a tow that starts by the station and stays in its stratum."""
    while True:
        start, heading = place + rng.uniform(-0.15, 0.15, 2), rng.uniform(0, 2 * np.pi)
        end = start + km * np.array([np.sin(heading), np.cos(heading)])
        if shape.contains(shapely.LineString([start, end]).buffer(0.05)):
            lon, lat = polygons.to_degrees(*np.transpose([start, end]))
            return {"start_lat": lat[0], "start_lon": lon[0], "end_lat": lat[1], "end_lon": lon[1]}


def _apparent_speed_kmh(rng: RandomState) -> float:
    """About 2.5 knots, or what a wrongly logged end position makes it seem."""
    if rng.rand() < BAD_POSITION:
        return rng.uniform(0.3, 2.4) if rng.rand() < 0.5 else rng.uniform(7.2, 11)
    return float(np.clip(rng.normal(4.63, 0.3), 3.5, 5.8))


def _doorspreads(depth_m: float, rng: RandomState) -> dict[str, float]:
    """Five, three or no readings. The doors spread wider in deeper water."""
    readings = rng.normal(48.7 + 0.012 * (depth_m - 310), 1.8) + rng.normal(0, 0.7, 5)
    readings[rng.choice([0, 3, 5], p=[NO_DOORSPREAD, 0.5 - NO_DOORSPREAD, 0.5]) :] = np.nan
    return {f"doorspread_{i}_m": value for i, value in enumerate(readings.round(1), start=1)}


def _temperature_c(year: int, lat: float, depth_m: float, rng: RandomState) -> float:
    """Warmer to the south and in deep water; the shallowest water warms from 2007 on."""
    usual = 1.7 + 0.27 * (70 - lat) + 0.005 * (depth_m - 280)
    warming = 0.12 * (abs(year - 2007) - 2) * (depth_m < 200) + 0.2 * np.cos(year - 2005)
    measured = round(usual + warming + rng.normal(0, 0.35), 2)
    return np.nan if rng.rand() < NO_TEMPERATURE else measured


def _tow(
    year: int, place: np.ndarray, stratum: Any, shape: BaseGeometry, rng: RandomState
) -> dict[str, float]:
    minutes = rng.choice([12, 14, 15, 16], p=[0.02, 0.04, 0.9, 0.04])
    track = _track(place, _apparent_speed_kmh(rng) * minutes / 60, shape, rng)
    across = 0.5 + 0.42 * np.sin(place @ (0.21, 0.13))  # a station keeps its depth over the years
    depth = round(np.interp(across, (0, 1), (stratum.depth_min_m, stratum.depth_max_m)))
    depth += rng.randint(-3, 4)
    return {
        **track,
        "duration_min": minutes,
        **_doorspreads(depth, rng),
        "depth_m": depth,
        "bottom_temp_c": _temperature_c(year, track["start_lat"], depth, rng),
    }


def _invalid_counts(valid: pd.Series, rng: RandomState) -> pd.Series:
    spoilt = rng.choice(valid.index[valid > 2], INVALID_HAULS, replace=False)
    return pd.Series(valid.index.isin(spoilt), valid.index).astype(int)


def simulate(shapes: dict[str, BaseGeometry], seed: int = SEED) -> pd.DataFrame:
    """Every year's hauls, numbered from south to north."""
    rng, strata = RandomState(seed), published("table2_strata").set_index("stratum")
    valid = pd.DataFrame({year: allocation(year, strata) for year in YEARS})
    fished = valid + valid.apply(_invalid_counts, rng=rng)
    rows = []
    for stratum in strata.itertuples():
        name, shape = stratum.Index, polygons.to_plane(shapes[stratum.Index])
        for year, station, place in _stations(name, shape, fished.loc[name], rng):
            tow = _tow(year, place, stratum, shape, rng)
            rows.append({"year": year, "stratum": name, "station": station, **tow})
    hauls = pd.DataFrame(rows)
    wanted = [valid.loc[key] for key in zip(hauls["stratum"], hauls["year"], strict=True)]
    hauls["valid"] = hauls.groupby(["year", "stratum"]).cumcount() < wanted
    hauls = hauls.sort_values(["year", "start_lat"], ignore_index=True)
    numbers = (hauls.groupby("year").cumcount() + 1).map("{:03d}".format)
    hauls.insert(0, "haul_id", "WG" + hauls["year"].astype(str) + "-" + numbers)
    return hauls


if __name__ == "__main__":
    write(simulate(polygons.read()), "hauls")
