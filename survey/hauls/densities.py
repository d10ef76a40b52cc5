"""Catches as densities: every valid haul by every species, zeros included."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from survey.arrays import Array, Mask, numbers
from survey.hauls.catches import Parts
from survey.hauls.imputation import FACTORS, TOPICS, Imputed

PER_KM2 = {"weight_kg": 1000, "count": 1}  # kilograms become tonnes


@dataclass(frozen=True)
class Amount:
    """Weight or count, as hauls by species. A haul with no row has 0; an unknown value is NaN.

    ``caught`` sums the parts. ``density`` is per km², in terms of the standard gear.
    """

    caught: Array
    density: Array
    imputed: Mask


@dataclass(frozen=True)
class Catches:
    """The weights and counts of a survey's species."""

    species: pd.Index
    weight: Amount
    count: Amount


def part_densities(parts: pd.DataFrame, name: str, caught: Array) -> Array:
    """Tonnes or numbers per km² of each part, in terms of the standard gear."""
    per_km2 = numbers(parts, FACTORS[name]) / numbers(parts, "swept_area_km2")
    return caught * per_km2 / PER_KM2[name]


def catch_densities(hauls: int, parts: Parts, amounts: dict[str, Imputed]) -> Catches:
    """Sum each catch's parts. A catch with a part that is still unknown is unknown."""
    shape, table = (hauls, len(parts.species)), parts.table
    cell = np.ravel_multi_index((parts.haul, parts.column), shape)

    def summed(values: NDArray) -> Array:
        sums = np.bincount(cell, values, shape[0] * shape[1])
        return sums.astype(float, copy=False).reshape(shape)

    weight, count = (
        Amount(summed(a.value), summed(part_densities(table, name, a.value)), summed(a.guessed) > 0)
        for name, a in amounts.items()
    )
    never_counted = ~(count.caught > 0).any(axis=0) & np.isnan(count.caught).any(axis=0)
    count.caught[:, never_counted] = count.density[:, never_counted] = np.nan
    return Catches(parts.species, weight, count)


def density_table(hauls: pd.DataFrame, catches: Catches) -> pd.DataFrame:
    """The densities in long form, by year, species and the order of the hauls."""
    column, row = np.indices(catches.weight.caught.T.shape).reshape(2, -1)
    order = np.argsort(hauls["year"].to_numpy()[row], kind="stable")
    row, column = row[order], column[order]
    names = ["year", "stratum", "haul_id", "lat", "lon", "swept_area_km2"]
    table = hauls[names].take(row).reset_index(drop=True)
    table.insert(1, "species", catches.species.take(column))
    columns: dict[str, NDArray] = {
        "weight_kg": catches.weight.caught,
        "count": catches.count.caught,
        "density_t_km2": catches.weight.density,
        "number_km2": catches.count.density,
        "weight_imputed": catches.weight.imputed,
        "count_imputed": catches.count.imputed,
    }
    return table.assign(**{name: values[row, column] for name, values in columns.items()})


def catch_notices(
    hauls: pd.DataFrame, parts: Parts, catches: Catches, unrecorded: Mask
) -> Iterator[Notice]:
    """Catches that stay unknown, and years in which a species was never recorded.

    A year of ``unrecorded`` hauls has a warning of its own, for all species at once.
    """
    names, species = hauls["haul_id"].to_numpy(), catches.species.to_numpy()
    weight, count = catches.weight.caught, catches.count.caught
    for topic, unknown, estimate in (
        (TOPICS["weight_kg"], np.isnan(weight), "biomass"),
        (TOPICS["count"], np.isnan(count) & ~np.isnan(count).all(axis=0), "numbers"),
    ):
        why = f"The haul is left out of this species' {estimate}."
        for row, column in np.argwhere(unknown):
            yield Notice("left_out", topic, f"haul {names[row]}, species {species[column]}", why)
    years, recorded = hauls["year"].to_numpy(), (weight != 0) | (count > 0)
    listed = np.bincount(parts.column, minlength=len(species)) > 0
    for name in species[~listed]:
        why = "It is listed only for hauls that do not count, so its biomass is zero."
        yield Notice("assumed", "Nothing caught", f"species {name}", why)
    for year in np.unique(years[~unrecorded]):
        for name in species[listed & ~recorded[years == year].any(axis=0)]:
            why = "No haul has a catch, so the biomass is zero. Check that it was recorded."
            yield Notice("warning", "Nothing caught", f"{year}, species {name}", why)
