"""Catches that read as none, but may only be missing from the records."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.reading.dates import DATED, days_of
from schemas.wording import as_counted, counted
from survey.arrays import Array, Mask, numbers, texts
from survey.hauls.catches import Parts

MANY_HAULS = 10  # a vessel with fewer may well catch nothing
SELDOM_EMPTY = 0.25  # where more hauls are, one species' absences make long runs of their own
RUN_ODDS = 1e9  # against a run; they are long, since they treat neighbours as independent
MANY_SPECIES = 5  # to a haul: so many are not absent together, even from unknown ground
ZERO_TOPICS = {"weight_kg": "Count but a weight of zero", "count": "Weight but a count of zero"}


def doubtful_zeros(parts: pd.DataFrame) -> dict[str, Mask]:
    """The weights of 0 beside a count, and the counts of 0 beside a weight."""
    weight, count = numbers(parts, "weight_kg"), numbers(parts, "count")
    return {"weight_kg": (weight == 0) & (count > 0), "count": (count == 0) & (weight > 0)}


def zero_notices(parts: pd.DataFrame, zeros: dict[str, Mask]) -> Iterator[Notice]:
    """Each doubtful zero. Those that move a total are warned of with that total."""
    for name, topic in ZERO_TOPICS.items():
        rows = np.flatnonzero(zeros[name])
        hauls, species = (parts[column].array.take(rows) for column in ("haul_id", "species"))
        for haul, one in zip(hauls, species, strict=True):
            yield Notice("assumed", topic, f"haul {haul}, species {one}", "It is taken as zero.")


def hauls_without_records(
    hauls: pd.DataFrame, records: pd.DataFrame, parts: Parts
) -> tuple[Mask, list[Notice]]:
    """The hauls of a year, of a vessel or stratum in a year, or of a long run, with no catch row.

    A single species can be absent from one vessel's ground, so vessels count only among several.
    ``records`` are the hauls as entered, row for row.
    """
    catch_rows = np.bincount(parts.haul, minlength=len(hauls))
    has_row = catch_rows > 0
    unrecorded, notices = np.zeros(len(hauls), dtype=bool), []
    fleets = [(["year"], 1)]
    if "vessel" in hauls and len(parts.species) > 1:
        fleets.append((["year", "vessel"], MANY_HAULS))
    for keys, fewest in fleets:
        for rows in hauls.groupby(keys).indices.values():
            if len(rows) < fewest or has_row[rows].any() or unrecorded[rows].all():
                continue
            unrecorded[rows] = True
            why = (
                f"The catches have no row for its {counted(len(rows), 'haul')}, so all count as "
                "zero. Add their catches, or leave them out under [drop.hauls]. If they did catch "
                "nothing, give one of them a row with a weight of 0."
            )
            where = ", vessel ".join(map(str, hauls[keys].iloc[rows[0]]))
            notices.append(Notice("warning", "No catches recorded", where, why))
    if (~has_row & ~unrecorded).sum() < MANY_HAULS:
        return unrecorded, notices
    among = ~unrecorded & ~_said_to_be_empty(hauls, parts, has_row)
    for run, how in _unlikely_runs(hauls, records, catch_rows, among):
        if unrecorded[run].mean() < 0.5:  # else it is a run that another order has shown
            first, last = hauls["haul_id"].iloc[run[[0, -1]]]
            why = (
                f"{counted(len(run), 'haul')} in a row have no catch, and count as zero: by {how}, "
                f"from {first} to {last}. Add their catches, or mark them as not valid until then. "
                "If they did catch nothing, give each a row with a weight of 0."
            )
            year = hauls["year"].iloc[run[0]]
            notices.append(Notice("warning", "No catches recorded", str(year), why))
        unrecorded[run] = True
    for rows in _unlikely_strata(hauls, catch_rows, among):
        if not unrecorded[rows].all():
            why = (
                f"The catches have no row for its {counted(len(rows), 'haul')}, so all count as "
                "zero, unlike those of other years. Add their catches, or mark them as not valid "
                "until then. If they did catch nothing, give one of them a row with a weight of 0."
            )
            where = ", stratum ".join(map(str, hauls[["year", "stratum"]].iloc[rows[0]]))
            notices.append(Notice("warning", "No catches recorded", where, why))
        unrecorded[rows] = True
    return unrecorded, notices


def _said_to_be_empty(hauls: pd.DataFrame, parts: Parts, has_row: Mask) -> Mask:
    """The hauls of a year, or a vessel's year, whose only rows have a weight of 0."""
    caught = np.bincount(parts.haul, numbers(parts.table, "weight_kg") != 0, len(hauls)) > 0
    empty = np.zeros(len(hauls), dtype=bool)
    for keys in (["year"], [*hauls.filter(["year", "vessel"])]):
        for rows in hauls.groupby(keys).indices.values():
            empty[rows] |= has_row[rows].any() and not caught[rows].any()
    return empty


def _unlikely_runs(
    hauls: pd.DataFrame, records: pd.DataFrame, catch_rows: NDArray[np.intp], among: Mask
) -> list[tuple[NDArray[np.intp], str]]:
    """A vessel's unbroken runs of hauls with no row, on ground where others have; longest first."""
    stratum, has_row, runs = pd.factorize(hauls["stratum"])[0], catch_rows > 0, []
    vessel = pd.factorize(texts(hauls, "vessel"))[0] + 1
    cruise = hauls["year"].to_numpy() * (vessel.max() + 1) + vessel
    for how, keys in _orders(records):
        order = np.lexsort([*keys, cruise])
        breaks = np.cumsum(has_row[order] | (np.diff(cruise[order], prepend=0) != 0))
        empty = (~has_row & among)[order]
        for number in np.flatnonzero(np.bincount(breaks, empty) >= MANY_HAULS):
            run = order[empty & (breaks == number)]
            if not len(others := np.setdiff1d(np.flatnonzero(among), run)):
                continue
            if _beyond_chance(_chance_empty(stratum, catch_rows, others)[stratum[run]]):
                runs.append((run, how))
    return sorted(runs, key=lambda found: -len(found[0]))


def _unlikely_strata(
    hauls: pd.DataFrame, catch_rows: NDArray[np.intp], among: Mask
) -> Iterator[NDArray[np.intp]]:
    """A stratum's hauls of a year, if none has a row though those of its other years have."""
    stratum, year = (pd.factorize(hauls[name])[0] for name in ("stratum", "year"))
    cell = year * (stratum.max() + 1) + stratum
    empty = (np.bincount(cell, among) >= MANY_HAULS) & (np.bincount(cell, catch_rows) == 0)
    for number in np.flatnonzero(empty):
        rows = np.flatnonzero(among & (cell == number))
        others = catch_rows[among & (stratum == stratum[rows[0]]) & (cell != number)]
        if _beyond_chance(np.full(len(rows), ((others == 0).sum() + 1) / (len(others) + 2))):
            yield rows


def _beyond_chance(chances: Array) -> bool:
    """Whether hauls, each with its chance of being empty, cannot well all be so."""
    log_chance = np.log(chances)
    return bool(log_chance.mean() < np.log(SELDOM_EMPTY) and -log_chance.sum() > np.log(RUN_ODDS))


def _orders(records: pd.DataFrame) -> Iterator[tuple[str, list[NDArray]]]:
    """The keys, last first, of each order in which the hauls may have been fished."""
    names = [as_counted(name) for name in records["haul_id"].tolist()]
    by_name = np.argsort(sorted(range(len(names)), key=names.__getitem__))
    yield "name", [by_name]
    time = pd.factorize(texts(records, "start_time"), sort=True)[0]
    for column in (name for name in DATED if name in records):
        yield from ((column, [by_name, time, day]) for day in days_of(records[column]))


def _chance_empty(
    stratum: NDArray[np.intp], catch_rows: NDArray[np.intp], others: NDArray[np.intp]
) -> Array:
    """That a haul in each stratum has no row, by Laplace's rule from the ``others`` there."""
    empty, strata = catch_rows[others] == 0, stratum.max() + 1
    mixed = np.median(catch_rows[others]) >= MANY_SPECIES
    prior = (empty.sum() + 1) / (len(empty) + 2) if mixed else 0.5
    hauls, empties = (np.bincount(stratum[others], x, strata) for x in (None, empty))
    return (empties + 2 * prior) / (hauls + 2)
