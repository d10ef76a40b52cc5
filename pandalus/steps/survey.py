"""The survey step: biomass, distribution and, where there are lengths, composition."""

import pandas as pd

import survey
from pandalus.project import Project
from pandalus.steps import Outcome, sizes
from schemas import Problem
from schemas.problems import collecting, refuse
from survey.design import TOTAL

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
        estimate(project)
    with collecting(problems):
        sizes.check(project)
    refuse(problems)


def estimate(project: Project) -> survey.SurveyResult:
    """The project's survey estimates. Polygons are read only if the tables leave them a gap."""
    strata, hauls, catches = project.tables("strata", "hauls", "catches")
    settings = project.settings("survey", survey.SurveySettings)
    gaps = _has_gaps(strata, "area_km2") or _has_gaps(hauls, "stratum")
    polygons = project.layer("strata") if gaps and project.has_layer("strata") else None
    return survey.estimate(strata, hauls, catches, settings, polygons=polygons)


def run(project: Project) -> Outcome:
    """All the survey's tables."""
    result = estimate(project)
    outcome = sizes.run(project, result)
    tables = {name: getattr(result, field) for name, field in TABLES.items()}
    if "indices" in outcome.tables:
        tables["indices"] = _joined(result.indices, outcome.tables["indices"])
    outcome.tables |= tables
    outcome.notices[:0] = result.notices
    outcome.headline[:0] = _headline(result, project.about.species_names)
    return outcome


def _has_gaps(table: pd.DataFrame, column: str) -> bool:
    return column not in table or bool(table[column].isna().any())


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
