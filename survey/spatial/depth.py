"""The depth effect: its columns of the design, for hauls and for cells."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy.interpolate import BSpline

from survey.arrays import Array, Mask, numbers
from survey.spatial.settings import DepthForm

CURVES = ("smooth", "quadratic")
BASIS_FUNCTIONS = 8
WITHIN_A_BAND = np.array([1, 3, 5, 7]) / 8


@dataclass(frozen=True)
class DepthEffect:
    """``limits_m`` are the sampled depths, beyond which a curve is flat.

    ``bands`` are those of the ``fished_bands`` with a catch; in any other the density is zero.
    """

    form: DepthForm
    limits_m: tuple[float, float] = (np.nan, np.nan)
    bands: tuple[str, ...] = ()
    fished_bands: tuple[str, ...] = ()

    @classmethod
    def of(cls, form: DepthForm, hauls: pd.DataFrame) -> Self:
        """The effect that these hauls, with their ``catch_kg``, can support."""
        if form in CURVES:
            return cls(form, (hauls["depth_m"].min(), hauls["depth_m"].max()))
        if form == "none":
            return cls(form)
        hauls = hauls.sort_values(["depth_min_m", "depth_band"])
        fished = hauls["depth_band"].dropna()
        caught = fished[hauls["catch_kg"] > 0]
        return cls(form, bands=tuple(caught.unique()), fished_bands=tuple(fished.unique()))

    @property
    def penalised(self) -> int:
        """How many columns, the last ones, have random coefficients."""
        return BASIS_FUNCTIONS - 2 if self.form == "smooth" else 0

    def inhabited(self, places: pd.DataFrame) -> Mask:
        """Which hauls or cells lie where the model allows a catch."""
        return places["depth_band"].isin(self.bands).to_numpy() | (self.form != "bands")

    def columns(self, places: pd.DataFrame) -> Array:
        """The columns for rows with a ``depth_m``, or a ``depth_band``."""
        if self.form not in CURVES:
            columns = [(places["depth_band"] == band).to_numpy(float) for band in self.bands[1:]]
            return np.reshape(columns, (len(columns), len(places))).T
        shallow, deep = np.log(self.limits_m)
        centred = np.log(numbers(places, "depth_m").clip(*self.limits_m)) - (shallow + deep) / 2
        curved = _spline(centred / (deep - shallow) + 0.5) if self.penalised else centred**2
        return np.column_stack([centred, curved])

    def at_cells(self, cells: pd.DataFrame) -> list[Array]:
        """The cells' columns; one set for each of four depths if they have only a band's limits."""
        if self.form not in CURVES or cells["depth_m"].notna().all():
            return [self.columns(cells)]
        shallow, deep = cells["depth_min_m"], cells["depth_max_m"]
        depths = (cells["depth_m"].fillna(shallow + s * (deep - shallow)) for s in WITHIN_A_BAND)
        return [self.columns(cells.assign(depth_m=depth)) for depth in depths]

    def shown_at(self) -> pd.DataFrame:
        """The depths or bands at which the effect is tabulated."""
        if self.form in CURVES:
            return pd.DataFrame({"depth_m": np.geomspace(*self.limits_m, 60), "depth_band": None})
        return pd.DataFrame({"depth_m": np.nan, "depth_band": list(self.fished_bands)})


def _spline(scaled: Array) -> Array:
    """Cubic B-splines on 0 to 1, recombined so that each coefficient is a second difference."""
    knots = np.arange(-3, BASIS_FUNCTIONS + 1) / (BASIS_FUNCTIONS - 3)
    basis = BSpline.design_matrix(scaled.clip(0, 1), knots, 3).toarray()
    return basis @ np.linalg.pinv(np.diff(np.eye(BASIS_FUNCTIONS), 2, axis=0))
