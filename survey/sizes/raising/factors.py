"""How many animals of the catch each one that was measured stands for."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from survey.arrays import Array, Mask, ratio
from survey.sizes.raising.coding import Integers
from survey.sizes.raising.length_rows import Measured
from survey.sizes.raising.parts import Parts

Basis = Literal["weight", "count"]
DENSITY: dict[Basis, str] = {"weight": "density_t_km2", "count": "number_km2"}


def raising_factor(catch_per_km2: Array, sample: Array) -> Array:
    """Catch / (sample x swept area), by weight or by count; zero where either is lacking.

    >>> raising_factor(np.array([2.0, 2.0, np.nan]), np.array([0.001, 0.0, 0.001])).tolist()
    [2000.0, 0.0, 0.0]
    """
    return ratio(np.nan_to_num(catch_per_km2), sample, at_zero=0)


@dataclass(frozen=True)
class Factors:
    """One block's raising, from the row to the haul.

    ``weighted`` is each row's count, weighted within its haul so that the haul's sum stays.
    By haul, ``number`` and ``mass`` raise those to a km², and ``raised_t_km2`` is the weight that
    they come to before any factor by length. ``sampled`` is the share of each catch, by weight and
    by count, that lay in parts with a sample. By part there are the number ``measured`` and its
    ``sample_kg``, what they are ``raised`` to, and whether the factor was ``given``.
    """

    weighted: Array
    number: Array
    mass: Array
    raised_t_km2: Array
    sampled: dict[Basis, Array]
    parts: Parts
    measured: Array
    sample_kg: Array
    raised: Array
    raised_kg: Array
    given: Mask


def factors_of(rows: Measured, tonnes: Array, basis: Basis, of_gear: Array | None) -> Factors:
    """Raise each part by its own factor. ``tonnes`` is the weight of one animal of each row."""
    hauls, haul_of = len(rows.block.hauls), rows.parts.haul

    def by_part(values: Array | Mask) -> Array:
        return np.bincount(rows.part, values, len(haul_of)).astype(float)

    def by_haul(of_parts: Array) -> Array:
        return np.bincount(haul_of, of_parts, hauls).astype(float)

    measured, sample_kg = by_part(rows.count), 1000 * by_part(rows.count * tonnes)
    in_estimate = ~np.isnan(rows.block.of_hauls(DENSITY[basis]))
    factor = _of_parts(rows, measured, sample_kg, basis) * in_estimate[haul_of]
    given = ~np.isnan(rows.parts.raising_factor)
    raised, raised_kg = factor * measured, factor * sample_kg
    uneven = rows.factor is not None or of_gear is not None or len(haul_of) > hauls
    caught = rows.count * factor[rows.part] if uneven else rows.count
    if rows.factor is not None:
        own = ~np.isnan(rows.factor) & in_estimate[rows.haul]
        caught, given = np.where(own, rows.count * rows.factor, caught), given | (by_part(own) > 0)
        raised, raised_kg = by_part(caught), 1000 * by_part(caught * tonnes)
    if of_gear is not None:
        caught = caught * of_gear

    weighted, multiple = rows.count, ratio(by_haul(raised), by_haul(measured), at_zero=0)
    if uneven:
        multiple = ratio(by_haul(by_part(caught)), by_haul(measured * (raised > 0)), at_zero=0)
        weighted = np.where(
            multiple[rows.haul] > 0, ratio(caught, multiple[rows.haul]).round(12), rows.count
        )
    by_count = np.nan_to_num(rows.parts.count_per_km2[:hauls])
    by_weight = np.nan_to_num(rows.parts.weight_per_km2[:hauls])
    return Factors(
        weighted,
        multiple * by_count,
        multiple * by_weight,
        by_haul(raised_kg) / 1000 * by_weight,
        {
            "weight": _sampled_share(rows.parts.weight_kg, raised, haul_of, hauls),
            "count": _sampled_share(rows.parts.number, raised, haul_of, hauls),
        },
        rows.parts,
        measured,
        sample_kg,
        raised,
        raised_kg,
        given,
    )


def _of_parts(rows: Measured, measured: Array, sample_kg: Array, basis: Basis) -> Array:
    """The factor that the catches give, or else the part's catch over its sample.

    A sorted part that cannot go by the species' basis goes by the other, for the rest of its haul
    cannot stand in for it. So does a whole catch that has no curve to weigh its sample by.
    """
    by_weight = raising_factor(rows.parts.weight_kg, sample_kg)
    by_count = raising_factor(rows.parts.number, measured)
    first, second = (by_weight, by_count) if basis == "weight" else (by_count, by_weight)
    either = (np.arange(len(first)) >= len(rows.block.hauls)) | (sample_kg == 0)
    given = rows.parts.raising_factor
    return np.where(np.isnan(given), np.where((first == 0) & either, second, first), given)


def _sampled_share(amount: Array, raised: Array, haul_of: Integers, hauls: int) -> Array:
    """The share of each haul's catch that its raised samples speak for."""
    whole, sampled = amount[:hauls], np.bincount(haul_of, np.where(raised > 0, amount, 0), hauls)
    return np.where(whole > 0, ratio(sampled, whole), np.bincount(haul_of, raised, hauls) > 0)
