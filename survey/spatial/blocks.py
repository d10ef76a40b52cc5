"""The block solver, for a symmetric matrix with a shared border and then one block a year.

A year's block may be linked to the next year's, but to no other. Years are eliminated in turn,
so time and memory grow in proportion to their number.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import lapack

from survey.arrays import Array

ROWS_AT_ONCE = 2_000


@dataclass(frozen=True)
class Covariance:
    """The parts of the inverse that lie where the matrix has blocks.

    ``with_border`` holds the border's columns, in all rows. ``within`` stacks each year's own
    block, and ``with_next`` its block with the next year; that is empty if years are not linked.
    """

    with_border: Array
    within: Array
    with_next: Array

    def variances(self, design: sparse.csr_array) -> Array:
        """The variance of each row's sum. A row may touch the border and one year."""
        starts = range(0, design.shape[0], ROWS_AT_ONCE)
        return np.concatenate([self._variances(design[at : at + ROWS_AT_ONCE]) for at in starts])

    def trace_with(self, matrix: sparse.sparray) -> float:
        """The trace of the inverse times a symmetric matrix of the same pattern."""
        border, size = self.with_border.shape[1], self.within.shape[1]
        entries = matrix.tocoo()
        upper = entries.row <= entries.col
        row, column = entries.row[upper] - border, entries.col[upper] - border
        values = entries.data[upper] * np.where(row == column, 1, 2)
        shared = row < 0
        same_year = ~shared & (row // size == column // size)
        linked = ~shared & ~same_year & (values != 0)
        return float(
            values[shared] @ self.with_border[column[shared] + border, row[shared] + border]
            + values[same_year] @ self.within[row[same_year], column[same_year] % size]
            + values[linked] @ self.with_next[row[linked], column[linked] % size]
        )

    def _variances(self, design: sparse.csr_array) -> Array:
        border, size = self.with_border.shape[1], self.within.shape[1]
        shared, yearly = design[:, :border], design[:, border:]
        to_border = shared @ self.with_border[:border] + 2 * yearly @ self.with_border[border:]
        return _row_products(shared, to_border) + _row_products(yearly, yearly @ self.within, size)


class Factor:
    """A factorised matrix. One that is not positive definite raises ``LinAlgError``."""

    def __init__(self, matrix: sparse.csr_array, border: int, size: int) -> None:
        self.border, self.size, self.log_determinant = border, size, 0.0
        self._inverses: list[Array] = []  # of each year's block, once earlier years are gone
        self._to_border: list[Array] = []  # that inverse times the year's block with the border
        self._to_next: list[Array] = []  # and times its block with the next year
        corner = matrix[:border, :border].toarray()
        starts = range(border, matrix.shape[0], size)
        linked = any(matrix[at - size : at, at : at + size].count_nonzero() for at in starts[1:])
        for start in starts:
            rows = matrix[start : start + size]
            own, edge = rows[:, start : start + size].toarray(), rows[:, :border]
            if linked and start > border:
                link = rows[:, start - size : start]
                self._to_next.append((link @ self._inverses[-1]).T)
                own -= link @ self._to_next[-1]
                edge = edge.toarray() - link @ self._to_border[-1]
            self._inverses.append(self._invert(own))
            self._to_border.append(np.ascontiguousarray((edge.T @ self._inverses[-1]).T))
            corner -= edge.T @ self._to_border[-1]
        self._corner = self._invert(corner)

    def solve(self, right: Array) -> Array:
        """The inverse times a vector, or times each column of a matrix."""
        result = np.array(right, dtype=float, order="C")
        shared = result[: self.border]
        yearly = result[self.border :].reshape(len(self._inverses), self.size, *result.shape[1:])
        for year, to_border in enumerate(self._to_border):
            shared -= to_border.T @ yearly[year]
            if year < len(self._to_next):
                yearly[year + 1] -= self._to_next[year].T @ yearly[year]
        shared[:] = self._corner @ shared
        for year in reversed(range(len(yearly))):
            yearly[year] = self._inverses[year] @ yearly[year] - self._to_border[year] @ shared
            if year < len(self._to_next):
                yearly[year] -= self._to_next[year] @ yearly[year + 1]
        return result

    def covariance(self) -> Covariance:
        """The blocks of the inverse, from the last year back to the first."""
        years, size = len(self._inverses), self.size
        with_border = np.empty((self.border + years * size, self.border))
        with_border[: self.border] = self._corner
        edges = with_border[self.border :].reshape(years, size, self.border)
        within, with_next = np.array(self._inverses), np.empty((len(self._to_next), size, size))
        for year in reversed(range(years)):
            to_border = self._to_border[year]
            edges[year] = -(to_border @ self._corner)
            if year < len(self._to_next):
                to_next = self._to_next[year]
                edges[year] -= to_next @ edges[year + 1]
                with_next[year] = -(to_border @ edges[year + 1].T + to_next @ within[year + 1])
                within[year] -= with_next[year] @ to_next.T
            within[year] -= edges[year] @ to_border.T
        return Covariance(with_border, within.reshape(-1, size), with_next.reshape(-1, size))

    def _invert(self, block: Array) -> Array:
        """A block's inverse, by Cholesky's method. Its determinant joins the matrix's."""
        if not block.size:
            return block
        root, failed = lapack.dpotrf(block.T, lower=True, overwrite_a=True)
        if failed or not np.isfinite(root.diagonal()).all():
            raise np.linalg.LinAlgError("The matrix is not positive definite.")
        self.log_determinant += 2 * np.log(root.diagonal()).sum()
        half = lapack.dpotri(root, lower=True, overwrite_c=True)[0]
        inverse = np.add(half, half.T, order="C")
        np.fill_diagonal(inverse, half.diagonal())
        return inverse


def _row_products(left: sparse.csr_array, right: Array, wrap: int = 0) -> Array:
    """The dot product of each pair of rows. With ``wrap``, the left's columns repeat so often."""
    entries = left.tocoo()
    columns = entries.col % wrap if wrap else entries.col
    products = entries.data * right[entries.row, columns]
    return np.bincount(entries.row, products, len(right)).astype(float)
