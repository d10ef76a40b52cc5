"""The columns of series: finding one, naming its faulty cells, and taking its values."""

import pandas as pd

from schemas import InputError, Problem
from schemas.files.cells import fold
from schemas.settings import suggestion


def setting_error(place: str, message: str, remedy: str) -> InputError:
    """The error of one setting of ``[assess]``."""
    return InputError([Problem(message, remedy, column=f"assess.{place}")])


def as_spelt(series: pd.DataFrame, column: str) -> str:
    """A column's name in series, whatever its case and punctuation in the settings."""
    alike = [name for name in series.columns if fold(name) == fold(column)]
    return alike[0] if len(alike) == 1 else column


def column_of(series: pd.DataFrame, column: str, place: str) -> pd.Series:
    """A column of series by year, without its empty cells."""
    column = as_spelt(series, column)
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
    column = as_spelt(series, column)
    rows = dict(zip(series["year"], series.index, strict=True))
    values = dict(zip(series["year"], series[column], strict=True))
    shown = {year: f"{value:g}" for year, value in values.items() if pd.notna(value)}
    return [
        Problem(
            message.replace("{year}", str(y)), remedy, "series", rows.get(y), column, shown.get(y)
        )
        for y in years
    ]


def yearly_problems(series: pd.DataFrame, column: str, years: pd.Index, what: str) -> list[Problem]:
    """The faults of a column that needs a value, not below zero, in every year."""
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


def from_series(kind: str, column: str, values: pd.Series) -> pd.DataFrame:
    """A column's values by year, as rows of the input table."""
    return table_rows(kind, column, pd.DataFrame({"value": values, "source": f"series: {column}"}))


def table_rows(kind: str, name: str, by_year: pd.DataFrame) -> pd.DataFrame:
    """A table by year, as rows of the input table."""
    return by_year.rename_axis("year").reset_index().assign(kind=kind, name=name)
