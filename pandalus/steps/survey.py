"""The survey step: biomass, distribution and, where there are lengths, composition."""

from contextlib import suppress
from typing import TYPE_CHECKING

import pandas as pd

import survey
from pandalus.project.folder import Project
from pandalus.steps import Outcome, sizes
from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse
from survey.biomass.inputs import further_problems
from survey.hauls.swept_area import relative_years
from survey.settings import TOTAL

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
AMOUNTS = frozenset({"biomass_t", "density_t_km2", "number", "value"})
HEADLINE_SPECIES = 6
UNITS = ((1000, "kt"), (1, "t"), (0.001, "kg"))


def applies(project: Project) -> bool:
    """Whether there are hauls, or anything that needs them."""
    return any(project.has(name) for name in ("hauls", "catches", "lengths"))


def check(project: Project) -> None:
    """Raise every problem of the survey's tables and settings."""
    problems: list[Problem] = []
    optional = [name for name in ("lengths", "specimens") if project.has(name)]
    with collecting(problems):
        project.tables("strata", "hauls", "catches", *optional)
    with collecting(problems):
        if problems:
            problems += _beside_bad_cells(project, problems)
        else:
            estimate(project)
    with collecting(problems):
        sizes.check(project)
    refuse(problems)


def estimate(project: Project) -> survey.SurveyResult:
    """The project's survey estimates. Polygons are used only where the tables leave a gap."""
    strata, hauls, catches = project.tables("strata", "hauls", "catches")
    settings = project.settings("survey", survey.SurveySettings)
    polygons = _needed_polygons(project, strata, hauls)
    return survey.estimate(strata, hauls, catches, settings, polygons=polygons)


def run(project: Project) -> Outcome:
    """All the survey's tables."""
    result = estimate(project)
    outcome = sizes.run(project, result)
    tables = {name: getattr(result, field) for name, field in TABLES.items()}
    if "indices" in outcome.tables:
        tables["indices"] = _joined(result.indices, outcome.tables["indices"])
    outcome.tables |= tables
    for name, keys in ORDER.items():
        outcome.tables[name] = outcome.tables[name].sort_values(keys, ignore_index=True)
    outcome.notices[:0] = [*result.notices, *_against_polygons(project, result.hauls)]
    outcome.headline[:0] = _headline(result, project.about.species_names)
    _mark_relative(outcome, relative_years(result.hauls["year"], result.hauls["wingspread_rule"]))
    return outcome


def _beside_bad_cells(project: Project, known: list[Problem]) -> list[Problem]:
    """The faults of the rows that have no bad cell."""
    settings, strata = project.settings("survey", survey.SurveySettings), None
    with suppress(InputError):
        strata = project.table("strata")
    hauls = project.inputs.partial("hauls")
    found = further_problems(strata, hauls, settings, _needed_polygons(project, strata, hauls))
    listed = {(problem.source, problem.row) for problem in known}
    return [p for p in map(project.inputs.locate, found) if (p.source, p.row) not in listed]


def _needed_polygons(
    project: Project, strata: pd.DataFrame | None, hauls: pd.DataFrame | None
) -> "GeoDataFrame | None":
    gaps = _has_gaps(strata, "area_km2") or _has_gaps(hauls, "stratum")
    return project.layer("strata") if gaps and project.has_layer("strata") else None


def _has_gaps(table: pd.DataFrame | None, column: str) -> bool:
    return table is not None and (column not in table or bool(table[column].isna().any()))


def _against_polygons(project: Project, hauls: pd.DataFrame) -> list[Notice]:
    """Notices of hauls that lie outside their stratum. No estimate depends on this."""
    if hauls["lat"].isna().all() or not project.has_layer("strata"):
        return []
    from survey.hauls.polygons import misplaced, stratum_shapes

    try:
        return list(misplaced(hauls, stratum_shapes(project.layer("strata"))))
    except InputError as error:
        why = f"Hauls' positions were not compared with them. {error.problems[0].message}"
        return [Notice("warning", "Polygons cannot be used", "strata polygons", why)]


def _mark_relative(outcome: Outcome, years: list[int]) -> None:
    """Say, wherever an amount is shown, that it rests on a placeholder wingspread."""
    if not years:
        return
    outcome.headline.insert(0, "RELATIVE INDEX ONLY: a wingspread is a placeholder.")
    for name, table in outcome.tables.items():
        if "year" in table and not AMOUNTS.isdisjoint(table.columns):
            outcome.tables[name] = table.assign(relative_only=table["year"].isin(years))
    indices = outcome.tables["indices"]
    scaled = indices["relative_only"] & ~indices["index"].str.endswith("_mm")
    whole = indices["status"].isin(["complete", "gaps", "filled"])
    indices["status"] = indices["status"].mask(scaled & whole, "relative")


def _joined(totals: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    """One table of indices. One that rests on a survey with gaps is marked as that survey is."""
    keys = ["year", "species"]
    whole = totals.loc[totals["index"] == "total_biomass_t", [*keys, "coverage", "status"]]
    others = others.drop(columns="coverage", errors="ignore")
    others = others.merge(whole, on=keys, how="left", suffixes=("", "_survey"))
    others["status"] = others["status"].mask(
        others["status"] == "complete", others["status_survey"]
    )
    joined = pd.concat([totals, others.drop(columns="status_survey")])
    return joined.sort_values([*keys, "index"], ignore_index=True)


def _headline(result: survey.SurveyResult, names: dict[str, str]) -> list[str]:
    total = result.biomass[result.biomass["region"] == TOTAL]
    last = total[total["year"] == result.hauls["year"].max()].merge(
        result.distribution.drop(columns="coverage"), on=["year", "species"]
    )
    lines = []
    for row in last.nlargest(HEADLINE_SPECIES, "biomass_t").to_dict("records"):
        name = "" if row["species"] == "all" else f" {names.get(row['species'], row['species'])}"
        size, unit = next((u for u in UNITS if row["biomass_t"] >= 10 * u[0]), UNITS[-1])
        partial = "" if row["depth_coverage"] > row["coverage"] - 1e-9 else " (of some strata)"
        parts = [
            (row["biomass_t"] / size, f"biomass {{:,.1f}} {unit}"),
            (row["cv"], "CV {:.1%}"),
            (row["lat_index"], "latitude index {:.2f}"),
            (row["spread_index"], "spread index {:.2f}"),
            (row["depth_index_m"], "depth index {:.0f} m" + partial),
            (row["coverage"], "{:.1%} of the area surveyed"),
        ]
        figures = ", ".join(form.format(value) for value, form in parts if pd.notna(value))
        lines.append(f"{row['year']}{name}: {figures}")
    return lines
