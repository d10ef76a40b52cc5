"""What the planning steps read from a project."""

from pathlib import Path
from typing import Any

import pandas as pd

from pandalus.project.folder import Project
from pandalus.project.settings import validate
from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse
from survey.planning import PlanSettings

LOOK_BACK_YEARS = 20


def plan_file(year: int, name: str = "stations.csv") -> str:
    """Where a year's plan is kept in the output folder.

    >>> plan_file(2013)
    'plans/2013/stations.csv'
    """
    return f"plans/{year}/{name}"


def settings_with(project: Project, seed: int | None = None, **trials: Any) -> PlanSettings:
    """The ``[plan]`` section, with what the command line sets in its place."""
    values = project.settings("plan", PlanSettings).model_dump()
    values["seed"] = values["seed"] if seed is None else seed
    values["trials"] |= {name: value for name, value in trials.items() if value is not None}
    settings = validate(PlanSettings, values, "plan")
    project.sources["settings"]["plan"] = settings.model_dump(mode="json")
    return settings


def ground_inputs(project: Project, year: int) -> tuple[dict[str, Any], list[Notice]]:
    """The strata, candidates and past densities, under the library's names for them."""
    found: dict[str, Any] = {}
    problems: list[Problem] = []
    for name in ("strata", "cells", "hauls"):
        with collecting(problems):
            if name == "strata" or project.has(name):
                found[name] = project.table(name)
    for name, layer in (("polygons", "strata"), ("closed_areas", "closed_areas")):
        with collecting(problems):
            found[name] = project.layer(layer) if project.has_layer(layer) else None
    refuse(problems)
    hauls = found.pop("hauls", None)
    if hauls is None or not (hauls["year"] < year).any() or not project.has("catches"):
        return found, []
    found["densities"], notices = _densities(project)
    return found, notices


def _densities(project: Project) -> tuple[pd.DataFrame, list[Notice]]:
    from pandalus.steps.survey import estimate

    result = estimate(project)
    why = (
        f"Past densities are those of the survey step, which has {len(result.notices)} notices "
        "of its own. Run 'pandalus survey' to list them."
    )
    notice = Notice("assumed", "Past densities", "hauls", why)
    return result.densities, [notice] if result.notices else []


def last_survey(
    project: Project, year: int, settings: PlanSettings, path: Path | None
) -> tuple[pd.DataFrame | None, str, list[Notice]]:
    """The stations to draw fixed ones from, and words for where they came from."""
    if not settings.fixed_share:
        return None, "", []
    if path is not None:
        return project.read_table(path.resolve(), "planned_stations"), f"from {path.name}", []
    hauls = _last_hauls(project, year) if settings.fixed_from != "plan" else None
    since = year - LOOK_BACK_YEARS if hauls is None else int(hauls["year"].iloc[0])
    for earlier in range(year - 1, since - 1, -1) if settings.fixed_from != "hauls" else ():
        if (project.out / plan_file(earlier)).is_file():
            plan = project.stored_table(plan_file(earlier), "planned_stations")
            return plan, f"from the plan of {earlier}", []
    if hauls is not None:
        return _haul_stations(hauls)
    if settings.fixed_from != "auto":
        wanted = "plan in the output folder" if settings.fixed_from == "plan" else "valid haul"
        remedy = "Name last year's plan with --previous, or set plan.fixed_share = 0."
        message = f"There is no {wanted} of a year before {year}."
        raise InputError([Problem(message, remedy, column="plan.fixed_from")])
    why = f"There is no plan or haul from before {year}, so no station is repeated."
    return None, "", [Notice("assumed", "No earlier survey", "plan", why)]


def _last_hauls(project: Project, year: int) -> pd.DataFrame | None:
    if not project.has("hauls"):
        return None
    hauls = project.table("hauls")
    valid = hauls["valid"].fillna(True) if "valid" in hauls else True
    hauls = hauls[(hauls["year"] < year) & valid]
    return hauls[hauls["year"] == hauls["year"].max()] if len(hauls) else None


def _haul_stations(hauls: pd.DataFrame) -> tuple[pd.DataFrame, str, list[Notice]]:
    names = {"haul_id": "station", "stratum": "stratum", "start_lat": "lat", "start_lon": "lon"}
    stations = hauls.reindex(columns=list(names)).rename(columns=names)
    placed = stations.dropna(subset=["lat", "lon"])
    placed = placed.assign(stratum=placed["stratum"].astype("str").fillna("(not recorded)"))
    year, lost = hauls["year"].iloc[0], len(stations) - len(placed)
    why = f"{lost} of {len(stations)} hauls have no start position, so they cannot be repeated."
    notices = [Notice("left_out", "Hauls that cannot be fixed", f"year {year}", why)] * (lost > 0)
    return placed, f"from the hauls of {year}", notices
