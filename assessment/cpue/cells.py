"""Year cells: each year crossed with the factors that interact with it, such as area.

Without such an interaction a year is one cell. A year's index is the weighted sum of its
cells' catch rates, so it exists only if the data tie all those cells to the other years.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from assessment.cpue.design import TOLERANCE, Aliasing, Array, Design
from assessment.cpue.settings import CpueSettings
from assessment.cpue.specification import crossed_with_year, factors_of

ESTIMATED = ("ok", "filled")


@dataclass(frozen=True)
class Cells:
    """Arrays of years by cells, with the years in the design's order.

    ``rows`` are the cells' rows of the design. ``linked`` cells are tied to the other years,
    ``empty`` ones are not; a cell that was fished and gave nothing is neither, and has no weight.
    """

    years: Array
    names: list[str]
    rows: Array
    weights: Array
    linked: Array
    empty: Array
    status: Array
    of_record: Array

    @property
    def estimated(self) -> Array:
        """Positions of the years that have an index, earliest first."""
        found = np.flatnonzero(np.isin(self.status, ESTIMATED))
        return found[np.argsort(self.years[found])]


def find_cells(design: Design, aliasing: Aliasing, caught: Array, settings: CpueSettings) -> Cells:
    """Lay out the cells, and find the years that can be compared."""
    crossed = crossed_with_year(design.terms)
    years = np.array(design.levels["year"])
    of_record = _combination(design, ["year", *crossed])
    rows = _cell_rows(design, crossed, caught)
    fished = np.bincount(of_record, minlength=len(rows)).reshape(len(years), -1)
    catches = np.bincount(of_record[caught], minlength=len(rows)).reshape(fished.shape)
    barren = (fished > 0) & (catches == 0)
    linked = _largest_group(aliasing.groups(rows).reshape(fished.shape), catches, years) & ~barren
    empty = ~linked & ~barren
    rows = rows.reshape(*fished.shape, -1)
    filled = _fill(rows, linked, empty) if settings.fill_empty_cells else np.zeros_like(empty)
    status = _status(catches, linked, empty, filled)
    weights = _sizes(design, crossed, settings) * ~barren
    return Cells(years, _names(design, crossed), rows, weights, linked, empty, status, of_record)


def _status(catches: Array, linked: Array, empty: Array, filled: Array) -> Array:
    causes = {
        "no_catch": ~catches.any(axis=1),
        "not_linked": ~linked.any(axis=1),
        "empty_cells": (empty & ~filled).any(axis=1),
        "filled": filled.any(axis=1),
    }
    status = np.select(list(causes.values()), list(causes), "ok")
    estimated = np.isin(status, ESTIMATED)
    return np.where(estimated & (estimated.sum() < 2), "only_year", status)


def _combination(design: Design, factors: list[str]) -> Array:
    """Each record's number among the combinations of the factors' levels."""
    if not factors:
        return np.zeros(len(design.codes["year"]), dtype=int)
    return np.ravel_multi_index([design.codes[name] for name in factors], design.shape(factors))


def _grid(design: Design, factors: list[str]) -> dict[str, Array]:
    shape = design.shape(factors)
    return dict(zip(factors, np.indices(shape).reshape(-1, math.prod(shape)), strict=True))


def _cell_rows(design: Design, crossed: list[str], caught: Array) -> Array:
    """With area:month beside year:area, areas are compared over the months that all share."""
    grid = _grid(design, ["year", *crossed])
    tied = factors_of([term for term in design.terms if set(term) & set(crossed)])
    others = [name for name in tied if name not in grid]
    if not others:
        return design.matrix(grid).toarray()
    pairs = [_combination(design, names)[caught] for names in (others, crossed)]
    seen, counts = np.unique(np.unique(pairs, axis=1)[0], return_counts=True)
    shared = np.transpose(np.unravel_index(seen[counts == counts.max()], design.shape(others)))
    matrices = [design.matrix(grid | dict(zip(others, codes, strict=True))) for codes in shared]
    return sum(matrices[1:], matrices[0]).toarray() / len(matrices)


def _largest_group(groups: Array, catches: Array, years: Array) -> Array:
    """The comparable cells that span most years; then most records; then the latest year."""

    def size(group: int) -> tuple[int, int, int]:
        members = (groups == group) & (catches > 0)
        return members.any(axis=1).sum(), catches[members].sum(), years[members.any(axis=1)].max()

    return groups == max(np.unique(groups[catches > 0]), key=size)


def _fill(rows: Array, linked: Array, empty: Array) -> Array:
    """Replace empty cells' rows by a year effect plus a cell effect, fitted to the linked ones."""
    year, cell = np.indices(linked.shape)
    additive = np.concatenate([np.eye(len(linked))[year], np.eye(linked.shape[1])[cell]], axis=2)
    inverse = linalg.pinv(additive[linked], rtol=1e-9)
    fillable = np.abs(additive @ (inverse @ additive[linked]) - additive).max(axis=2) < TOLERANCE
    filled = empty & fillable
    rows[filled] = additive[filled] @ (inverse @ rows[linked])
    return filled


def _sizes(design: Design, crossed: list[str], settings: CpueSettings) -> Array:
    if "area" not in crossed:
        return np.ones(math.prod(design.shape(crossed)))
    sizes = np.array([settings.area_sizes[area] for area in design.levels["area"]])
    return sizes[_grid(design, crossed)["area"]]


def _names(design: Design, crossed: list[str]) -> list[str]:
    def name(codes: Any) -> str:
        pairs = zip(crossed, codes, strict=True)
        return " in ".join(f"{factor} {design.levels[factor][code]}" for factor, code in pairs)

    return [name(codes) for codes in np.ndindex(design.shape(crossed))]
