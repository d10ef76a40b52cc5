"""Distances on the WGS84 ellipsoid."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod

WGS84 = Geod(ellps="WGS84")


def distance_km(
    lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike
) -> NDArray[np.float64]:
    """The geodesic distance between positions; NaN where one is missing.

    >>> round(float(distance_km(0, 179.5, 0, -179.5)), 3)
    111.319
    """
    ends = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in (lon1, lat1, lon2, lat2)))
    # pyproj would take an array of one for a scalar, which NumPy no longer allows.
    flat = [end.ravel().tolist() if end.size == 1 else end.ravel() for end in ends]
    metres = WGS84.inv(flat[0], flat[1], flat[2], flat[3])[2]
    return np.reshape(metres, ends[0].shape) / 1000
