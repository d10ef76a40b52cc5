"""The length rows, of which there may be millions: checked, and matched to their catches."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import InputError, Notice, Problem
from schemas.limits import MAX_LENGTH_CLASSES
from schemas.problems import capped, refuse
from schemas.wording import of_species
from survey.sizes.classes import median_length
from survey.sizes.plausibility import screen_lengths, too_long, with_species
from survey.sizes.settings import LengthSettings, Sex
from survey.uncertainty.blocks import Block

SEXES: tuple[str, ...] = tuple(sorted(get_args(Sex)))  # the order of the tables
COLUMNS = ("haul_id", "species", "sex", "length_mm", "count")
Integers = NDArray[np.intp]


@dataclass(frozen=True)
class Coded:
    """A column as its distinct values, and each row's position among them."""

    codes: Integers
    values: pd.Index


@dataclass(frozen=True)
class Measured:
    """One block's rows, as positions in its hauls, in SEXES and in ``lengths_mm``."""

    block: Block
    haul: Integers
    sex: Integers
    length: Integers
    lengths_mm: NDArray[np.float64]
    count: NDArray[np.float64]


@dataclass(frozen=True)
class Matched:
    """The blocks that have lengths, and each species' median length."""

    measured: list[Measured]
    median_mm: dict[str, float]
    notices: list[Notice]


def coded(lengths: pd.DataFrame, caught: Collection[str]) -> tuple[dict[str, Coded], list[Notice]]:
    """The table's columns in their contract's types.

    The contract speaks of single cells, so one row for each distinct value proves them all.
    Only a table with faults is gone through whole, so that each is named by its row.

    >>> table = pd.DataFrame({"haul_id": [7, 7, 8], "length_mm": [17, 18, 17]})
    >>> hauls = coded(table, ["all"])[0]["haul_id"]
    >>> hauls.values[hauls.codes].tolist()
    ['7', '7', '8']
    """
    codes, witnesses = {}, dict.fromkeys(COLUMNS, np.arange(min(len(lengths), 1)))
    for name in (name for name in COLUMNS if name in lengths and lengths.columns.is_unique):
        codes[name], witnesses[name] = _factorize(lengths[name])
    rows = np.unique(np.concatenate(list(witnesses.values())))
    try:
        few, notices = with_species(lengths.iloc[rows], "lengths", caught)
    except InputError:
        with_species(lengths, "lengths", caught)
        raise
    columns = {}
    for name in COLUMNS:
        merged, values = pd.factorize(few[name].iloc[rows.searchsorted(witnesses[name])])
        raw = codes.get(name, np.zeros(len(lengths), dtype=np.intp))
        columns[name] = Coded(raw if len(values) == len(merged) else merged[raw], values)
    return columns, notices


def _factorize(column: pd.Series) -> tuple[Integers, Integers]:
    """Each row's code, and a row for each code. Text in long runs is looked up once a run."""
    starts, values = np.arange(len(column)), column.array
    if isinstance(column.dtype, pd.StringDtype) and column.dtype.na_value is not pd.NA:
        changes = np.flatnonzero(values[1:] != values[:-1]) + 1
        if len(changes) < len(column) // 8:
            starts = np.append(0, changes)
            values = values.take(starts)
    codes, distinct = pd.Series(values).factorize(use_na_sentinel=False)
    witnesses = np.empty(len(distinct), dtype=np.intp)
    witnesses[codes] = starts
    if len(starts) < len(column):
        codes = np.repeat(codes, np.diff(starts, append=len(column)))
    return codes, witnesses


def match_lengths(
    blocks: Sequence[Block], lengths: pd.DataFrame, settings: LengthSettings
) -> Matched:
    """Give each row its haul, or raise InputError with every row that is wrong."""
    columns, notices = coded(lengths, {block.species for block in blocks})
    haul, species, _, length, count = columns.values()
    catches = _catches(blocks)
    at = _positions(catches, haul.values, species.values)[haul.codes, species.codes]
    chosen = species.values.isin(settings.species or species.values)
    wanted = (count.values > 0)[count.codes] & chosen[species.codes]
    valid = pd.Index(catches["haul_id"].unique()).get_indexer(haul.values) >= 0
    used = wanted & np.append(catches["caught"].to_numpy(dtype=bool), False)[at]
    idle = np.flatnonzero(wanted & ~used)
    problems = _without_catch(idle[valid[haul.codes[idle]]], haul, species, lengths.index)
    notices += _not_valid(haul.values[~valid].tolist())
    medians, millimetres = {}, length.values.to_numpy(dtype=float)
    for position, code in enumerate(species.values):
        mine = used & (species.codes == position)
        rows = np.bincount(length.codes[mine], minlength=len(millimetres))
        if not rows.any():
            continue
        seen, rows = millimetres[rows > 0], rows[rows > 0]
        medians[code], faults = median_length(seen, rows), list[Problem]()
        if seen.max() > too_long(seen, settings.max_length_mm, rows)[0]:
            whole = pd.Series(millimetres[length.codes[mine]], lengths.index[mine])
            faults, warnings = screen_lengths(whole, code, "lengths", settings.max_length_mm)
            notices += warnings
        problems += faults or _too_many_classes(float(np.ptp(seen)), code, settings)
    refuse(problems)
    return Matched(_split(blocks, columns, np.where(used, at, -1)), medians, notices)


def _catches(blocks: Sequence[Block]) -> pd.DataFrame:
    """All blocks' hauls, end to end. A catch of unknown weight may have held something."""
    caught = [(b.of_hauls("weight_kg") != 0) | (b.of_hauls("count") > 0) for b in blocks]
    return pd.concat([block.hauls for block in blocks]).assign(caught=np.concatenate(caught))


def _positions(catches: pd.DataFrame, hauls: pd.Index, species: pd.Index) -> Integers:
    """The position among the catches of each haul and species; -1 for none."""
    table = np.full((len(hauls) + 1, len(species) + 1), -1)
    at = hauls.get_indexer(catches["haul_id"]), species.get_indexer(catches["species"])
    table[at] = np.arange(len(catches))
    return table


def _without_catch(rows: Integers, haul: Coded, species: Coded, labels: pd.Index) -> list[Problem]:
    pairs = haul.codes[rows] * len(species.values) + species.codes[rows]
    return capped(
        Problem(
            f"This haul has lengths{of_species(species.values[species.codes[row]])} from this row "
            "on, but no catch.",
            "Add its catch to catches, or correct the haul or the species here.",
            "lengths",
            labels[row],
            "haul_id",
            haul.values[haul.codes[row]],
        )
        for row in np.sort(rows[np.unique(pairs, return_index=True)[1]])
    )


def _not_valid(hauls: list[str]) -> list[Notice]:
    why = "It is not among the survey's valid hauls, so its lengths are not used."
    topic = "Lengths of a haul left out"
    return [Notice("left_out", topic, f"haul {haul}", why) for haul in sorted(hauls)]


def _too_many_classes(span_mm: float, species: str, settings: LengthSettings) -> list[Problem]:
    width = settings.class_width(species)
    if (count := int(span_mm / width) + 1) <= MAX_LENGTH_CLASSES:
        return []
    message = (
        f"The lengths{of_species(species)} make {count:,} classes; "
        f"the limit is {MAX_LENGTH_CLASSES:,}."
    )
    remedy = "Widen the classes, or check the unit of the lengths."
    return [Problem(message, remedy, column="lengths.class_width_mm", value=f"{width:g}")]


def _split(blocks: Sequence[Block], columns: dict[str, Coded], at: Integers) -> list[Measured]:
    _, _, sex, length, count = columns.values()
    starts = np.cumsum([0, *(len(block.hauls) for block in blocks)])
    owner = np.append(np.repeat(np.arange(len(blocks)), np.diff(starts)), len(blocks))
    owner = owner.astype(np.min_scalar_type(len(blocks)))[at]  # small integers sort in linear time
    order = np.argsort(owner, kind="stable")
    parts = np.split(
        order, np.searchsorted(owner[order], np.arange(1, len(blocks) + 1, dtype=owner.dtype))
    )
    sexes = np.array([SEXES.index(name) for name in sex.values], dtype=np.intp)
    lengths, counts = (column.values.to_numpy(dtype=float) for column in (length, count))
    return [
        Measured(
            block,
            at[rows] - start,
            sexes[sex.codes[rows]],
            length.codes[rows],
            lengths,
            counts[count.codes[rows]],
        )
        for block, start, rows in zip(blocks, starts, parts, strict=False)
        if len(rows)
    ]
