"""The step ``tac``: the survey-based TAC rule."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from assessment.tac import TacResult, TacSettings, calculate_tac, check_inputs, uses_survey
from pandalus.project.outcome import Outcome
from schemas import InputError, Problem
from schemas.problems import collecting, refuse

if TYPE_CHECKING:
    from pandalus.project.folder import Project

OWN_COLUMNS = {"age3_length_mm", "age3_prop_retained", "end_effect_pct"}


def applies(project: Project) -> bool:
    """Whether there is a section ``[tac]``, or a column of ``series`` that only this rule reads."""
    if project.has_section("tac"):
        return True
    try:
        return project.has("series") and bool(OWN_COLUMNS & set(project.table("series").columns))
    except InputError:
        return False  # the faults of a table that no step takes up are reported with the rest


def check(project: Project) -> None:
    """Raise every problem that can be found before the survey has been run."""
    series, settings = _inputs(project)
    check_inputs(series, settings, surveyed=_uses_survey(project, series, settings))


def run(project: Project) -> Outcome:
    """Apply the rule to ``series``, and to the survey's indices where they are asked for."""
    series, settings = _inputs(project)
    indices = project.derived("indices") if _uses_survey(project, series, settings) else None
    result = calculate_tac(series, settings, indices=indices)
    if indices is not None:
        refuse(_corrected_twice(project, result, indices))
    tables = {"tac": result.tac, "tac_workings": result.workings}
    tables["tac_sensitivity"] = result.sensitivity
    if result.regression is not None:
        tables["tac_regression"] = result.regression
    return Outcome(
        tables, notices=list(result.notices), checks=list(result.checks), headline=_headline(result)
    )


def _inputs(project: Project) -> tuple[pd.DataFrame, TacSettings]:
    problems: list[Problem] = []
    with collecting(problems):
        settings = project.settings("tac", TacSettings)
    with collecting(problems):
        series = project.table("series")
    refuse(problems)
    return series, settings


def _uses_survey(project: Project, series: pd.DataFrame, settings: TacSettings) -> bool:
    return uses_survey(series, settings) and project.has("hauls")


def _corrected_twice(
    project: Project, result: TacResult, indices: pd.DataFrame
) -> Iterator[Problem]:
    from survey import SurveySettings

    surveyed = result.workings[result.workings["year"].isin(indices["year"])]
    if project.settings("survey", SurveySettings).end_effect_min and surveyed["end_effect"].any():
        yield Problem(
            "The survey's indices are already corrected for the end effect, and the TAC rule "
            "would take it off again.",
            "Remove this setting, or give the rule an end effect of 0 in the survey's years.",
            column="survey.end_effect_min",
        )


def _headline(result: TacResult) -> list[str]:
    latest = result.tac.drop_duplicates("years_ahead", keep="last")
    return [
        f"TAC for {row.year}: {row.tac_point:.4g} kt, or {row.tac_lower:.4g} kt from the lower "
        f"limit of biomass{' (two years ahead, from a forecast)' * (row.years_ahead == 2)}."
        + f" The survey behind it is marked {row.status}."
        * (row.status != "complete")
        for row in latest.itertuples()
    ]
