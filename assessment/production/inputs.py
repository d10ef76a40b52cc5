"""The model's input table: catches, indices and the predator, checked and in one unit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import schemas
from assessment import linking
from assessment.production.columns import as_spelt, cell_problems, column_of, setting_error
from assessment.production.index_names import choice_notices, index_columns
from assessment.production.indices import COLUMNS, COMPLETE, Computed, IndexReader
from assessment.production.plausibility import input_warnings
from assessment.production.settings import (
    MAX_YEARS,
    IndexSettings,
    PredationSettings,
    ProductionSettings,
)
from schemas import Notice, Problem
from schemas.files.cells import fold
from schemas.problems import collecting, refuse
from schemas.wording import listed_years

MIN_YEARS = 3
INTERIM = "assess.interim_catch"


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


def catch_columns(series: pd.DataFrame) -> list[str]:
    """The columns that are called catch, with or without a unit."""
    masses = [f"catch_{unit}" for unit, (kind, _) in linking.UNITS.items() if kind == "mass"]
    return [name for name in series if fold(name) in ("catch", *masses)]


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
    catch = _catch_column(series, settings)
    catches = column_of(series, catch, "catch")
    limits = (settings.first_year or 0, settings.last_year or 9999)
    parts, chosen = [], _chosen_indices(series, settings, notices)
    for name, index in chosen.items():
        reader = IndexReader(name, index, series, catch)
        with collecting(problems):
            if computed or not index.is_computed:
                rows = reader.read(Computed(indices, cpue, spatial), *limits)
                parts.append(_rows("index", name, rows))
            else:
                reader.check_history(*limits)
        notices += reader.notices
    with collecting(problems):
        years = _years(catches.index, [part["year"] for part in parts], settings)
        if computed or not any(index.is_computed for index in chosen.values()):
            problems += _needless_interim(catches, years, settings)
        notices += _unused_years(series, catch, years)
        with collecting(problems):
            parts.insert(0, _catches(series, catch, years, settings.interim_catch, notices))
        if settings.predation:
            parts += _predation(series, settings.predation, catch, years, notices)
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


def _catch_column(series: pd.DataFrame, settings: ProductionSettings) -> str:
    found = [settings.catch] if settings.catch else catch_columns(series)
    if len(found) != 1:
        message = f"series has {'several columns' if found else 'no column'} called catch."
        raise setting_error("catch", message, 'Name the column, as in catch = "landings_t".')
    return found[0]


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


def _catches(
    series: pd.DataFrame, column: str, years: pd.Index, interim: float | None, notices: list[Notice]
) -> pd.DataFrame:
    """The catch of every year. The last year's may be the expected one."""
    rows = _from_series("catch", column, column_of(series, column, "catch").reindex(years))
    last = rows.index[-1]
    if pd.notna(rows.loc[last, "value"]):
        refuse(_yearly_problems(series, column, years, "catch"))
        if interim is not None:
            why = f"The model ends in {years[-1]}, whose catch is taken from series."
            notices.append(Notice("warning", "Setting has no effect", "interim_catch", why))
        return rows
    problems = _yearly_problems(series, column, years[:-1], "catch")
    if interim is None:
        remedy = (
            "If the year is not over, give the catch that is expected for all of it as "
            "interim_catch in [assess]. Otherwise enter it, or set last_year."
        )
        problems += cell_problems(series, column, years[-1:], "No catch in {year}.", remedy)
    refuse(problems)
    rows.loc[last, ["value", "source"]] = [interim, INTERIM]
    why = f"Its catch is not known yet, and is taken to be {interim:g}, from interim_catch."
    notices.append(Notice("assumed", "Interim year", str(years[-1]), why))
    return rows


def _needless_interim(
    catches: pd.Series, years: pd.Index, settings: ProductionSettings
) -> list[Problem]:
    """An expected catch for a year that has one: it may be left over, or meant for the next."""
    last = years[-1]
    if settings.interim_catch is None or last not in catches.index or settings.last_year:
        return []
    message = f"The last year, {last}, has a catch in series already."
    remedy = (
        f"If that catch is final, remove this setting; if not, empty its cell. For an interim "
        f"year {last + 1} that has no index, set last_year = {last + 1}."
    )
    return [Problem(message, remedy, column=INTERIM)]


def _yearly_problems(
    series: pd.DataFrame, column: str, years: pd.Index, what: str
) -> list[Problem]:
    values = column_of(series, column, what).reindex(years)
    missing, negative = years[values.isna()], years[values < 0]
    remedy = "Every year needs one: enter it, or set first_year or last_year."
    problems = cell_problems(series, column, missing, f"No {what} in {{year}}.", remedy)
    problems += cell_problems(
        series, column, negative, f"Negative {what} in {{year}}.", "Correct it."
    )
    if what == "catch" and (values == 0).all():
        message = "Every catch is zero, so nothing gives the stock's size."
        problems.append(Problem(message, "Give the catches.", "series", None, column))
    return problems


def _unused_years(series: pd.DataFrame, catch: str, years: pd.Index) -> list[Notice]:
    if not (unused := sorted(set(series["year"]) - set(years))):
        return []
    why = f"The model runs from {years[0]} to {years[-1]}, without {listed_years(unused)}."
    uncaught = series.loc[series["year"].isin(unused), as_spelt(series, catch)].isna().all()
    why += " Those years have no catch." * bool(uncaught)
    return [Notice("left_out", "Years left out", "series", why)]


def _predation(
    series: pd.DataFrame,
    given: PredationSettings,
    catch: str,
    years: pd.Index,
    notices: list[Notice],
) -> list[pd.DataFrame]:
    predator = _like_catch(series, given.predator, catch, "predator", notices).reindex(years)
    problems = _yearly_problems(series, given.predator, years, "predator biomass")
    if len(low := years[predator < given.predator_minimum]):
        why = f"It is raised to {given.predator_minimum:g} in {listed_years(low)}."
        notices.append(Notice("imputed", "Predator minimum", given.predator, why))
    predator = predator.clip(lower=given.predator_minimum)
    parts = [_from_series("predator", given.predator, predator)]
    with collecting(problems):
        if given.consumption:
            eaten = _consumption(series, given.consumption, given, catch, predator, notices)
            parts.append(_from_series("consumption", given.consumption, eaten))
        else:
            why = "No consumption is observed, so predation rests largely on its priors."
            notices.append(Notice("warning", "No consumption data", given.predator, why))
    refuse(problems)
    return parts


def _consumption(
    series: pd.DataFrame,
    column: str,
    given: PredationSettings,
    catch: str,
    predator: pd.Series,
    notices: list[Notice],
) -> pd.Series:
    eaten = _like_catch(series, column, catch, "consumption", notices)
    shift, remedy = given.consumption_shift_years, "Correct it, or leave the cell empty."
    unfed = eaten.index[predator.reindex(eaten.index + shift).to_numpy() == 0]
    zero, alone = (
        "Consumption is not above zero in {year}.",
        "{year}'s consumption has no predator.",
    )
    problems = cell_problems(series, column, eaten.index[eaten <= 0], zero, remedy)
    refuse(problems + cell_problems(series, column, unfed, alone, "Set predator_minimum."))
    eaten.index += shift
    if shift and len(eaten):
        why = f"The values are taken to belong to {listed_years(eaten.index)}."
        notices.append(Notice("assumed", "Consumption moved", column, why))
    if len(outside := eaten.index.difference(predator.index)):
        notices.append(
            Notice("left_out", "Years left out", column, f"Not used: {listed_years(outside)}.")
        )
    if len(outside) == len(eaten):
        message = f"{column} has no data in the model's years."
        raise setting_error("predation.consumption", message, "Add some, or remove the setting.")
    return eaten.drop(outside)


def _like_catch(
    series: pd.DataFrame, column: str, catch: str, setting: str, notices: list[Notice]
) -> pd.Series:
    values = column_of(series, column, f"predation.{setting}")
    factor = linking.conversion(column, catch)
    if factor != 1:
        why = f"It is {'converted to' if factor else 'taken to be in'} the unit of {catch}."
        notices.append(Notice("assumed", "Unit converted" if factor else "Unit", column, why))
    return values * (factor or 1.0)


def _from_series(kind: str, column: str, values: pd.Series) -> pd.DataFrame:
    return _rows(kind, column, pd.DataFrame({"value": values, "source": f"series: {column}"}))


def _rows(kind: str, name: str, by_year: pd.DataFrame) -> pd.DataFrame:
    return by_year.rename_axis("year").reset_index().assign(kind=kind, name=name)


def can_fit(series: pd.DataFrame) -> bool:
    """Whether ``series`` names a catch and an index so that the model needs no settings."""
    return bool(catch_columns(series) and index_columns(series))
