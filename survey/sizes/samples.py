"""Length rows matched to their catches, and tallied by haul and cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice, Problem
from schemas.limits import MAX_LENGTH_CLASSES
from schemas.problems import refuse
from survey.sizes import classes
from survey.sizes.blocks import Block
from survey.sizes.curve import shortest_on_curve, weight_at_length
from survey.sizes.screening import capped, place, screen_lengths, some
from survey.sizes.settings import LengthSettings, Sex
from survey.sizes.weight_length import SEX_GROUPS

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SEXES: tuple[str, ...] = get_args(Sex)
Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Measured:
    """One block's length rows. ``haul`` and ``sex`` are positions in its hauls and in SEXES."""

    block: Block
    haul: Integers
    sex: Integers
    length_mm: Floats
    count: Floats


@dataclass(frozen=True)
class Samples:
    """One block's samples, as hauls by cells. A cell is a sex, a class, and fishable or not.

    ``mass_t`` is None if there is no weight-length curve, and ``fishable`` if there is no
    limit. ``lattice`` holds the last three arguments of ``classes.true_edges``.
    """

    number: "csr_array"
    mass_t: "csr_array | None"
    sex: NDArray[np.str_]
    class_number: Integers
    fishable: NDArray[np.bool_] | None
    width_mm: float
    lattice: tuple[float, float, float]


@dataclass(frozen=True)
class Matched:
    """The blocks that have lengths, and each species' median length."""

    measured: list[Measured]
    median_mm: dict[str, float]
    notices: list[Notice]


def match_lengths(
    blocks: Sequence[Block], lengths: pd.DataFrame, settings: LengthSettings
) -> Matched:
    """Give each conformed row its haul, or raise InputError with every row that is wrong."""
    wanted = lengths["count"] > 0
    if settings.species:
        wanted &= lengths["species"].isin(settings.species)
    lengths = lengths if wanted.all() else lengths[wanted]
    haul, hauls = pd.factorize(lengths["haul_id"])
    species, codes = pd.factorize(lengths["species"])
    catches = _catches(blocks)
    at = _positions(catches, hauls, codes)[haul, species]
    valid = hauls.isin(catches["haul_id"].unique())
    caught = np.append(catches["caught"].to_numpy(dtype=bool), False)[at]
    problems = _without_catch(lengths[valid[haul] & ~caught])
    notices = _not_valid(hauls[~valid].tolist())
    medians = {}
    for position, code in enumerate(codes):
        length = lengths["length_mm"][(species == position) & caught]
        if len(length):
            medians[code] = classes.median_length(length)
            faults, warnings = screen_lengths(length, code, "lengths", settings.max_length_mm)
            problems += faults or _too_many_classes(length, code, settings)
            notices += warnings
    refuse(problems)
    return Matched(_split(blocks, lengths, at), medians, notices)


def _catches(blocks: Sequence[Block]) -> pd.DataFrame:
    """All blocks' hauls, end to end. A catch of unknown weight may have held something."""
    hauls = pd.concat([b.hauls[["haul_id", "species", "weight_kg", "count"]] for b in blocks])
    weight, count = (hauls[c].to_numpy(float, na_value=np.nan) for c in ("weight_kg", "count"))
    return hauls.assign(caught=(weight != 0) | (count > 0))


def _positions(catches: pd.DataFrame, hauls: pd.Index, species: pd.Index) -> Integers:
    """The position among the catches of each haul and species; -1 for none."""
    table = np.full((len(hauls) + 1, len(species) + 1), -1)
    at = hauls.get_indexer(catches["haul_id"]), species.get_indexer(catches["species"])
    table[at] = np.arange(len(catches))
    return table


def _without_catch(rows: pd.DataFrame) -> list[Problem]:
    first = rows.drop_duplicates(["haul_id", "species"])
    return capped(
        Problem(
            f"This haul has lengths of {species!r} from this row on, but no catch of it.",
            "Add its catch to catches, or correct the haul or the species here.",
            "lengths",
            row,
            "haul_id",
            haul,
        )
        for row, haul, species in zip(first.index, first["haul_id"], first["species"], strict=True)
    )


def _not_valid(hauls: list[str]) -> list[Notice]:
    why = "It is not among the survey's valid hauls, so its lengths are not used."
    topic = "Lengths of a haul left out"
    return [Notice("left_out", topic, f"haul {haul}", why) for haul in sorted(hauls)]


def _too_many_classes(length: pd.Series, species: str, settings: LengthSettings) -> list[Problem]:
    width = settings.class_width(species)
    count = int((length.max() - length.min()) / width) + 1
    if count <= MAX_LENGTH_CLASSES:
        return []
    message = f"{species!r} would have {count:,} classes; the limit is {MAX_LENGTH_CLASSES:,}."
    remedy = "Widen the classes, or check the unit of the lengths."
    return [Problem(message, remedy, column="lengths.class_width_mm", value=f"{width:g}")]


def _split(blocks: Sequence[Block], lengths: pd.DataFrame, at: Integers) -> list[Measured]:
    starts = np.cumsum([0, *(len(block.hauls) for block in blocks)])
    owner = np.append(np.repeat(np.arange(len(blocks)), np.diff(starts)), len(blocks))
    owner = owner.astype(np.min_scalar_type(len(blocks)))[at]  # small integers sort in linear time
    order = np.argsort(owner, kind="stable")
    parts = np.split(order, np.cumsum(np.bincount(owner, minlength=len(blocks) + 1))[:-1])
    sex, names = pd.factorize(lengths["sex"])
    sex = np.array([SEXES.index(name) for name in names], dtype=np.int64)[sex]
    length, count = (lengths[name].to_numpy(dtype=float) for name in ("length_mm", "count"))
    return [
        Measured(block, at[rows] - start, sex[rows], length[rows], count[rows])
        for block, start, rows in zip(blocks, starts, parts, strict=False)
        if len(rows)
    ]


def tally(
    rows: Measured,
    curves: Mapping[str, Mapping[str, float]],
    fishable_mm: float | None,
    settings: LengthSettings,
) -> tuple[Samples, list[Notice]]:
    """Count each haul's animals by cell, and weigh them by the curve of their sex, or ``all``."""
    from scipy.sparse import csr_array

    kind, kinds = pd.factorize(classes.micrometres(rows.length_mm) * len(SEXES) + rows.sex)
    length, sex = kinds // len(SEXES) / 1000, np.array(SEXES)[kinds % len(SEXES)]
    width = settings.class_width(rows.block.species)
    lattice = _lattice(length, rows.block.species, settings)
    fishable = length >= (fishable_mm or 0)
    keys = np.column_stack([kinds % len(SEXES), classes.class_number(length, width), fishable])
    cells, cell = np.unique(keys, axis=0, return_inverse=True)

    def by_cell(values: Floats) -> csr_array:
        shape = len(rows.block.hauls), len(cells)
        return csr_array((values, (rows.haul, cell.ravel()[kind])), shape=shape)

    grams, notices = _weigh(length + lattice[2], sex, curves, rows.block)
    return Samples(
        by_cell(rows.count),
        by_cell(rows.count * grams[kind] / 1e6) if curves else None,
        np.array(SEXES)[cells[:, 0]],
        cells[:, 1],
        None if fishable_mm is None else cells[:, 2] == 1,
        width,
        lattice,
    ), notices


def _lattice(length: Floats, species: str, settings: LengthSettings) -> tuple[float, float, float]:
    step = classes.recording_step(length)
    if settings.recorded_as == "nearest":
        return float(length[0]), settings.measured_to_mm or step, 0.0
    unit = settings.unit(species, step)
    return float(length[0]), unit, unit / 2


def _weigh(
    length: Floats, sex: NDArray[np.str_], curves: Mapping[str, Mapping[str, float]], block: Block
) -> tuple[Floats, list[Notice]]:
    grams, short = np.zeros(len(length)), set()
    for name in SEXES if curves else ():
        curve, these = curves.get(SEX_GROUPS.get(name, "all"), curves["all"]), sex == name
        grams[these] = weight_at_length(length[these], **curve)
        short |= set(length[these & (length < shortest_on_curve(**curve))].tolist())
    if not short:
        return grams, []
    why = (
        f"The curve does not reach down to {some([f'{x:g}' for x in sorted(short)])} mm. The "
        "weight there is w0 if that is above zero, and else falls as the cube of length."
    )
    where = place(block.year, block.species)
    return grams, [Notice("imputed", "Length below the weight-length curve", where, why)]
