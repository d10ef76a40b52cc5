"""The rule for patchy stocks, applied to a finished table of amounts over the years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survey.arrays import Array, Mask, numbers
from survey.settings import SurveySettings
from survey.uncertainty import patchy
from survey.uncertainty.patchy import Patchiness


@dataclass(frozen=True)
class Amount:
    """The names of an amount's columns. ``pooled_cv`` is the one that is added."""

    value: str
    cv: str
    upper: str
    pooled_cv: str


@dataclass(frozen=True)
class Effort:
    """Row for row, what the estimates rest on.

    ``area_km2`` is the ground that has an estimate. ``guessed`` marks those that were partly filled
    or much imputed, whose CV holds an error that other years know nothing of.
    """

    hauls: Array
    area_km2: Array
    guessed: Mask


@dataclass(frozen=True)
class Series:
    """Row for row, a table's year, and codes for its series and for the whole that it is part of.

    A series is one group over the years. A whole is all the groups that add up to the survey.
    """

    year: NDArray[np.intp]
    series: NDArray[np.intp]
    whole: NDArray[np.intp]

    @classmethod
    def of(cls, table: pd.DataFrame, wholes: list[str], group: str | None = None) -> "Series":
        """Rows of a year that agree in ``wholes`` add up; ``group`` tells them apart."""
        year = pd.factorize(table["year"], sort=True)[0]
        whole = np.zeros(len(table), dtype=np.intp)
        for name in wholes:
            whole = _within(whole, table[name])
        series = _within(whole, table[group]) if group else whole
        return cls(year, series, _within(whole, table["year"]))

    def patchiness(self, value: Array, cv: Array, effort: Effort) -> Patchiness:
        """What each row's own and earlier surveys show. Rows with no hauls have no part in it."""
        known = ~np.isnan(value)
        rows, places = self._windows(known & (effort.hauls > 0))

        def window(values: Array) -> Array:
            return np.append(values, np.nan)[places]

        def summed(values: Array) -> Array:
            return np.bincount(self.whole, np.where(known, values, 0)).astype(float)[self.whole]

        area = effort.area_km2
        pooled, surveys = patchy.pooled_cv(window(cv), window(effort.hauls))
        usual = patchy.usual_amount(*map(window, (value, summed(value), area, summed(area))))
        columns = np.full((3, len(value)), np.nan)
        columns[:, rows] = pooled, surveys, patchy.allowance(pooled, surveys, usual)
        return Patchiness(*columns)

    def _windows(self, sampled: Mask) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The sampled rows, and the rows of each one's window; -1 where the series has no more."""
        rows = np.flatnonzero(sampled)
        rows = rows[np.lexsort((self.year[rows], self.series[rows]))]
        series, places = self.series[rows], np.full((patchy.WINDOW, len(rows)), -1)
        places[0] = rows
        for back in range(1, patchy.WINDOW):
            places[back, back:] = np.where(series[back:] == series[:-back], rows[:-back], -1)
        return rows, places


def _within(codes: NDArray[np.intp], labels: pd.Series) -> NDArray[np.intp]:
    inner, names = pd.factorize(labels, use_na_sentinel=False)
    return pd.factorize(codes * len(names) + inner)[0]


def with_limits(
    table: pd.DataFrame, amount: Amount, series: Series, effort: Effort, settings: SurveySettings
) -> pd.DataFrame:
    """A table with lognormal limits gains its pooled CV, and the upper limits that are asked for.

    The lognormal limit stays the least for a guessed amount, and for a zero whose replicates vary.
    """
    value, cv, lognormal = (numbers(table, x) for x in (amount.value, amount.cv, amount.upper))
    patchiness = series.patchiness(value, cv, effort)
    columns = {amount.pooled_cv: np.where(effort.hauls > 0, patchiness.cv, cv)}
    if settings.interval == "patchy":
        upper = patchy.upper_limit(value, patchiness, settings.interval_level)
        upper = np.where(np.isnan(lognormal) & (value > 0), np.nan, upper)
        stays = (effort.guessed | (effort.hauls == 0) | (value == 0)) & (lognormal > 0)
        columns[amount.upper] = np.where(stays, np.fmax(upper, lognormal), upper)
    return table.assign(**columns)
