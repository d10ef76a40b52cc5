"""Hauls and areas against the polygons: those that do not fit, and why most of them might not."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas import InputError, Notice, Problem
from survey.arrays import Array, Mask, beyond, texts
from survey.hauls.selection import positions
from survey.uncertainty.status import AREA_TOLERANCE

if TYPE_CHECKING:
    import shapely
    from geopandas import GeoDataFrame

AGREEING = 1.05  # programs that measure one polygon differ by less
TOO_LARGE, TOO_SMALL = 1.25, 0.4  # an area over its polygon's; the latter is over a km² in mi²
UNITS_KM2 = {"nmi2": 3.429904, "ha": 0.01, "m2": 1e-6}
MISS = "Most hauls miss their polygons"
CONTRADICTED = "Areas contradict the polygons"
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
    hauls: pd.DataFrame, design: pd.DataFrame, polygons: GeoDataFrame | None, measured: set[str]
) -> tuple[list[Notice], dict[str, float]]:
    """Compare the hauls' positions, and the strata's areas, but those ``measured`` from them.

    Each stratum whose area is warned of comes with the factor that would give its polygon's.
    """
    if polygons is None:
        return [], {}
    from survey.hauls.polygons import stratum_shapes

    try:
        shapes = stratum_shapes(polygons)
    except InputError as error:
        why = f"Hauls and areas were not compared with them. {error.problems[0].message}"
        return [Notice("warning", "Polygons cannot be used", "strata polygons", why)], {}
    notices = _position_notices(hauls, shapes, give_areas=bool(measured))
    if any(notice.topic == MISS for notice in notices):
        return notices, {}
    of_areas, factors = _area_notices(_areas_by_polygon(design, shapes, measured))
    return [*notices, *of_areas], factors


def _area_notices(areas: pd.DataFrame) -> tuple[list[Notice], dict[str, float]]:
    """Areas that polygons contradict, where the other strata show that these are true to scale.

    A polygon may be a sketch, or hold ground that is not trawled; that gives only a notice.
    """
    given, drawn, times = (areas[name].to_numpy(float) for name in ("given", "drawn", "times"))
    if not (differs := beyond(times, AGREEING)).any():
        return [], {}
    if why := _common_factor(times, drawn):
        return [Notice("warning", CONTRADICTED, "strata", why)], _factors(areas[differs])
    to_scale = differs.mean() <= 0.5 or ((times > 0.5) & (times < AGREEING)).mean() >= 0.75
    deducted = ((times >= TOO_SMALL) & (times < 1 / AGREEING)).any()
    too_small = (times < TOO_SMALL) & ~deducted & (areas["names"].map(len) == 1).to_numpy()
    much = (np.abs(given - drawn) > AREA_TOLERANCE * given.sum()) | beyond(times, 2)
    slips = to_scale & much & ((times > TOO_LARGE) | too_small)
    notices = []
    for at in np.flatnonzero(differs):
        where = f"stratum {', '.join(areas['names'].iloc[at])}"
        why = f"The area is {given[at]:,.0f} km², but the polygon has about {drawn[at]:,.0f}."
        if slips[at]:
            remedy = "Correct the area or, if it is right, the polygon."
            notices.append(Notice("warning", CONTRADICTED, where, f"{why} {remedy}"))
        else:
            why += " The first is used."
            notices.append(Notice("assumed", "Area is not the polygon's", where, why))
    return notices, _factors(areas[slips])


def _factors(areas: pd.DataFrame) -> dict[str, float]:
    pairs = zip(areas["names"], areas["times"], strict=True)
    return {name: 1 / times for names, times in pairs for name in names}


def _areas_by_polygon(
    design: pd.DataFrame, shapes: dict[str, shapely.Geometry], measured: set[str]
) -> pd.DataFrame:
    """Each polygon's area beside the sum of the strata that share it, in the closest year."""
    from survey.hauls.polygons import rough_area_km2

    outlines = {name: shape.normalize().wkb for name, shape in shapes.items()}
    drawn = {outlines[name]: rough_area_km2(shape) for name, shape in shapes.items()}
    sharing: dict[tuple[bytes, int], dict[str, float]] = {}
    for year, name, area in zip(
        *(design[c].tolist() for c in ("year", "stratum", "area_km2")), strict=True
    ):
        if name in shapes:
            sharing.setdefault((outlines[name], year), {})[name] = area
    best: dict[bytes, tuple[list[str], float, float, float]] = {}
    for (outline, _), strata in sharing.items():
        given = drawn[outline] if measured & strata.keys() else sum(strata.values())
        times = given / drawn[outline]
        if outline not in best or abs(np.log(times)) < abs(np.log(best[outline][-1])):
            best[outline] = list(strata), given, drawn[outline], times
    return pd.DataFrame(best.values(), columns=["names", "given", "drawn", "times"])


def _common_factor(times: Array, drawn: Array) -> str:
    """What to say if most areas are the same multiple of their polygons', as in a wrong unit."""
    factor = np.median(times)
    agree = ~beyond(times / factor, AGREEING)
    if agree.mean() <= 0.5 or TOO_SMALL <= factor <= TOO_LARGE:
        return ""
    fact = f"{agree.sum()} of {len(agree)} areas are {factor:.3g} times their polygons'."
    for unit, km2 in UNITS_KM2.items():
        if 1 / AGREEING < factor * km2 < AGREEING:
            setting = f'set area_km2 = "{unit}" under [units.strata]'
            return f"{fact} If all are in {unit}, {setting}; if only these, convert them."
    by_chance = agree.sum() < 3 or drawn[agree].max() < 1.5 * drawn[agree].min()
    return "" if by_chance else f"{fact} Check their unit, and any under [units.strata]."


def _position_notices(
    hauls: pd.DataFrame, shapes: dict[str, shapely.Geometry], *, give_areas: bool
) -> list[Notice]:
    """Notices of valid hauls that lie outside their stratum, and a warning if most do.

    That is refused where a slip explains it, and it would spoil an area or a haul's stratum.
    """
    from survey.hauls.polygons import SOURCE

    lat, lon = positions(hauls)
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
    warning = Notice("warning", MISS, "strata polygons", why)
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
