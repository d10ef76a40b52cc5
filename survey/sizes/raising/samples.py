"""One year's and species' length rows, tallied by haul and cell."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import InputError, Notice, Problem
from schemas.limits import MAX_CELLS
from schemas.wording import listed, place
from survey.arrays import Array
from survey.sizes import classes
from survey.sizes.raising.length_rows import SEXES, Measured
from survey.sizes.settings import LengthSettings
from survey.sizes.weight_length.analysis import SEX_GROUPS
from survey.sizes.weight_length.curve import shortest_on_curve, weight_at_length
from survey.uncertainty.blocks import Block

MAX_TALLIES = 10 * MAX_CELLS


@dataclass(frozen=True)
class Samples:
    """One block's samples, as hauls by cells. A cell is a sex, a class, and fishable or not.

    ``mass_t`` is None if there is no weight-length curve, and ``fishable`` if there is no
    limit. ``lattice`` holds the last three arguments of ``classes.true_edges``.
    """

    number: Array
    mass_t: Array | None
    sex: NDArray[np.str_]
    class_number: NDArray[np.int64]
    fishable: NDArray[np.bool_] | None
    width_mm: float
    lattice: tuple[float, float, float]


def tally(
    rows: Measured,
    curves: Mapping[str, Mapping[str, float]],
    fishable_mm: float | None,
    settings: LengthSettings,
) -> tuple[Samples, list[Notice]]:
    """Count each haul's animals by cell, and weigh them by the curve of their sex, or ``all``."""
    kind, kinds = pd.factorize(rows.length * len(SEXES) + rows.sex)
    length = classes.micrometres(rows.lengths_mm[kinds // len(SEXES)]) / 1000
    sex = np.array(SEXES)[kinds % len(SEXES)]
    width = settings.class_width(rows.block.species)
    lattice = _lattice(length, rows.block.species, settings)
    fishable = length >= (fishable_mm or 0)
    keys = np.column_stack([kinds % len(SEXES), classes.class_number(length, width), fishable])
    cells, cell = np.unique(keys, axis=0, return_inverse=True)

    shape = len(rows.block.hauls), len(cells)
    if shape[0] * shape[1] > MAX_TALLIES:
        where = place(rows.block.year, rows.block.species)
        message = f"{where} has more than {MAX_TALLIES:,} hauls times classes."
        raise InputError([Problem(message, "Widen the classes.", column="lengths.class_width_mm")])
    at = rows.haul * len(cells) + cell.ravel()[kind]

    def by_cell(values: Array) -> Array:
        return np.bincount(at, values, shape[0] * shape[1]).astype(float, copy=False).reshape(shape)

    grams, notices = _weigh(length + lattice[2], sex, curves, rows.block)
    return Samples(
        by_cell(rows.count),
        by_cell(rows.count * (grams / 1e6)[kind]) if curves else None,
        np.array(SEXES)[cells[:, 0]],
        cells[:, 1],
        None if fishable_mm is None else cells[:, 2] == 1,
        width,
        lattice,
    ), notices


def _lattice(length: Array, species: str, settings: LengthSettings) -> tuple[float, float, float]:
    step = classes.recording_step(length)
    if settings.recorded_as == "nearest":
        return float(length[0]), settings.measured_to_mm or step, 0.0
    unit = settings.unit(species, step)
    return float(length[0]), unit, unit / 2


def _weigh(
    length: Array, sex: NDArray[np.str_], curves: Mapping[str, Mapping[str, float]], block: Block
) -> tuple[Array, list[Notice]]:
    grams, short = np.zeros(len(length)), set()
    for name in SEXES if curves else ():
        curve, these = curves.get(SEX_GROUPS.get(name, "all"), curves["all"]), sex == name
        grams[these] = weight_at_length(length[these], **curve)
        short |= set(length[these & (length < shortest_on_curve(**curve))].tolist())
    if not short:
        return grams, []
    why = (
        f"The curve does not reach down to {listed([f'{x:g}' for x in sorted(short)])} mm. The "
        "weight there is w0 if that is above zero, and else falls as the cube of length."
    )
    where = place(block.year, block.species)
    return grams, [Notice("imputed", "Length below the weight-length curve", where, why)]
