"""The design: which strata make up the survey in each year, with their areas and groups."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

import schemas
from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.settings import suggestion
from survey.arrays import numbers
from survey.settings import ONE_REGION, TOTAL, UNASSIGNED, SurveySettings

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_OWN = ("year", "stratum", "area_km2", "region", "depth_band")
_LIMITS = (
    *("depth_min_m", "depth_max_m", "first_year", "last_year"),
    *("lat_min", "lat_max", "lon_min", "lon_max"),
)


def strata_in_year(
    strata: pd.DataFrame, year: int, polygons: GeoDataFrame | None = None
) -> pd.DataFrame:
    """One year's strata, each with its area."""
    return design_by_year(complete_strata(schemas.conform(strata, "strata"), polygons)[0], [year])


def complete_strata(
    strata: pd.DataFrame, polygons: GeoDataFrame | None
) -> tuple[pd.DataFrame, list[Notice]]:
    """Give every stratum an area, a region and a depth band."""
    refuse([*_overlaps(strata), *_reserved_names(strata)])
    areas, notices = _areas(strata, polygons)
    regions = strata["region"] if "region" in strata else pd.Series(np.nan, strata.index)
    if regions.isna().all():
        regions = pd.Series(ONE_REGION, strata.index)
    for name in strata["stratum"][regions.isna()]:
        why = f"It is summed under the region '{UNASSIGNED}'."
        notices.append(Notice("assumed", "No region", f"stratum {name}", why))
    bands = _depth_bands(strata)
    return strata.assign(
        area_km2=areas, region=regions.fillna(UNASSIGNED), depth_band=bands
    ), notices


def design_by_year(strata: pd.DataFrame, years: Sequence[int]) -> pd.DataFrame:
    """A row for each year and each stratum in use then, sorted."""
    ordered = strata.sort_values("stratum")
    first, last = _spans(ordered)
    column = np.sort(np.asarray(years, dtype=np.int64))[:, None]
    year, row = np.nonzero((first <= column) & (column <= last))
    design = ordered.iloc[row].assign(year=column[year, 0]).reset_index(drop=True)
    return design[[*_OWN, *(name for name in design if name not in _OWN)]]


def groupings(strata: pd.DataFrame, settings: SurveySettings) -> list[str]:
    """The columns, besides the region, that strata are summed by."""
    further = [name for name in strata if name not in (*_OWN, *_LIMITS)]
    if settings.groupings is None:
        count = strata["stratum"].nunique()
        chosen = [name for name in further if 1 < strata[name].nunique() < count]
    else:
        chosen = [name for name in settings.groupings if name not in ("region", "depth_band")]
        known = [*further, "region", "depth_band"]
        refuse(unknown_column(n, known, "survey.groupings") for n in chosen if n not in known)
    bands = ["depth_band"] if strata["depth_band"].notna().any() else []
    return list(dict.fromkeys(bands + chosen))


def unknown_column(name: str, known: Sequence[str], setting: str) -> Problem:
    """The problem of a setting that names a column which the strata lack."""
    message = "The strata have no such column."
    return Problem(message, suggestion(name, known), column=setting, value=name)


def _spans(strata: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    first, last = numbers(strata, "first_year"), numbers(strata, "last_year")
    return np.nan_to_num(first, nan=-np.inf), np.nan_to_num(last, nan=np.inf)


def _overlaps(strata: pd.DataFrame) -> Iterator[Problem]:
    first, last = _spans(strata)
    names, seen = strata["stratum"].to_numpy(), dict[str, float]()
    for row in np.argsort(first, kind="stable"):
        name = names[row]
        if name in seen and first[row] <= seen[name]:
            remedy = "Give its rows first_year and last_year that do not overlap."
            message = "The stratum is listed twice for the same year."
            yield Problem(message, remedy, "strata", strata.index[row], "stratum", name)
        seen[name] = max(last[row], seen.get(name, -np.inf))


def _reserved_names(strata: pd.DataFrame) -> Iterator[Problem]:
    if "year" in strata:
        remedy = "Say when a stratum applies with first_year and last_year, and remove this column."
        yield Problem("Strata have no year of their own.", remedy, "strata", column="year")
    for row, region in strata.get("region", pd.Series()).dropna().items():
        if region.lower() == TOTAL:
            message = "This name is kept for the whole survey."
            yield Problem(message, "Rename the region.", "strata", row, "region", region)


def _areas(strata: pd.DataFrame, polygons: GeoDataFrame | None) -> tuple[np.ndarray, list[Notice]]:
    areas, notices, problems = numbers(strata, "area_km2").copy(), [], []
    if not np.isnan(areas).any():
        return areas, []
    from survey.hauls.polygons import area_km2, mismatches, stratum_shapes

    shapes = {} if polygons is None else stratum_shapes(polygons)
    lacking = strata["stratum"][np.isnan(areas)].tolist()
    for row, name in zip(np.flatnonzero(np.isnan(areas)), lacking, strict=True):
        if lacking.count(name) > 1:
            message = f"Stratum {name} changes between years, and polygons give it only one area."
            remedy = "Give each of its rows an area in km²."
            problems.append(Problem(message, remedy, "strata", strata.index[row], "area_km2"))
        elif name in shapes:
            areas[row] = area_km2(shapes[name])
            why = f"Its polygon's area, {areas[row]:.6g} km², is used."
            notices.append(Notice("imputed", "No stratum area", f"stratum {name}", why))
        else:
            message = f"Stratum {name} has neither an area nor a polygon."
            remedy = "Give its area in km²."
            problems.append(Problem(message, remedy, "strata", strata.index[row], "area_km2"))
    refuse(problems)
    return areas, [*notices, *mismatches(shapes, strata["stratum"], _spans(strata))]


def _depth_bands(strata: pd.DataFrame) -> pd.Series:
    limits = zip(numbers(strata, "depth_min_m"), numbers(strata, "depth_max_m"), strict=True)
    names = [None if np.isnan(low + high) else f"{low:g}-{high:g}" for low, high in limits]
    bands = pd.Series(names, strata.index, dtype="str")
    return strata["depth_band"].fillna(bands) if "depth_band" in strata else bands
