"""The one word that says how far a sum over strata can be trusted."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

MOST_IMPUTED = 0.2  # of an estimate
LEFT_OUT_SHARE = 0.05  # by which leaving unknown catches out may move an estimate
AREA_TOLERANCE = 0.01  # by which a year's area may differ from the usual one

DOUBTFUL_CATCHES, DOUBTFUL_SIZES = "doubtful_catches", "doubtful_sizes"
DOUBTFUL_HAULS = "doubtful_hauls"
OF_THE_SURVEY = (
    "complete",
    "unrecorded",
    DOUBTFUL_HAULS,
    "gaps",
    "filled",
    "imputed",
    "catches_left_out",
    "area_changed",
)


def status_of(
    *,
    unsampled: ArrayLike,
    gaps: ArrayLike,
    filled: ArrayLike,
    imputed_share: ArrayLike,
    left_out_change: ArrayLike = 0.0,
    area_change: ArrayLike = 0.0,
    unrecorded: ArrayLike = False,
) -> NDArray[np.str_]:
    """The first flaw that applies, or ``complete``.

    >>> status_of(unsampled=False, gaps=[True, False], filled=False, imputed_share=0.5).tolist()
    ['gaps', 'imputed']
    """
    flaws = {
        "unsampled": unsampled,
        "unrecorded": unrecorded,
        "gaps": gaps,
        "filled": filled,
        "imputed": np.greater(imputed_share, MOST_IMPUTED),
        "catches_left_out": np.abs(left_out_change) > LEFT_OUT_SHARE,
        "area_changed": np.abs(area_change) > AREA_TOLERANCE,
    }
    return np.select([np.asarray(x, dtype=bool) for x in flaws.values()], list(flaws), "complete")
