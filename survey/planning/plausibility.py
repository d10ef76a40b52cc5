"""Warnings of an expected CV that should not be taken as a promise."""

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import counted, listed
from survey.planning.history import History

MOST_BORROWED = 0.5
FEWEST_SURVEYS = 3


def rate_expectations(
    history: History, strata: pd.DataFrame, *, optimal: bool
) -> tuple[list[str], list[Notice]]:
    """Each species' status, and a warning for each status that is not ``ok``."""
    statuses, notices = [], []
    stations = np.maximum(strata["stations"].to_numpy(), 1)
    for species, variances in zip(history.species, history.relative_variance, strict=True):
        own = history.table[history.table["species"] == species]
        borrowed = variances / stations * own["borrowed_share"].to_numpy()
        share = borrowed.sum() / (variances / stations).sum()
        if share > MOST_BORROWED:
            largest = own["stratum"].iloc[np.argsort(-borrowed)[: np.count_nonzero(borrowed)]]
            why = (
                f"{share:.0%} of its expected variance is borrowed, for strata that had one haul "
                f"or none: {listed(largest, most=5)}. The survey's CV may be far from it."
            )
            notices.append(Notice("warning", "Expected CV is borrowed", f"species {species}", why))
            statuses.append("borrowed")
        else:
            statuses.append("short_history" if _is_short(history, optimal) else "ok")
    if _is_short(history, optimal):
        why = (
            f"The allocation is fitted to the catches of {counted(history.surveys, 'year')}, "
            "so its expected CVs are too low. For a patchy stock, the survey's can be twice them."
        )
        notices.append(Notice("warning", "Short history", "plan", why))
    return statuses, notices


def _is_short(history: History, optimal: bool) -> bool:
    return optimal and history.surveys < FEWEST_SURVEYS
