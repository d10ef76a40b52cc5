"""Stratum polygons: their checks and their areas."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike, NDArray

from schemas import Notice, Problem
from schemas.problems import refuse
from survey.hauls.geodesy import WGS84

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

SOURCE = "strata_polygons"


def stratum_shapes(polygons: GeoDataFrame) -> dict[str, shapely.Geometry]:
    """One geometry per stratum, in WGS84 degrees.

    A part that crosses 180° runs on past it, so longitudes may reach 360.
    """
    refuse(_layer_problems(polygons))
    names = polygons["stratum"].astype("str")
    shapes = _in_degrees(polygons)
    refuse(p for name, shape in zip(names, shapes, strict=True) for p in _broken(name, shape))
    return {name: shapely.union_all(shapes[names == name]) for name in sorted(set(names))}


def area_km2(geometry: shapely.Geometry) -> float:
    """The area on the ellipsoid, less holes, of a geometry whose edges are straight in degrees.

    >>> round(area_km2(shapely.box(0, 0, 1, 1)))
    12308
    """
    dense = shapely.orient_polygons(shapely.segmentize(geometry, 0.01))
    return abs(WGS84.geometry_area_perimeter(dense)[0]) / 1e6


def rough_area_km2(geometry: shapely.Geometry) -> float:
    """The area by the scale at the centroid: quick, and within 1% for 25° of latitude.

    >>> round(rough_area_km2(shapely.box(0, 0, 1, 1)), -1)
    12310.0
    """
    lat = np.radians(geometry.centroid.y)
    km2_a_radian = (WGS84.b / 1000) ** 2 * np.cos(lat) / (1 - WGS84.es * np.sin(lat) ** 2) ** 2
    return float(geometry.area * np.radians(1) ** 2 * km2_a_radian)


def covers(shape: shapely.Geometry, lat: ArrayLike, lon: ArrayLike) -> NDArray[np.bool_]:
    """Which positions lie in or on a stratum's shape, whichever way longitudes are counted."""
    east = np.asarray(lon, dtype=float) % 360
    return shapely.intersects_xy(shape, east, lat) | shapely.intersects_xy(shape, east - 360, lat)


def mismatches(
    shapes: dict[str, shapely.Geometry], strata: pd.Series, spans: tuple[NDArray, NDArray]
) -> Iterator[Notice]:
    """Polygons of no stratum, and overlaps between strata whose years (first, last) meet."""
    for name in sorted(shapes.keys() - set(strata)):
        why = "The strata do not list it, so it is not part of the survey."
        yield Notice("warning", "Polygon without a stratum", f"stratum {name}", why)
    (first, last), names = spans, strata.tolist()
    own = np.array([shapes.get(name) for name in names])
    for a, b in zip(*shapely.STRtree(own).query(own, "intersects"), strict=True):
        if a < b and first[a] <= last[b] and first[b] <= last[a]:
            share = own[a].intersection(own[b]).area / min(own[a].area, own[b].area)
            if share > 0.01:
                why = f"{share:.0%} of the smaller lies in both, and its area counts twice."
                yield Notice("warning", "Polygons overlap", f"strata {names[a]}, {names[b]}", why)


def _layer_problems(polygons: GeoDataFrame) -> Iterator[Problem]:
    if polygons.crs is None:
        remedy = "Save the layer with its CRS (for a shapefile, the .prj file)."
        yield Problem("The polygons have no coordinate reference system.", remedy, SOURCE)
    if "stratum" not in polygons:
        yield Problem("The column is missing.", "Add it or map it.", SOURCE, column="stratum")
    elif polygons["stratum"].isna().any():
        yield Problem("A polygon names no stratum.", "Name or remove it.", SOURCE, None, "stratum")


def _in_degrees(polygons: GeoDataFrame) -> NDArray[np.object_]:
    shapes = polygons.geometry
    if not polygons.crs.is_geographic:  # long straight edges bend when they are reprojected
        shapes = shapes.segmentize(2000 / polygons.crs.axis_info[0].unit_conversion_factor)
    return pd.Series(map(_unwrapped, shapes.to_crs(4326)), dtype=object).to_numpy()


def _unwrapped(shape: shapely.Geometry | None) -> shapely.Geometry | None:
    """Count longitudes from 0 to 360 if an edge would otherwise go the long way round."""
    rings = shapely.get_rings(shapely.get_parts(shape))
    if not any((np.abs(np.diff(shapely.get_coordinates(r)[:, 0])) > 180).any() for r in rings):
        return shape
    return shapely.transform(shape, lambda xy: np.column_stack([xy[:, 0] % 360, xy[:, 1]]))


def _broken(stratum: str, shape: shapely.Geometry | None) -> Iterator[Problem]:
    remedy = "Repair it in a GIS (in QGIS: Fix geometries)."
    if shape is None or shape.is_empty or shape.geom_type not in ("Polygon", "MultiPolygon"):
        fault, remedy = "is empty or is not a polygon", "Draw it as a polygon."
    elif not np.abs(shapely.get_coordinates(shape)[:, 1]).max() <= 90:
        fault = "lies off the globe"
        remedy = "Write longitude before latitude, and save the layer with its true CRS."
    elif not shape.is_valid:
        fault = f"is broken ({shapely.is_valid_reason(shape)})"
    else:
        return
    yield Problem(f"The polygon of stratum {stratum} {fault}.", remedy, SOURCE)
