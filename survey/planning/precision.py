"""Expected CVs: of a plan, against the number of stations, and the number for a target."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from survey.planning.allocation import additions
from survey.planning.history import History

CURVE_POINTS = 60
SEARCHED_STATIONS = 50_000


def expected_cv(relative_variance: np.ndarray, stations: np.ndarray) -> np.ndarray:
    """Each species' CV under stratified random sampling; NaN if its variance is left unsampled.

    >>> expected_cv(np.array([[0.08, 0.15]]), np.array([2, 3])).round(6).tolist()
    [0.3]
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        parts = np.where(relative_variance > 0, relative_variance / stations, 0.0)
    total = parts.sum(axis=-1)
    return np.sqrt(np.where(np.isfinite(total), total, np.nan))


def cv_path(
    history: History, cost: np.ndarray, strata: pd.DataFrame, planned: int, target: float
) -> pd.DataFrame:
    """CVs by total (rows) and species, to twice the planned total and on to the target."""
    rows = {}
    for total, stations in islice(_growing(cost, strata), planned + SEARCHED_STATIONS):
        rows[total] = expected_cv(history.relative_variance, stations)
        if total >= 2 * planned and not (rows[total] > target).any():
            break
    return pd.DataFrame(np.array(list(rows.values())), list(rows), list(history.species))


def _growing(cost: np.ndarray, strata: pd.DataFrame) -> Iterator[tuple[int, np.ndarray]]:
    stations = strata["minimum"].to_numpy(copy=True)
    total = int(stations.sum())
    yield total, stations
    area, maximum = strata["area_km2"].to_numpy(), strata["maximum"].to_numpy()
    for count, stratum in enumerate(additions(cost, area, stations, maximum), total + 1):
        stations[stratum] += 1
        yield count, stations


def stations_needed(path: pd.DataFrame, target: float) -> pd.Series:
    """The fewest stations at which each species' CV meets the target; missing if none do.

    >>> stations_needed(pd.DataFrame({"cod": [0.3, 0.2, 0.1]}, [4, 5, 6]), 0.2).tolist()
    [5]
    """
    met = path <= target
    return met.idxmax().where(met.any()).astype("Int64")


def precision_tables(
    history: History, cost: np.ndarray, strata: pd.DataFrame, target: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The plan's expected CVs beside those of proportional allocation, and the two curves."""
    planned = int(strata["stations"].sum())
    own = cv_path(history, cost, strata, planned, target)
    plain = cv_path(history, np.zeros_like(cost), strata, planned, target)
    table = pd.DataFrame(
        {
            "weight": pd.Series(history.weights, own.columns),
            "cv": own.loc[planned],
            "cv_proportional": plain.loc[planned],
            "target_cv": target,
            "stations_needed": stations_needed(own, target),
            "stations_needed_proportional": stations_needed(plain, target),
        }
    )
    return table.rename_axis("species").reset_index(), _curve(own, plain, planned)


def _curve(own: pd.DataFrame, plain: pd.DataFrame, planned: int) -> pd.DataFrame:
    last = min(2 * planned, own.index[-1])
    totals = np.union1d(np.linspace(own.index[0], last, CURVE_POINTS).round().astype(int), planned)
    return pd.DataFrame(
        {
            "species": np.repeat(own.columns, len(totals)),
            "stations": np.tile(totals, own.shape[1]),
            "cv": own.loc[totals].to_numpy().T.ravel(),
            "cv_proportional": plain.loc[totals].to_numpy().T.ravel(),
        }
    )
