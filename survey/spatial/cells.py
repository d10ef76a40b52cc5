"""The cells that the model predicts on: the user's grid, or points laid in the strata."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

import schemas
from schemas import Notice, Problem
from schemas.problems import capped, refuse
from schemas.settings import suggestion
from schemas.wording import counted, listed_rows
from survey.arrays import Array, numbers, texts
from survey.hauls.polygons import SOURCE, area_km2, covers, stratum_shapes
from survey.planning.space import Plane
from survey.settings import UNASSIGNED

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

POINTS, FEWEST_IN_STRATUM = 3_000, 60
LARGEST_LATTICE = 2_000_000
OF_THE_STRATUM = ["region", "depth_band", "depth_min_m", "depth_max_m"]


def grid_cells(
    grid: pd.DataFrame, design: pd.DataFrame, polygons: GeoDataFrame | None
) -> tuple[pd.DataFrame, list[Notice]]:
    """The grid's cells, under their own row numbers. Polygons supply strata if none are named."""
    grid = schemas.conform(grid, "grid").rename_axis(index=None)
    if grid.empty:
        refuse([Problem("The table has no rows.", "Fill it in, or remove it.", "grid")])
    cells = grid[["lat", "lon", "area_km2"]].assign(
        lon=(grid["lon"] + 180) % 360 - 180,
        depth_m=numbers(grid, "depth_m"),
        stratum=texts(grid, "stratum"),
    )
    refuse(_repeated(cells))
    known = design["stratum"].unique()
    strange = cells["stratum"][~cells["stratum"].isin(known)].dropna().drop_duplicates()
    refuse(
        capped(
            Problem(
                "No survey has this stratum.", suggestion(name, known), "grid", row, "stratum", name
            )
            for row, name in strange.items()
        )
    )
    same_every_year = len(design) == len(known) * design["year"].nunique()
    if cells["stratum"].notna().any() or not same_every_year:
        return cells, []
    if len(known) == 1:
        return cells.assign(stratum=known[0]), []
    if polygons is None:
        return cells, []
    for name, shape in stratum_shapes(polygons).items():
        if name in known:
            cells.loc[covers(shape, cells["lat"], cells["lon"]), "stratum"] = name
    why = f"The polygons give one to {counted(cells['stratum'].count(), 'cell')} of {len(cells):,}."
    return cells, [Notice("imputed", "No stratum in the grid", "grid", why)]


def polygon_cells(design: pd.DataFrame, polygons: GeoDataFrame) -> pd.DataFrame:
    """Points on a lattice in each stratum, each with its ``share`` of the stratum's area."""
    shapes, names = stratum_shapes(polygons), design["stratum"].unique()
    remedy = "Add its polygon, or give a grid table."
    refuse(
        Problem(f"Stratum {n} has no polygon.", remedy, SOURCE) for n in names if n not in shapes
    )
    step_km = np.sqrt(sum(area_km2(shapes[name]) for name in names) / POINTS)
    parts = [_points_in(shapes[name], step_km).assign(stratum=name) for name in names]
    return pd.concat(parts, ignore_index=True).assign(depth_m=np.nan)


def cells_in_year(cells: pd.DataFrame, design: pd.DataFrame, year: int) -> pd.DataFrame:
    """The cells of a year's design, with their area and what their stratum says of them."""
    strata = design[design["year"] == year].set_index("stratum")
    used = cells[cells["stratum"].isna() | cells["stratum"].isin(strata.index)]
    used = used.join(strata.reindex(columns=OF_THE_STRATUM), on="stratum")
    if "share" in used:
        used["area_km2"] = used["share"] * used["stratum"].map(strata["area_km2"])
    return used.assign(region=used["region"].fillna(UNASSIGNED))


def _repeated(cells: pd.DataFrame) -> Iterator[Problem]:
    """Rows that are the same in all. Parts of one cell differ in stratum, depth or area."""
    if len(rows := cells.index[cells.duplicated()]):
        message = (
            f"Cells are listed more than once, and their area would count again: "
            f"{listed_rows(rows)}."
        )
        remedy = (
            "Keep one row for each cell: the grid serves all years. If they are different cells, "
            "give their positions more decimals."
        )
        yield Problem(message, remedy, "grid")


def _points_in(shape: shapely.Geometry, step_km: float) -> pd.DataFrame:
    """The lattice is made finer until enough of its points fall in the shape."""
    dense = shapely.segmentize(shape, 0.05)
    plane = Plane.about(*shapely.get_coordinates(dense).T[::-1])
    parts = shapely.get_parts(shapely.transform(dense, lambda d: plane.xy(d[:, 1], d[:, 0])))
    shapely.prepare(parts)
    finest = np.sqrt(shapely.area(shapely.envelope(parts)).sum() / LARGEST_LATTICE)
    step_km = max(min(step_km, np.sqrt(shapely.area(parts).sum() / FEWEST_IN_STRATUM)), finest)
    while len(points := _lattice(parts, step_km)) < FEWEST_IN_STRATUM and step_km > finest:
        step_km *= 0.9
    if not len(points):
        points = shapely.get_coordinates(shapely.point_on_surface(parts))
    lat, lon = plane.lat_lon(points)
    return pd.DataFrame({"lat": lat, "lon": lon, "share": 1 / len(points)})


def _lattice(parts: np.ndarray, step: float) -> Array:
    inside = []
    for part in parts:
        west, south, east, north = np.array(part.bounds) / step
        x, y = np.meshgrid(np.arange(np.floor(west), east), np.arange(np.floor(south), north))
        points = step * (np.column_stack([x.ravel(), y.ravel()]) + 0.5)
        inside.append(points[shapely.contains_xy(part, *points.T)])
    return np.vstack(inside)
