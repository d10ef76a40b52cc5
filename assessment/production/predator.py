"""The predator's biomass and observed consumption by year, in the catch's unit."""

import pandas as pd

from assessment import linking
from assessment.production.columns import (
    cell_problems,
    column_of,
    from_series,
    setting_error,
    yearly_problems,
)
from assessment.production.settings import PredationSettings
from schemas import Notice
from schemas.problems import collecting, refuse
from schemas.wording import listed_years


def predator_rows(
    series: pd.DataFrame,
    given: PredationSettings,
    catch: str,
    years: pd.Index,
    notices: list[Notice],
) -> list[pd.DataFrame]:
    """The input table's rows of the predator, and of its consumption if that is observed."""
    predator = _like_catch(series, given.predator, catch, "predator", notices).reindex(years)
    problems = yearly_problems(series, given.predator, years, "predator biomass")
    if len(low := years[predator < given.predator_minimum]):
        why = f"It is raised to {given.predator_minimum:g} in {listed_years(low)}."
        notices.append(Notice("imputed", "Predator minimum", given.predator, why))
    predator = predator.clip(lower=given.predator_minimum)
    parts = [from_series("predator", given.predator, predator)]
    with collecting(problems):
        if given.consumption:
            eaten = _consumption(series, given.consumption, given, catch, predator, notices)
            parts.append(from_series("consumption", given.consumption, eaten))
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
