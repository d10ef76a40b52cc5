"""One year's and species' length rows, tallied by haul and cell."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import InputError, Notice, Problem
from schemas.limits import MAX_CELLS
from schemas.wording import listed, place
from survey.arrays import Array, numbers
from survey.sizes import classes
from survey.sizes.raising.factors import Basis, Factors, factors_of
from survey.sizes.raising.length_rows import SEXES, Measured
from survey.sizes.settings import LengthSettings, how_to_set
from survey.sizes.weight_length.analysis import SEX_GROUPS, Curves
from survey.sizes.weight_length.curve import shortest_on_curve, weight_at_length
from survey.uncertainty.blocks import Block

MAX_TALLIES = 10 * MAX_CELLS
GearAtLength = Callable[[str, pd.Series, Array], Array | None]
"""From a species, hauls and true lengths, the gear's factors as hauls by lengths, if it has any."""


@dataclass(frozen=True)
class Samples:
    """One block's samples, as hauls by cells. A cell is a sex, a class, and fishable or not.

    A haul's row has the proportions of its whole catch in the standard gear, and adds up to the
    number measured. ``mass_t`` is None if there is no weight-length curve, and ``fishable`` if
    there is no limit. ``lattice`` holds the last three arguments of ``classes.true_edges``.
    ``mean_mm`` is the mean true length in each cell, and ``unit_mm`` the unit of measurement.
    """

    number: Array
    mass_t: Array | None
    sex: NDArray[np.str_]
    class_number: NDArray[np.int64]
    fishable: NDArray[np.bool_] | None
    width_mm: float
    lattice: tuple[float, float, float]
    mean_mm: Array
    unit_mm: float


def tally(
    rows: Measured,
    curves: Curves,
    fishable_mm: float | None,
    settings: LengthSettings,
    basis: Basis,
    gear: GearAtLength,
) -> tuple[Samples, Factors, list[Notice]]:
    """Count each haul's animals by cell, each by its part's factor and the gear's at its length.

    They are weighed by the curve of their sex, or ``all``.
    """
    kind, kinds = pd.factorize(rows.length * len(SEXES) + rows.sex)
    length = classes.micrometres(rows.lengths_mm[kinds // len(SEXES)]) / 1000
    sex = np.array(SEXES)[kinds % len(SEXES)]
    width = settings.class_width(rows.block.species)
    lattice = lattice_of(length, rows.block.species, settings)
    fishable = length >= (fishable_mm or 0)
    keys = np.column_stack([kinds % len(SEXES), classes.class_number(length, width), fishable])
    cells, cell = np.unique(keys, axis=0, return_inverse=True)

    shape = len(rows.block.hauls), len(cells)
    if shape[0] * shape[1] > MAX_TALLIES:
        where = place(rows.block.year, rows.block.species)
        message = f"{where} has more than {MAX_TALLIES:,} hauls times classes."
        remedy = f"Widen the classes with {how_to_set('class_width', rows.block.species)}."
        raise InputError([Problem(message, remedy, column="lengths.class_width_mm")])
    at = rows.haul * len(cells) + cell.ravel()[kind]

    def by_cell(values: Array) -> Array:
        return np.bincount(at, values, shape[0] * shape[1]).astype(float, copy=False).reshape(shape)

    grams, short = weigh(length + lattice[2], sex, curves)
    tonnes = (grams / 1e6)[kind]
    at_length = gear(rows.block.species, rows.block.hauls["haul_id"], length + lattice[2])
    of_gear = None if at_length is None else at_length[rows.haul, kind]
    factors = factors_of(rows, tonnes, basis, of_gear)
    measured = np.bincount(kind, rows.count)
    samples = Samples(
        by_cell(factors.weighted),
        by_cell(factors.weighted * tonnes) if curves else None,
        np.array(SEXES)[cells[:, 0]],
        cells[:, 1],
        None if fishable_mm is None else cells[:, 2] == 1,
        width,
        lattice,
        np.bincount(cell.ravel(), measured * (length + lattice[2]))
        / np.bincount(cell.ravel(), measured),
        settings.measured_to_mm or classes.recording_unit(length),
    )
    return samples, factors, [_below_curve(short, rows.block)] if short else []


def lattice_of(length: Array, species: str, settings: LengthSettings) -> tuple[float, float, float]:
    """A recorded length, the step between them, and what is added to give a true length."""
    step = classes.recording_step(length)
    if settings.recorded_as == "nearest":
        return float(length[0]), settings.measured_to_mm or step, 0.0
    unit = settings.unit(species, step)
    return float(length[0]), unit, unit / 2


def weigh(length: Array, sex: NDArray[np.str_], curves: Curves) -> tuple[Array, set[float]]:
    """Grams by each sex's curve, or zero with none; and the lengths that are below their curve."""
    grams, short = np.zeros(len(length)), set()
    for name in SEXES if curves else ():
        curve, of_sex = curves.get(SEX_GROUPS.get(name, "all"), curves["all"]), sex == name
        grams[of_sex] = weight_at_length(length[of_sex], **curve)
        short |= set(length[of_sex & (length < shortest_on_curve(**curve))].tolist())
    return grams, short


def _below_curve(short: set[float], block: Block) -> Notice:
    why = (
        f"The curve does not reach down to {listed([f'{x:g}' for x in sorted(short)])} mm. The "
        "weight there is w0 if that is above zero, and else falls as the cube of length."
    )
    where = place(block.year, block.species)
    return Notice("imputed", "Length below the weight-length curve", where, why)


def weigh_rows(
    lengths: pd.DataFrame, curves: dict[Hashable, Curves], settings: LengthSettings
) -> Array:
    """The grams of one animal in each row, by the curves of its year and species; NaN with none."""
    grams = np.full(len(lengths), np.nan)
    for stock, rows in lengths.reset_index(drop=True).groupby(["year", "species"]):
        if stock in curves:
            recorded = numbers(rows, "length_mm")
            true = recorded + lattice_of(recorded, str(stock[1]), settings)[2]
            grams[rows.index] = weigh(true, rows["sex"].to_numpy(str), curves[stock])[0]
    return grams
