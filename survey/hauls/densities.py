"""Catches as densities: every valid haul by every species, zeros included."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.settings import suggestion
from survey.arrays import Array, numbers
from survey.settings import Gear


@dataclass(frozen=True)
class Catches:
    """Arrays of hauls by species. A haul with no row has 0; an unknown value is NaN."""

    species: pd.Index
    weight_kg: Array
    count: Array
    density_t_km2: Array
    number_km2: Array


def catch_densities(
    hauls: pd.DataFrame, catches: pd.DataFrame, gears: list[Gear], gear: NDArray[np.intp]
) -> Catches:
    """Divide the catches of these hauls by their swept areas, in terms of the standard gear."""
    column, species = pd.factorize(catches["species"], sort=True)
    refuse(_unknown_species(gears, species))
    row = pd.Index(hauls["haul_id"]).get_indexer(catches["haul_id"])
    weight, count = np.zeros((2, len(hauls), len(species)))
    kept = row >= 0
    weight[row[kept], column[kept]] = numbers(catches, "weight_kg")[kept]
    count[row[kept], column[kept]] = numbers(catches, "count")[kept]
    count[:, ~(count > 0).any(axis=0) & np.isnan(count).any(axis=0)] = np.nan  # never counted
    factors = [[g.species_factors.get(s, g.conversion_factor) for s in species] for g in gears]
    per_km2 = np.array(factors)[gear] / numbers(hauls, "swept_area_km2")[:, None]
    return Catches(species, weight, count, weight * per_km2 / 1000, count * per_km2)


def density_table(hauls: pd.DataFrame, catches: Catches) -> pd.DataFrame:
    """The densities in long form, by year, species and the order of the hauls."""
    column, row = np.indices(catches.weight_kg.T.shape).reshape(2, -1)
    order = np.argsort(hauls["year"].to_numpy()[row], kind="stable")
    row, column = row[order], column[order]
    names = ["year", "stratum", "haul_id", "lat", "lon", "swept_area_km2"]
    table = hauls[names].take(row).reset_index(drop=True)
    table.insert(1, "species", catches.species.take(column))
    fields = ("weight_kg", "count", "density_t_km2", "number_km2")
    return table.assign(**{name: getattr(catches, name)[row, column] for name in fields})


def catch_notices(hauls: pd.DataFrame, catches: Catches) -> Iterator[Notice]:
    """Catches that are unknown, and years in which a species was never recorded."""
    names, species = hauls["haul_id"].to_numpy(), catches.species.to_numpy()
    uncounted = np.isnan(catches.count)
    for topic, unknown, estimate in (
        ("Catch not weighed", np.isnan(catches.weight_kg), "biomass"),
        ("Catch not counted", uncounted & ~uncounted.all(axis=0), "numbers"),
    ):
        why = f"The haul is left out of this species' {estimate}."
        for row, column in np.argwhere(unknown):
            yield Notice("left_out", topic, f"haul {names[row]}, species {species[column]}", why)
    years, recorded = hauls["year"].to_numpy(), (catches.weight_kg != 0) | (catches.count > 0)
    for year in np.unique(years):
        for name in species[~recorded[years == year].any(axis=0)]:
            why = "No haul has a catch, so the biomass is zero. Check that it was recorded."
            yield Notice("warning", "Nothing caught", f"{year}, species {name}", why)


def species_twins(catches: pd.DataFrame) -> Iterator[Problem]:
    """Names that differ only in case. Each would count as zero where the other was caught."""
    spellings: dict[str, str] = {}
    for row, name in catches["species"].drop_duplicates().items():
        if (first := spellings.setdefault(name.casefold(), name)) != name:
            message = f"This species is also spelt {first!r}."
            remedy = "Use one spelling, or map one to the other under [codes.catches]."
            yield Problem(message, remedy, "catches", row, "species", name)


def _unknown_species(gears: list[Gear], species: pd.Index) -> Iterator[Problem]:
    for name in sorted({name for gear in gears for name in gear.species_factors} - set(species)):
        remedy, setting = suggestion(name, species), "survey.gear.species_factors"
        yield Problem("The catches have no such species.", remedy, column=setting, value=name)
