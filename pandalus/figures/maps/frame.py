"""The map's frame: a rectangle, in km, on an equal-area plane centred on the survey."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import Proj

Array = NDArray[np.float64]

MARGIN = 0.07  # on each side, as a share of the longer one
SHAPES = (0.7, 2.0)  # the narrowest and widest frames, as width over height
LEAST_KM = 1.0
ONE_PLACE_KM = 100.0  # a single position shows its surroundings


@dataclass(frozen=True)
class Frame:
    """A rectangle about the centre of Lambert's azimuthal equal-area projection."""

    lon: float
    lat: float
    width_km: float = 0.0
    height_km: float = 0.0

    @cached_property
    def projection(self) -> Proj:
        """From degrees to km east and north of the centre."""
        return Proj(proj="laea", lon_0=self.lon, lat_0=self.lat, ellps="WGS84", units="km")

    @property
    def box(self) -> shapely.Polygon:
        """The rectangle on the plane."""
        x, y = self.width_km / 2, self.height_km / 2
        return shapely.box(-x, -y, x, y)

    @property
    def grain_km(self) -> float:
        """The smallest detail that shows in print."""
        return max(self.width_km, self.height_km) / 1000

    def xy(self, lon: ArrayLike, lat: ArrayLike) -> tuple[Array, Array]:
        """Positions on the plane; NaN where one is missing."""
        lon, lat = np.broadcast_arrays(np.asarray(lon, float), np.asarray(lat, float))
        flat = self.projection(lon.ravel().tolist(), lat.ravel().tolist())
        plane = np.reshape(flat, (2, *lon.shape))
        x, y = np.where(np.isfinite(plane), plane, np.nan)
        return x, y

    @cached_property
    def window(self) -> tuple[float, float, float, float]:
        """West, south, east and north limits in degrees. They may run past 180°."""
        outline = shapely.get_coordinates(self.box.segmentize(10 * self.grain_km))
        lon, lat = self.projection(outline[:, 0], outline[:, 1], inverse=True)
        if not np.isfinite(lat).all():
            return self.lon - 180, -90.0, self.lon + 180, 90.0
        poles = [p for p in (-90.0, 90.0) if shapely.intersects_xy(self.box, *self.xy(0, p))]
        east = np.array([-180, 180]) if poles else (lon - self.lon + 180) % 360 - 180
        lat = np.append(lat, poles)
        return self.lon + east.min(), lat.min(), self.lon + east.max(), lat.max()


def frame_around(lon: Array, lat: Array) -> Frame:
    """The frame that holds these positions, wherever on Earth they are.

    >>> round(frame_around(np.array([178.0, -176.0]), np.array([52.0, 52.0])).lon)
    -179
    """
    centre = _mean_position(lon, lat)
    for _ in range(3):  # from the positions' mean to the middle of their range
        x, y = [(np.nanmin(km) + np.nanmax(km)) / 2 for km in centre.xy(lon, lat)]
        centre = Frame(*centre.projection(x, y, inverse=True))
    spans = np.array([2 * np.nanmax(np.abs(km)) for km in centre.xy(lon, lat)])
    if spans.max() < 1e-3:
        spans[:] = ONE_PLACE_KM
    width, height = np.maximum(spans + 2 * MARGIN * spans.max(), LEAST_KM)
    return Frame(
        centre.lon, centre.lat, max(width, SHAPES[0] * height), max(height, width / SHAPES[1])
    )


def _mean_position(lon: Array, lat: Array) -> Frame:
    equatorial = np.mean(np.cos(np.radians(lat)) * np.exp(1j * np.radians(lon)))
    polar = np.mean(np.sin(np.radians(lat)))
    return Frame(*np.degrees([np.angle(equatorial), np.arctan2(polar, abs(equatorial))]).tolist())
