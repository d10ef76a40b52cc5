"""A measurement's columns of the design: a straight line, or a natural cubic spline."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Curve:
    """The records' values, and the knots. A coefficient is the effect at a knot over the first.

    A natural spline with two knots is a straight line.
    """

    values: NDArray[Any]
    knots: NDArray[Any]

    @classmethod
    def through(cls, values: NDArray[Any], df: int) -> "Curve":
        """With knots at the extremes and at even quantiles, as R's ``ns``; tied knots merge."""
        return cls(values, np.unique(np.quantile(values, np.linspace(0, 1, df + 1))))

    def basis(self, values: NDArray[Any]) -> NDArray[Any]:
        """A row for each value, with a column for each knot but the first.

        >>> Curve.through(np.array([100.0, 300]), 1).basis(np.array([150.0])).tolist()
        [[0.25]]
        """
        from scipy.interpolate import CubicSpline

        if len(self.knots) < 2:
            return np.zeros((len(values), 0))
        return CubicSpline(self.knots, np.eye(len(self.knots))[:, 1:], bc_type="natural")(values)

    def labels(self) -> list[str]:
        """What each coefficient is, as it is reported."""
        return ["per unit"] if len(self.knots) == 2 else [f"{knot:g}" for knot in self.knots[1:]]

    @property
    def unit(self) -> float:
        """What a coefficient is divided by when reported: a line's is its slope."""
        return float(self.knots[1] - self.knots[0]) if len(self.knots) == 2 else 1.0
