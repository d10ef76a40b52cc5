"""The catch rows that count, each a whole catch or one sorted part of it."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Problem
from schemas.limits import MAX_HAULS_TIMES_SPECIES
from schemas.problems import capped, refuse
from survey.arrays import numbers, texts
from survey.hauls.conversion import flat_factors
from survey.settings import Gear


def catch_problems(catches: pd.DataFrame, hauls: pd.DataFrame, used: pd.DataFrame) -> list[Problem]:
    """Catches of no haul at all, and faults among the catches of the ``used`` hauls."""
    names = catches["haul_id"]
    strays = names[pd.Index(hauls["haul_id"]).get_indexer(names) < 0]
    remedy = "Correct it, or add the haul."
    counting = catches[names.isin(used["haul_id"])]
    return [
        *(Problem("No such haul.", remedy, "catches", r, "haul_id", n) for r, n in strays.items()),
        *_species_twins(counting),
        *capped(_wholes_beside_parts(counting)),
    ]


def _species_twins(catches: pd.DataFrame) -> Iterator[Problem]:
    """Names that differ only in case. Each would count as zero where the other was caught."""
    spellings: dict[str, str] = {}
    for row, name in catches["species"].drop_duplicates().items():
        if (first := spellings.setdefault(name.casefold(), name)) != name:
            message = f"This species is also spelt {first!r}."
            remedy = (
                "Under [codes.catches], map one to the other or, if they differ, to a new name."
            )
            yield Problem(message, remedy, "catches", row, "species", name)


def _wholes_beside_parts(catches: pd.DataFrame) -> Iterator[Problem]:
    """A row with no part beside rows with one may be their total, and would count twice."""
    if "part" not in catches:
        return
    unclear = catches["part"].isna() & catches.duplicated(["haul_id", "species"], keep=False)
    message = "This row names no part, but other rows of the same catch do."
    remedy = "Name its part or, if it is the total of the others, remove it."
    for row in catches.index[unclear]:
        yield Problem(message, remedy, "catches", row, "part")


def species_of(catches: pd.DataFrame, hauls: pd.DataFrame, strata: int) -> pd.Index:
    """The survey's species, sorted. Too many for its hauls, or its strata by year, are refused."""
    counting = set(catches["species"][catches["haul_id"].isin(hauls["haul_id"])].unique())
    spelt = {name.casefold() for name in counting}
    others = {name for name in catches["species"].unique() if name.casefold() not in spelt}
    species = pd.Index(sorted(counting | others), dtype="str")
    rows, noun = max((len(hauls), "hauls"), (strata, "strata over all years"))
    if rows * len(species) > MAX_HAULS_TIMES_SPECIES:
        message = (
            f"{rows:,} {noun} times {len(species):,} species is more than the limit of "
            f"{MAX_HAULS_TIMES_SPECIES:,}."
        )
        remedy = (
            f"Take up to {MAX_HAULS_TIMES_SPECIES // rows:,} species at a time, with "
            "species = [...] under [keep.catches], and under [keep.lengths] if there are lengths."
        )
        refuse([Problem(message, remedy, "catches", column="species")])
    return species


def parts_of(
    catches: pd.DataFrame,
    hauls: pd.DataFrame,
    species: pd.Index,
    gears: Sequence[Gear],
    gear: NDArray[np.intp],
) -> pd.DataFrame:
    """The catch rows of these hauls in a fixed order, with their haul's place and factors."""
    catches = catches[catches["haul_id"].isin(hauls["haul_id"])]
    row = pd.Index(hauls["haul_id"]).get_indexer(catches["haul_id"])
    column, part = species.get_indexer(catches["species"]), texts(catches, "part")
    weight_factor, count_factor = flat_factors(gears, species)
    table = pd.DataFrame(
        {
            "year": hauls["year"].to_numpy()[row],
            "species": catches["species"].array,
            "stratum": hauls["stratum"].array.take(row),
            "haul_id": catches["haul_id"].array,
            "part": part.array,
            **{name: numbers(catches, name) for name in ("weight_kg", "count", "raising_factor")},
            "weight_factor": weight_factor[gear[row], column],
            "count_factor": count_factor[gear[row], column],
            "swept_area_km2": numbers(hauls, "swept_area_km2")[row],
        }
    )
    order = np.lexsort((pd.factorize(part, sort=True)[0], row, column))
    return table.take(order).reset_index(drop=True)
