"""The catch rows that count, each a whole catch or one sorted part of it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Problem
from schemas.limits import MAX_HAULS_TIMES_SPECIES
from schemas.problems import capped, refuse
from survey.arrays import Array, Mask, numbers, texts


def match_catches(
    catches: pd.DataFrame, hauls: pd.DataFrame, used: pd.DataFrame
) -> tuple[NDArray[np.intp], list[Problem]]:
    """Each catch's place among the ``used`` hauls, or -1; and the faults of those that count."""
    names, known = catches["haul_id"], pd.Index(hauls["haul_id"])
    listed = known.get_indexer(names)
    place = np.append(pd.Index(used["haul_id"]).get_indexer(known), -1)[listed]
    strays, counting = names[listed < 0], catches[place >= 0]
    remedy = "Correct it, or add the haul."
    return place, [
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


def species_of(catches: pd.DataFrame, counting: Mask, hauls: int, strata: int) -> pd.Index:
    """The survey's species, sorted. Too many for its hauls, or its strata by year, are refused."""
    caught = set(catches["species"][counting].unique())
    spelt = {name.casefold() for name in caught}
    others = {n for n in catches["species"][~counting].unique() if n.casefold() not in spelt}
    species = pd.Index(sorted(caught | others), dtype="str")
    rows, noun = max((hauls, "hauls"), (strata, "strata over all years"))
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


@dataclass(frozen=True)
class Parts:
    """The catch rows that count, with each one's place among the hauls and among the species."""

    table: pd.DataFrame
    species: pd.Index
    haul: NDArray[np.intp]
    column: NDArray[np.intp]


def parts_of(
    catches: pd.DataFrame,
    place: NDArray[np.intp],
    hauls: pd.DataFrame,
    species: pd.Index,
    factors: tuple[Array, Array],
) -> Parts:
    """Put the rows in a fixed order. ``factors`` are for weight and count, as hauls by species."""
    column, part = species.get_indexer(catches["species"]), texts(catches, "part")
    order = np.lexsort((pd.factorize(part, sort=True)[0], place, column))
    order = order[place[order] >= 0]
    haul, column = place[order], column[order]
    recorded = ("weight_kg", "count", "raising_factor")
    columns = {
        "year": hauls["year"].to_numpy()[haul],
        "species": species.array.take(column),
        "stratum": hauls["stratum"].array.take(haul),
        "haul_id": hauls["haul_id"].array.take(haul),
        "part": part.array.take(order),
        **{name: numbers(catches, name)[order] for name in recorded},
        "weight_factor": factors[0][haul, column],
        "count_factor": factors[1][haul, column],
        "swept_area_km2": numbers(hauls, "swept_area_km2")[haul],
    }
    return Parts(pd.DataFrame(columns, copy=False), species, haul, column)
