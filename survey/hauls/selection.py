"""Which hauls count, and where each was fished."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice, Problem
from survey.arrays import numbers


def haul_problems(
    hauls: pd.DataFrame, which: NDArray[np.bool_], column: str, message: str, remedy: str
) -> list[Problem]:
    """The same problem for each marked haul; ``{}`` in the message stands for its name."""
    return [
        Problem(message.replace("{}", name), remedy, "hauls", row, column)
        for row, name in hauls["haul_id"][which].items()
    ]


def valid_hauls(hauls: pd.DataFrame) -> tuple[pd.DataFrame, list[Notice]]:
    """The hauls that are not marked invalid, sorted, so that row order cannot touch a sum."""
    hauls = hauls.sort_values(["year", "haul_id"])
    if "valid" not in hauls:
        return hauls, []
    valid, names = numbers(hauls, "valid"), hauls["haul_id"]
    notices = [
        Notice("left_out", "Invalid haul", f"haul {name}", "It is marked as not valid.")
        for name in names[valid == 0]
    ] + [
        Notice("assumed", "Validity not recorded", f"haul {name}", "It is taken as valid.")
        for name in names[np.isnan(valid)]
    ]
    return hauls[valid != 0], notices


def positions(hauls: pd.DataFrame) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Latitude and longitude of each haul: its start, or failing that its end."""
    start = numbers(hauls, "start_lat"), numbers(hauls, "start_lon")
    end = numbers(hauls, "end_lat"), numbers(hauls, "end_lon")
    lat, lon = np.where(np.isnan(start).any(axis=0), end, start)
    return lat, lon
