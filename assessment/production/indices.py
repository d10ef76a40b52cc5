"""One index's values by year: from series, the survey or the logbooks, in one unit."""

from typing import Any

import numpy as np
import pandas as pd

from assessment import linking
from assessment.production.settings import IndexSettings
from schemas import InputError, Notice, Problem
from schemas.files.cells import fold
from schemas.problems import refuse
from schemas.settings import suggestion
from schemas.wording import listed_years

COLUMNS = ["value", "cv", "multiplier", "source"]


def setting_error(place: str, message: str, remedy: str) -> InputError:
    """The error of one setting of ``[assess]``."""
    return InputError([Problem(message, remedy, column=f"assess.{place}")])


def _as_spelt(series: pd.DataFrame, column: str) -> str:
    """A column's name in series, whatever its case and punctuation in the settings."""
    alike = [name for name in series.columns if fold(name) == fold(column)]
    return alike[0] if len(alike) == 1 else column


def column_of(series: pd.DataFrame, column: str, place: str) -> pd.Series:
    """A column of series by year, without its empty cells."""
    column = _as_spelt(series, column)
    if column not in series or column == "year":
        remedy = suggestion(column, series.columns.drop("year"))
        raise setting_error(place, f"series has no column {column!r}.", remedy)
    if not pd.api.types.is_numeric_dtype(series[column]):
        raise InputError(
            [Problem("This column holds words.", "Use numbers.", "series", None, column)]
        )
    return series.set_index("year")[column].astype(float).dropna().sort_index()


def cell_problems(
    series: pd.DataFrame, column: str, years: pd.Index, message: str, remedy: str
) -> list[Problem]:
    """A problem for each of these years. ``message`` has a place for the year."""
    column = _as_spelt(series, column)
    rows = dict(zip(series["year"], series.index, strict=True))
    values = dict(zip(series["year"], series[column], strict=True))
    shown = {year: f"{value:g}" for year, value in values.items() if pd.notna(value)}
    return [
        Problem(
            message.replace("{year}", str(y)), remedy, "series", rows.get(y), column, shown.get(y)
        )
        for y in years
    ]


class IndexReader:
    """Builds the rows of one index, and collects what has to be said about them."""

    def __init__(
        self, name: str, settings: IndexSettings, series: pd.DataFrame, catch: str
    ) -> None:
        self.name, self.settings, self.series = name, settings, series
        self.place, self.notices = f"indices.{name}", list[Notice]()
        self.is_computed = bool(settings.survey or settings.fleet)
        self.column = settings.column or (None if self.is_computed else name)
        own = self.column or settings.survey or ""
        masses = {linking.UNITS.get(linking.unit_of(n) or "", "-")[0] for n in (own, catch)}
        self.like = catch if masses == {"mass"} else own  # the name whose unit the index gets

    def read(
        self, indices: pd.DataFrame | None, cpue: pd.DataFrame | None, first: int, last: int
    ) -> pd.DataFrame:
        """``COLUMNS`` by year, for the years from ``first`` to ``last`` that are to be used."""
        rows = self._joined(indices, cpue)
        self._known_years("leave_out", list(self.settings.leave_out), rows.index)
        used = rows.index.isin(range(first, last + 1)) & ~rows.index.isin(self.settings.leave_out)
        if not used.all():
            self._say(
                "left_out", "Index years left out", f"Not used: {listed_years(rows.index[~used])}."
            )
        self._known_years("error_multipliers", list(self.settings.error_multipliers), rows.index)
        rows = rows[used]
        if rows.empty:
            message = f"The index {self.name} has no data in the model's years."
            raise setting_error(self.place, message, "Add its values, or remove the index.")
        self._positive(rows)
        self._flag_status(rows)
        return rows.assign(cv=self._cvs(rows), multiplier=self._multipliers(rows))[COLUMNS]

    def check_history(self, first: int, last: int) -> None:
        """Raise the problems of the years that series gives, before the others are computed."""
        rows = self._history().drop(list(self.settings.leave_out), errors="ignore")
        rows = rows.loc[first : min(last, (self.settings.computed_from or last + 1) - 1)]
        if len(rows):
            self._positive(rows)
            self._cvs(rows)

    def _history(self) -> pd.DataFrame:
        if self.column is None:
            return pd.DataFrame({"value": [], "cv": []}, index=pd.Index([], dtype=int))
        values = column_of(self.series, self.column, self.place)
        rows = pd.DataFrame({"value": values * self._factor(self.column), "cv": np.nan})
        if name := self.settings.cv_column:
            cvs = column_of(self.series, name, f"{self.place}.cv_column")
            rows["cv"] = cvs.reindex(rows.index) / (100 if fold(name).endswith("_pct") else 1)
        return rows.assign(source=f"series: {self.column}", status="ok", part_year=False)

    def _joined(self, indices: pd.DataFrame | None, cpue: pd.DataFrame | None) -> pd.DataFrame:
        history = self._history()
        if not self.is_computed:
            return history
        computed = self._surveyed(indices) if self.settings.survey else self._fished(cpue)
        if self.column is not None:
            computed["value"] *= self._scale(history["value"], computed["value"])
        first = self.settings.computed_from or (history.index.max() + 1 if len(history) else 0)
        if len(gaps := computed.index[computed["value"].isna() & (computed.index >= first)]):
            self._say("left_out", "No computed value", f"There is none for {listed_years(gaps)}.")
        flags = linking.continue_history(history["value"], computed["value"], first)["computed"]
        new, old = flags.index[flags], flags.index[~flags]
        if len(lost := history.index[history.index >= first].difference(new)):
            self._say("left_out", "Index years left out", f"Not computed: {listed_years(lost)}.")
        if new.empty and len(old):
            why = f"No computed year from {first} on, so only series is used. Set computed_from."
            self._say("warning", "Computed index not used", why)
        return pd.concat([history.loc[old], computed.loc[new]]) if len(old) else computed.loc[new]

    def _surveyed(self, indices: pd.DataFrame | None) -> pd.DataFrame:
        wanted = self.settings.survey or ""
        rows = self._select(indices, "index", wanted, "survey")
        species = sorted(set(rows["species"].astype(str))) if "species" in rows else []
        if self.settings.species:
            rows = self._select(rows, "species", self.settings.species, "species")
        elif len(species) > 1:
            remedy = f"Set species. {suggestion('', species)}"
            raise setting_error(self.place, "The survey has several species.", remedy)
        rows = rows.assign(value=rows["value"] * self._factor(wanted))
        return self._by_year(rows, f"indices.csv: {wanted}")

    def _fished(self, cpue: pd.DataFrame | None) -> pd.DataFrame:
        rows = self._select(cpue, "fleet", self.settings.fleet or "", "fleet")
        return self._by_year(rows.assign(value=rows["index"]), f"cpue.csv: {self.settings.fleet}")

    def _select(
        self, table: pd.DataFrame | None, key: str, wanted: str, place: str
    ) -> pd.DataFrame:
        place = f"{self.place}.{place}"
        if table is None or key not in table:
            raise setting_error(place, "There are no such results.", "Compute them first.")
        found = table[table[key].astype(str) == wanted]
        if found.empty:
            remedy = suggestion(wanted, set(table[key]))
            raise setting_error(place, f"The results have no {key} {wanted!r}.", remedy)
        return found

    def _by_year(self, rows: pd.DataFrame, source: str) -> pd.DataFrame:
        if rows["year"].duplicated().any():
            raise setting_error(self.place, f"{source} repeats a year.", "Keep one row a year.")
        defaults = {"cv": np.nan, "status": "ok", "part_year": False}
        rows = rows.assign(**{key: value for key, value in defaults.items() if key not in rows})
        return rows.set_index("year")[["value", *defaults]].sort_index().assign(source=source)

    def _factor(self, name: str) -> float:
        if self.settings.rescale and name == self.settings.survey:
            return 1.0
        factor = linking.conversion(name, self.like) or 1.0
        if factor != 1:
            why = f"{name} is converted to {linking.unit_of(self.like)}."
            self._say("assumed", "Unit converted", why)
        return factor

    def _scale(self, history: pd.Series, computed: pd.Series) -> float:
        """What brings the computed years to the history's level."""
        rescale = self.settings.rescale
        if not (bool(self.settings.fleet) if rescale is None else rescale):
            if rescale is None and not linking.conversion(self.settings.survey or "", self.like):
                message = f"The units of {self.column} and {self.settings.survey} are not known."
                remedy = "End the column's name in its unit (_t, _kt), or set rescale."
                raise setting_error(self.place, message, remedy)
            self.notices += linking.scale_notices(f"index {self.name}", history, computed)
            return 1.0
        ratio, years = linking.overlap_ratio(history, computed)
        if not years:
            message = f"{self.column} and the computed index share no year to scale them by."
            remedy = "Make them two indices, or set rescale = false if they are on one scale."
            raise setting_error(self.place, message, remedy)
        overlap = listed_years(years)
        why = f"The computed years are multiplied by {ratio:.6g}, the mean ratio in {overlap}."
        self._say("assumed", "Index rescaled", why)
        return ratio

    def _positive(self, rows: pd.DataFrame) -> None:
        bad = rows[~((rows["value"] > 0) & np.isfinite(rows["value"]))]
        own = bad["source"].str.startswith("series")
        message = f"The index {self.name} is not above zero in {{year}}."
        remedy = "The model takes logarithms: correct it, or list the year under leave_out."
        problems = [
            Problem(message.replace("{year}", str(year)), remedy, source.partition(":")[0])
            for year, source in bad.loc[~own, "source"].items()
        ]
        if self.column is not None:
            problems += cell_problems(self.series, self.column, bad.index[own], message, remedy)
        refuse(problems)

    def _flag_status(self, rows: pd.DataFrame) -> None:
        for status, years in rows.groupby("status").groups.items():
            if status not in ("ok", "complete"):
                why = (
                    f"Its status is {status!r} in {listed_years(years)}, "
                    "and it is used as it stands. "
                    "Consider error_multipliers or leave_out."
                )
                self._say("warning", "Index from incomplete data", why)

    def _cvs(self, rows: pd.DataFrame) -> pd.Series | float:
        if not self.settings.own_cv:
            return np.nan
        cvs, stand_in = rows["cv"].astype(float), self.settings.missing_cv
        if len(bad := cvs.index[(cvs < 0) | (cvs > 5)]):
            message = f"The CV of {self.name} is negative or above 5 in {listed_years(bad)}."
            raise setting_error(self.place, message, "Give fractions, or end its name in _pct.")
        if len(missing := cvs.index[cvs.isna()]):
            if stand_in is None:
                message = f"The index {self.name} has no CV in {listed_years(missing)}."
                raise setting_error(self.place, message, "Set cv_column or missing_cv.")
            self._say("imputed", "No CV", f"{stand_in:g} is used in {listed_years(missing)}.")
        return cvs.fillna(stand_in or 0.0)

    def _multipliers(self, rows: pd.DataFrame) -> list[float]:
        given, widened = self.settings.error_multipliers, self.settings.part_year_multiplier
        partial = rows.index[rows["part_year"].astype(str).str.lower() == "true"]
        if len(partial := partial.difference(list(given))):
            why = f"The error of {listed_years(partial)} is multiplied by {widened:g}."
            self._say("assumed", "Part year", why)
        return [given.get(year, widened if year in partial else 1.0) for year in rows.index]

    def _known_years(self, setting: str, years: list[int], known: pd.Index) -> None:
        if unknown := sorted(set(years) - set(known)):
            why = f"{setting} names {listed_years(unknown)}, in which the index has no value."
            self._say("warning", "Setting has no effect", why)

    def _say(self, kind: Any, topic: str, why: str) -> None:
        self.notices.append(Notice(kind, topic, f"index {self.name}", why))
