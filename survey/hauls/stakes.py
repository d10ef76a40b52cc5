"""What a doubt about some hauls, or about their strata's areas, puts at stake."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from schemas import Notice
from survey.arrays import Array


@dataclass(frozen=True)
class Stake:
    """Put right, the hauls in ``rows`` would add ``factors`` times as much to their strata.

    ``columns`` are the species that are warned of, if not all are.
    """

    rows: NDArray[np.intp]
    factors: Array | float
    columns: NDArray[np.intp] | None = None


def sorted_out(found: Iterable[Notice | Stake]) -> tuple[list[Notice], list[Stake]]:
    """What is to be told, and what may set a status."""
    found = list(found)
    notices = [one for one in found if isinstance(one, Notice)]
    return notices, [one for one in found if isinstance(one, Stake)]
