"""Each tow as it was recorded: its length against its duration, and its spread against depth."""

import numpy as np
import pandas as pd

from survey.arrays import Array, numbers, ratio, texts
from survey.hauls.selection import positions
from survey.hauls.swept_area import (
    KM_IN_NAUTICAL_MILE,
    between_positions,
    doorspreads,
    out_of_range,
)
from survey.screening.outliers import stands_out
from survey.settings import SurveySettings

SPREADS = ("wingspread", "doorspread")
LEAST_SPREAD_FACTOR = 1.3  # a spread nearer than this to the line is never doubted


def tow_table(hauls: pd.DataFrame, settings: SurveySettings) -> pd.DataFrame:
    """A row for each haul, valid or not. Nothing is imputed; a doubt is a sentence, or empty."""
    lat, lon = positions(hauls)
    minutes = numbers(hauls, "duration_min")
    logged_km = numbers(hauls, "speed_kn") * KM_IN_NAUTICAL_MILE * minutes / 60
    length_km = numbers(hauls, "distance_km")
    for other_km in (between_positions(hauls), logged_km):
        length_km = np.where(np.isnan(length_km), other_km, length_km)
    speed_kmh = ratio(length_km, minutes / 60)
    tows = pd.DataFrame(
        {
            "haul_id": texts(hauls, "haul_id"),
            "year": numbers(hauls, "year"),
            "stratum": texts(hauls, "stratum"),
            "valid": numbers(hauls, "valid") != 0,
            "lat": lat,
            "lon": lon,
            "depth_m": numbers(hauls, "depth_m"),
            "duration_min": minutes,
            "length_km": length_km,
            "speed_kmh": speed_kmh,
            "wingspread_m": numbers(hauls, "wingspread_m"),
            "doorspread_m": doorspreads(hauls),
            "speed_doubt": _speed_doubts(speed_kmh, settings.speed_range_kmh),
        }
    )
    rigs = tows.groupby([tows["year"], texts(hauls, "gear")], dropna=False).indices.values()
    return tows.assign(**{f"{name}_doubt": _spread_doubts(tows, name, [*rigs]) for name in SPREADS})


def _speed_doubts(speed_kmh: Array, limits: tuple[float, float]) -> list[str]:
    why = f"Its length and duration imply {{:,.1f}} km/h, outside {limits[0]:g} to {limits[1]:g}."
    odd = out_of_range(speed_kmh, limits)
    return [why.format(kmh) if doubt else "" for kmh, doubt in zip(speed_kmh, odd, strict=True)]


def _spread_doubts(tows: pd.DataFrame, name: str, rigs: list[np.ndarray]) -> list[str]:
    """Spreads far from what the same gear had at that depth, in that year."""
    spread, depth = numbers(tows, f"{name}_m"), numbers(tows, "depth_m")
    doubts = [""] * len(tows)
    for rows in (rig[spread[rig] > 0] for rig in rigs):
        if not len(rows):
            continue
        usual = np.exp(resistant_line(np.log1p(np.abs(depth[rows])), np.log(spread[rows])))
        odd = stands_out(spread[rows] / usual, least_factor=LEAST_SPREAD_FACTOR)
        for row, metres in zip(rows[odd], usual[odd], strict=True):
            doubts[row] = f"Its {name} is {spread[row]:.1f} m, where {metres:.1f} m is usual."
    return doubts


def resistant_line(x: Array, y: Array) -> Array:
    """The fitted values of a line through the medians of the outer thirds of ``x``.

    A point without an ``x`` is fitted as if it had the median one.

    >>> resistant_line(np.arange(9.0), np.array([0, 2, 4, 6, 80, 10, 12, 14, 16.0]))[4].item()
    8.0
    """
    known = ~np.isnan(x)
    x = np.where(known, x, np.median(x[known]) if known.any() else 0.0)
    low, high = x <= np.quantile(x, 1 / 3), x >= np.quantile(x, 2 / 3)
    rise, run = (np.median(values[high]) - np.median(values[low]) for values in (y, x))
    slope = ratio(rise, run, at_zero=0)
    return slope * x + np.median(y - slope * x)
