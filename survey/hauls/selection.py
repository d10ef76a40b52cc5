"""Which hauls count, and the stratum that each belongs to."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.settings import suggestion
from survey.arrays import numbers, texts

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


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


def place_hauls(
    hauls: pd.DataFrame, design: pd.DataFrame, polygons: GeoDataFrame | None
) -> tuple[NDArray[np.intp], list[Notice]]:
    """Each haul's row in the design. Polygons are asked only where no stratum is recorded."""
    strata = texts(hauls, "stratum")
    keys = pd.MultiIndex.from_arrays([design["year"], design["stratum"]])
    rows = keys.get_indexer(pd.MultiIndex.from_arrays([hauls["year"].astype("int64"), strata]))
    blank = strata.isna().to_numpy()
    problems = list(_outside_design(hauls[(rows < 0) & ~blank], design))
    notices = []
    if blank.any():
        rows[blank], unplaced = _from_polygons(hauls[blank], design, polygons)
        problems += unplaced
    refuse(problems)
    for name, row in zip(hauls["haul_id"][blank], rows[blank], strict=True):
        why = f"It lies in the polygon of stratum {design['stratum'].iloc[row]}."
        notices.append(Notice("imputed", "No stratum recorded", f"haul {name}", why))
    return rows, notices + _depth_notices(hauls, design, rows)


def _outside_design(hauls: pd.DataFrame, design: pd.DataFrame) -> Iterator[Problem]:
    known = set(design["stratum"]) if len(hauls) else set()
    for row, year, name in zip(hauls.index, hauls["year"], texts(hauls, "stratum"), strict=True):
        remedy = "Correct it, or the stratum's first_year and last_year."
        if name not in known:
            remedy = f"Add it to the strata for that year. {suggestion(name, known)}"
        yield Problem(f"No such stratum in {year}.", remedy, "hauls", row, "stratum", name)


def _from_polygons(
    hauls: pd.DataFrame, design: pd.DataFrame, polygons: GeoDataFrame | None
) -> tuple[NDArray[np.intp], list[Problem]]:
    from survey.hauls.polygons import covers, stratum_shapes

    shapes = {} if polygons is None else stratum_shapes(polygons)
    (lat, lon), years = positions(hauls), numbers(hauls, "year")
    rows, hits = np.full(len(hauls), -1), np.zeros(len(hauls))
    for row, (year, name) in enumerate(zip(design["year"], design["stratum"], strict=True)):
        if name in shapes:
            mine = np.flatnonzero(years == year)
            inside = mine[covers(shapes[name], lat[mine], lon[mine])]
            rows[inside] = row
            hits[inside] += 1
    lacking = "its position is in no stratum's polygon" if shapes else "there are no polygons"
    faults = ((hits == 0, lacking), (hits > 1, "it lies in more than one polygon"))
    return rows, [
        problem
        for which, why in faults
        for problem in haul_problems(
            hauls, which, "stratum", f"Haul {{}} has no stratum, and {why}.", "Enter its stratum."
        )
    ]


def _depth_notices(
    hauls: pd.DataFrame, design: pd.DataFrame, rows: NDArray[np.intp]
) -> list[Notice]:
    depth = numbers(hauls, "depth_m")
    low, high = numbers(design, "depth_min_m")[rows], numbers(design, "depth_max_m")[rows]
    odd = (depth < low) | (depth > high)
    found = zip(hauls["haul_id"][odd], depth[odd], design["stratum"].iloc[rows[odd]], strict=True)
    return [
        Notice(
            "assumed",
            "Depth outside the stratum's",
            f"haul {name}",
            f"It was fished at {metres:g} m, and is kept in stratum {stratum}.",
        )
        for name, metres, stratum in found
    ]
