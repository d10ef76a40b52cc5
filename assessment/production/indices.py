"""One index's values by year: from series, the survey or the logbooks, in one unit."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from assessment import linking
from assessment.production.columns import cell_problems, column_of, setting_error
from assessment.production.settings import IndexSettings
from schemas import Notice, Problem
from schemas.files.cells import fold
from schemas.problems import refuse
from schemas.settings import suggestion
from schemas.wording import listed_years

COLUMNS = ["value", "cv", "multiplier", "source", "time_of_year", "status"]
COMPLETE = "complete"
SPATIAL_BIOMASS = "biomass_t"


class Computed(NamedTuple):
    """The earlier steps' tables: ``indices.csv``, ``cpue.csv`` and ``spatial_index.csv``."""

    indices: pd.DataFrame | None = None
    cpue: pd.DataFrame | None = None
    spatial: pd.DataFrame | None = None


class IndexReader:
    """Builds the rows of one index, and collects what has to be said about them."""

    def __init__(
        self, name: str, settings: IndexSettings, series: pd.DataFrame, catch: str
    ) -> None:
        self.name, self.settings, self.series = name, settings, series
        self.place, self.notices = f"indices.{name}", list[Notice]()
        self.column = settings.column or (None if settings.is_computed else name)
        self.surveyed = SPATIAL_BIOMASS if settings.spatial else settings.survey or ""
        self.gaps: list[int] = []  # computed years that have no value
        own = self.column or self.surveyed
        masses = {linking.UNITS.get(linking.unit_of(n) or "", "-")[0] for n in (own, catch)}
        self.like = catch if masses == {"mass"} else own  # the name whose unit the index gets

    def read(self, tables: Computed, first: int, last: int) -> pd.DataFrame:
        """``COLUMNS`` by year, for the years from ``first`` to ``last`` that are to be used."""
        rows = self._joined(tables)
        self._flag_gaps(first, last)
        self._known_years("leave_out", list(self.settings.leave_out), rows.index.union(self.gaps))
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
        errors = {"cv": self._cvs(rows), "multiplier": self._multipliers(rows)}
        return rows.assign(**errors, time_of_year=self._time_of_year())[COLUMNS]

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
        return rows.assign(source=f"series: {self.column}", status=COMPLETE, part_year=False)

    def _joined(self, tables: Computed) -> pd.DataFrame:
        history = self._history()
        if not self.settings.is_computed:
            return history
        computed = self._computed(tables)
        computed["value"] *= self._scale(history["value"], computed["value"])
        first = self.settings.computed_from or (history.index.max() + 1 if len(history) else 0)
        self.gaps = list(computed.index[computed["value"].isna() & (computed.index >= first)])
        flags = linking.continue_history(history["value"], computed["value"], first)["computed"]
        new, old = flags.index[flags], flags.index[~flags]
        if len(lost := history.index[history.index >= first].difference(new)):
            self._say("left_out", "Index years left out", f"Not computed: {listed_years(lost)}.")
        if new.empty and len(old):
            why = f"No computed year from {first} on, so only series is used. Set computed_from."
            self._say("warning", "Computed index not used", why)
        return pd.concat([history.loc[old], computed.loc[new]]) if len(old) else computed.loc[new]

    def _computed(self, tables: Computed) -> pd.DataFrame:
        """The computed years in their own unit. A surveyed year without a value is empty."""
        if fleet := self.settings.fleet:
            rows = self._select(tables.cpue, "fleet", fleet, "fleet")
            return self._by_year(rows.assign(value=rows["index"]), f"cpue.csv: {fleet}")
        if self.settings.spatial:
            survey = self._made(tables.spatial, SPATIAL_BIOMASS, "spatial")
            rows, file = self._accepted(self._one_species(survey)), "spatial_index.csv"
        else:
            survey = self._made(tables.indices, "index", "survey")
            rows = self._one_species(self._select(survey, "index", self.surveyed, "survey"))
            file = "indices.csv"
            if self.settings.pooled_cv:
                rows = self._with_pooled_cv(rows)
        years = pd.Index(sorted(set(survey["year"])), name="year")
        return self._by_year(rows, f"{file}: {self.surveyed}").reindex(years)

    def _with_pooled_cv(self, rows: pd.DataFrame) -> pd.DataFrame:
        if "pooled_cv" not in rows:
            message, remedy = "The survey's results have no pooled CVs.", "Run the survey again."
            raise setting_error(f"{self.place}.pooled_cv", message, remedy)
        return rows.assign(cv=rows["pooled_cv"])

    def _one_species(self, rows: pd.DataFrame) -> pd.DataFrame:
        if self.settings.species:
            return self._select(rows, "species", self.settings.species, "species")
        species = sorted(set(rows["species"].astype(str))) if "species" in rows else []
        if len(species) > 1:
            remedy = f"Set species. {suggestion('', species)}"
            raise setting_error(self.place, "The survey has several species.", remedy)
        return rows

    def _accepted(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows of a spatial index, unless its own checks rejected it."""
        if "status" in rows and (rows["status"] == "rejected").any():
            message = "The spatial index was rejected by its own checks."
            remedy = 'Mend its fit, or replace this setting with survey = "total_biomass_t".'
            raise setting_error(f"{self.place}.spatial", message, remedy)
        return rows.assign(value=rows[SPATIAL_BIOMASS])

    def _made(self, table: pd.DataFrame | None, key: str, place: str) -> pd.DataFrame:
        if table is None or key not in table:
            place = f"{self.place}.{place}"
            raise setting_error(place, "There are no such results.", "Compute them first.")
        return table

    def _select(
        self, table: pd.DataFrame | None, key: str, wanted: str, place: str
    ) -> pd.DataFrame:
        table, place = self._made(table, key, place), f"{self.place}.{place}"
        found = table[table[key].astype(str) == wanted]
        if found.empty:
            remedy = suggestion(wanted, set(table[key]))
            raise setting_error(place, f"The results have no {key} {wanted!r}.", remedy)
        return found

    def _by_year(self, rows: pd.DataFrame, source: str) -> pd.DataFrame:
        if rows["year"].duplicated().any():
            raise setting_error(self.place, f"{source} repeats a year.", "Keep one row a year.")
        defaults = {"cv": np.nan, "status": COMPLETE, "part_year": False}
        rows = rows.assign(**{key: value for key, value in defaults.items() if key not in rows})
        rows["status"] = rows["status"].fillna(COMPLETE).replace("ok", COMPLETE)
        return rows.set_index("year")[["value", *defaults]].sort_index().assign(source=source)

    def _factor(self, name: str) -> float:
        """What turns values with this name's unit into the index's."""
        factor = linking.conversion(name, self.like) or 1.0
        if factor != 1:
            why = f"{name} is converted to {linking.unit_of(self.like)}."
            self._say("assumed", "Unit converted", why)
        return factor

    def _scale(self, history: pd.Series, computed: pd.Series) -> float:
        """What brings the computed years to the index's unit, or to the history's level."""
        if self.column is None:
            return self._factor(self.surveyed)
        rescale = self.settings.rescale
        if bool(self.settings.fleet) if rescale is None else rescale:
            return self._overlap_ratio(history, computed)
        if linking.conversion(self.surveyed, self.like):
            factor = self._factor(self.surveyed)
        elif rescale is None:
            message = f"The units of {self.column} and {self.surveyed} are not known."
            remedy = "End the column's name in its unit (_t, _kt), or set rescale."
            raise setting_error(self.place, message, remedy)
        else:  # said to be on the history's scale, so converted as the history is
            factor = linking.conversion(self.column, self.like) or 1.0
        self.notices += linking.scale_notices(f"index {self.name}", history, computed * factor)
        return factor

    def _overlap_ratio(self, history: pd.Series, computed: pd.Series) -> float:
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

    def _flag_gaps(self, first: int, last: int) -> None:
        gaps = [y for y in self.gaps if first <= y <= last and y not in self.settings.leave_out]
        if gaps and self.settings.fleet:
            self._say("left_out", "No computed value", f"There is none for {listed_years(gaps)}.")
        elif gaps:
            lengths = "" if self.settings.spatial else ", such as the lengths"
            why = (
                f"The survey of {listed_years(gaps)} has no value of {self.surveyed}, so the model "
                f"does not see it. Enter what is missing{lengths}, or list the year under "
                "leave_out."
            )
            self._say("warning", "No computed value", why)

    def _flag_status(self, rows: pd.DataFrame) -> None:
        for (source, status), years in rows.groupby(["source", "status"]).groups.items():
            if status != COMPLETE:
                why = (
                    f"Its status is {status!r} in {listed_years(years)} ({source}), and it is "
                    "used as it stands. Consider error_multipliers or leave_out."
                )
                self._say("warning", "Index from incomplete data", why)

    def _time_of_year(self) -> float:
        if self.settings.time_of_year is None:
            why = "It is taken to see the stock of 1 January, as time_of_year is not set."
            self._say("assumed", "Time of year", why)
        return self.settings.time_of_year or 0.0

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
