"""Positions in space and on a plane, so that neither the poles nor 180° need special care."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pyproj
from numpy.typing import ArrayLike

_EQUATOR_KM = 6378.137
_ECCENTRICITY2 = 0.00669437999014


def cartesian(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Points on the WGS84 ellipsoid as rows of x, y, z in km.

    A chord is never longer than its geodesic, so a buffer kept in space is kept at sea.

    >>> cartesian([0], [0]).tolist()
    [[6378.137, 0.0, 0.0]]
    """
    phi, lam = np.radians(np.asarray(lat, float)), np.radians(np.asarray(lon, float))
    normal = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY2 * np.sin(phi) ** 2)
    across, up = normal * np.cos(phi), normal * (1 - _ECCENTRICITY2) * np.sin(phi)
    return np.column_stack([across * np.cos(lam), across * np.sin(lam), up])


@dataclass(frozen=True)
class Plane:
    """Lambert's equal-area projection about a centre, in km.

    >>> plane = Plane.about([60, 60], [179, -179])
    >>> plane.xy([60], [-179]).round().tolist()
    [[56.0, 0.0]]
    """

    lat: float
    lon: float

    @classmethod
    def about(cls, lat: ArrayLike, lon: ArrayLike) -> Self:
        """The plane that touches the earth in the middle of these positions."""
        x, y, z = cartesian(lat, lon).mean(axis=0)
        middle = np.degrees(
            [np.arctan2(z, np.hypot(x, y) * (1 - _ECCENTRICITY2)), np.arctan2(y, x)]
        )
        return cls(*middle.round(2).tolist())

    @cached_property
    def _projection(self) -> pyproj.Proj:
        return pyproj.Proj(proj="laea", lat_0=self.lat, lon_0=self.lon, ellps="WGS84", units="km")

    def xy(self, lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
        """Rows of x and y."""
        return np.column_stack(self._projection(np.asarray(lon, float), np.asarray(lat, float)))

    def lat_lon(self, xy: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes and longitudes of rows of x and y."""
        lon, lat = self._projection(xy[:, 0], xy[:, 1], inverse=True)
        return np.atleast_1d(lat), np.atleast_1d(lon)
