"""Single hauls that may be slips: a warning where one moves a total, and otherwise a notice."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.reading.dates import DATED, days_of
from schemas.wording import counted, listed, place
from survey.arrays import Array, Mask, beyond, medians_within, numbers, ratio, texts
from survey.hauls.catches import Parts
from survey.hauls.plausibility import MANY_CATCHES, OTHER_UNIT_FACTOR
from survey.hauls.selection import positions
from survey.hauls.stakes import Stake
from survey.hauls.swept_area import out_of_range

LARGE_CHANGE = 0.05  # of a year's biomass, if a doubtful haul were put right
MAIN_SHARE = 0.1  # of all species' biomass: such a species matters, however seldom it is caught
MANY_TWINS = 0.05  # of a year's hauls: so many repeats narrow the intervals
TELLING_WEIGHTS = 3  # two hauls do not agree by chance in so many different weights
MOST_ENTRIES = 3  # of one tow; what more hauls share is a nominal value
ODD_SWEPT_FACTOR = 3.0  # times the year's median, either way
SHORTEST_TOW = 1 / 8  # of the median: tows are cut so short, while a slipped point gives a tenth
SAME_TOW = ("year", "vessel", "gear", "date", "start_time", "end_lat", "end_lon")


@dataclass(frozen=True)
class Shares:
    """The ``tonnes`` that each haul adds to the biomass, as hauls by species.

    ``stratum`` is each haul's row in the design.
    """

    hauls: pd.DataFrame
    stratum: NDArray[np.intp]
    species: pd.Index
    tonnes: Array

    def if_scaled(self, row: int, factor: float) -> Array:
        """The share by which each species' biomass would change with a haul's density."""
        return self._of_the_year(row, np.nan_to_num(self.tonnes[row]) * (factor - 1))

    def if_removed(self, row: int) -> Array:
        """The share by which each species' biomass would change without a haul."""
        stratum = self.tonnes[self.stratum == self.stratum[row]]
        hauls, own = (~np.isnan(stratum)).sum(axis=0), self.tonnes[row]
        others = np.nansum(stratum, axis=0) - own
        return self._of_the_year(row, ratio(others, hauls - 1, at_zero=0) - own)

    def warnings(self, row: int, change: Array, topic: str, why: str) -> list[Notice]:
        """One for each species that is moved much; ``{}`` in ``why`` stands for how."""
        haul, year = (self.hauls[name].iloc[row] for name in ("haul_id", "year"))
        return [
            Notice(
                "warning",
                topic,
                place(f"haul {haul}", self.species[column]),
                why.replace("{}", f"the biomass of {year} would be {moved(change[column])}"),
            )
            for column in _much(change)
        ]

    def scaled(self, row: int, factor: float, topic: str, why: str) -> list[Notice | Stake]:
        """The warnings, and what is at stake, if a haul's density should be so many times more."""
        change = self.if_scaled(row, factor)
        stakes = [Stake(np.array([row]), factor, np.array([column])) for column in _much(change)]
        return [*self.warnings(row, change, topic, why), *stakes]

    def removed(self, row: int, topic: str, why: str) -> list[Notice | Stake]:
        """The warnings, and what is at stake, if a haul should not count."""
        change, rows = self.if_removed(row), np.flatnonzero(self.stratum == self.stratum[row])
        hauls = (~np.isnan(self.tonnes[rows])).sum(axis=0)
        of_others = ratio(hauls, hauls - 1, at_zero=0)
        stakes = [
            Stake(rows, np.where(rows == row, 0, of_others[column]), np.array([column]))
            for column in _much(change)
        ]
        return [*self.warnings(row, change, topic, why), *stakes]

    def _of_the_year(self, row: int, tonnes: Array) -> Array:
        years = self.hauls["year"].to_numpy()
        of_year = self.tonnes[years == years[row]]
        return ratio(tonnes, np.nansum(of_year, axis=0)) * matters(of_year)


def odd_swept_areas(shares: Shares) -> Iterator[Notice | Stake]:
    """Tows of a size unlike their year's, which their duration does not bear out.

    One with no duration may well be sound, so it sets no status; a short one is only noted.
    """
    hauls, topic = shares.hauls, "Unusual swept area"
    swept, timed = hauls["swept_area_km2"], hauls["distance_rule"].isin(["speed", "mean_speed"])
    times = _times_the_median(swept, hauls["year"])
    a_minute = _times_the_median(swept / hauls["duration_min"].mask(timed), hauls["year"])
    usual, usual_pace = (np.abs(np.log(x)) <= np.log(ODD_SWEPT_FACTOR) for x in (times, a_minute))
    untimed = np.isnan(numbers(hauls, "duration_min"))
    for row in np.flatnonzero(~usual & ~usual_pace).tolist():
        where = f"haul {hauls['haul_id'].iloc[row]}"
        fact = f"It is {times[row]:.2g} times the year's median."
        if untimed[row] and SHORTEST_TOW < times[row] < 1:
            why = f"{fact} It is taken to have been cut short; give duration_min to check that."
            yield Notice("assumed", "Short tow", where, why)
            continue
        yield Notice("warning", topic, where, f"{fact} Check the duration, length and spread.")
        if not untimed[row]:
            yield Stake(np.array([row]), times[row], _much(shares.if_scaled(row, times[row])))


def odd_tows(shares: Shares, speed_range_kmh: tuple[float, float]) -> Iterator[Notice | Stake]:
    """Tows whose speed or wingspread is unlike the others', and which move a total by that."""
    hauls = shares.hauls
    speed = ratio(numbers(hauls, "distance_km"), numbers(hauls, "duration_min") / 60)
    width, odd_speed = numbers(hauls, "wingspread_m"), out_of_range(speed, speed_range_kmh)
    if not odd_speed.any() and np.isnan(width).all():
        return
    computed = (hauls["swept_area_rule"] == "computed").to_numpy()
    rig = hauls.groupby([*hauls.filter(["year", "gear", "vessel"])], dropna=False).ngroup()
    usual_speed, usual_width = (medians_within(x, rig.to_numpy())[rig] for x in (speed, width))
    odd_speed &= ~out_of_range(usual_speed, speed_range_kmh)  # else the year has its own warning
    for row in np.flatnonzero(computed & odd_speed).tolist():
        why = (
            f"At the usual {usual_speed[row]:.1f} km/h and not {speed[row]:.3g}, {{}}. Correct its "
            "length or its duration. If both are right, widen survey.speed_range_kmh."
        )
        yield from shares.scaled(row, speed[row] / usual_speed[row], "Odd speed moves a total", why)
    for row in np.flatnonzero(computed & beyond(width / usual_width, OTHER_UNIT_FACTOR)).tolist():
        spread = f"usual {usual_width[row]:.1f} m and not {width[row]:.3g}"
        why = f"At the {spread}, {{}}. Correct its spread, or empty it so that the mean is used."
        times = width[row] / usual_width[row]
        yield from shares.scaled(row, times, "Odd wingspread moves a total", why)


def repeated_hauls(shares: Shares, records: pd.DataFrame, parts: Parts) -> Iterator[Notice | Stake]:
    """Hauls that seem to be another under a new name. ``records`` are the hauls as entered."""
    twins, names = _twins(records, parts), records["haul_id"]
    remedy = "If it is the same tow, mark it as not valid; if not, correct its record."
    for row, (first, shared) in twins.items():
        same = f"has the {shared} of haul {names.iloc[first]}"
        why = f"It {same}; without it, {{}}. {remedy}"
        yield from shares.removed(row, "Haul entered twice", why) or [
            Notice("assumed", "Hauls alike", f"haul {names.iloc[row]}", f"It {same}. Both count.")
        ]
    years, rows = records["year"].to_numpy(), np.array([*twins], dtype=int)
    for year in np.unique(years[rows]):
        repeats = names.iloc[rows[years[rows] == year]]
        if len(repeats) > max(2, MANY_TWINS * (years == year).sum()):
            why = (
                f"{counted(len(repeats), 'haul')} repeat others, so the intervals are too narrow. "
                f"If they are the same tows, mark them as not valid: {listed(repeats, 5)}."
            )
            yield Notice("warning", "Haul entered twice", str(year), why)
            yield Stake(rows[years[rows] == year], 0.0)


def _twins(records: pd.DataFrame, parts: Parts) -> dict[int, tuple[int, str]]:
    """The row of each repeat, with that of its original and what the two share.

    The original is the one with more catches. Fixed stations share a position, and perhaps a
    time of day, so these alone are no sign.
    """
    weight, count = (np.nan_to_num(numbers(parts.table, name)) for name in ("weight_kg", "count"))
    by_species = np.sin(1.0 + np.arange(len(parts.species)))[parts.column]
    fingerprint = np.bincount(parts.haul, by_species * (weight + np.pi * count), len(records))
    same_catch = pd.Index(fingerprint).duplicated(keep=False) & (fingerprint != 0)
    if not same_catch.any() and "start_time" not in records:
        return {}
    lat, lon = positions(records)
    tows = records.filter(SAME_TOW).reset_index(drop=True).assign(lat=lat, lon=lon)
    placed = ~np.isnan(lat + lon)
    dated = np.any(
        [~np.isnat(days_of(texts(tows, name).rename(name))[0]) for name in DATED], axis=0
    )
    timed = dated & texts(tows, "start_time").notna().to_numpy()
    weighed = same_catch[parts.haul] & (weight > 0)
    weights = np.unique([parts.haul[weighed], weight[weighed]], axis=1)[0].astype(int)
    telling = np.bincount(weights, minlength=len(records)) >= TELLING_WEIGHTS
    signs = {
        "catches": (tows[["year"]].assign(catch=fingerprint), telling),
        "position and catches": (tows.assign(catch=fingerprint), placed & same_catch),
        "time and position": (tows, placed & timed),
    }
    fullest = np.argsort(-np.bincount(parts.haul, minlength=len(records)), kind="stable")
    twins: dict[int, tuple[int, str]] = {}
    for shared, (keys, comparable) in signs.items():
        alike = keys.iloc[fullest[comparable[fullest]]]
        if len(alike := alike[alike.duplicated(keep=False)]):
            by_keys = alike.index.to_series().groupby([alike[key] for key in alike], dropna=False)
            firsts = by_keys.transform("first")[by_keys.transform("size") <= MOST_ENTRIES].items()
            twins |= {row: (first, shared) for row, first in firsts if row != first}
    return dict(sorted(twins.items()))


def _times_the_median(values: pd.Series, years: pd.Series) -> Array:
    return (values / values.groupby(years).transform("median")).to_numpy()


def _much(change: Array) -> NDArray[np.intp]:
    return np.flatnonzero(np.abs(change) > LARGE_CHANGE)


def matters(amounts: Array) -> Mask:
    """The species that are common or heavy in a year's hauls. Any haul would move a rare one."""
    common = (amounts > 0).sum(axis=0) >= min(MANY_CATCHES, len(amounts) / 2)
    return common | (np.nansum(amounts, axis=0) >= MAIN_SHARE * np.nansum(amounts))


def moved(change: float) -> str:
    """A change in words.

    >>> moved(-0.25)
    '25% lower'
    """
    return f"{abs(change):,.0%} {'lower' if change < 0 else 'higher'}"
