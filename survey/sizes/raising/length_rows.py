"""The length rows, of which there may be millions: checked, and matched to their catches."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from schemas import Notice, Problem
from schemas.limits import MAX_LENGTH_CLASSES
from schemas.problems import capped, refuse
from schemas.wording import of_species
from survey.arrays import Array, Mask
from survey.sizes.classes import median_length
from survey.sizes.plausibility import screen_lengths, species_left_out, too_long
from survey.sizes.raising.coding import COLUMNS, Coded, Integers, coded
from survey.sizes.raising.parts import Catches, Parts, match_parts, part_problems
from survey.sizes.settings import LengthSettings, Sex, how_to_set
from survey.uncertainty.blocks import Block

SEXES: tuple[str, ...] = tuple(sorted(get_args(Sex)))  # the order of the tables


@dataclass(frozen=True)
class Measured:
    """One block's rows, as positions in its hauls, in ``parts``, in SEXES and in ``lengths_mm``.

    ``factor`` is each row's own raising factor, or NaN; it is None if the table has no such column.
    """

    block: Block
    haul: Integers
    sex: Integers
    length: Integers
    lengths_mm: Array
    count: Array
    part: Integers
    parts: Parts
    factor: Array | None

    @property
    def factored(self) -> bool:
        """Whether either table gives any of these rows a raising factor."""
        in_catches = not np.isnan(self.parts.raising_factor[self.part]).all()
        return bool(in_catches or (self.factor is not None and not np.isnan(self.factor).all()))


@dataclass(frozen=True)
class Matched:
    """The blocks that have lengths, and each species' median length."""

    measured: list[Measured]
    median_mm: dict[str, float]
    notices: list[Notice]


def match_lengths(
    blocks: Sequence[Block], parts: pd.DataFrame, lengths: pd.DataFrame, settings: LengthSettings
) -> Matched:
    """Give each row its haul and part, or raise InputError with every row that is wrong.

    In a survey of several species, one whose lengths are at fault is left out with a warning.
    Lengths with no catch are refused even so, since the biomass would lack that catch.
    """
    caught = {block.species for block in blocks}
    columns, notices = coded(lengths, caught)
    haul, species, _, _, count = (columns[name] for name in COLUMNS)
    hauls = _catches(blocks)
    at = positions(hauls, haul.values, species.values)[haul.codes, species.codes]
    chosen = species.values.isin(settings.species or species.values)
    strangers = chosen & ~species.values.isin(caught) & species.values.isin(caught).any()
    wanted = (count.values > 0)[count.codes] & (chosen & ~strangers)[species.codes]
    valid = pd.Index(hauls["haul_id"].unique()).get_indexer(haul.values) >= 0
    used = wanted & np.append(hauls["caught"].to_numpy(dtype=bool), False)[at]
    idle = np.flatnonzero(wanted & ~used)
    problems = _without_catch(idle[valid[haul.codes[idle]]], haul, species, lengths.index)
    notices += _not_valid(haul.values[~valid].tolist()) + _not_caught(species.values[strangers])

    medians, faults, doubts = screen(columns, used, lengths.index, settings)
    catches = Catches.of(hauls, parts)
    unit, of_parts = match_units(columns, np.where(used, at, -1), catches, lengths.index)
    for code, problem in of_parts:
        faults[code].append(problem)
    if len(caught) == 1:
        problems += capped(problem for found in faults.values() for problem in found)
    refuse(problems)
    notices += doubts + [species_left_out(code, found) for code, found in faults.items()]
    if faults:
        unit = np.where(species.values.isin(list(faults))[species.codes], -1, unit)
    return Matched(_split(blocks, columns, unit, catches.units), medians, notices)


def screen(
    columns: dict[str, Coded], used: Mask, labels: pd.Index, settings: LengthSettings
) -> tuple[dict[str, float], dict[str, list[Problem]], list[Notice]]:
    """Each species' median length, the faults of those that have any, and warnings."""
    species, length = columns["species"], columns["length_mm"]
    millimetres = length.values.to_numpy(dtype=float)
    medians, faults, notices = {}, defaultdict[str, list[Problem]](list), list[Notice]()
    for position, code in enumerate(species.values):
        mine = used & (species.codes == position)
        rows = np.bincount(length.codes[mine], minlength=len(millimetres))
        if not rows.any():
            continue
        seen, rows, limit = millimetres[rows > 0], rows[rows > 0], settings.max_length(code)
        medians[code], slips = median_length(seen, rows), list[Problem]()
        if seen.max() > too_long(seen, limit, rows)[0]:
            whole = pd.Series(millimetres[length.codes[mine]], labels[mine])
            slips, warnings = screen_lengths(whole, code, "lengths", limit)
            notices += warnings
        if found := slips or _too_many_classes(float(np.ptp(seen)), code, settings):
            faults[code] = found
    return medians, faults, notices


def match_units(
    columns: dict[str, Coded], catch: Integers, catches: Catches, labels: pd.Index
) -> tuple[Integers, list[tuple[str, Problem]]]:
    """Each row's place among the catches' units, or -1; and the problems, with their species."""
    if len(columns) == len(COLUMNS) and catches.units["catch"].is_unique:
        return catch, []
    rows, species = np.flatnonzero(catch >= 0), columns["species"]
    part = columns.get("part", Coded(np.zeros_like(catch), pd.Index([""])))
    pairs = catch[rows] * len(part.values) + part.codes[rows]
    _, first, sample = np.unique(pairs, return_index=True, return_inverse=True)
    count, factor, first = _numbers(columns["count"], rows), np.zeros(len(rows)), rows[first]
    if "raising_factor" in columns:
        factor = np.nan_to_num(_numbers(columns["raising_factor"], rows))
    samples = {
        "catch": catch[first],
        "part": part.values.astype("str").fillna("")[part.codes[first]],
        "species": species.values[species.codes[first]],
        "row": labels[first],
        "measured": np.bincount(sample, count),
        "factored": np.bincount(sample, count * (factor > 0)),
        "raised": np.bincount(sample, count * factor),
    }
    matched, unit = match_parts(pd.DataFrame(samples), catches), catch.copy()
    unit[rows] = matched["unit"].to_numpy()[sample]
    return unit, part_problems(matched, catches)


def _numbers(column: Coded, rows: Integers) -> Array:
    return column.values.to_numpy(dtype=float)[column.codes[rows]]


def _catches(blocks: Sequence[Block]) -> pd.DataFrame:
    """All blocks' hauls, end to end. A catch of unknown weight may have held something."""
    caught = [(b.of_hauls("weight_kg") != 0) | (b.of_hauls("count") > 0) for b in blocks]
    return pd.concat([block.hauls for block in blocks]).assign(caught=np.concatenate(caught))


def positions(catches: pd.DataFrame, hauls: pd.Index, species: pd.Index) -> Integers:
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


def _not_caught(species: pd.Index) -> list[Notice]:
    why = (
        "It has lengths, but is not in the catches, so it has no results. "
        "If it is there under another name, map one to the other under [codes.lengths]."
    )
    return [Notice("warning", "Lengths with no catches", f"species {s}", why) for s in species]


def _too_many_classes(span_mm: float, species: str, settings: LengthSettings) -> list[Problem]:
    width = settings.class_width(species)
    if (count := int(span_mm / width) + 1) <= MAX_LENGTH_CLASSES:
        return []
    message = (
        f"The lengths{of_species(species)} make {count:,} classes; "
        f"the limit is {MAX_LENGTH_CLASSES:,}."
    )
    wider = how_to_set("class_width", species)
    remedy = f"Check the unit of the lengths, or widen the classes with {wider}."
    return [Problem(message, remedy, column="lengths.class_width_mm", value=f"{width:g}")]


def _split(
    blocks: Sequence[Block], columns: dict[str, Coded], unit: Integers, units: pd.DataFrame
) -> list[Measured]:
    """The rows and the units of each block that has any rows."""
    starts = np.cumsum([0, *(len(block.hauls) for block in blocks)])
    block_of = np.searchsorted(starts, units["catch"], side="right") - 1
    units = units.assign(haul=units["catch"] - starts[block_of], number=units["count"])
    fields = Parts(*(units[name].to_numpy() for name in Parts._fields))
    by_block = units.assign(block=block_of).groupby("block")
    part = by_block.cumcount().to_numpy()
    owner = np.append(block_of, len(blocks))
    owner = owner.astype(np.min_scalar_type(len(blocks)))[unit]  # small integers sort quickly
    order = np.argsort(owner, kind="stable")
    ends = np.searchsorted(owner[order], np.arange(1, len(blocks) + 1, dtype=owner.dtype))
    sex, length, factor = columns["sex"], columns["length_mm"], columns.get("raising_factor")
    sexes = np.array([SEXES.index(name) for name in sex.values], dtype=np.intp)
    return [
        Measured(
            block,
            fields.haul[unit[rows]],
            sexes[sex.codes[rows]],
            length.codes[rows],
            length.values.to_numpy(dtype=float),
            _numbers(columns["count"], rows),
            part[unit[rows]],
            Parts(*(values[by_block.indices[number]] for values in fields)),
            None if factor is None else _numbers(factor, rows),
        )
        for number, (block, rows) in enumerate(zip(blocks, np.split(order, ends), strict=False))
        if len(rows)
    ]
