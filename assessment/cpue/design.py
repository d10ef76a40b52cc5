"""The sparse design matrix, coded as R codes it, and what can be estimated from it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import linalg, sparse

from assessment.cpue.specification import Term, factors_of

Array = NDArray[Any]

# A column of zeros and ones either repeats earlier columns or differs from them by a sum of
# squares far above this; rounding error stays far below it.
TOLERANCE = 1e-5


@dataclass(frozen=True)
class Design:
    """Treatment coding: an intercept, then a column for each level but a factor's first."""

    terms: Sequence[Term]
    levels: Mapping[str, list[Any]]
    codes: Mapping[str, Array]

    @property
    def ends(self) -> list[int]:
        """Where the columns of the intercept and of each term end."""
        widths = [math.prod(self.shape(term, less=1)) for term in self.terms]
        return np.cumsum([1, *widths]).tolist()

    def shape(self, factors: Sequence[str], less: int = 0) -> tuple[int, ...]:
        """The factors' numbers of levels."""
        return tuple(len(self.levels[name]) - less for name in factors)

    def labels(self) -> list[tuple[str, str]]:
        """Each column's term and level."""
        return [("intercept", "")] + [
            (":".join(term), ":".join(map(str, levels)))
            for term in self.terms
            for levels in product(*(self.levels[name][1:] for name in term))
        ]

    def matrix(self, codes: Mapping[str, Array] | None = None) -> sparse.csr_array:
        """The records' rows, or those of other codes; a factor not given is at its base."""
        codes = self.codes if codes is None else codes
        columns = np.zeros((len(codes["year"]), len(self.terms) + 1), dtype=np.int32)
        for position, (term, start) in enumerate(zip(self.terms, self.ends, strict=False), 1):
            columns[:, position] = self._columns(term, start, codes)
        used = columns >= 0
        starts = np.concatenate([[0], used.sum(axis=1).cumsum()]).astype(np.int32)
        parts = np.ones(starts[-1]), columns[used], starts
        return sparse.csr_array(parts, shape=(len(columns), self.ends[-1]))

    def _columns(self, term: Term, start: int, codes: Mapping[str, Array]) -> Array:
        offset, at_base = np.zeros_like(codes["year"]), np.zeros(len(codes["year"]), dtype=bool)
        for name in term:
            code = codes.get(name, 0)
            offset = offset * (len(self.levels[name]) - 1) + code - 1
            at_base |= code == 0
        return np.where(at_base, -1, start + offset)

    def based_on(self, chosen: Array) -> "Design":
        """The same design, with each factor's base moved to its first level in these records."""
        levels, codes = {}, {}
        for name, code in self.codes.items():
            base, old = int(code[chosen].min()), self.levels[name]
            levels[name] = [old[base], *old[:base], *old[base + 1 :]]
            codes[name] = np.where(code == base, 0, code + (code < base)).astype(np.int32)
        return Design(self.terms, levels, codes)


def encode(records: pd.DataFrame, terms: Sequence[Term]) -> Design:
    """Number each factor's levels in sorted order."""
    found = {name: pd.factorize(records[name], sort=True) for name in factors_of(terms)}
    levels = {name: uniques.tolist() for name, (_, uniques) in found.items()}
    return Design(terms, levels, {name: pair[0].astype(np.int32) for name, pair in found.items()})


@dataclass(frozen=True)
class Aliasing:
    """The columns that earlier ones do not repeat, and the directions the data leave open."""

    kept: Array
    null_space: Array

    def estimable(self) -> Array:
        """Whether the data determine each single coefficient."""
        return np.abs(self.null_space).max(axis=1, initial=0) < TOLERANCE

    def groups(self, rows: Array) -> Array:
        """Equal numbers for rows of the design whose difference the data determine."""
        signatures = rows @ self.null_space
        group = np.full(len(rows), -1)
        while len(left := np.flatnonzero(group < 0)):
            alike = (np.abs(signatures[left] - signatures[left[0]]) < TOLERANCE).all(axis=1)
            group[left[alike]] = left[0]
        return group


def find_aliasing(matrix: sparse.csr_array) -> Aliasing:
    """Go through the columns in order, as R does, so that earlier terms keep theirs."""
    gram = (matrix.T @ matrix).toarray()
    kept, factor = _independent_columns(gram)
    aliased = np.setdiff1d(np.arange(len(gram)), kept)
    null_space = np.zeros((len(gram), len(aliased)))
    null_space[aliased, np.arange(len(aliased))] = -1
    null_space[kept] = linalg.cho_solve((factor, True), gram[np.ix_(kept, aliased)])
    return Aliasing(kept, null_space)


def _independent_columns(gram: Array) -> tuple[Array, Array]:
    # Cholesky's factor, skipping spent columns. LAPACK's pivoted form would reorder the terms.
    factor = np.zeros_like(gram)
    kept: list[int] = []
    for column in range(len(gram)):
        rank = len(kept)
        rest = gram[column:, column] - factor[column:, :rank] @ factor[column, :rank]
        if rest[0] > TOLERANCE:
            factor[column:, rank] = rest / np.sqrt(rest[0])
            kept.append(column)
    return np.array(kept), factor[kept, : len(kept)]
