"""The sparse design matrix, coded as R codes it, and what can be estimated from it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import linalg, sparse

from assessment.cpue.curves import Curve
from assessment.cpue.specification import Term, factors_of

Array = NDArray[Any]

# Columns hold numbers of about 0 to 1. Each repeats earlier ones or differs from them by a sum of
# squares far above this; rounding error stays far below it.
TOLERANCE = 1e-5


@dataclass(frozen=True)
class Design:
    """Treatment coding: an intercept, then a column for each level but a factor's first.

    ``levels`` and ``codes`` are of the factors. A curve has a column for each knot but its first.
    """

    terms: Sequence[Term]
    levels: Mapping[str, list[Any]]
    codes: Mapping[str, Array]
    curves: Mapping[str, Curve] = field(default_factory=dict)

    @property
    def ends(self) -> list[int]:
        """Where the columns of the intercept and of each term end."""
        widths = [math.prod(len(self._named(name)) for name in term) for term in self.terms]
        return np.cumsum([1, *widths]).tolist()

    def _named(self, name: str) -> list[Any]:
        """The levels, or knots, that have a column."""
        return self.curves[name].labels() if name in self.curves else self.levels[name][1:]

    def base(self, term: Term) -> str:
        """What the term's effects are measured from."""
        if term[0] in self.curves:
            return f"{self.curves[term[0]].knots[0]:g}"
        return ":".join(str(self.levels[name][0]) for name in term)

    def shape(self, factors: Sequence[str]) -> tuple[int, ...]:
        """The factors' numbers of levels."""
        return tuple(len(self.levels[name]) for name in factors)

    def labels(self) -> list[tuple[str, str]]:
        """Each column's term and level."""
        return [("intercept", "")] + [
            (":".join(term), ":".join(map(str, levels)))
            for term in self.terms
            for levels in product(*map(self._named, term))
        ]

    def matrix(self, codes: Mapping[str, Array] | None = None) -> sparse.csr_array:
        """The records' rows, or those of other codes; a term not given is at its base."""
        curves, codes = (self.curves, self.codes) if codes is None else ({}, codes)
        slots: list[Any] = [0]
        bases = {}
        for term, (start, end) in zip(self.terms, pairwise(self.ends), strict=True):
            if term[0] in curves:
                bases[len(slots), len(slots) + end - start] = curves[term[0]]
                slots += range(start, end)
            elif term[0] not in self.curves:
                slots.append(self._columns(term, start, codes).astype(np.int32))
        columns = np.stack(np.broadcast_arrays(*slots), axis=1, dtype=np.int32)
        values = np.ones(columns.shape) if bases else np.broadcast_to(1.0, columns.shape)
        for (first, last), curve in bases.items():
            values[:, first:last] = curve.basis(curve.values)
        used = columns >= 0
        starts = np.concatenate([[0], used.sum(axis=1).cumsum()]).astype(np.int32)
        parts = values[used], columns[used], starts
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
        return replace(self, levels=levels, codes=codes)


def encode(records: pd.DataFrame, terms: Sequence[Term], curves: Mapping[str, int]) -> Design:
    """Number each factor's levels in sorted order, and set the knots of curves of the given df."""
    factors = [name for name in factors_of(terms) if name not in curves]
    found = {name: pd.factorize(records[name], sort=True) for name in factors}
    return Design(
        terms,
        {name: uniques.tolist() for name, (_, uniques) in found.items()},
        {name: codes.astype(np.int32) for name, (codes, _) in found.items()},
        {name: Curve.through(records[name].to_numpy(float), df) for name, df in curves.items()},
    )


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
