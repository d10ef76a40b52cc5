"""Warnings for input that is allowed, but is more likely a slip than a fact. Nothing is changed."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.notices import Kind
from schemas.reading.dates import DATED, MISDATED, days_of, far_from_year
from schemas.wording import listed_years
from survey.arrays import Array, Mask, mean_of_known, medians_within, numbers, ratio, texts
from survey.hauls.densities import Catches
from survey.hauls.geodesy import distance_km
from survey.hauls.swept_area import KM_IN_NAUTICAL_MILE, LONGEST_KM, WIDEST_M
from survey.settings import Gear
from survey.uncertainty.status import AREA_TOLERANCE

LARGEST_SWEPT_KM2 = 1.0
LARGEST_STRATUM_KM2 = 1e6
ODD_SWEPT_FACTOR = 3.0  # times the year's median, either way
OTHER_UNIT_FACTOR = 1.5  # under a mile in km, or a fathom in m; over what one trawl varies by
OTHER_TOW_FACTOR = 2.5  # surveys do halve their tows
OTHER_TIME_FACTOR = 10.0  # no change of tow time explains more
FEW_HAULS = 3  # with fewer, a year's median tells nothing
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
    swept, timed = hauls["swept_area_km2"], hauls["distance_rule"].isin(["speed", "mean_speed"])
    times = _times_the_median(swept, hauls["year"])
    a_minute = _times_the_median(swept / hauls["duration_min"].mask(timed), hauls["year"])
    usual, usual_pace = (np.abs(np.log(x)) <= np.log(ODD_SWEPT_FACTOR) for x in (times, a_minute))
    odd = ~usual & ~usual_pace  # a short tow whose duration bears it out is no slip
    why = "It is {:.2g} times the year's median. Check the duration, length and spread."
    yield from _each(hauls, odd, "Unusual swept area", why, times)
    away = _from_the_middle_km(numbers(hauls, "lat"), numbers(hauls, "lon"))
    why = "It lies {:.0f} km from the middle of the survey. Check the signs of its position."
    yield from _each(hauls, away > FARTHEST_KM, "Haul far from the others", why, away)


def year_warnings(
    hauls: pd.DataFrame, swept: pd.DataFrame, gears: Sequence[Gear], gear: NDArray[np.intp]
) -> Iterator[Notice]:
    """Years whose tows have another width or area than the same gear's in most years.

    ``hauls`` is the input table, and ``swept`` has its swept areas, row for row.
    """
    cruise = gear
    if "vessel" in hauls:
        vessel = pd.factorize(hauls["vessel"], use_na_sentinel=False)[0]
        cruise = pd.factorize(gear * len(hauls) + vessel)[0]
    _, first, size = np.unique(cruise, return_index=True, return_counts=True)
    years, names = hauls["year"].to_numpy()[first], texts(hauls, "gear").iloc[first].fillna("")
    kinds = [(gears[code], name.casefold()) for code, name in zip(gear[first], names, strict=True)]
    rig = np.array([kinds.index(kind) for kind in kinds])
    comparable = (rig == rig[:, None]) & (size >= FEW_HAULS) & (size >= FEW_HAULS)[:, None]

    def times_the_usual(values: Array) -> Array:
        if np.isnan(values).all():
            return np.full(len(first), np.nan)
        medians = medians_within(values, cruise)
        times = np.where(comparable, medians[:, None] / medians, np.nan)
        agree = np.abs(np.log(times)) <= np.log(OTHER_UNIT_FACTOR)
        usual = np.where(np.isnan(times), -1, agree.sum(axis=1)).argmax(axis=1)  # earliest of a tie
        return mean_of_known(np.where(agree[usual], times, np.nan).T)

    def told(which: Mask, kind: Kind, topic: str, why: str, times: Array) -> Iterator[Notice]:
        for at in np.flatnonzero(which):
            where, others = (
                str(years[at]),
                years[comparable[at] & ~beyond(times, OTHER_UNIT_FACTOR) & (times > 0)],
            )
            if (years == years[at]).sum() > 1:
                named = hauls.filter(["gear", "vessel"]).iloc[first[at]].dropna()
                where += "".join(f", {column} {name}" for column, name in named.items())
            unlike = f"The median is {times[at]:.3g} times that of {listed_years(others)}"
            yield Notice(kind, topic, where, f"{unlike}, with the same gear. {why}")

    area = numbers(swept, "swept_area_km2")
    width = np.where(np.isnan(numbers(hauls, "swept_area_km2")), swept["wingspread_m"], np.nan)
    widths, areas = times_the_usual(width), times_the_usual(area)
    other_gear = "If the gear did change, give it a name or a [[survey.gear]] entry of its own."
    why = f"Convert these hauls' spreads to the unit of the others. {other_gear}"
    other_width = beyond(widths, OTHER_UNIT_FACTOR)
    yield from told(other_width, "warning", "Wingspread unlike other years", why, widths)
    if not (other_area := beyond(areas, OTHER_UNIT_FACTOR) & ~other_width).any():
        return
    paces = times_the_usual(ratio(area, numbers(swept, "duration_min")))
    in_miles = ~beyond(np.fmax(areas, 1 / areas) / KM_IN_NAUTICAL_MILE, 1.05)
    untimed, topic = np.isnan(paces), "Swept area unlike other years"
    slip = beyond(paces, OTHER_UNIT_FACTOR) | beyond(areas, OTHER_TIME_FACTOR)
    slip |= untimed & (in_miles | beyond(areas, OTHER_TOW_FACTOR))
    why = (
        "Convert these hauls' lengths, speeds, durations or areas to the unit of the others. If "
        f"the time towed did change, give duration_min in all years. {other_gear}"
    )
    yield from told(other_area & slip, "warning", topic, why, areas)
    why = "The time towed is taken to have changed."
    yield from told(other_area & ~slip & untimed, "assumed", "Tows of another length", why, areas)


def date_warnings(hauls: pd.DataFrame) -> Iterator[Notice]:
    """Hauls, as entered, whose date or start_time is not of the year in which they count."""
    years, told = numbers(hauls, "year"), np.zeros(len(hauls), dtype=bool)
    for column in (name for name in DATED if name in hauls):
        far = far_from_year(days_of(hauls[column]), years) & ~told
        told |= far
        for haul, year, text in hauls.loc[far, ["haul_id", "year", column]].to_numpy():
            why = f"It counts in {year}, but its {column} is {text}. Correct the one that is wrong."
            yield Notice("warning", MISDATED, f"haul {haul}", why)


def beyond(times: Array, factor: float) -> Mask:
    """Which ratios are over a factor, or under its inverse. An unknown one is not."""
    return (times > factor) | (times < 1 / factor)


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


def _times_the_median(values: pd.Series, years: pd.Series) -> Array:
    return (values / values.groupby(years).transform("median")).to_numpy()


def _from_the_middle_km(lat: Array, lon: Array) -> Array:
    if np.isnan(lat + lon).all():
        return lat + lon
    east, north = np.nanmedian([np.sin(np.radians(lon)), np.cos(np.radians(lon))], axis=1)
    return distance_km(lat, lon, np.nanmedian(lat), np.degrees(np.arctan2(east, north)))
