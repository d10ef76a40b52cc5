"""The papers' equations. P is biomass relative to Bmsy, and ``xp`` is NumPy or its JAX twin."""

from typing import Any, NamedTuple

import numpy as np

FLOOR = 0.001  # of the predicted P, where removals exceed the stock
SHAPES = {"schaefer": 2.0, "fox": 1.0}
_NEARLY_ALL = 1 - 1e-6


def _above_one(m: Any, xp: Any) -> Any:
    """m - 1, kept clear of zero so that the Fox model is the limit of the same formulas."""
    return xp.where(abs(m - 1) < 1e-7, 1e-7, m - 1)


def bmsy_over_k(m: Any, xp: Any = np) -> Any:
    """Where the production curve peaks.

    >>> bmsy_over_k(np.array([2, 1, 1.62])).round(2).tolist()
    [0.5, 0.37, 0.46]
    """
    excess = _above_one(m, xp)
    return xp.exp(-xp.log1p(excess) / excess)


def productivity(p: Any, m: Any, xp: Any = np) -> Any:
    """Production as a share of MSY: m P / (m - 1) (1 - P^(m - 1) / m).

    >>> productivity(np.array([0.3, 1, 2]), 2.0).round(2).tolist()
    [0.51, 1.0, 0.0]
    """
    if isinstance(m, float) and m == SHAPES["schaefer"]:
        return p * (2 - p)
    excess = _above_one(m, xp)
    return p * (1 - xp.expm1(excess * xp.log(p)) / excess)


class Stock(NamedTuple):
    """The constants of the dynamics: numbers, or arrays with a value for each draw.

    >>> stock = Stock(msy=100, bmsy=500, m=2.0, omax=3, p50=2)
    >>> stock.consumption(1.0, predator=50), float(stock.next_state(1.0, removals=150))
    (30.0, 0.9)
    """

    msy: Any
    bmsy: Any
    m: Any
    omax: Any = 0.0
    p50: Any = 1.0

    def consumption(self, p: Any, predator: Any) -> Any:
        """Holling's type III response."""
        return predator * self.omax * p**2 / (p**2 + self.p50**2)

    def balance(self, p: Any, removals: Any, xp: Any = np) -> Any:
        """The state equation, before its process error. It can be negative."""
        return p + (self.msy * productivity(p, self.m, xp) - removals) / self.bmsy

    def next_state(self, p: Any, removals: Any, xp: Any = np) -> Any:
        """The median of next year's P."""
        return xp.maximum(self.balance(p, removals, xp), FLOOR)

    def harvest_ratio(self, p: Any, removals: Any) -> Any:
        """F/Fmsy or Z/Zmsy: the share of the stock that is removed, over that share at MSY."""
        return removals / (p * self.msy)

    def mortality_ratio(self, p: Any, removals: Any) -> Any:
        """The papers' F/Fmsy or Z/Zmsy. Removals above the biomass give a mortality of 13.8."""
        share = np.minimum(removals / (p * self.bmsy), _NEARLY_ALL)
        return -np.log1p(-share) / (self.msy / self.bmsy)
