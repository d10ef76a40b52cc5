"""The plane that the model works in, in km."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import pyproj

from survey.arrays import Array, numbers
from survey.planning.space import Plane


@dataclass(frozen=True)
class Projection:
    """From degrees to km, and back."""

    crs: str

    @classmethod
    def about(cls, positions: pd.DataFrame) -> Self:
        """The equal-area plane in the middle of a table's ``lat`` and ``lon``."""
        middle = Plane.about(positions["lat"], positions["lon"])
        return cls(f"+proj=laea +lat_0={middle.lat} +lon_0={middle.lon} +datum=WGS84")

    def places(self, positions: pd.DataFrame) -> Array:
        """Rows of x and y for a table's ``lat`` and ``lon``."""
        degrees = numbers(positions, "lon").tolist(), numbers(positions, "lat").tolist()
        return np.column_stack(self._transformer().transform(*degrees)) * self._unit_km()

    def positions(self, places: Array) -> pd.DataFrame:
        """``lat`` and ``lon`` for rows of x and y; empty where those are."""
        x, y = (places / self._unit_km()).T.tolist()
        lon, lat = self._transformer().transform(x, y, direction="INVERSE")
        return pd.DataFrame({"lat": lat, "lon": lon}).replace(np.inf, np.nan)

    def _transformer(self) -> pyproj.Transformer:
        return pyproj.Transformer.from_crs(4326, self.crs, always_xy=True)

    def _unit_km(self) -> float:
        return pyproj.CRS(self.crs).axis_info[0].unit_conversion_factor / 1000
