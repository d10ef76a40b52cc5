"""Years and vessels whose tows look to be measured in another unit. Nothing is changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.wording import listed, listed_years
from survey.arrays import Array, Mask, beyond, mean_of_known, medians_within, numbers, ratio, texts
from survey.hauls.gear import gear_values
from survey.hauls.plausibility import OTHER_UNIT_FACTOR
from survey.hauls.stakes import Stake
from survey.hauls.swept_area import KM_IN_NAUTICAL_MILE
from survey.settings import Gear

OTHER_TOW_FACTOR = 2.5  # surveys do halve their tows
OTHER_TIME_FACTOR = 10.0  # no change of tow time explains more
FEW_HAULS = 3  # with fewer, a year's median tells nothing
WIDTH_UNITS = {"in feet": 1 / 0.3048, "in fathoms": 1 / 1.8288}  # so many to a metre
LENGTH_UNITS = {"its lengths were in nautical miles": 1 / KM_IN_NAUTICAL_MILE}
OTHER_GEAR = "If the gear did change, give it a name or a [[survey.gear]] entry of its own."


@dataclass(frozen=True)
class _Cruises:
    """The hauls of one year, gear and vessel are a cruise.

    ``first`` is each cruise's first row, and ``comparable`` marks the pairs that share a gear.
    """

    hauls: pd.DataFrame
    of_haul: NDArray[np.intp]
    first: NDArray[np.intp]
    comparable: Mask

    def times_the_usual(self, values: Array) -> Array:
        """Each cruise's median over that of most cruises."""
        if np.isnan(values).all():
            return np.full(len(self.first), np.nan)
        medians = medians_within(values, self.of_haul)
        times = np.where(self.comparable, medians[:, None] / medians, np.nan)
        agree = np.abs(np.log(times)) <= np.log(OTHER_UNIT_FACTOR)
        usual = np.where(np.isnan(times), -1, agree.sum(axis=1)).argmax(axis=1)  # earliest of a tie
        return mean_of_known(np.where(agree[usual], times, np.nan).T)

    def unlike(self, at: int, times: Array) -> tuple[str, str, str]:
        """A cruise's name, whether it stands out among years or vessels, and by how much."""
        cruises = self.hauls.iloc[self.first]
        usual = cruises[self.comparable[at] & ~beyond(times, OTHER_UNIT_FACTOR) & (times > 0)]
        year, among, others = cruises["year"].iloc[at], "years", listed_years(usual["year"])
        if year in usual["year"].to_numpy():
            vessels = listed(texts(usual, "vessel").fillna("unnamed").unique(), 3)
            among, others = "vessels", f"{vessels} in {others}"
        fact = f"The median is {times[at]:.3g} times that of {others}, with the same gear"
        return _named(cruises, at, ["gear", "vessel"]), among, fact

    def warnings(
        self, which: Mask, times: Array, measure: str, units: dict[str, float], remedy: str
    ) -> Iterator[Notice | Stake]:
        """Of the cruises whose ``measure`` is so many times the usual."""
        for at in np.flatnonzero(which).tolist():
            where, among, fact = self.unlike(at, times)
            why = f"{fact}{_if_a_slip(times[at], units)} {remedy} {OTHER_GEAR}"
            yield Notice("warning", f"{measure} unlike other {among}", where, why)
            yield Stake(np.flatnonzero(self.of_haul == at), times[at])


def unit_doubts(
    hauls: pd.DataFrame, swept: pd.DataFrame, gears: Sequence[Gear], gear: NDArray[np.intp]
) -> Iterator[Notice | Stake]:
    """Cruises whose tows have another width or area than most with their gear, or its setting.

    ``hauls`` is the input table, and ``swept`` has its swept areas, row for row.
    """
    cruises, area = _cruises(hauls, gears, gear), numbers(swept, "swept_area_km2")
    width = np.where(np.isnan(numbers(hauls, "swept_area_km2")), swept["wingspread_m"], np.nan)
    widths, areas = cruises.times_the_usual(width), cruises.times_the_usual(area)
    other_width = beyond(widths, OTHER_UNIT_FACTOR)
    remedy = "Convert these hauls' spreads to the unit of the others."
    yield from cruises.warnings(other_width, widths, "Wingspread", WIDTH_UNITS, remedy)
    untold = np.where(other_width[cruises.of_haul], np.nan, width)
    yield from _unlike_the_setting(hauls, untold, gear_values([*gears], "wingspread_m"), gear)
    if not (other_area := beyond(areas, OTHER_UNIT_FACTOR) & ~other_width).any():
        return
    paces = cruises.times_the_usual(ratio(area, numbers(swept, "duration_min")))
    in_miles = ~beyond(np.fmax(areas, 1 / areas) / KM_IN_NAUTICAL_MILE, 1.05)
    untimed = np.isnan(paces)
    slip = beyond(paces, OTHER_UNIT_FACTOR) | beyond(areas, OTHER_TIME_FACTOR)
    slip |= untimed & (in_miles | beyond(areas, OTHER_TOW_FACTOR))
    remedy = (
        "Convert these hauls' lengths, speeds, durations or areas to the unit of the others. If "
        "the time towed did change, give duration_min in all years."
    )
    yield from cruises.warnings(other_area & slip, areas, "Swept area", LENGTH_UNITS, remedy)
    for at in np.flatnonzero(other_area & ~slip & untimed).tolist():
        where, _, fact = cruises.unlike(at, areas)
        why = f"{fact}. The time towed is taken to have changed."
        yield Notice("assumed", "Tows of another length", where, why)


def _cruises(hauls: pd.DataFrame, gears: Sequence[Gear], gear: NDArray[np.intp]) -> _Cruises:
    cruise = gear
    if "vessel" in hauls:
        vessel = pd.factorize(hauls["vessel"], use_na_sentinel=False)[0]
        cruise = pd.factorize(gear * len(hauls) + vessel)[0]
    _, first, size = np.unique(cruise, return_index=True, return_counts=True)
    names = texts(hauls, "gear").iloc[first].fillna("")
    kinds = [(gears[code], name.casefold()) for code, name in zip(gear[first], names, strict=True)]
    rig = np.array([kinds.index(kind) for kind in kinds])
    comparable = (rig == rig[:, None]) & (size >= FEW_HAULS) & (size >= FEW_HAULS)[:, None]
    return _Cruises(hauls, cruise, first, comparable)


def _unlike_the_setting(
    hauls: pd.DataFrame, width: Array, nominal: Array, gear: NDArray[np.intp]
) -> Iterator[Notice | Stake]:
    """Years whose wingspreads are far from the ``nominal`` one of their gear."""
    if not beyond(width / nominal[gear], OTHER_UNIT_FACTOR).any():
        return
    medians = medians_within(width, gear)
    times, rigs = medians / nominal, hauls.iloc[np.unique(gear, return_index=True)[1]]
    for at in np.flatnonzero(beyond(times, OTHER_UNIT_FACTOR)).tolist():
        why = (
            f"The median is {medians[at]:.3g} m, {times[at]:.3g} times the gear's wingspread_m of "
            f"{nominal[at]:g}{_if_a_slip(times[at], WIDTH_UNITS)} Convert the hauls' spreads to "
            "metres or, if they are right, correct wingspread_m under [[survey.gear]]."
        )
        yield Notice("warning", "Wingspread unlike the gear's", _named(rigs, at, ["gear"]), why)
        yield Stake(np.flatnonzero((gear == at) & ~np.isnan(width)), times[at])


def _named(cruises: pd.DataFrame, at: int, columns: list[str]) -> str:
    """A row's year and, if others share it, the ``columns`` that tell it from them."""
    year = cruises["year"].iloc[at]
    if (cruises["year"] == year).sum() == 1:
        return str(year)
    names = cruises.filter(columns).iloc[at].dropna()
    return str(year) + "".join(f", {column} {name}" for column, name in names.items())


def _if_a_slip(times: float, units: dict[str, float]) -> str:
    """The end of a sentence that names the unit which fits, and one on what it does.

    >>> _if_a_slip(3.3, WIDTH_UNITS)
    ', as if in feet. If that is a slip, these hauls give 0.303 times the true biomass.'
    """
    unit = "".join(f", as if {name}" for name, size in units.items() if 0.85 < times / size < 1.15)
    return f"{unit}. If that is a slip, these hauls give {1 / times:.3g} times the true biomass."
