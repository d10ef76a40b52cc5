"""The catches by year: their column, and the expected catch of an interim year."""

import pandas as pd

from assessment import linking
from assessment.production.columns import (
    cell_problems,
    column_of,
    from_series,
    setting_error,
    yearly_problems,
)
from assessment.production.settings import ProductionSettings
from schemas import Notice, Problem
from schemas.files.cells import fold
from schemas.problems import refuse

INTERIM = "assess.interim_catch"


def catch_columns(series: pd.DataFrame) -> list[str]:
    """The columns that are called catch, with or without a unit."""
    masses = [f"catch_{unit}" for unit, (kind, _) in linking.UNITS.items() if kind == "mass"]
    return [name for name in series if fold(name) in ("catch", *masses)]


def catch_column(series: pd.DataFrame, settings: ProductionSettings) -> str:
    """The column that the settings name, or the only one that is called catch."""
    found = [settings.catch] if settings.catch else catch_columns(series)
    if len(found) != 1:
        message = f"series has {'several columns' if found else 'no column'} called catch."
        raise setting_error("catch", message, 'Name the column, as in catch = "landings_t".')
    return found[0]


def catch_rows(
    series: pd.DataFrame, column: str, years: pd.Index, interim: float | None, notices: list[Notice]
) -> pd.DataFrame:
    """The catch of every year. The last year's may be the expected one."""
    rows = from_series("catch", column, column_of(series, column, "catch").reindex(years))
    last = rows.index[-1]
    if pd.notna(rows.loc[last, "value"]):
        refuse(yearly_problems(series, column, years, "catch"))
        if interim is not None:
            why = f"The model ends in {years[-1]}, whose catch is taken from series."
            notices.append(Notice("warning", "Setting has no effect", "interim_catch", why))
        return rows
    problems = yearly_problems(series, column, years[:-1], "catch")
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


def needless_interim(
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
