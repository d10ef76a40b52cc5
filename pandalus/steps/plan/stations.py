"""``pandalus plan``: a year's stations, and the files for the ship."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.report.cruise.cruise import NOT_FOR_NAVIGATION, Cruise
from pandalus.steps.plan.inputs import ground_inputs, last_survey, plan_file, settings_with
from schemas import Notice
from survey.planning import Plan, plan_stations


def run(
    project: Project,
    year: int,
    stations: int,
    seed: int | None = None,
    previous: Path | None = None,
) -> Outcome:
    """The plan's tables and files, at the top of the output folder and again under its year."""
    settings = settings_with(project, seed)
    inputs, notices = ground_inputs(project, year)
    last, source, unused = last_survey(project, year, settings, previous)
    required = project.table("fixed_stations") if project.has("fixed_stations") else None
    plan = plan_stations(
        year=year,
        stations=stations,
        settings=settings,
        previous=last,
        fixed_stations=required,
        **inputs,
    )
    if source:
        notices.append(Notice("assumed", "Fixed stations", "plan", f"They are drawn {source}."))
    if required is not None:
        source = " and ".join(filter(None, [source, "from the list of fixed stations"]))
    plan = replace(plan, notices=(*notices, *unused, *plan.notices))
    outcome = _outcome(_cruise(project, plan, source, inputs))
    _keep_replaced(project, year, outcome)
    return outcome


def _cruise(project: Project, plan: Plan, source: str, inputs: dict[str, Any]) -> Cruise:
    about, polygons = project.about, inputs["polygons"]
    if polygons is not None:
        polygons = polygons[polygons["stratum"].isin(plan.allocation["stratum"])]
    land = project.layer("land") if project.has_layer("land") else None
    layers = {"strata": polygons, "closed_areas": inputs["closed_areas"], "land": land}
    return Cruise(
        plan,
        survey=about.title or "",
        schematic=about.schematic_polygons,
        simulated=bool(about.simulated),
        fixed_from=source,
        species_names=about.species_names,
        layers={name: layer for name, layer in layers.items() if layer is not None and len(layer)},
    )


def _outcome(cruise: Cruise) -> Outcome:
    from pandalus.report.cruise.ship import ship_files

    plan, files = cruise.plan, ship_files(cruise)
    parts = ("allocation", "precision", "curve", "history")
    tables = {"stations": cruise.stations} | {f"plan_{name}": getattr(plan, name) for name in parts}
    notices = list(plan.notices)
    if cruise.schematic:
        notices.insert(0, Notice("warning", "Schematic polygons", "plan", NOT_FOR_NAVIGATION))
    pointer = (
        "For the ship: stations.csv, .gpx, .geojson and .html, plan_map.pdf, plan_summary.html."
    )
    return Outcome(
        tables=tables | {plan_file(plan.year, name): table for name, table in tables.items()},
        files=files | {plan_file(plan.year, name): content for name, content in files.items()},
        notices=notices,
        headline=[cruise.overview(), *cruise.expectations(), pointer],
        seed=plan.seed,
    )


def _keep_replaced(project: Project, year: int, outcome: Outcome) -> None:
    """Keep every station list that this year has had, since a ship may have sailed with it."""
    folder = plan_file(year, "replaced/")
    for name in project.records().get(project.step, {"files": {}})["files"]:
        if name.startswith(folder) and (path := project.previous_file(name)):
            outcome.files[name] = path.read_bytes()
    path = project.previous_file(plan_file(year))
    new = outcome.tables["stations"].to_csv(index=False, lineterminator="\n").encode()
    if path and (old := path.read_bytes()) != new:
        name = f"{folder}stations-{hashlib.sha256(old).hexdigest()[:8]}.csv"
        outcome.files[name] = old
        why = f"This plan differs from the one stored before, whose stations are kept as {name}."
        outcome.notices.append(Notice("warning", "Plan replaced", f"year {year}", why))
