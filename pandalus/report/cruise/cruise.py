"""A plan with all that its files say about it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from pandalus.figures.names import printable
from pandalus.report.numbers import percent
from schemas.wording import counted
from survey.planning import Plan

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

NOT_FOR_NAVIGATION = "NOT FOR NAVIGATION: the stratum polygons are schematic."
SIMULATED = "Made from simulated data."
SHOWN_SPECIES = 6
DOUBTS = {
    "borrowed": " This rests mostly on strata that had one haul or none.",
    "short_history": " This is too hopeful, since it rests on fewer than three surveys.",
}


@dataclass(frozen=True)
class Cruise:
    """``fixed_from`` says where the fixed stations came from; ``layers`` are for the map."""

    plan: Plan
    survey: str = ""
    schematic: bool = False
    simulated: bool = False
    fixed_from: str = ""
    species_names: Mapping[str, str] = field(default_factory=dict)
    layers: Mapping[str, GeoDataFrame] = field(default_factory=dict)

    @property
    def title(self) -> str:
        """The heading of every file."""
        return f"Station plan {self.plan.year}"

    @property
    def caution(self) -> str:
        """What whoever steers by the plan must be told; empty if nothing."""
        said = [NOT_FOR_NAVIGATION] * self.schematic + [SIMULATED] * self.simulated
        return " ".join(said)

    @property
    def stations(self) -> pd.DataFrame:
        """The station list, with the caution on every row if there is one."""
        return self.plan.stations.assign(note=self.caution or None)

    @property
    def precision(self) -> pd.DataFrame:
        """The expected CVs of the species with most weight, each with its ``name``."""
        table = self.plan.precision.sort_values("weight", ascending=False, kind="stable")
        names = [self.species_names.get(code, code) for code in table["species"]]
        names = ["All catch" if name == "all" else printable(name) for name in names]
        return table.assign(name=names).head(SHOWN_SPECIES)

    def overview(self) -> str:
        """The plan in two sentences."""
        plan, total = self.plan, self.plan.allocation[["stations", "fixed", "new", "extra"]].sum()
        source = f" ({self.fixed_from})" if self.fixed_from and total["fixed"] else ""
        return (
            f"{counted(total['stations'], 'station')} in "
            f"{counted(len(plan.allocation), 'stratum', 'strata')}: "
            f"{total['fixed']:,} fixed{source} and {total['new']:,} new, "
            f"with {total['extra']:,} extra for use if time permits. "
            f"The allocation is {plan.method}, and the seed is {plan.seed}."
        )

    def expectations(self) -> list[str]:
        """A sentence on each species' precision."""
        return [
            f"{row.name}: expected CV {percent(row.cv, 1)} "
            f"({percent(row.cv_proportional, 1)} with proportional allocation); "
            f"a CV of {100 * row.target_cv:g}% {_needs(row.stations_needed)}."
            f"{DOUBTS.get(row.status, '')}"
            for row in self.precision.itertuples()
        ]


def _needs(stations: int) -> str:
    if pd.isna(stations):
        return "is out of this allocation's reach"
    return f"needs {counted(stations, 'station')}"
