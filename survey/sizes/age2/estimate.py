"""What a fit, yearly or joint, says of one region in one year."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from survey.arrays import Array
from survey.sizes.age2.samples import RegionSample

UNIDENTIFIED = ("none", "ambiguous", "not_converged", "too_few", "unsexed")
VANISHED = 1e-9
WIDEST_CV = 0.2
"""One age's lengths seldom have a CV above this; a wider component may hold two ages."""


@dataclass(frozen=True)
class Estimate:
    """A region's components, and which of them is age 2.

    ``status`` is ``ok``; ``none`` or ``ambiguous`` for no or several components in the age-2
    range; ``not_converged``; or the sample's obstacle. ``why`` explains a fit that found no
    age 2, or that passed over another candidate. ``fitted`` has each class's expected share,
    and ``drawn`` each replicate's share and mean length of age 2. ``others_in_range`` is the
    number that a joint fit's other ages would have in the age-2 range, at their usual lengths.
    """

    sample: RegionSample
    status: str
    method: str | None = None
    why: str = ""
    components: pd.DataFrame = field(default_factory=pd.DataFrame)
    fitted: Array | float = np.nan
    statistics: dict[str, Any] = field(default_factory=dict)
    age2: int | None = None
    drawn: Array = field(default_factory=lambda: np.empty((0, 2)))
    doubts: tuple[str, ...] = ()
    others_in_range: float = 0.0

    def values(self) -> tuple[float, float, float]:
        """The number at age 2, and the mean and SD of its length."""
        if self.age2 is None:
            return 0.0 if self.status == "no_catch" else np.nan, np.nan, np.nan
        share, mean, sd = self.components.loc[self.age2, ["share", "mean_mm", "sd_mm"]]
        return (self.sample.total * share, mean, sd) if share > VANISHED else (0.0, np.nan, np.nan)

    def replicates(self) -> Array:
        """Each replicate's number at age 2, its mean length, and the region's whole number."""
        total = self.sample.drawn_totals
        if self.age2 is None:
            return np.column_stack([total * self.values()[0], total * np.nan, total])
        share, mean = self.drawn.T
        number = total * share
        return np.column_stack([number, np.where(number > VANISHED * total, mean, np.nan), total])
