"""Joining series from different sources: their units, and a history continued by new years.

Series are indexed by year. A unit is read from the end of a name, as in ``catch_kt``.
"""

import numpy as np
import pandas as pd

from schemas import InputError, Notice, Problem
from schemas.files.cells import fold

# Each unit's dimension, and its size in tonnes or in animals.
UNITS = {
    "kg": ("mass", 1e-3),
    "t": ("mass", 1.0),
    "tonnes": ("mass", 1.0),
    "kt": ("mass", 1e3),
    "number": ("count", 1.0),
    "thousands": ("count", 1e3),
    "millions": ("count", 1e6),
    "bn": ("count", 1e9),
}


def unit_of(name: str) -> str | None:
    """The unit in which a name ends, if any.

    >>> unit_of("fishable_biomass_kt"), unit_of("Cod (t)"), unit_of("age2_number"), unit_of("cpue")
    ('kt', 't', 'number', None)
    """
    stem, _, ending = fold(name).rpartition("_")
    return ending if stem and ending in UNITS else None


def conversion(name: str, like: str) -> float | None:
    """What turns values called ``name`` into the unit of ``like``; None if either has no unit.

    >>> conversion("total_biomass_t", "survey_kt"), conversion("index", "cpue")
    (0.001, None)
    """
    have, want = unit_of(name), unit_of(like)
    if have is None or want is None:
        return None
    if UNITS[have][0] != UNITS[want][0]:
        message = f"{name} is a {UNITS[have][0]}, but {like} is a {UNITS[want][0]}."
        raise InputError([Problem(message, "Name two series of the same kind.")])
    return UNITS[have][1] / UNITS[want][1]


def overlap_ratio(history: pd.Series, computed: pd.Series) -> tuple[float, list[int]]:
    """The geometric mean of history / computed, and the years behind it; NaN if there are none.

    >>> overlap_ratio(pd.Series({2000: 1.0, 2001: 8.0}), pd.Series({2001: 2.0, 2002: 3.0}))
    (4.0, [2001])
    """
    logs = np.log(history[history > 0] / computed[computed > 0]).dropna()
    return float(np.exp(logs.mean())), sorted(map(int, logs.index))


def continue_history(
    history: pd.Series, computed: pd.Series, first_year: int | None = None
) -> pd.DataFrame:
    """``value`` and ``computed`` (a flag) by year: history before ``first_year``, then computed.

    Both must be on one scale. By default the history is kept to its end. A year that the
    source in charge of it lacks is left out: the other source never fills it.

    >>> history, new = pd.Series({2000: 1.0, 2001: 2.0}), pd.Series({2001: 2.5, 2002: 3.0})
    >>> continue_history(history, new)["value"].tolist()
    [1.0, 2.0, 3.0]
    >>> continue_history(history, new, 2001)["computed"].tolist()
    [False, True, True]
    """
    history, computed = history.dropna(), computed.dropna()
    if first_year is None:
        first_year = int(history.index.max()) + 1 if len(history) else 0
    parts = [
        pd.DataFrame({"value": history[history.index < first_year], "computed": False}),
        pd.DataFrame({"value": computed[computed.index >= first_year], "computed": True}),
    ]
    return pd.concat(parts).sort_index().rename_axis("year")


def scale_notices(
    where: str, history: pd.Series, computed: pd.Series, tolerance: float = 0.1
) -> list[Notice]:
    """A warning if two series that should share a scale differ in the years that both have.

    >>> print(scale_notices("survey", pd.Series({2001: 3.0}), pd.Series({2001: 2.0}))[0].why)
    In the years that both have (1), the history is 1.5 times the computed series. ...
    """
    ratio, years = overlap_ratio(history, computed)
    if not years or abs(np.log(ratio)) <= np.log1p(tolerance):
        return []
    why = (
        f"In the years that both have ({len(years)}), the history is {ratio:.3g} times the "
        "computed series. Joined as they are, the step will look like a change in the stock."
    )
    return [Notice("warning", "Linked series differ", where, why)]
