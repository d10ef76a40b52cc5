"""A survey cut into blocks of one year and species, the unit of resampling and of raising."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survey.arrays import Mask, ratio
from survey.settings import TOTAL, UNASSIGNED
from survey.uncertainty.status import status_of

DENSITIES = {"biomass_t": "density_t_km2", "number": "number_km2"}
VARIANCES = {
    "biomass_t": ("variance_t2", "imputed_variance_t2"),
    "number": ("number_variance", "number_imputed_variance"),
}


@dataclass(frozen=True)
class Block:
    """One year and species: the design, and row for row its stratum estimates; the hauls.

    ``of_year`` is shared by a year's blocks, for what follows from the design alone.
    """

    year: int
    species: str
    design: pd.DataFrame
    strata: pd.DataFrame
    hauls: pd.DataFrame
    _columns: dict[str, NDArray[np.float64]] = field(default_factory=dict, repr=False)
    of_year: dict[str, Any] = field(default_factory=dict, repr=False)

    @cached_property
    def stratum_of(self) -> NDArray[np.intp]:
        """Each haul's position in the design."""
        if "positions" not in self.of_year:
            self.of_year["positions"] = {s: n for n, s in enumerate(self.design["stratum"])}
        positions, strata = self.of_year["positions"], self.hauls["stratum"].to_numpy()
        return np.array([positions.get(stratum, -1) for stratum in strata], dtype=np.intp)

    @cached_property
    def filled(self) -> Mask:
        """The strata whose estimate was filled in by a rule."""
        return self.strata["status"].to_numpy(dtype=object, na_value="") == "filled"

    def of_strata(self, column: str) -> NDArray[np.float64]:
        """A column of the stratum estimates."""
        return self._column("strata", column)

    def of_hauls(self, column: str) -> NDArray[np.float64]:
        """A column of the haul densities."""
        return self._column("hauls", column)

    def _column(self, table: str, column: str) -> NDArray[np.float64]:
        if (key := f"{table}.{column}") not in self._columns:
            self._columns[key] = getattr(self, table)[column].to_numpy(float, na_value=np.nan)
        return self._columns[key]

    def groups(self, column: str) -> dict[str, Mask]:
        """The strata of each group that a column of the design names."""
        if column == TOTAL:
            return {TOTAL: np.ones(len(self.design), dtype=bool)}
        names = self.design[column].astype("string").fillna(UNASSIGNED).to_numpy(dtype=str)
        return {name: names == name for name in sorted(set(names.tolist()))}

    def status(self, known: Mask, group: Mask, total: str = "biomass_t") -> str:
        """How whole a sum over a group is, given the strata for which it is known.

        ``total`` is what the sum was raised to: ``biomass_t`` or ``number``.
        """
        prefix = "number_" if total == "number" else ""
        totals = self.of_strata(total)[group]
        imputed = np.nansum(totals * self.of_strata(f"{prefix}imputed_share")[group])
        if_imputed = np.nansum(totals / (1 + self.of_strata(f"{prefix}left_out_change")[group]))
        status = status_of(
            unsampled=not known[group].any(),
            gaps=not known[group].all(),
            filled=self.filled[group].any(),
            imputed_share=ratio(imputed, np.nansum(totals)),
            left_out_change=ratio(np.nansum(totals), if_imputed) - 1,
        )
        return str(status)


def blocks_of(design: pd.DataFrame, strata: pd.DataFrame, densities: pd.DataFrame) -> list[Block]:
    """The survey's blocks by year and species, with their hauls in a fixed order."""
    designs = dict(iter(design.sort_values("stratum").groupby("year")))
    estimates = strata.sort_values("stratum").groupby(["year", "species"])
    hauls = densities.sort_values(["stratum", "haul_id"], kind="stable")
    hauls = hauls[
        ["haul_id", "species", "stratum", "weight_kg", "count", *DENSITIES.values(), "year"]
    ]
    rows = hauls.groupby(["year", "species"]).indices
    shared: dict[Any, dict[str, Any]] = {year: {} for year in designs}
    return [
        Block(
            int(year),
            str(species),
            designs[year],
            of_block,
            hauls.iloc[rows.get((year, species), [])],
            of_year=shared[year],
        )
        for (year, species), of_block in estimates
    ]
