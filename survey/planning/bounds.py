"""The fewest and the most stations that each stratum can have."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas import Problem
from schemas.limits import MAX_STATIONS
from schemas.problems import refuse
from survey.planning.settings import PlanSettings

NAMED_STRATA = 12


def with_bounds(
    strata: pd.DataFrame, total: int, settings: PlanSettings, required: pd.Series | None = None
) -> pd.DataFrame:
    """Add ``minimum`` and ``maximum``, or refuse a total that they cannot meet.

    ``required`` names the stratum of each station that the plan must have. A stratum has room
    for a station in each cell; parts of cells count singly only to meet its minimum.

    >>> strata = pd.DataFrame({"stratum": ["A", "B"], "cells": [5, 90], "candidates": 120})
    >>> with_bounds(strata, 10, PlanSettings(max_stations=20))["maximum"].tolist()
    [5, 20]
    """
    names = strata["stratum"]
    low = [settings.stratum_min_stations.get(name, settings.min_stations) for name in names]
    high = [settings.stratum_max_stations.get(name, settings.max_stations) for name in names]
    held = (
        0 if required is None else required.value_counts().reindex(names, fill_value=0).to_numpy()
    )
    minimum = np.maximum(low, held)
    room = np.clip(minimum, strata["cells"], strata["candidates"])
    strata = strata.assign(
        minimum=minimum, maximum=np.fmin(np.array(high, float), room).astype(int)
    )
    refuse([*_crossed(strata), *_out_of_reach(strata, total)])
    return strata


def _crossed(strata: pd.DataFrame) -> Iterator[Problem]:
    for row in strata[strata["minimum"] > strata["maximum"]].itertuples():
        need = f"Stratum {row.stratum} must have {row.minimum} stations"
        if row.minimum > row.candidates:
            remedy = "Use smaller cells (plan.cell_nmi), or lower plan.stratum_min_stations for it."
            yield Problem(f"{need}, but its number of cells is {row.candidates}.", remedy)
        else:
            remedy = (
                "Raise plan.stratum_max_stations for it, or lower its minimum or fixed stations."
            )
            yield Problem(f"{need}, but its maximum is {row.maximum}.", remedy)


def _out_of_reach(strata: pd.DataFrame, total: int) -> Iterator[Problem]:
    fewest, most = max(1, strata["minimum"].sum()), strata["maximum"].sum()
    if total < fewest:
        message = (
            f"{total} stations are too few for the strata's minimums, which add up to {fewest} "
            f"({_by_stratum(strata, 'minimum')})."
        )
        remedy = f"Plan at least {fewest}, lower plan.min_stations, or use plan.skip_strata."
        yield Problem(message, remedy, "stations")
    if total > most and (strata["minimum"] <= strata["maximum"]).all():
        capped = (strata["maximum"] < strata["cells"]).any()
        limit = "maximums and cells" if capped else "cells"
        message = (
            f"{total} stations are more than the strata's {limit} allow, which is {most} "
            f"({_by_stratum(strata, 'maximum')})."
        )
        other = "raise plan.max_stations" if capped else "use smaller cells (plan.cell_nmi)"
        yield Problem(message, f"Plan at most {most}, or {other}.", "stations")
    elif total > MAX_STATIONS:
        yield Problem(f"The limit is {MAX_STATIONS:,} stations.", "Plan fewer.", "stations")


def _by_stratum(strata: pd.DataFrame, column: str) -> str:
    shown = strata.head(NAMED_STRATA)
    parts = [
        f"stratum {name}: {n}" for name, n in zip(shown["stratum"], shown[column], strict=True)
    ]
    rest = len(strata) - len(shown)
    return ", ".join(parts) + (f", and {rest} more strata" if rest else "")
