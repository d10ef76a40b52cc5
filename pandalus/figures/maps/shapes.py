"""Layers brought onto the map's plane, cut to its frame and thinned to what shows in print."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Transformer

from pandalus.figures.maps.frame import Array, Frame

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

Shapes = NDArray[np.object_]


def layer_positions(layer: GeoDataFrame) -> tuple[Array, Array]:
    """Longitudes and latitudes along a layer's outlines."""
    lon, lat = shapely.get_coordinates(layer.geometry.to_crs(4326).to_numpy()).T
    return lon, lat


def layer_on_plane(layer: GeoDataFrame, frame: Frame) -> Shapes:
    """The lines and polygons of a layer, in any coordinate system, that show in the frame."""
    if layer.crs.is_geographic:
        parts = _parts(layer.geometry.to_crs(4326).to_numpy())
        return degrees_on_plane(np.array([_unwrapped(part) for part in parts], object), frame)
    to_plane = Transformer.from_crs(layer.crs, frame.projection.crs, always_xy=True)
    left, bottom, right, top = _surround(frame).bounds
    limits = to_plane.transform_bounds(left, bottom, right, top, direction="INVERSE")
    if not np.isfinite(limits).all():
        limits = layer.total_bounds
    near = _cut(_parts(layer.geometry.to_numpy()), shapely.box(*limits))
    step = 20_000 * frame.grain_km / layer.crs.axis_info[0].unit_conversion_factor
    moved = shapely.transform(shapely.segmentize(near, step), to_plane.transform, interleaved=False)
    return _thinned(moved, frame)


def degrees_on_plane(shapes: Shapes, frame: Frame) -> Shapes:
    """The same for shapes in WGS84 degrees, whichever way their longitudes are counted."""
    west, south, east, north = frame.window
    pad = (north - south) / 50
    side = min((east - west) / 50, (360 - east + west) / 2)
    windows = [
        shapely.box(west - side + turn, south - pad, east + side + turn, north + pad)
        for turn in (-360, 0, 360)
    ]
    near = np.concatenate([_cut(shapes, window) for window in windows])
    dense = shapely.segmentize(near, min(1, (east - west) / 50))  # straight in degrees is bent here
    return _thinned(shapely.transform(dense, frame.xy, interleaved=False), frame)


def _surround(frame: Frame) -> shapely.Polygon:
    """A little more than the frame, so that cut edges are out of sight."""
    return frame.box.buffer(10 * frame.grain_km, join_style="mitre")


def _parts(shapes: Shapes) -> Shapes:
    parts = shapely.get_parts(shapely.get_parts(shapes))  # a collection may hold multi-parts
    return parts[(shapely.get_dimensions(parts) > 0) & ~shapely.is_empty(parts)]


def _cut(shapes: Shapes, window: shapely.Polygon) -> Shapes:
    near = shapes[shapely.intersects(shapely.envelope(shapes), window)]
    valid = shapely.make_valid(near, method="structure", keep_collapsed=False)
    return _parts(shapely.intersection(valid, window))


def _thinned(shapes: Shapes, frame: Frame) -> Shapes:
    finite = shapes[np.isfinite(shapely.length(shapes))]
    shown = _cut(finite, _surround(frame))
    return shapely.simplify(shown[shapely.length(shown) > 6 * frame.grain_km], frame.grain_km)


def _unwrapped(shape: shapely.Geometry) -> shapely.Geometry:
    """Count longitudes from 0 to 360 if an edge would otherwise go the long way round."""
    outline = shapely.get_exterior_ring(shape) or shape
    steps = np.abs(np.diff(shapely.get_coordinates(outline)[:, 0]))
    if not ((steps > 180) & (steps < 360)).any():  # a step of 360 runs along a pole
        return shape
    return shapely.transform(shape, lambda lon, lat: (lon % 360, lat), interleaved=False)
