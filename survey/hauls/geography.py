"""Hauls against the polygons: those that miss their own, and why most of them might."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas import InputError, Notice, Problem
from survey.arrays import Array, Mask, texts
from survey.hauls.selection import positions

if TYPE_CHECKING:
    import shapely
    from geopandas import GeoDataFrame

SWAPPED = "latitude and longitude were swapped"
REMEDIES = {
    SWAPPED: "Write the polygons with longitude first, or exchange the hauls' two columns.",
    "the longitudes had the other sign": (
        'West is negative. If the hauls have it positive, set longitude = "west" under '
        "[formats.hauls]; if not, correct the polygons."
    ),
    "the latitudes had the other sign": "South is negative: correct the hauls or the polygons.",
    "both signs were changed": "West and south are negative: correct the hauls or the polygons.",
}


def against_polygons(
    hauls: pd.DataFrame, polygons: GeoDataFrame | None, *, give_areas: bool
) -> list[Notice]:
    """Notices of valid hauls that lie outside their stratum, and a warning if most do.

    That is refused where a slip explains it, and it would spoil an area or a haul's stratum.
    """
    lat, lon = positions(hauls)
    if polygons is None or np.isnan(lat + lon).all():
        return []
    from survey.hauls.polygons import SOURCE, stratum_shapes

    try:
        shapes = stratum_shapes(polygons)
    except InputError as error:
        why = f"Hauls' positions were not compared with them. {error.problems[0].message}"
        return [Notice("warning", "Polygons cannot be used", "strata polygons", why)]
    strata = texts(hauls, "stratum")
    compared = ~np.isnan(lat + lon) & (strata.isna() | strata.isin(list(shapes))).to_numpy()
    names, strata, lat, lon = (x[compared] for x in (hauls["haul_id"], strata, lat, lon))
    outside = ~_inside(shapes, strata, lat, lon)
    recorded, why = outside & strata.notna().to_numpy(), "It is kept in its recorded stratum, {}."
    notices = [
        Notice("assumed", "Position outside the stratum's polygon", f"haul {name}", why.format(own))
        for name, own in zip(names[recorded], strata[recorded], strict=True)
    ]
    if 2 * outside.sum() <= len(outside):
        return notices
    message = f"{outside.sum():,} of {len(outside):,} hauls lie outside their polygons."
    remedy = "Check the polygons' names and CRS, and the form of the hauls' positions."
    if cause := _cause(shapes, strata, lat, lon):
        message, remedy = f"{message} Most would lie inside if {cause}.", REMEDIES[cause]
        if strata.isna().any() or (give_areas and cause == SWAPPED):
            raise InputError([Problem(message, remedy, SOURCE)])
    areas = " Strata's areas are taken from these polygons." if give_areas else ""
    why = f"{message}{areas} {remedy}"
    warning = Notice("warning", "Most hauls miss their polygons", "strata polygons", why)
    return [warning] if cause else [*notices, warning]


def _inside(shapes: dict[str, shapely.Geometry], strata: pd.Series, lat: Array, lon: Array) -> Mask:
    """The hauls in their stratum's polygon or, if they name none, in any."""
    from survey.hauls.polygons import covers

    inside, blank = np.zeros(len(lat), dtype=bool), strata.isna().to_numpy()
    for name, shape in shapes.items():
        rows = np.flatnonzero(blank | (strata == name).to_numpy(dtype=bool, na_value=False))
        inside[rows] |= covers(shape, lat[rows], lon[rows])
    return inside


def _cause(shapes: dict[str, shapely.Geometry], strata: pd.Series, lat: Array, lon: Array) -> str:
    """The slip whose undoing puts most hauls inside; empty if none does."""
    undone = ((lon, lat), (lat, -lon), (-lat, lon), (-lat, -lon))
    shares = [_inside(shapes, strata, *position).mean() for position in undone]
    return list(REMEDIES)[np.argmax(shares)] if max(shares) > 0.5 else ""
