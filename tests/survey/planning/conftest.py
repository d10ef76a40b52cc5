"""Made-up ground and history for the planning tests."""

import geopandas
import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from shapely import box


@pytest.fixture(scope="session")
def layer():
    """Polygons from ``stratum=shape``."""

    def build(crs=4326, **shapes):
        return geopandas.GeoDataFrame(
            {"stratum": list(shapes)}, geometry=list(shapes.values()), crs=crs
        )

    return build


@pytest.fixture(scope="session")
def shelf(layer):
    """Two strata side by side, of about 2,500 and 5,000 km²."""
    polygons = layer(A=box(-54, 66, -53, 66.5), B=box(-56, 66, -54, 66.5))
    strata = pd.DataFrame({"stratum": ["A", "B"], "area_km2": [2500.0, 5000.0]})
    return {"strata": strata, "year": 2013, "polygons": polygons}


@pytest.fixture(scope="session")
def grid():
    """20 x 20 listed cells of 2 nautical miles, on the equator."""
    row, column = np.divmod(np.arange(400), 20)
    cells = pd.DataFrame(
        {"stratum": "A", "lat": row * 3.704 / 110.574, "lon": column * 3.704 / 111.319}
    )
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": [400 * 3.704**2]})
    return {"strata": strata, "year": 2013, "cells": cells}


@pytest.fixture(scope="session")
def densities():
    """Haul densities from ``(year, species, stratum, [densities])``."""

    def build(*groups):
        rows = [(*group[:3], value) for group in groups for value in group[3]]
        return pd.DataFrame(rows, columns=["year", "species", "stratum", "density_t_km2"])

    return build


@pytest.fixture(scope="session")
def distances():
    """Geodesic distances in km between all stations, infinite on the diagonal."""

    def between(stations):
        lon, lat = (
            np.meshgrid(stations["lon"], stations["lon"]),
            np.meshgrid(stations["lat"], stations["lat"]),
        )
        km = Geod(ellps="WGS84").inv(lon[0], lat[0], lon[1], lat[1])[2] / 1000
        np.fill_diagonal(km, np.inf)
        return km

    return between
