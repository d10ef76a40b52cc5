"""Candidate cells: cut from the open part of each stratum, or taken from a list."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from schemas import InputError, Problem
from schemas.limits import MAX_CELLS
from survey.planning.space import Plane, cartesian

EDGE_KM = 0.025  # a position rounded to a hundredth of a minute moves less than this
DECIMALS = 6


@dataclass(frozen=True)
class Cells:
    """Candidates, and the grid of squares that they stand for.

    ``table`` has stratum, lat, lon, the centre of the square on ``plane`` (x, y), and the
    ``share`` of the square that is open ground of that stratum. ``shapes`` holds the open
    ground on the plane, and is empty for a list of cells.
    """

    table: pd.DataFrame
    plane: Plane
    side_km: float
    shapes: Mapping[str, shapely.Geometry]

    def holds(self, stratum: str, lat: pd.Series, lon: pd.Series) -> np.ndarray:
        """Whether each position lies on the stratum's open ground."""
        xy = self.plane.xy(lat, lon)
        if self.shapes:
            return shapely.intersects_xy(self.shapes[stratum], xy[:, 0], xy[:, 1])
        own = self.table.loc[self.table["stratum"] == stratum, ["x", "y"]]
        return KDTree(own.to_numpy()).query(xy)[0] <= self.side_km * np.sqrt(0.5)


def cut_cells(shapes: Mapping[str, shapely.Geometry], plane: Plane, side_km: float) -> Cells:
    """Lay one grid over shapes on the plane. A square on a border gives a part to each side.

    >>> band = {"slope": shapely.box(0, 0.1, 6, 0.6)}
    >>> cut_cells(band, Plane(60, 0), 2.0).table["share"].round(3).tolist()
    [0.25, 0.25, 0.25]
    """
    _refuse_too_many(np.array(list(shapes.values())), side_km)
    blocks = [_cut(shape, side_km) for shape in shapes.values()]
    x, y, share, *position = np.concatenate(blocks).T
    lat, lon = np.round(plane.lat_lon(np.column_stack(position)), DECIMALS)
    stratum = np.repeat(list(shapes), [len(block) for block in blocks])
    columns = {"stratum": stratum, "lat": lat, "lon": lon, "x": x, "y": y, "share": share}
    return Cells(pd.DataFrame(columns), plane, side_km, shapes)


def _refuse_too_many(shapes: np.ndarray, side_km: float) -> None:
    count = (shapely.area(shapes) / side_km**2 + shapely.length(shapes) / side_km / 2).sum()
    if count > MAX_CELLS:
        message = f"The strata would give about {count:,.0f} cells; the limit is {MAX_CELLS:,}."
        remedy = "Use larger cells, or check the polygons' coordinate system."
        raise InputError([Problem(message, remedy, column="plan.cell_nmi")])


def _cut(shape: shapely.Geometry, side: float) -> np.ndarray:
    """Rows of: the square's x and y, its open share, and the candidate's x and y."""
    rows = [_cut_row(shape, row, side) for row in _spanned(shape, side, axis=1)]
    return np.concatenate([np.empty((0, 5)), *rows])


def _spanned(shape: shapely.Geometry, side: float, axis: int) -> np.ndarray:
    """The grid's columns (axis 0) or rows (axis 1) that the parts of a shape reach into."""
    parts = shapely.get_parts(shape)
    bounds = shapely.bounds(parts[shapely.area(parts) > 0]) / side
    spans = [np.arange(np.floor(box[axis]), np.ceil(box[axis + 2])) for box in bounds]
    return np.unique(np.concatenate([[], *spans]))


def _cut_row(shape: shapely.Geometry, row: float, side: float) -> np.ndarray:
    south, north = row * side, (row + 1) * side
    strip = shape & shapely.box(shape.bounds[0] - side, south, shape.bounds[2] + side, north)
    strip = polygons_of(strip)
    shapely.prepare(strip)
    column = _spanned(strip, side, axis=0)
    squares = shapely.box(column * side, south, (column + 1) * side, north)
    x, y = (column + 0.5) * side, np.full(len(column), (row + 0.5) * side)
    cells = np.column_stack([x, y, np.ones(len(x)), x, y])
    partial = ~shapely.covers(strip, squares)
    cells[partial, 2:] = _parts(shapely.intersection(strip, squares[partial]), side)
    return cells[cells[:, 2] > 0]


def _parts(pieces: np.ndarray, side: float) -> np.ndarray:
    """The share and a position well inside each piece; the share is 0 for a mere sliver."""
    mixed = shapely.get_type_id(pieces) == shapely.GeometryType.GEOMETRYCOLLECTION
    pieces[mixed] = [polygons_of(piece) for piece in pieces[mixed]]
    margin = min(EDGE_KM, side / 10)
    points = shapely.centroid(pieces)
    deep = shapely.distance(points, shapely.boundary(pieces)) >= margin
    awkward = ~(deep & shapely.contains(pieces, points))
    points[awkward] = shapely.point_on_surface(shapely.buffer(pieces[awkward], -margin))
    usable = ~shapely.is_empty(points)
    found = np.zeros((len(pieces), 3))
    found[usable, 0] = np.minimum(shapely.area(pieces[usable]) / side**2, 1)
    found[usable, 1:] = shapely.get_coordinates(points[usable])
    return found


def polygons_of(shape: shapely.Geometry) -> shapely.MultiPolygon:
    """A shape without the stray points and lines that an intersection can leave.

    >>> polygons_of(shapely.box(0, 0, 1, 1) & shapely.box(1, 0, 2, 1)).is_empty
    True
    """
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(list(parts[shapely.area(parts) > 0]))


def listed_cells(cells: pd.DataFrame, side_km: float) -> Cells:
    """An institute's own cells, all equally likely. Their spacing gives the side of a square.

    >>> grid = [("A", i / 30, j / 30) for i in range(5) for j in range(5)]
    >>> round(listed_cells(pd.DataFrame(grid, columns=["stratum", "lat", "lon"]), 1).side_km, 1)
    3.7
    """
    table = cells.sort_values(["stratum", "lat", "lon"], ignore_index=True)
    plane = Plane.about(table["lat"], table["lon"])
    table[["x", "y"]] = plane.xy(table["lat"], table["lon"])
    if len(table) >= 9:  # the third neighbour lies along a cell's longer side
        points = cartesian(table["lat"], table["lon"])
        side_km = float(np.median(KDTree(points).query(points, k=4)[0][:, 3])) or side_km
    return Cells(table.assign(share=1.0), plane, side_km, {})
