"""The model's input table: catches, indices and the predator, checked and in one unit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import schemas
from assessment import linking
from assessment.production.catches import (
    INTERIM,
    catch_column,
    catch_columns,
    catch_rows,
    needless_interim,
)
from assessment.production.columns import (
    as_spelt,
    column_of,
    setting_error,
    table_rows,
)
from assessment.production.index_names import choice_notices, index_columns
from assessment.production.indices import COLUMNS, COMPLETE, Computed, IndexReader
from assessment.production.plausibility import input_warnings
from assessment.production.predator import predator_rows
from assessment.production.settings import (
    MAX_YEARS,
    IndexSettings,
    ProductionSettings,
)
from schemas import Notice, Problem
from schemas.problems import collecting, refuse
from schemas.wording import listed_years

MIN_YEARS = 3


@dataclass(frozen=True)
class ModelInputs:
    """All that the model sees.

    ``table`` has a row for each value: year, kind (``catch``, ``index``, ``predator`` or
    ``consumption``), name, value, cv, multiplier, source, and for an index time_of_year and
    status. ``unit`` is that of the catch.
    """

    table: pd.DataFrame
    unit: str = ""
    notices: tuple[Notice, ...] = ()

    @property
    def years(self) -> np.ndarray:
        """The model's years."""
        return self.table.loc[self.table["kind"] == "catch", "year"].to_numpy()

    @property
    def names(self) -> list[str]:
        """The indices' names."""
        return list(self.table.loc[self.table["kind"] == "index", "name"].unique())

    @property
    def times(self) -> np.ndarray:
        """The indices' times of year."""
        rows = self.table[self.table["kind"] == "index"].drop_duplicates("name")
        return rows.reindex(columns=["time_of_year"]).fillna(0.0).to_numpy(dtype=float).ravel()

    @property
    def statuses(self) -> list[str]:
        """The statuses of the index values that are not complete."""
        return sorted(set(self.table["status"].dropna()) - {COMPLETE})

    def descriptions(self) -> list[str]:
        """Sentences that say which indices were taken, and any catch that is only expected."""
        used = self.table[self.table["kind"] == "index"].groupby("name", sort=False)["source"]
        sources = [
            name if list(found) == [f"series: {name}"] else f"{name} ({'; '.join(found)})"
            for name, found in used.unique().items()
        ]
        return [f"Indices: {', '.join(sources)}."] + [
            f"{row.year} is an interim year, with an expected catch of "
            + f"{row.value:,.10g} {self.unit}".rstrip()
            + "."
            for row in self.table[self.table["source"] == INTERIM].itertuples()
        ]

    def yearly(self, kind: str, name: str | None = None, column: str = "value") -> np.ndarray:
        """One series, with NaN in the years that it lacks."""
        rows = self.table[self.table["kind"] == kind]
        rows = rows if name is None else rows[rows["name"] == name]
        return rows.set_index("year")[column].reindex(self.years).to_numpy(dtype=float)

    def by_index(self, column: str = "value") -> np.ndarray:
        """A row for each index, and a column for each year."""
        return np.array([self.yearly("index", name, column) for name in self.names])


def prepare(
    series: pd.DataFrame,
    settings: ProductionSettings,
    indices: pd.DataFrame | None = None,
    cpue: pd.DataFrame | None = None,
    spatial: pd.DataFrame | None = None,
    *,
    computed: bool = True,
) -> ModelInputs:
    """Gather the inputs, or raise every problem in them.

    With ``computed=False`` the results of other steps are not asked for: that is for checking.
    """
    series = schemas.conform(series, "series")
    problems: list[Problem] = []
    notices: list[Notice] = []
    catch = catch_column(series, settings)
    catches = column_of(series, catch, "catch")
    limits = (settings.first_year or 0, settings.last_year or 9999)
    parts, chosen = [], _chosen_indices(series, settings, notices)
    for name, index in chosen.items():
        reader = IndexReader(name, index, series, catch)
        with collecting(problems):
            if computed or not index.is_computed:
                rows = reader.read(Computed(indices, cpue, spatial), *limits)
                parts.append(table_rows("index", name, rows))
            else:
                reader.check_history(*limits)
        notices += reader.notices
    with collecting(problems):
        years = _years(catches.index, [part["year"] for part in parts], settings)
        if computed or not any(index.is_computed for index in chosen.values()):
            problems += needless_interim(catches, years, settings)
        notices += _unused_years(series, catch, years)
        with collecting(problems):
            parts.insert(0, catch_rows(series, catch, years, settings.interim_catch, notices))
        if settings.predation:
            parts += predator_rows(series, settings.predation, catch, years, notices)
        check_scenario(settings)
    refuse(problems)
    table = pd.concat(parts, ignore_index=True).reindex(columns=["year", "kind", "name", *COLUMNS])
    notices += input_warnings(table, series)
    return ModelInputs(table, linking.unit_of(catch) or "", tuple(notices))


def model_inputs(
    series: pd.DataFrame,
    settings: ProductionSettings | None = None,
    *,
    indices: pd.DataFrame | None = None,
    cpue: pd.DataFrame | None = None,
    spatial: pd.DataFrame | None = None,
) -> ModelInputs:
    """The catches and indices that ``fit`` would use, linked and in one unit; nothing is fitted.

    >>> from assessment.production.simulated_stock import SERIES
    >>> inputs = model_inputs(SERIES)
    >>> inputs.names, inputs.unit, len(inputs.table)
    (['cpue'], 't', 30)
    """
    return prepare(series, settings or ProductionSettings(), indices, cpue, spatial)


def check_scenario(settings: ProductionSettings) -> None:
    """Refuse a future for a predator that the model lacks."""
    if settings.projection.predator is not None and settings.predation is None:
        remedy = "Add [assess.predation], or remove this."
        raise setting_error("projection.predator", "The model has no predator.", remedy)


def _chosen_indices(
    series: pd.DataFrame, settings: ProductionSettings, notices: list[Notice]
) -> dict[str, IndexSettings]:
    if settings.indices:
        return settings.indices
    if not (found := index_columns(series)):
        remedy = 'Add [assess.indices.NAME] with column = "...", survey = "..." or fleet = "...".'
        raise setting_error("indices", "No index is named.", remedy)
    notices += choice_notices(series, catch_columns(series))
    return found


def _years(caught: pd.Index, observed: list[pd.Series], settings: ProductionSettings) -> pd.Index:
    known = [int(year) for years in (caught, *observed) for year in years]
    first = settings.first_year or min(known, default=0)
    last = settings.last_year or max(known, default=-1)
    if not MIN_YEARS <= (count := last - first + 1) <= MAX_YEARS:
        message = f"The model takes {MIN_YEARS} to {MAX_YEARS} years, and has {max(count, 0)}."
        raise setting_error("first_year", message, "Check series, first_year and last_year.")
    return pd.RangeIndex(first, last + 1, name="year")


def _unused_years(series: pd.DataFrame, catch: str, years: pd.Index) -> list[Notice]:
    if not (unused := sorted(set(series["year"]) - set(years))):
        return []
    why = f"The model runs from {years[0]} to {years[-1]}, without {listed_years(unused)}."
    uncaught = series.loc[series["year"].isin(unused), as_spelt(series, catch)].isna().all()
    why += " Those years have no catch." * bool(uncaught)
    return [Notice("left_out", "Years left out", "series", why)]


def can_fit(series: pd.DataFrame) -> bool:
    """Whether ``series`` names a catch and an index so that the model needs no settings."""
    return bool(catch_columns(series) and index_columns(series))
