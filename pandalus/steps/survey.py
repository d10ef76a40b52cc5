"""The survey step: biomass, distribution and, where there are lengths, composition."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

import survey
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome, year_and_species
from pandalus.steps import sizes
from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

TABLES = {
    "design": "design",
    "swept_area": "hauls",
    "gear": "gear",
    "haul_densities": "densities",
    "biomass_strata": "strata",
    "biomass": "biomass",
    "biomass_groups": "groups",
    "distribution": "distribution",
    "temperature": "temperature",
    "indices": "indices",
}
ORDER = {
    "swept_area": ["haul_id"],
    "haul_densities": ["year", "species", "stratum", "haul_id"],
    "biomass": ["year", "species", "region"],
}
HEADLINE_SPECIES = 6
UNITS = ((1000, "kt"), (1, "t"), (0.001, "kg"))


def applies(project: Project) -> bool:
    """Whether there are hauls, or anything that needs them."""
    return any(project.has(name) for name in ("hauls", "catches", "lengths"))


def check(project: Project) -> None:
    """Raise every problem of the survey's tables and settings."""
    problems: list[Problem] = []
    result = None
    optional = [name for name in ("lengths", "specimens") if project.has(name)]
    with collecting(problems):
        project.tables("strata", "hauls", "catches", *optional)
    if problems:
        with collecting(problems):
            problems += _beside_bad_cells(project, problems)
    else:
        with collecting(problems):
            result = estimate(project)
    with collecting(problems):
        sizes.check(project, result)
    refuse(problems)


def foreseen(project: Project) -> list[Notice]:
    """The notices on biomass, lengths and specimens that ``check`` can give ahead of the step."""
    result = estimate(project)
    return [*result.notices, *sizes.check(project, result)]


def estimate(project: Project) -> survey.SurveyResult:
    """The project's survey estimates, made once however often they are asked for."""
    return project.once(_estimate)


def run(project: Project) -> Outcome:
    """All the survey's tables."""
    result = estimate(project)
    outcome = sizes.run(project, result)
    result = sizes.with_doubts(project, result)
    tables = {name: getattr(result, field) for name, field in TABLES.items()}
    if "indices" in outcome.tables:
        indices = pd.concat([result.indices, outcome.tables["indices"]])
        tables["indices"] = indices.sort_values(["year", "species", "index"], ignore_index=True)
    imputed = result.densities.filter(like="_imputed").any(axis=None)
    if imputed or result.catch_parts["part"].notna().any():
        tables["catch_parts"] = result.catch_parts
    outcome.tables |= tables
    for name, keys in ORDER.items():
        outcome.tables[name] = outcome.tables[name].sort_values(keys, ignore_index=True)
    outcome.notices[:0] = result.notices
    outcome.headline[:0] = _headline(result, project.about.species_names)
    if "relative_only" in result.biomass:
        outcome.headline.insert(0, "RELATIVE INDEX ONLY: a wingspread is a placeholder.")
    outcome.headline += [f"caveat  {caveat}" for caveat in project.about.caveats]
    return outcome


def _estimate(project: Project) -> survey.SurveyResult:
    """Polygons that cannot be read stop the survey only if it cannot do without them."""
    strata, hauls, catches = project.tables("strata", "hauls", "catches")
    settings = project.settings("survey", survey.SurveySettings)
    polygons, unreadable = _polygons(project)
    try:
        result = project.shared(
            survey.estimate,
            strata,
            hauls,
            catches,
            settings,
            polygons=polygons,
            evidence=sizes.evidence(project),
        )
    except InputError as error:
        raise InputError([*unreadable, *error.problems]) from None
    if not unreadable:
        return result
    why = f"Hauls' positions were not compared with them. {unreadable[0].message}"
    notice = Notice("warning", "Polygons cannot be used", "strata polygons", why)
    return replace(result, notices=(*result.notices, notice))


def _polygons(project: Project) -> tuple["GeoDataFrame | None", list[Problem]]:
    polygons, problems = None, list[Problem]()
    with collecting(problems):
        polygons = project.layer("strata") if project.has_layer("strata") else None
    return polygons, problems


def _beside_bad_cells(project: Project, known: list[Problem]) -> list[Problem]:
    """The faults of the rows that have no bad cell."""
    settings, strata = project.settings("survey", survey.SurveySettings), None
    with suppress(InputError):
        strata = project.table("strata")
    polygons, further = _polygons(project)
    with collecting(further):
        survey.check_inputs(strata, project.inputs.partial("hauls"), settings, polygons=polygons)
    listed = {(problem.source, problem.row) for problem in known}
    return [p for p in map(project.inputs.locate, further) if (p.source, p.row) not in listed]


def _headline(result: survey.SurveyResult, names: dict[str, str]) -> list[str]:
    total = result.biomass[result.biomass["region"] == "total"]
    last = total[total["year"] == result.hauls["year"].max()].merge(
        result.distribution.drop(columns="coverage"), on=["year", "species"]
    )
    lines = []
    for row in last.nlargest(HEADLINE_SPECIES, "biomass_t").to_dict("records"):
        lead = year_and_species(row["year"], row["species"], names)
        size, unit = next((u for u in UNITS if row["biomass_t"] >= 10 * u[0]), UNITS[-1])
        partial = "" if row["depth_coverage"] > row["coverage"] - 1e-9 else " (of some strata)"
        imputed = row["imputed_share"] if row["imputed_share"] >= 0.005 else None
        unweighed = row["unweighed_area_km2"] / row["area_km2"]
        parts = [
            (row["biomass_t"] / size, f"biomass {{:,.1f}} {unit}"),
            (row["cv"], "CV {:.1%}"),
            (row["lat_index"], "latitude index {:.2f}"),
            (row["spread_index"], "spread index {:.2f}"),
            (row["depth_index_m"], "depth index {:.0f} m" + partial),
            (row["coverage"] + unweighed, "{:.1%} of the area surveyed"),
            (unweighed or None, "not weighed in {:.1%} of the area"),
            (imputed, "{:.0%} of the biomass imputed"),
            (row["status"] == "doubtful_catches" or None, "doubtful catches"),
            (row["status"] == "doubtful_hauls" or None, "doubtful hauls or areas"),
        ]
        figures = ", ".join(form.format(value) for value, form in parts if pd.notna(value))
        if row["status"] == "gaps" and pd.isna(row["biomass_t"]):
            figures = "caught, but not weighed"
        lines.append(f"{lead}: {figures}")
    return lines
