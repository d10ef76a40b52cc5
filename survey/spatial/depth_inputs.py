"""The depths that the spatial model refuses: unknown ones, and those unlike the hauls'."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from schemas import Problem
from schemas.wording import counted, listed, listed_rows
from survey.planning.space import cartesian
from survey.spatial.depth import CURVES
from survey.spatial.settings import DepthForm

MOST_DEPTH_FACTOR, FEWEST_COMPARED = 1.5, 10
NO_EFFECT = 'depth = "none" under [spatial], which on a slope can give far too high a total'


def instead_of_a_curve(cells: pd.DataFrame) -> str:
    """The setting that needs no depths, and that these cells allow."""
    banded = cells["depth_band"].notna().all() and cells["depth_band"].nunique() > 1
    return 'depth = "bands" under [spatial]' if banded else NO_EFFECT


def depth_problems(
    form: DepthForm, hauls: pd.DataFrame, cells: pd.DataFrame, source: str
) -> Iterator[Problem]:
    """Cells, of all years, for which the depth effect would be unknown or wrong."""
    if form == "bands":
        yield from _unknown_bands(hauls, cells)
    elif form in CURVES:
        yield from _unknown_depths(cells, source)
        yield from _unlike_the_hauls(hauls, cells)


def _unknown_depths(cells: pd.DataFrame, source: str) -> Iterator[Problem]:
    no_limits = cells[["depth_min_m", "depth_max_m"]].isna().any(axis=1)
    unknown = cells[cells["depth_m"].isna() & no_limits]
    if len(unknown) and source == "grid":
        remedy = "Give each a depth_m, or a stratum that has depth_min_m and depth_max_m."
        yield Problem(f"There is no depth for {_named(unknown)}.", remedy, "grid")
    elif len(unknown):
        yield _without_limits(unknown)


def _unknown_bands(hauls: pd.DataFrame, cells: pd.DataFrame) -> Iterator[Problem]:
    unknown = cells[cells["depth_band"].isna()]
    if len(in_a_stratum := unknown[unknown["stratum"].notna()]):
        yield _without_limits(in_a_stratum)
    if len(in_none := unknown[unknown["stratum"].isna()]):
        message = f"There is no stratum, and so no depth band, for {_named(in_none)}."
        yield Problem(message, "Give each its stratum.", "grid")
    if unfished := sorted(set(cells["depth_band"].dropna()) - set(hauls["depth_band"])):
        message = f"No haul was ever made in these depth bands: {listed(unfished)}."
        remedy = 'Remove their strata. Or set depth = "smooth" under [spatial].'
        yield Problem(message, remedy, "strata")


def _unlike_the_hauls(hauls: pd.DataFrame, cells: pd.DataFrame) -> Iterator[Problem]:
    """Each haul is set beside the cell that it lies in. Fathoms differ by 1.83, feet by 3.28."""
    cells = cells[(cells["depth_m"] > 0) & ~cells.index.duplicated()]
    if cells.empty:
        return
    fished, predicted = (cartesian(table["lat"], table["lon"]) for table in (hauls, cells))
    distance_km, nearest = KDTree(predicted).query(fished)
    own = cells.iloc[nearest]
    inside = distance_km <= np.sqrt(own["area_km2"].to_numpy())
    ratios = (own["depth_m"].to_numpy() / hauls["depth_m"].to_numpy())[inside]
    if len(ratios) < FEWEST_COMPARED:
        return
    if not 1 / MOST_DEPTH_FACTOR <= (usual := np.median(ratios)) <= MOST_DEPTH_FACTOR:
        message = f"The cells' depths are typically {usual:.2f} times those of the hauls in them."
        remedy = (
            "Give both in metres (a fathom is 1.8288 m, a foot 0.3048 m), and check the cells' "
            "positions. If the cells are too large to have one depth, use smaller ones."
        )
        yield Problem(message, remedy, "grid", column="depth_m")


def _without_limits(cells: pd.DataFrame) -> Problem:
    message = f"These strata have no depth limits: {listed(sorted(set(cells['stratum'])))}."
    return Problem(message, f"Give depth_min_m and depth_max_m. Or set {NO_EFFECT}.", "strata")


def _named(cells: pd.DataFrame) -> str:
    rows = cells.index.unique()
    return f"{counted(len(rows), 'cell')} ({listed_rows(rows)})"
