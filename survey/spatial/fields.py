"""The prior of the coefficients: their order, their precision Q, and its derivatives.

The order is fixed effects, the depth smooth, the lasting field, then one field for each year.
Parameters are on the optimiser's scale: logarithms, and for ``rho`` the inverse of tanh.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survey.arrays import Array
from survey.spatial.mesh import Mesh


class Precision(NamedTuple):
    """A precision matrix and its log determinant, or the derivatives of both."""

    matrix: sparse.sparray
    log_determinant: float


class Matern:
    """Matérn fields of smoothness 1 and SD 1 on a mesh."""

    def __init__(self, mesh: Mesh) -> None:
        mass, self._stiffness = mesh.mass(), mesh.stiffness()
        self._mass, self._log_mass = sparse.diags_array(mass), np.log(mass).sum()
        self._squared = self._stiffness @ sparse.diags_array(1 / mass) @ self._stiffness
        scaled = self._stiffness.toarray() / np.sqrt(np.outer(mass, mass))
        self._eigenvalues = np.maximum(np.linalg.eigvalsh(scaled), 0)

    def precision(self, range_km: float) -> tuple[Precision, Precision]:
        """(κ²C + G) C⁻¹ (κ²C + G) / 4πκ², with κ = √8 / range; and its derivative in log range."""
        kappa2 = 8 / range_km**2
        rough, smooth = kappa2 * self._mass, self._squared / kappa2
        shifted = kappa2 + self._eigenvalues
        log_determinant = self._log_mass + np.log(shifted**2 / (4 * np.pi * kappa2)).sum()
        return (
            Precision((rough + 2 * self._stiffness + smooth) / (4 * np.pi), log_determinant),
            Precision((smooth - rough) / (2 * np.pi), (2 - 4 * kappa2 / shifted).sum()),
        )


def autoregression(rho: float, steps: NDArray[np.int64]) -> tuple[Precision, Precision]:
    """The precision of an AR1 series of SD 1, seen so many steps apart; and its derivative in ρ."""

    def tridiagonal(first: float, added: Array, beside: Array) -> sparse.sparray:
        diagonal = first + np.append(added, 0) + np.append(0, added)
        return sparse.csr_array(np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1))

    kept, slope = rho**steps, steps * rho ** (steps - 1)
    new = 1 - kept**2
    change = tridiagonal(0, 2 * kept * slope / new**2, -(1 + kept**2) * slope / new**2)
    return (
        Precision(tridiagonal(1, kept**2 / new, -kept / new), -np.log(new).sum()),
        Precision(change, (2 * kept * slope / new).sum()),
    )


@dataclass(frozen=True)
class Prior:
    """Which coefficients a model has. ``smooth`` counts the penalised ones of the depth effect."""

    mesh: Mesh
    years: NDArray[np.int64]
    smooth: int = 0
    lasting: bool = True
    ar1: bool = False

    @property
    def size(self) -> int:
        """The coefficients of one field."""
        return len(self.mesh.vertices)

    @property
    def names(self) -> list[str]:
        """The parameters of Q."""
        optional = {"sd_spatial": self.lasting, "sd_smooth": self.smooth, "rho": self.ar1}
        return ["range_km", "sd_yearly", *(name for name, used in optional.items() if used)]

    def design(
        self, effects: Array | sparse.sparray, weights: sparse.csr_array, year: NDArray[np.intp]
    ) -> sparse.csr_array:
        """Z, from the columns of the fixed effects and the smooth, and the mesh's weights."""
        entries, shape = weights.tocoo(), (len(year), len(self.years) * self.size)
        columns = entries.col + self.size * year[entries.row]
        yearly = sparse.csr_array((entries.data, (entries.row, columns)), shape)
        return sparse.hstack([sparse.csr_array(effects), *[weights] * self.lasting, yearly], "csr")

    def precision(
        self, at: Mapping[str, float], fixed: int
    ) -> tuple[Precision, dict[str, Precision]]:
        """Q, led by so many fixed effects with a flat prior; and its derivative in each parameter.

        Each part is the Kronecker product of a precision in time and one in space, over its SD².
        """
        field, by_range = self._matern.precision(np.exp(at["range_km"]))
        rho, gaps = np.tanh(at.get("rho", 0.0)), np.diff(self.years)
        series, by_rho = autoregression(rho, gaps // max(np.gcd.reduce(gaps), 1))
        parts = {
            "sd_smooth": (_identity(1), _identity(self.smooth)),
            "sd_spatial": (_identity(self.lasting), field),
            "sd_yearly": (series, field),
        }
        starts = np.cumsum([fixed, *(_rows(time) * _rows(space) for time, space in parts.values())])

        def placed(name: str, time: Precision, space: Precision) -> sparse.csr_array:
            block, start = (
                sparse.kron(time.matrix, space.matrix, "coo"),
                starts[[*parts].index(name)],
            )
            entries = block.data * np.exp(-2 * at[name]), (block.row + start, block.col + start)
            return sparse.csr_array(entries, (starts[-1], starts[-1]))

        used = {name: part for name, part in parts.items() if name in self.names}
        slopes, log_determinant = {}, 0.0
        for name, (time, space) in used.items():
            count = _rows(time) * _rows(space)
            slopes[name] = Precision(-2 * placed(name, time, space), -2 * count)
            log_determinant += _rows(space) * time.log_determinant - 2 * count * at[name]
            log_determinant += _rows(time) * space.log_determinant
        whole = Precision(sum(slope.matrix for slope in slopes.values()) / -2, log_determinant)
        fields = {name: time for name, (time, space) in used.items() if space is field}
        slopes["range_km"] = Precision(
            sum(placed(name, time, by_range) for name, time in fields.items()),
            sum(map(_rows, fields.values())) * by_range.log_determinant,
        )
        if self.ar1:
            matrix, chain = placed("sd_yearly", by_rho, field), 1 - rho**2
            slopes["rho"] = Precision(chain * matrix, chain * self.size * by_rho.log_determinant)
        return whole, slopes

    @cached_property
    def _matern(self) -> Matern:
        return Matern(self.mesh)


def _identity(size: int) -> Precision:
    return Precision(sparse.eye_array(int(size)), 0.0)


def _rows(precision: Precision) -> int:
    return precision.matrix.shape[0]
