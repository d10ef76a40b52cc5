"""The ``spatial`` step: the model-based index, and its densities for a GIS."""

import json
from dataclasses import replace
from typing import Any

import pandas as pd

from pandalus.progress import progress_bar
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome, year_and_species
from pandalus.steps.sizes import with_doubts
from pandalus.steps.survey import estimate
from schemas import Check, Problem
from schemas.problems import collecting, refuse
from schemas.wording import of_species
from survey import SurveyResult
from survey.spatial import SpatialResult, SpatialSettings, analyse, check_inputs

MESH = ("mesh_vertices", "mesh_triangles")
TABLES = ("index", "regions", "distribution", "density", "depth", "residuals", "fits", *MESH)
HEADLINE_SPECIES = 6


def applies(project: Project) -> bool:
    """Whether the settings have a ``[spatial]`` section."""
    return project.has_section("spatial")


def check(project: Project) -> None:
    """Raise every problem that needs no fit."""
    survey, settings, ground = _inputs(project)
    check_inputs(survey, settings, **ground)


def run(project: Project) -> Outcome:
    """Fit each species, and check each fit."""
    survey, settings, ground = _inputs(project)
    with progress_bar("Fitting the spatial model") as progress:
        result = analyse(survey, settings, **ground, progress=progress)
    return Outcome(
        tables={f"spatial_{name}": getattr(result, name) for name in TABLES},
        files={"spatial_density.geojson": _as_geojson(result, project.about.simulated)},
        notices=list(result.notices),
        checks=[_named(each, project.about.species_names) for each in result.checks],
        headline=_headline(result, project.about.species_names),
        seed=result.seed,
    )


def _inputs(project: Project) -> tuple[SurveyResult, SpatialSettings, dict[str, Any]]:
    problems: list[Problem] = []
    ground: dict[str, Any] = {}
    with collecting(problems):
        survey = with_doubts(project, estimate(project))
    with collecting(problems):
        settings = project.settings("spatial", SpatialSettings)
    with collecting(problems):
        grid = ground["grid"] = project.table("grid") if project.has("grid") else None
        names_strata = grid is not None and "stratum" in grid and grid["stratum"].notna().any()
        if not names_strata and project.has_layer("strata"):
            ground["polygons"] = project.layer("strata")
    with collecting(problems):
        if any(list(map(project.has, MESH))):  # both are asked for, so both are recorded
            ground["mesh"] = project.tables(*MESH)
    refuse(problems)
    return survey, settings, ground


def _named(check: Check, names: dict[str, str]) -> Check:
    """The check under its species' name, where the project has one for the code."""
    for code, name in names.items():
        if (ending := of_species(code)) and check.name.endswith(ending):
            return replace(check, name=f"{check.name.removesuffix(ending)} of {name}")
    return check


def _as_geojson(result: SpatialResult, simulated: str) -> bytes:
    """A point for each species and cell, with a field of densities for each year.

    ``status`` is the fit's. A year in which some species has another gets a field of its own.
    """
    import geopandas

    keys, density = ["species", "cell"], result.density
    yearly = density.pivot(index=keys, columns="year", values="density_t_km2")
    cells = density.drop_duplicates(keys, keep="last")[[*keys, "stratum", "lat", "lon", "area_km2"]]
    cells = cells.merge(result.fits[["species", "status"]]).join(yearly.add_prefix("t_km2_"), keys)
    statuses = result.index.pivot(index="species", columns="year", values="status")
    statuses = statuses.loc[result.fits["species"]]
    marked = ~statuses.isin(["complete", "rejected"]).all()
    cells = cells.join(statuses.loc[:, marked].add_prefix("status_"), "species")
    points = geopandas.points_from_xy(cells.pop("lon").round(6), cells.pop("lat").round(6))
    layer = geopandas.GeoDataFrame(cells, geometry=points).to_geo_dict(drop_id=True)
    label = {"description": f"Simulated data. {simulated}"} if simulated else {}
    return json.dumps(label | layer, ensure_ascii=False, separators=(",", ":")).encode()


def _headline(result: SpatialResult, names: dict[str, str]) -> list[str]:
    """The latest year of the largest stocks. A rejected fit gives no figure."""
    fitted = result.index[result.index["species"].isin(result.fits["species"])]
    last = fitted[fitted["year"] == fitted["year"].max()]
    lines = []
    for row in last.nlargest(HEADLINE_SPECIES, "stratified_t").to_dict("records"):
        lead = year_and_species(row["year"], row["species"], names)
        if row["status"] == "rejected":
            finding = "the model is REJECTED"
        elif pd.isna(row["cv"]):
            finding = f"no model estimate ({row['status']})"
        else:
            mark = "" if row["status"] == "complete" else f", {row['status']}"
            finding = f"model {_tonnes(row['biomass_t'])} (CV {row['cv']:.1%}{mark})"
        lines.append(f"{lead}: {finding}; stratified {_tonnes(row['stratified_t'])}")
    return lines


def _tonnes(value: float) -> str:
    return f"{value:,.0f} t" if value >= 100 else f"{value:.3g} t"
