"""Swept area: tow length times wingspread, and the rules for what was not measured."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from schemas import Notice, Problem
from schemas.notices import RELATIVE
from schemas.problems import refuse
from schemas.wording import listed_years
from survey.arrays import Array, mean_of_known, numbers, ratio
from survey.hauls.gear import gear_values
from survey.hauls.geodesy import distance_km
from survey.hauls.selection import haul_problems
from survey.settings import Gear, SurveySettings

# Wider than any survey trawl's wings, and longer than any survey tow: a slip of units.
WIDEST_M = 200.0
LONGEST_KM = 30.0
KM_IN_NAUTICAL_MILE = 1.852


def wingspread(
    doorspread_m: ArrayLike,
    trawl_length_m: ArrayLike,
    bridle_m: ArrayLike,
    added_spread_m: ArrayLike = 0.0,
) -> Array:
    """The spread of the wings, if trawl and trawl plus bridles form similar triangles.

    >>> float(wingspread(50, trawl_length_m=60, bridle_m=40, added_spread_m=0.7))
    30.7
    """
    share = np.divide(trawl_length_m, np.add(trawl_length_m, bridle_m))
    return np.multiply(doorspread_m, share) + np.asarray(added_spread_m)


@dataclass(frozen=True)
class _Measure:
    """A quantity of each haul, and the name of the rule that gave it ("" if none could)."""

    value: Array
    rule: NDArray[np.str_]


def swept_areas(
    hauls: pd.DataFrame, gears: list[Gear], gear: NDArray[np.intp], settings: SurveySettings
) -> tuple[pd.DataFrame, list[Notice]]:
    """Each valid haul's tow length, wingspread and swept area, with the rules used."""
    given = numbers(hauls, "swept_area_km2")
    needed = np.isnan(given)
    length, speed = _tow_lengths(hauls, settings.speed_range_kmh, needed)
    width, unconverted = _wingspreads(hauls, gears, gear, needed)
    extra_km = speed * settings.end_effect_min / 60 if settings.end_effect_min else 0.0
    extra_km = np.where(needed, extra_km, 0.0)
    refuse(_problems(hauls, needed, length, width, unconverted, extra_km, settings))
    table = pd.DataFrame(
        {
            "duration_min": numbers(hauls, "duration_min"),
            "distance_km": length.value,
            "end_effect_km": extra_km,
            "wingspread_m": width.value,
            "swept_area_km2": np.where(
                needed, (length.value + extra_km) * width.value / 1e3, given
            ),
            "distance_rule": length.rule,
            "wingspread_rule": width.rule,
            "swept_area_rule": np.where(needed, "computed", "given"),
        },
        index=hauls.index,
    )
    return table, _haul_notices(hauls, table, settings) + _year_notices(hauls, table, settings)


def relative_years(years: pd.Series, wingspread_rules: pd.Series) -> list[int]:
    """The years whose estimates have no true scale, since a wingspread is a placeholder."""
    return sorted(set(years[(wingspread_rules == "placeholder").to_numpy()].tolist()))


def _first_known(**candidates: Array) -> _Measure:
    known = [~np.isnan(values) for values in candidates.values()]
    value = np.select(known, list(candidates.values()), np.nan)
    return _Measure(value, np.select(known, list(candidates), ""))


def _mean_within(values: Array, groups: ArrayLike) -> Array:
    """For each haul, the mean of the known values in its group."""
    codes = np.unique(groups, return_inverse=True)[1]
    return ratio(np.bincount(codes, np.nan_to_num(values)), np.bincount(codes, ~np.isnan(values)))[
        codes
    ]


def between_positions(hauls: pd.DataFrame) -> Array:
    """The km from each tow's start to its end."""
    names = ("start_lat", "start_lon", "end_lat", "end_lon")
    return distance_km(*(numbers(hauls, name) for name in names))


def out_of_range(speed_kmh: Array, limits: tuple[float, float]) -> NDArray[np.bool_]:
    """Which speeds lie outside the limits. An unknown one does not."""
    rounded = speed_kmh.round(9)
    return (rounded < limits[0]) | (rounded > limits[1])


def _tow_lengths(
    hauls: pd.DataFrame, limits: tuple[float, float], needed: NDArray[np.bool_]
) -> tuple[_Measure, Array]:
    """Tow lengths, and each tow's speed (with no duration: as logged, or else the year's mean)."""
    hours, given = numbers(hauls, "duration_min") / 60, numbers(hauls, "distance_km")
    straight = between_positions(hauls)
    speed = ratio(np.where(np.isnan(given), straight, given), hours)
    doubtful, logged = (
        out_of_range(speed, limits),
        numbers(hauls, "speed_kn") * KM_IN_NAUTICAL_MILE,
    )
    speed = np.where(doubtful | np.isnan(speed), logged, speed)
    trusted = np.where(out_of_range(speed, limits), np.nan, speed)
    mean_speed = _mean_within(trusted, numbers(hauls, "year"))
    length = _first_known(
        given=given,
        positions=np.where(doubtful | (straight == 0), np.nan, straight),
        speed=logged * hours,
        mean_speed=np.where(needed, mean_speed * hours, np.nan),
    )
    untimed = np.where(np.isnan(logged), mean_speed, logged)
    return length, np.where(hours > 0, ratio(length.value, hours), untimed)


def doorspreads(hauls: pd.DataFrame) -> Array:
    """Each doorspread as given, or else the mean of its readings."""
    readings = np.array([numbers(hauls, f"doorspread_{n}_m") for n in range(1, 6)])
    return _first_known(
        given=numbers(hauls, "doorspread_m"), readings=mean_of_known(readings)
    ).value


def _wingspreads(
    hauls: pd.DataFrame, gears: list[Gear], gear: NDArray[np.intp], needed: NDArray[np.bool_]
) -> tuple[_Measure, NDArray[np.bool_]]:
    """Wingspreads, and the hauls whose doorspread cannot be used for want of a geometry."""
    doors, given = doorspreads(hauls), numbers(hauls, "wingspread_m")
    fields = ("trawl_length_m", "bridle_m", "added_spread_m")
    from_doors = wingspread(doors, *(gear_values(gears, name)[gear] for name in fields))
    measured = _first_known(given=given, doorspread=from_doors).value
    years = numbers(hauls, "year")
    rigs = np.array([gears.index(one) for one in gears], dtype=int)[gear]
    width = _first_known(
        given=given,
        doorspread=from_doors,
        year_mean=np.where(needed, _mean_within(measured, years * len(gears) + rigs), np.nan),
        nominal=np.where(needed, gear_values(gears, "wingspread_m")[gear], np.nan),
        placeholder=np.where(needed, gear_values(gears, "placeholder_wingspread_m")[gear], np.nan),
    )
    return width, ~np.isnan(doors) & np.isnan(measured)


def _problems(
    hauls: pd.DataFrame,
    needed: NDArray[np.bool_],
    length: _Measure,
    width: _Measure,
    unconverted: NDArray[np.bool_],
    extra_km: Array,
    settings: SurveySettings,
) -> list[Problem]:
    low, high = settings.speed_range_kmh
    no_length, no_width = np.isnan(length.value), np.isnan(width.value)
    timed = numbers(hauls, "duration_min") > 0
    faults = [
        (
            no_length & ~timed,
            "duration_min",
            "Haul {} has no tow length, no two distinct positions and no duration.",
            "Give distance_km, the positions or the duration, or mark the haul as not valid.",
        ),
        (
            no_length & timed,
            "distance_km",
            f"Haul {{}} needs its year's mean speed, but no tow has {low:g} to {high:g} km/h.",
            "Give distance_km, speed_kn or the positions. If they are there, check them and the "
            "unit of the duration, or set survey.speed_range_kmh.",
        ),
        (
            (length.rule == "positions") & ~timed & (length.value > LONGEST_KM),
            "end_lat",
            f"The positions of haul {{}} are more than {LONGEST_KM:g} km apart.",
            "Correct them, or give duration_min or distance_km.",
        ),
        (
            np.isnan(extra_km) & ~no_length,
            "duration_min",
            "The end effect of haul {} needs a speed, but its year has no timed tow.",
            "Give the duration, or remove survey.end_effect_min.",
        ),
        (
            no_width & unconverted,
            "doorspread_m",
            "Haul {} has a doorspread, but no gear geometry for its year.",
            "Add [[survey.gear]] with trawl_length_m and bridle_m, or give wingspread_m.",
        ),
        (
            no_width & ~unconverted,
            "wingspread_m",
            "Haul {} has no wingspread, nor has any other haul with its gear in its year.",
            "Give a doorspread or wingspread, or a nominal wingspread_m in [[survey.gear]].",
        ),
        (
            (width.rule == "doorspread") & ((width.value <= 0) | (width.value > WIDEST_M)),
            "doorspread_m",
            f"The doorspread of haul {{}} gives a wingspread outside 0 to {WIDEST_M:g} m.",
            "Correct the doorspread or the gear's geometry.",
        ),
    ]
    return [p for which, *words in faults for p in haul_problems(hauls, which & needed, *words)]


def _haul_notices(
    hauls: pd.DataFrame, table: pd.DataFrame, settings: SurveySettings
) -> list[Notice]:
    names, used = hauls["haul_id"], (table["swept_area_rule"] == "computed").to_numpy()
    if not used.any():
        return []
    km, metres = numbers(table, "distance_km"), numbers(table, "wingspread_m")
    hours = numbers(table, "duration_min") / 60
    by_speed, by_mean = table["distance_rule"] == "mean_speed", table["wingspread_rule"]
    by_log, seen = table["distance_rule"] == "speed", np.full(len(hauls), np.nan)
    timed = by_speed | by_log
    seen[timed] = ratio(between_positions(hauls[timed]), hours[timed])
    unchecked = (table["distance_rule"] == "positions") & ~(hours > 0)
    odd = table["distance_rule"].isin(["given", "speed"]) & out_of_range(
        ratio(km, hours), settings.speed_range_kmh
    )
    has_doors = ~np.isnan(doorspreads(hauls))
    from_speed = "the year's mean speed gives a length of {km:.3f} km."
    cases = [
        (by_speed & np.isnan(seen), "imputed", "No tow positions", f"Without them, {from_speed}"),
        (
            by_speed & ~np.isnan(seen),
            "imputed",
            "Speed out of range",
            f"Its positions imply {{seen:.3g}} km/h; {from_speed}",
        ),
        (
            by_log & ~np.isnan(seen),
            "imputed",
            "Speed out of range",
            "Its positions imply {seen:.3g} km/h; its speed_kn gives a length of {km:.3f} km.",
        ),
        (
            unchecked,
            "assumed",
            "No duration",
            "Its positions give {km:.3f} km, unchecked by speed.",
        ),
        (odd, "assumed", "Given length, odd speed", "It implies {speed:.3g} km/h, and is kept."),
        (
            (by_mean == "year_mean") & has_doors,
            "imputed",
            "Doorspread not used",
            "The gear has no geometry, so the year's mean wingspread, {m:.2f} m, is used.",
        ),
        (
            (by_mean == "year_mean") & ~has_doors,
            "imputed",
            "No doorspread",
            "The year's mean, {m:.2f} m, is used.",
        ),
        (by_mean == "nominal", "imputed", "No wingspread", "The gear's nominal {m:g} m is used."),
        (by_mean == "placeholder", "imputed", "No wingspread", "A placeholder, {m:g} m, is used."),
    ]
    return [
        Notice(
            kind,  # type: ignore[arg-type]
            topic,
            f"haul {name}",
            why.format(km=km[i], m=metres[i], seen=seen[i], speed=ratio(km[i], hours[i])),
        )
        for which, kind, topic, why in cases
        for rows in [np.flatnonzero(which & used)]
        for i, name in zip(rows, names.iloc[rows], strict=True)
    ]


def _year_notices(
    hauls: pd.DataFrame, table: pd.DataFrame, settings: SurveySettings
) -> list[Notice]:
    years, notices = numbers(hauls, "year"), []
    replaced = _mean_within((table["distance_rule"] == "mean_speed").to_numpy(float), years)
    for year in np.unique(years[replaced > 0.25]):
        why = "Over a quarter of the tow lengths come from the mean speed. Check speed_range_kmh."
        notices.append(Notice("warning", "Many tow lengths replaced", f"{year:.0f}", why))
    speed = ratio(numbers(table, "distance_km"), numbers(table, "duration_min") / 60)
    odd = _mean_within(out_of_range(speed, settings.speed_range_kmh).astype(float), years)
    for year in np.unique(years[odd > 0.5]):
        why = (
            "Most speeds are out of range. Check the units of distance_km, speed_kn and "
            "duration_min, or set survey.speed_range_kmh."
        )
        notices.append(Notice("warning", "Odd tow speeds", f"{year:.0f}", why))
    borrowed = _mean_within((table["wingspread_rule"] == "year_mean").to_numpy(float), years)
    for year in np.unique(years[borrowed > 0.5]):
        why = (
            "Over half of the wingspreads are the mean of the others. To use doorspreads, give "
            "trawl_length_m and bridle_m in [[survey.gear]]."
        )
        notices.append(Notice("warning", "Most wingspreads imputed", f"{year:.0f}", why))
    if guessed := relative_years(hauls["year"], table["wingspread_rule"]):
        why = (
            "Biomass and numbers are only a relative index, not tonnes or animals in the sea, "
            "because a wingspread is a placeholder. Give the gear's wingspread_m or its geometry."
        )
        notices.append(Notice("warning", RELATIVE, listed_years(guessed), why))
    if settings.end_effect_min:
        for year in np.unique(years[table["swept_area_rule"] == "given"]):
            why = "Swept areas that are given stand as they are, without the end effect."
            notices.append(Notice("warning", "End effect not applied", f"{year:.0f}", why))
    return notices
