"""Schematic polygons for the 58 strata, with their true areas: ``strata.geojson``.

Each geographical area is a sector of sea with a shallow edge. Its depth strata are bands at
growing distance from that edge, each just wide enough to have its published area. The work is
done on an equal-area plane, in km. The outlines are invented, and follow no real depth contour.
"""

import json

import numpy as np
import shapely
from pyproj import Transformer
from scipy.optimize import brentq
from shapely import LineString, Point, Polygon, box
from shapely.geometry.base import BaseGeometry

from tools.west_greenland import EXAMPLE, published

PLANE = Transformer.from_crs(
    "EPSG:4326", "+proj=laea +lat_0=66 +lon_0=-54 +ellps=WGS84 +units=km", always_xy=True
)

# fmt: off
SHELF_EDGE = [  # the shallow side of the offshore strata, from north to south
    (-56.9, 73.5), (-56.5, 72.5), (-56.2, 71.7), (-55.5, 71.1), (-55.4, 70.5), (-55.3, 69.6),
    (-54.9, 69.2), (-54.9, 68.7), (-55.3, 68.1), (-55.2, 67.3), (-54.5, 66.4), (-54.0, 65.7),
    (-52.9, 64.8), (-52.5, 64.0), (-51.6, 63.2), (-50.7, 62.4), (-49.7, 61.4), (-48.6, 60.7),
    (-48.0, 60.55), (-46.8, 60.55), (-45.7, 60.15), (-44.6, 59.7), (-43.5, 59.5),
]
DISKO_BAY = [
    (-54.9, 68.72), (-53.6, 68.72), (-53.1, 68.83), (-52.3, 68.82), (-52.0, 68.89),
    (-51.25, 68.91), (-51.15, 69.05), (-51.2, 69.22), (-51.0, 69.3), (-52.2, 69.3),
    (-52.6, 69.36), (-53.15, 69.29), (-53.55, 69.21), (-53.95, 69.24), (-54.3, 69.33),
    (-54.9, 69.2),
]
DISKO_ISLETS = [  # a wedge from the bay's south side, which holds its skerries
    (-53.0, 68.7), (-53.3, 69.05), (-53.48, 69.05), (-53.4, 68.7),
]
VAIGAT = [
    (-52.2, 69.3), (-51.0, 69.3), (-50.97, 69.48), (-51.29, 69.5), (-51.44, 69.72),
    (-51.38, 69.82), (-51.53, 69.92), (-51.63, 69.99), (-51.97, 69.99), (-52.12, 70.04),
    (-52.42, 70.04), (-52.47, 70.1), (-52.86, 70.265), (-53.04, 70.31), (-53.27, 70.335),
    (-53.95, 70.375), (-54.2, 70.46), (-54.3, 70.53), (-54.65, 70.64), (-54.75, 70.75),
    (-55.3, 70.75), (-55.3, 70.55), (-54.85, 70.52), (-54.62, 70.42), (-54.62, 70.33),
    (-54.35, 70.345), (-53.85, 70.3), (-53.42, 70.255), (-53.1, 70.175), (-52.7, 69.94),
    (-52.45, 69.885), (-51.94, 69.81), (-51.82, 69.64), (-51.97, 69.54), (-52.25, 69.44),
    (-52.6, 69.36),
]
SECTORS = {  # west, south, east, north
    "U1": (-66, 71.7, -50, 72.5), "U2": (-66, 70.7, -50, 71.7), "U3": (-66, 70.2, -50, 70.7),
    "W1": (-66, 69.2, -50, 70.2), "W2": (-66, 68.7, -50, 69.2), "W3": (-66, 67.5, -50, 68.7),
    "C0": (-66, 67.8, -50, 68.7), "W4": (-60, 66.3, -50, 67.5), "W5": (-60, 64.2, -50, 66.3),
    "W6": (-56, 62.5, -48, 64.2), "W7": (-54, 61.0, -46, 62.5), "W8": (-52, 59.0, -47.3, 61.0),
    "W9": (-47.3, 59.0, -44.8, 61.0),
}
# fmt: on


def to_plane(geometry: BaseGeometry) -> BaseGeometry:
    """From degrees to km on the equal-area plane."""
    return shapely.transform(geometry, PLANE.transform, interleaved=False)


def to_degrees(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Longitudes and latitudes of points on the plane, to about a metre."""
    lon, lat = PLANE.transform(x, y, direction="INVERSE")
    return np.round(lon, 5), np.round(lat, 5)


def _drawn(geometry: BaseGeometry) -> BaseGeometry:
    return to_plane(geometry.segmentize(0.5))


def _sectors() -> dict[str, tuple[BaseGeometry, BaseGeometry]]:
    """Each geographical area's stretch of sea, and the place where it is shallowest."""
    sea = _drawn(Polygon([*SHELF_EDGE, (-43.5, 58), (-67, 58), (-67, 73.5)]))
    edge = _drawn(LineString(SHELF_EDGE))
    offshore = {area: (_drawn(box(*limits)) & sea, edge) for area, limits in SECTORS.items()}
    bay = _drawn(Polygon(DISKO_BAY) - Polygon(DISKO_ISLETS))
    return {
        **offshore,
        "I1": (bay, _drawn(LineString([(-51.2, 68.9), (-51.0, 69.3)]))),
        "I2": (_drawn(Polygon(VAIGAT)), _drawn(Point(-51.0, 69.3))),
    }


def _band(free: BaseGeometry, edge: BaseGeometry, area_km2: float) -> BaseGeometry:
    """The part of ``free`` nearest to ``edge`` that has the given area."""
    reach = brentq(lambda km: (free & edge.buffer(km)).area - area_km2, 0.01, 400, xtol=1e-6)
    return free & edge.buffer(reach)


def _bands() -> dict[str, BaseGeometry]:
    table, bands, taken = published("table2_strata"), {}, Polygon()
    for area, (sea, edge) in _sectors().items():
        for row in table[table["area"] == area].itertuples():
            bands[row.stratum] = _band(sea.difference(taken, grid_size=1e-6), edge, row.area_km2)
            taken = taken.union(bands[row.stratum], grid_size=1e-6)
    return bands


def shapes() -> dict[str, BaseGeometry]:
    """Each stratum's polygon in degrees. Neighbours share their vertices, so none overlap."""
    bands = dict(sorted(_bands().items()))
    borders = shapely.union_all([band.boundary for band in bands.values()], grid_size=0.001)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(borders)))
    inner = shapely.point_on_surface(faces)
    return {name: _joined(faces[band.contains(inner)]) for name, band in bands.items()}


def _joined(faces: np.ndarray) -> BaseGeometry:
    """Faces as one shape in degrees, less the slivers that arithmetic leaves."""
    parts = shapely.get_parts(shapely.union_all(faces))
    shape = shapely.union_all(parts[shapely.area(parts) > 0.5])
    return shapely.transform(shape.segmentize(10), to_degrees, interleaved=False)


def geojson(polygons: dict[str, BaseGeometry]) -> str:
    """A feature collection, one stratum to a line."""
    features = [
        {
            "type": "Feature",
            "properties": {"stratum": name},
            "geometry": shapely.orient_polygons(shape).__geo_interface__,
        }
        for name, shape in polygons.items()
    ]
    lines = ",\n".join(json.dumps(feature, separators=(",", ":")) for feature in features)
    return f'{{"type":"FeatureCollection","features":[\n{lines}\n]}}\n'


def read() -> dict[str, BaseGeometry]:
    """The polygons that the example holds."""
    features = json.loads((EXAMPLE / "strata.geojson").read_text("utf-8"))["features"]
    return {f["properties"]["stratum"]: shapely.geometry.shape(f["geometry"]) for f in features}


if __name__ == "__main__":
    (EXAMPLE / "strata.geojson").write_text(geojson(shapes()), "utf-8", newline="\n")
