"""Single hauls that may be slips: a warning where one moves a total, and otherwise a notice."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.reading.dates import DATED, days_of
from schemas.wording import counted, listed, place
from survey.arrays import Array, Mask, mean_of_known, medians_within, numbers, ratio, texts
from survey.hauls.catches import Parts
from survey.hauls.plausibility import MANY_CATCHES, OTHER_UNIT_FACTOR, beyond
from survey.hauls.selection import positions
from survey.hauls.swept_area import out_of_range

LARGE_CHANGE = 0.05  # of a year's biomass, if a doubtful haul were put right
LARGE_OMISSION = 0.1  # of a year's mean catch, if hauls outside the survey counted
MAIN_SHARE = 0.1  # of all species' biomass: such a species matters, however seldom it is caught
MANY_TWINS = 0.05  # of a year's hauls: so many repeats narrow the intervals
TELLING_WEIGHTS = 3  # two hauls do not agree by chance in so many different weights
MOST_ENTRIES = 3  # of one tow; what more hauls share is a nominal value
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
                why.replace("{}", f"the biomass of {year} would be {_moved(change[column])}"),
            )
            for column in np.flatnonzero(np.abs(change) > LARGE_CHANGE)
        ]

    def _of_the_year(self, row: int, tonnes: Array) -> Array:
        years = self.hauls["year"].to_numpy()
        of_year = self.tonnes[years == years[row]]
        return ratio(tonnes, np.nansum(of_year, axis=0)) * _matters(of_year)


def odd_tows(shares: Shares, speed_range_kmh: tuple[float, float]) -> Iterator[Notice]:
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
        change = shares.if_scaled(row, speed[row] / usual_speed[row])
        yield from shares.warnings(row, change, "Odd speed moves a total", why)
    for row in np.flatnonzero(computed & beyond(width / usual_width, OTHER_UNIT_FACTOR)).tolist():
        spread = f"usual {usual_width[row]:.1f} m and not {width[row]:.3g}"
        why = f"At the {spread}, {{}}. Correct its spread, or empty it so that the mean is used."
        change = shares.if_scaled(row, width[row] / usual_width[row])
        yield from shares.warnings(row, change, "Odd wingspread moves a total", why)


def repeated_hauls(shares: Shares, records: pd.DataFrame, parts: Parts) -> Iterator[Notice]:
    """Hauls that seem to be another under a new name. ``records`` are the hauls as entered."""
    twins, names = _twins(records, parts), records["haul_id"]
    remedy = "If it is the same tow, mark it as not valid; if not, correct its record."
    for row, (first, shared) in twins.items():
        same = f"has the {shared} of haul {names.iloc[first]}"
        why = f"It {same}; without it, {{}}. {remedy}"
        yield from shares.warnings(row, shares.if_removed(row), "Haul entered twice", why) or [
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


def hauls_outside(
    outside: pd.DataFrame, catches: pd.DataFrame, shares: Shares, weight_kg: Array
) -> Iterator[Notice]:
    """Hauls left out for lying in no stratum, whose catches are unlike those that count.

    They have no stratum to weigh them by, so the year's plain mean catch stands for its total.
    ``weight_kg`` is that of the hauls that count, by species.
    """
    if outside.empty:
        return
    names, species = pd.Index(outside["haul_id"]), shares.species
    catches = catches[catches["haul_id"].isin(names) & catches["species"].isin(species)]
    left_out = np.zeros((len(names), len(species)))
    cells = names.get_indexer(catches["haul_id"]), species.get_indexer(catches["species"])
    np.add.at(left_out, cells, numbers(catches, "weight_kg"))
    remedy = (
        "Correct the position, depth or stratum. Mark a haul that is truly outside as not valid."
    )
    for year, rows in outside.groupby("year").indices.items():
        counting = weight_kg[shares.hauls["year"].to_numpy() == year]
        matters = _matters(np.vstack([counting, left_out[rows]]))
        told = np.zeros(len(species), dtype=bool)
        for some in (*rows[:, None], rows):
            with_them = mean_of_known(np.vstack([counting, left_out[some]]))
            change = ratio(with_them, mean_of_known(counting)) - 1
            large = matters & (np.abs(change) > LARGE_OMISSION) & ~(told & (some is rows))
            told |= large
            where, them = f"haul {names[some[0]]}", "it"
            if len(some) > 1:
                where, them = year, f"hauls {listed(names[some], 3)}"
            for column in np.flatnonzero(large):
                why = f"With {them}, the mean catch of {year} would be {_moved(change[column])}."
                topic = "Haul in no stratum moves a total"
                yield Notice("warning", topic, place(where, species[column]), f"{why} {remedy}")


def _matters(amounts: Array) -> Mask:
    """The species that are common or heavy in a year's hauls. Any haul would move a rare one."""
    common = (amounts > 0).sum(axis=0) >= min(MANY_CATCHES, len(amounts) / 2)
    return common | (np.nansum(amounts, axis=0) >= MAIN_SHARE * np.nansum(amounts))


def _moved(change: float) -> str:
    return f"{abs(change):,.0%} {'lower' if change < 0 else 'higher'}"
