"""The stratum of each haul: as recorded, or else by polygons or by limits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.settings import suggestion
from survey.arrays import Array, Mask, numbers, texts
from survey.hauls.selection import haul_problems, positions
from survey.settings import SurveySettings

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

LIMITS = ("depth_min_m", "depth_max_m", "lat_min", "lat_max", "lon_min", "lon_max")
LEAVE_OUT = 'mark the haul as not valid, or set outside = "leave_out" under [survey]'


def place_hauls(
    hauls: pd.DataFrame,
    design: pd.DataFrame,
    polygons: GeoDataFrame | None,
    settings: SurveySettings,
) -> tuple[NDArray[np.intp], list[Notice]]:
    """Each haul's row in the design; -1 for one that is outside the survey and left out."""
    strata = texts(hauls, "stratum")
    keys = pd.MultiIndex.from_arrays([design["year"], design["stratum"]])
    rows = keys.get_indexer(pd.MultiIndex.from_arrays([hauls["year"].astype("int64"), strata]))
    blank, leave_out = strata.isna().to_numpy(), settings.outside == "leave_out"
    problems = list(_outside_design(hauls[(rows < 0) & ~blank], design, leave_out))
    unplaceable = np.zeros(len(hauls), dtype=bool)
    if blank.any():
        by_limits = settings.place_by == "limits"
        unnamed = hauls[blank]
        inside = (
            _in_limits(unnamed, design) if by_limits else _in_polygons(unnamed, design, polygons)
        )
        rows[blank], hits = _only_stratum(inside, len(unnamed))
        unplaceable[blank] = (hits == 0) & _lacks_place(unnamed, design, by_limits)
        problems += _unplaced(unnamed, hits, unplaceable[blank], settings)
    refuse(problems)
    if (rows < 0).all():
        remedy = "Check the hauls' strata and positions against the strata's names and limits."
        refuse([Problem("Every haul is outside the survey.", remedy, "hauls", column="stratum")])
    notices = _depth_notices(hauls[rows >= 0], design, rows[rows >= 0])
    placed, source = blank & (rows >= 0), settings.place_by.replace("polygons", "polygon")
    for name, stratum in zip(
        hauls["haul_id"][placed], design["stratum"].iloc[rows[placed]], strict=True
    ):
        why = f"It lies in the {source} of stratum {stratum}."
        notices.append(Notice("imputed", "No stratum recorded", f"haul {name}", why))
    return rows, [*notices, *_left_out(hauls, rows < 0, unplaceable)]


def _outside_design(
    hauls: pd.DataFrame, design: pd.DataFrame, leave_out: bool
) -> Iterator[Problem]:
    """Recorded strata that the design lacks. One that differs only in case is always a slip."""
    known = set(design["stratum"]) if len(hauls) else set()
    spelt = {name.casefold() for name in known}
    for row, year, name in zip(hauls.index, hauls["year"], texts(hauls, "stratum"), strict=True):
        if leave_out and (name in known or name.casefold() not in spelt):
            continue
        remedy = "Correct it, or the stratum's first_year and last_year."
        if name not in known:
            remedy = f"Correct it, or add it to the strata. {suggestion(name, known)}"
        if not leave_out:
            remedy += f" If it is outside the survey, {LEAVE_OUT}."
        yield Problem(f"No such stratum in {year}.", remedy, "hauls", row, "stratum", name)


Inside = Iterator[tuple[int, NDArray[np.intp]]]
"""Rows of the design, each with the hauls that lie in it."""


def _in_polygons(
    hauls: pd.DataFrame, design: pd.DataFrame, polygons: GeoDataFrame | None
) -> Inside:
    if polygons is None:
        remedy = 'Enter its stratum, give polygons, or set place_by = "limits" under [survey].'
        message = "Haul {} has no stratum, and there are no polygons."
        refuse(haul_problems(hauls, np.ones(len(hauls), dtype=bool), "stratum", message, remedy))
        return
    from survey.hauls.polygons import covers, stratum_shapes

    shapes, (lat, lon), years = stratum_shapes(polygons), positions(hauls), numbers(hauls, "year")
    for row, (year, name) in enumerate(zip(design["year"], design["stratum"], strict=True)):
        if name in shapes:
            mine = np.flatnonzero(years == year)
            yield row, mine[covers(shapes[name], lat[mine], lon[mine])]


def _in_limits(hauls: pd.DataFrame, design: pd.DataFrame) -> Inside:
    """Limits are closed below and open above. A stratum that has none takes no haul."""
    limits = np.column_stack([numbers(design, name) for name in LIMITS])
    if np.isnan(limits).all():
        remedy = f"Give the strata some of {', '.join(LIMITS)}."
        refuse([Problem("The strata have no limits.", remedy, column="survey.place_by")])
    (lat, lon), depth, years = positions(hauls), numbers(hauls, "depth_m"), numbers(hauls, "year")
    for row in np.flatnonzero(~np.isnan(limits).all(axis=1)):
        shallow, deep, south, north, west, east = limits[row]
        across_180 = west > east
        in_longitude = (lon >= west) | (lon < east) if across_180 else _between(lon, west, east)
        inside = _between(depth, shallow, deep) & _between(lat, south, north) & in_longitude
        yield int(row), np.flatnonzero(inside & (years == design["year"].iloc[row]))


def _between(values: Array, low: float, high: float) -> Mask:
    return (np.isnan(low) | (values >= low)) & (np.isnan(high) | (values < high))


def _only_stratum(inside: Inside, hauls: int) -> tuple[NDArray[np.intp], Array]:
    """Each haul's row of the design, and the number of strata that it lies in."""
    rows, hits = np.full(hauls, -1), np.zeros(hauls)
    for row, members in inside:
        rows[members] = row
        hits[members] += 1
    return rows, hits


def _lacks_place(hauls: pd.DataFrame, design: pd.DataFrame, by_limits: bool) -> Mask:
    """The hauls that lack a position or a depth by which strata are bounded."""
    no_position = np.isnan(np.add(*positions(hauls)))
    if not by_limits:
        return no_position
    bounded = [not np.isnan(numbers(design, name)).all() for name in LIMITS]
    return (np.isnan(numbers(hauls, "depth_m")) & any(bounded[:2])) | (
        no_position & any(bounded[2:])
    )


def _unplaced(
    hauls: pd.DataFrame, hits: Array, unplaceable: Mask, settings: SurveySettings
) -> list[Problem]:
    by_limits, refused = settings.place_by == "limits", settings.outside == "refuse"
    faults = (
        (
            (hits == 0) & ~unplaceable & refused,
            "it lies in no stratum's limits"
            if by_limits
            else "its position is in no stratum's polygon",
            f"Correct its position or enter its stratum. If it is outside the survey, {LEAVE_OUT}.",
        ),
        (
            unplaceable & refused,
            f"no {'depth or ' * by_limits}position to place it by",
            "Enter that or its stratum, or mark the haul as not valid.",
        ),
        (
            hits > 1,
            "it lies in the limits of more than one"
            if by_limits
            else "it lies in more than one polygon",
            "Enter its stratum, or correct the strata that overlap.",
        ),
    )
    return [
        problem
        for which, why, remedy in faults
        for problem in haul_problems(
            hauls, which, "stratum", f"Haul {{}} has no stratum, and {why}.", remedy
        )
    ]


def _left_out(hauls: pd.DataFrame, outside: Mask, unplaceable: Mask) -> Iterator[Notice]:
    for name in hauls["haul_id"][outside & ~unplaceable]:
        why = "It is in no stratum of its year's design."
        yield Notice("left_out", "Haul outside the survey", f"haul {name}", why)
    for name in hauls["haul_id"][unplaceable]:
        why = "It has no stratum, and no position or depth to find one by, so it is left out."
        yield Notice("warning", "Haul cannot be placed", f"haul {name}", why)
    shares = pd.Series(outside).groupby(hauls["year"].to_numpy()).mean()
    for year, share in shares[shares > 0.5].items():
        why = f"{share:.0%} are left out. Check their strata, positions and depths, and the signs."
        yield Notice("warning", "Most hauls are outside the survey", str(year), why)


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
