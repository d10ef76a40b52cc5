"""The gear that each haul was fished with."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import InputError, Notice, Problem
from schemas.problems import refuse
from schemas.settings import suggestion
from survey.arrays import texts
from survey.settings import Gear


def gear_of_hauls(
    hauls: pd.DataFrame, listed: Sequence[Gear]
) -> tuple[list[Gear], NDArray[np.intp]]:
    """The gear of each year, gear name and vessel of the hauls, and each haul's place among them.

    Where no gear is listed, or none for a year, a gear without geometry stands in.
    """
    names, years = texts(hauls, "gear").fillna(""), hauls["year"]
    by_vessel = any(gear.vessel for gear in listed)
    vessels = texts(hauls, "vessel").fillna("") if by_vessel else [""] * len(hauls)
    codes, rigs = pd.MultiIndex.from_arrays([years, names, vessels]).factorize()
    chosen, problems = [], []
    for code, (year, name, vessel) in enumerate(rigs):
        try:
            chosen.append(choose_gear(listed, int(year), name, vessel))
        except InputError as error:
            [fault], row = error.problems, hauls.index[np.argmax(codes == code)]
            problems.append(
                Problem(fault.message, fault.remedy, "hauls", row, "gear", name or None)
            )
    refuse(problems)
    return chosen, codes


def choose_gear(listed: Sequence[Gear], year: int, name: str, vessel: str = "") -> Gear:
    """The entry of that name, vessel and year; of several, the one that started last.

    An entry that names the vessel goes before one that names none.
    """
    by_name = bool(name) and any(gear.name for gear in listed)
    named = [gear for gear in listed if not by_name or gear.name.casefold() == name.casefold()]
    if by_name and not named:
        remedy = f"Add it to [[survey.gear]]. {suggestion(name, {gear.name for gear in listed})}"
        raise InputError([Problem(f"This gear, used in {year}, is not in the settings.", remedy)])
    in_use = [gear for gear in named if gear.covers(year)]
    aboard = [gear for gear in in_use if gear.vessel.casefold() == vessel.casefold()]
    current = aboard or [gear for gear in in_use if not gear.vessel]
    latest = [gear for gear in current if _start(gear) == max(map(_start, current))]
    if len(latest) > 1 or (by_name and not latest):
        message = f"{len(latest)} entries of [[survey.gear]] fit the hauls of {year}, not one."
        remedy = "Name each haul's gear, or correct the entries' first_year and last_year."
        if not latest:
            which = f"{year}, vessel {vessel}" if in_use and vessel else year
            remedy = f"Add an entry of this name for {which}, with its own factors."
        raise InputError([Problem(message, remedy)])
    return latest[0] if latest else Gear(name=name)


def gear_values(gears: Sequence[Gear], field: str) -> NDArray[np.float64]:
    """One setting of each gear; NaN where it is not given."""
    return np.array([getattr(gear, field) for gear in gears], dtype=float)


def gear_notices(
    hauls: pd.DataFrame, gears: Sequence[Gear], gear: NDArray[np.intp]
) -> Iterator[Notice]:
    """Hauls that name no gear, in a year in which several were used."""
    rows = np.unique(gear, return_index=True)[1]
    years, unnamed = hauls["year"].to_numpy()[rows], texts(hauls, "gear").isna().to_numpy()[rows]
    for one, year, blank in zip(gears, years, unnamed, strict=True):
        others = (g for g, y in zip(gears, years, strict=True) if y == year)
        if blank and any(g != one and g.vessel == one.vessel for g in others):
            why = "Several were used; hauls that name none are taken to have this one."
            yield Notice("warning", "Gear not named", f"{year} {one.name}".strip(), why)


def gear_table(hauls: pd.DataFrame) -> pd.DataFrame:
    """``gear``: by year and gear, the means of what was measured and counts of what was not."""
    by_speed = hauls["distance_rule"] == "mean_speed"
    unmeasured = hauls["wingspread_rule"].isin(["year_mean", "nominal", "placeholder"])
    means = {
        "wingspread_m": hauls["wingspread_m"],
        "speed_kmh": (60 * hauls["distance_km"] / hauls["duration_min"]).mask(by_speed),
        "duration_min": hauls["duration_min"],
        "swept_area_km2": hauls["swept_area_km2"],
        "gear_factor": hauls["gear_factor"],
    }
    counts = {"hauls": 1, "wingspreads_imputed": unmeasured, "distances_imputed": by_speed}
    grouped = pd.DataFrame(counts | means).groupby([hauls["year"], hauls["gear"]], dropna=False)
    return grouped[list(counts)].sum().join(grouped[list(means)].mean()).reset_index()


def _start(gear: Gear) -> float:
    return -math.inf if gear.first_year is None else gear.first_year
