"""Warnings for input that is allowed, but is more likely a slip than a fact. Nothing is changed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.reading.dates import DATED, MISDATED, days_of, far_from_year
from survey.arrays import Array, numbers, ratio
from survey.hauls.densities import Catches
from survey.hauls.geodesy import distance_km
from survey.hauls.swept_area import LONGEST_KM, WIDEST_M
from survey.uncertainty.status import AREA_TOLERANCE

LARGEST_SWEPT_KM2 = 1.0
LARGEST_STRATUM_KM2 = 1e6
OTHER_UNIT_FACTOR = 1.5  # under a mile in km, or a fathom in m; over what one trawl varies by
FARTHEST_KM = 2500.0  # from the median position
DOMINANT_SHARE = 0.5  # of a year's biomass, from one haul
MANY_CATCHES = 30  # with fewer, one haul can well be dominant


def haul_warnings(hauls: pd.DataFrame) -> Iterator[Notice]:
    """Tows of a size, or in a place, that suggests a wrong unit or a typing error."""
    units = "Check its unit, which [units.hauls] can convert."
    for column, most in (
        ("distance_km", LONGEST_KM),
        ("wingspread_m", WIDEST_M),
        ("swept_area_km2", LARGEST_SWEPT_KM2),
    ):
        values = numbers(hauls, column)
        why = f"Its {column} is {{:g}}, beyond a survey tow's. {units}"
        yield from _each(hauls, values > most, "Very large tow", why, values)
    away = _from_the_middle_km(numbers(hauls, "lat"), numbers(hauls, "lon"))
    why = "It lies {:.0f} km from the middle of the survey. Check the signs of its position."
    yield from _each(hauls, away > FARTHEST_KM, "Haul far from the others", why, away)


def date_warnings(hauls: pd.DataFrame) -> Iterator[Notice]:
    """Hauls, as entered, whose date or start_time is not of the year in which they count."""
    years, told = numbers(hauls, "year"), np.zeros(len(hauls), dtype=bool)
    for column in (name for name in DATED if name in hauls):
        far = far_from_year(days_of(hauls[column]), years) & ~told
        told |= far
        for haul, year, text in hauls.loc[far, ["haul_id", "year", column]].to_numpy():
            why = f"It counts in {year}, but its {column} is {text}. Correct the one that is wrong."
            yield Notice("warning", MISDATED, f"haul {haul}", why)


def catch_warnings(hauls: pd.DataFrame, catches: Catches, biomass_t: Array) -> Iterator[Notice]:
    """Hauls whose part of the biomass carries a year."""
    years = hauls["year"].to_numpy()
    share = np.zeros(biomass_t.shape)
    for rows in (years == year for year in np.unique(years)):
        many = (biomass_t[rows] > 0).sum(axis=0) >= MANY_CATCHES
        share[rows] = many * ratio(biomass_t[rows], np.nansum(biomass_t[rows], axis=0))
    for row, column in np.argwhere(share > DOMINANT_SHARE):
        where = f"haul {hauls['haul_id'].iloc[row]}, species {catches.species[column]}"
        why = f"It gives {share[row, column]:.0%} of the biomass of {years[row]}."
        yield Notice("warning", "One haul dominates", where, why)


def design_warnings(design: pd.DataFrame) -> Iterator[Notice]:
    """Strata larger than a sea, regions spelt two ways, and a survey that changes size."""
    for name in design["stratum"][design["area_km2"] > LARGEST_STRATUM_KM2].unique():
        why = "Its area is over a million km². Check the unit, which [units.strata] can convert."
        yield Notice("warning", "Very large stratum", f"stratum {name}", why)
    spellings: dict[str, str] = {}
    for name in design["region"].unique():
        if (first := spellings.setdefault(name.casefold(), name)) != name:
            why = f"It is summed apart from {first}."
            yield Notice("warning", "Regions differ only in case", f"region {name}", why)
    areas = design.groupby("year")["area_km2"].sum()
    for year, before, now in zip(areas.index[1:], areas[:-1], areas[1:], strict=True):
        if not np.isclose(before, now, rtol=0.001):
            why = f"From {before:.6g} to {now:.6g} km². Totals before and after cover other ground."
            large = abs(now / before - 1) > AREA_TOLERANCE
            yield Notice(
                "warning" if large else "assumed", "The survey's area changes", str(year), why
            )


def _each(
    hauls: pd.DataFrame, which: NDArray[np.bool_], topic: str, why: str, values: Array
) -> Iterator[Notice]:
    for name, value in zip(hauls["haul_id"][which], values[which], strict=True):
        yield Notice("warning", topic, f"haul {name}", why.format(value))


def _from_the_middle_km(lat: Array, lon: Array) -> Array:
    if np.isnan(lat + lon).all():
        return lat + lon
    east, north = np.nanmedian([np.sin(np.radians(lon)), np.cos(np.radians(lon))], axis=1)
    return distance_km(lat, lon, np.nanmedian(lat), np.degrees(np.arctan2(east, north)))
