"""The survey step's part for sizes: raising, ages, recruitment and the bootstrap's errors."""

from contextlib import suppress
from typing import Any

import pandas as pd

from pandalus.progress import progress_bar
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome, year_and_species
from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse
from survey import SurveyResult, sizes

HEADLINE_SPECIES = 6
HEADLINE_STATUSES = (
    *("incomplete", "partly_unsexed", "borrowed_lengths"),
    *("doubtful_catches", "doubtful_hauls", "doubtful_sizes"),
)
HEADLINE_INDICES = {
    "fishable_biomass_t": "fishable",
    "female_biomass_t": "females",
    "age2_number": "age 2",
}


def check(project: Project, result: SurveyResult | None) -> list[Notice]:
    """Raise the problems of lengths, specimens and their settings, or else give their warnings.

    Faulty hauls give no ``result``.
    """
    problems, warnings = list[Problem](), list[Notice]()
    with collecting(problems):
        project.settings("bootstrap", sizes.BootstrapSettings)
    with collecting(problems):
        inputs, series = project.once(_inputs), None
        with collecting(problems):
            series = _series(project, inputs["age2"])
        warnings = sizes.check_inputs(result, **inputs, series=series)
    refuse(problems)
    return warnings


def evidence(project: Project) -> pd.DataFrame | None:
    """What the length samples say of unknown catches. ``check`` names any fault in them."""
    if not project.has("lengths"):
        return None
    with suppress(InputError):
        hauls, catches, lengths = project.tables("hauls", "catches", "lengths")
        specimens = project.table("specimens") if project.has("specimens") else None
        settings = project.settings("lengths", sizes.LengthSettings)
        return sizes.sample_evidence(hauls, catches, lengths, specimens, settings)
    return None


def with_doubts(project: Project, result: SurveyResult) -> SurveyResult:
    """The estimates, marked where catches do not fit their animals. ``check`` names any fault."""
    with suppress(InputError):
        if project.step == "survey":
            return sizes.with_doubts(result, **project.once(_inputs))
        # Another step is not to be done again for a change to the settings of ages.
        names = [name for name in ("hauls", "lengths", "specimens") if project.has(name)]
        tables = dict(zip(names, project.tables(*names), strict=True))
        settings = project.settings("lengths", sizes.LengthSettings)
        lengths, specimens = tables.get("lengths"), tables.get("specimens")
        return sizes.with_doubts(result, lengths, specimens, settings, hauls=tables["hauls"])
    return result


def run(project: Project, result: SurveyResult) -> Outcome:
    """The tables by size and sex, and the errors of the distribution indices."""
    inputs, bootstrap = (
        project.once(_inputs),
        project.settings("bootstrap", sizes.BootstrapSettings),
    )
    with progress_bar("Sizes and bootstrap") as progress:
        found = sizes.analyse(result, **inputs, bootstrap=bootstrap, progress=progress)
    tables = {
        "weight_length": found.weight_length.curves,
        "weight_length_weights": found.weight_length.weights,
        "weight_length_residuals": found.weight_length.residuals,
        "numbers_at_length": found.numbers_at_length,
        "sizes_frequencies": found.frequencies,
        "sizes_totals": found.totals,
        "age2": found.age2,
        "age2_components": found.age2_components,
        "age2_classes": found.age2_classes,
        "numbers_at_age": found.ages.numbers,
        "ages_totals": found.ages.totals,
        "ages_keys": found.ages.keys,
        "ages_cohorts": found.ages.cohorts,
        "ages_consistency": found.ages.consistency,
        "indices": found.indices,
        "distribution_errors": found.distribution_errors,
    }
    notices = list(found.notices)
    if len(found.age2):
        series, level = _series(project, inputs["age2"]), result.settings.interval_level
        recruits = sizes.recruitment(found.indices, inputs["age2"], series=series, level=level)
        tables |= {"recruitment": recruits.fits, "recruitment_points": recruits.points}
        tables["recruitment_parents"] = recruits.parents
        notices += recruits.notices
    return Outcome(
        tables={name: table for name, table in tables.items() if len(table)},
        notices=notices,
        checks=list(found.checks),
        headline=_headline(found.indices, project.about.species_names),
        seed=bootstrap.seed if bootstrap.replicates else None,
    )


def _inputs(project: Project) -> dict[str, Any]:
    inputs: dict[str, Any] = {"lengths": None, "specimens": None, "_kept": {}}
    problems: list[Problem] = []
    with collecting(problems):
        inputs["settings"] = project.settings("lengths", sizes.LengthSettings)
    with collecting(problems):
        inputs["age2"] = project.settings("age2", sizes.Age2Settings)
    with collecting(problems):
        inputs["ages"] = project.settings("ages", sizes.AgeSettings)
    with collecting(problems):
        names = ["hauls", *(name for name in ("lengths", "specimens") if project.has(name))]
        inputs |= zip(names, project.tables(*names), strict=True)
    refuse(problems)
    return inputs


def _series(project: Project, age2: sizes.Age2Settings) -> pd.DataFrame | None:
    return project.table("series") if age2.earlier and project.has("series") else None


def _headline(indices: pd.DataFrame, names: dict[str, str]) -> list[str]:
    if indices.empty:
        return []
    last = indices[indices["year"] == indices["year"].max()].dropna(subset="value")
    lines = []
    for species, rows in last[last["index"].isin(list(HEADLINE_INDICES))].groupby("species"):
        lead = year_and_species(rows["year"].iloc[0], str(species), names)
        figures = [_figure(row) for row in rows.to_dict("records")]
        lines.append(f"{lead}: {', '.join(figures)}")
    return lines[:HEADLINE_SPECIES]


def _figure(row: dict[Any, Any]) -> str:
    value, counted = row["value"], row["index"] == "age2_number"
    units = [(1e9, "billion"), (1e6, "million"), (1e3, "thousand")]
    units = units if counted else [(1e3, "kt"), (1, "t")]
    least = 1 if counted else 10
    size, unit = next(
        (u for u in units if value >= least * u[0]), (1, "animals") if counted else (1e-3, "kg")
    )
    notes = [f"CV {row['cv']:.1%}"] if pd.notna(row["cv"]) else []
    notes += [row["status"].replace("_", " ")] * (row["status"] in HEADLINE_STATUSES)
    text = f"{HEADLINE_INDICES[row['index']]} {value / size:,.{1 + counted}f} {unit}"
    return f"{text} ({', '.join(notes)})" if notes else text
