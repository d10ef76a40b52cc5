"""Screening the tables of lengths and specimens, and naming the place of a fault."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import schemas
from schemas import Notice, Problem
from schemas.problems import capped, refuse
from schemas.wording import listed, listed_rows, of_species
from survey.sizes.classes import median_length
from survey.sizes.settings import SHRIMP_SIZED_MM, how_to_set

LONGEST_FISH_MM = 2000.0


def too_long(
    length_mm: NDArray[np.float64], limit_mm: float | None, rows: NDArray[np.intp] | None = None
) -> tuple[float, bool]:
    """The longest credible length of one species, and whether longer ones are surely wrong.

    With no set limit, lengths are doubted that lie beyond a gap of half as much again, and
    are over three times the median. Among shrimp they are slips; among fish they may be the
    few adults in a catch of young, unless they are over two metres. ``rows`` says how many
    rows have each length.

    >>> too_long(np.array([12.0, 17.5, 21.0, 26.0, 183.0]), None)
    (26.0, True)
    >>> too_long(np.array([120.0, 130.0, 150.0, 900.0]), None)
    (150.0, False)
    """
    if limit_mm is not None:
        return limit_mm, True
    median = median_length(length_mm, rows)
    distinct = np.sort(pd.unique(length_mm))
    beyond = distinct[1:] > np.maximum(1.5 * distinct[:-1], max(3 * median, SHRIMP_SIZED_MM))
    if not beyond.any():
        return np.inf, False
    gap = int(beyond.argmax())
    sure = median < SHRIMP_SIZED_MM or distinct[-1] > LONGEST_FISH_MM
    return float(distinct[gap]), bool(sure)


def screen_lengths(
    length_mm: pd.Series, species: str, source: str, limit_mm: float | None
) -> tuple[list[Problem], list[Notice]]:
    """Problems for one species' lengths that are surely too long; a warning for doubtful ones.

    >>> print(screen_lengths(pd.Series([17.0, 21.0, 183.0]), "all", "lengths", None)[0][0])
    lengths, row 2, column length_mm, value '183': This length is far beyond ...
    """
    longest, sure = too_long(length_mm.to_numpy(dtype=float), limit_mm)
    suspects = length_mm[length_mm > longest]
    if suspects.empty:
        return [], []
    message = (
        f"This length is far beyond the others{of_species(species)}, which reach {longest:g} mm."
        if limit_mm is None
        else f"This length is above the set limit of {longest:g} mm."
    )
    limit = how_to_set("max_length", species)
    remedy = f"Check its decimal point and unit. If it is right, set {limit} higher."
    if sure:
        rows = zip(suspects.index, suspects, strict=True)
        faults = (Problem(message, remedy, source, r, "length_mm", f"{v:g}") for r, v in rows)
        return capped(faults), []
    where = f"{source}, {listed_rows(suspects.index, 20)}"
    why = f"{message} It is used as it stands: {listed([f'{v:g}' for v in suspects])} mm."
    return [], [Notice("warning", "Unusually long", where, why)]


def species_left_out(species: str, faults: Sequence[Problem]) -> Notice:
    """The warning that stands for a refusal, where other results need not wait for this species."""
    first = faults[0]
    rows = [f.row for f in faults if f.row is not None and f.column == first.column]
    at = f"In {first.source}, {listed_rows(rows)}" if rows else ""
    at += f" (first value {first.value})" if rows and first.value else ""
    why = (
        "It has no results by size, sex or age; its biomass stands. "
        f"{at}{': ' * bool(at)}{first.message} {first.remedy}"
    )
    where = "lengths" if species == "all" else f"species {species}"
    return Notice("warning", "Species not raised", where, why)


def with_species(
    table: pd.DataFrame, name: str, caught: Collection[str]
) -> tuple[pd.DataFrame, list[Notice]]:
    """A conformed table; if it names no species, it takes the only one that was caught.

    >>> lengths = pd.DataFrame({"haul_id": ["1"], "length_mm": [170]})
    >>> with_species(lengths, "lengths", ["cod"])[0]["species"].tolist()
    ['cod']
    """
    table = schemas.conform(table, name)
    if table.empty or "all" in caught or (table["species"] != "all").any():
        return table, []
    if len(caught) > 1:
        message = "The catches are of several species, but this table names none."
        refuse(
            [Problem(message, "Add the column, or map it in [columns].", name, column="species")]
        )
    (species,) = caught
    why = f"It names none, so it is taken to be of {species!r}, the only species caught."
    return table.assign(species=species), [Notice("assumed", "No species", name, why)]
