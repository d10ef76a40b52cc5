"""The step ``economics``: the bioeconomic simulation."""

from __future__ import annotations

from dataclasses import fields
from typing import TYPE_CHECKING

import pandas as pd

from assessment.economics import EconomicsResult, EconomicsSettings, check_inputs, simulate
from pandalus.project.outcome import Outcome
from schemas import Problem
from schemas.problems import collecting, refuse

if TYPE_CHECKING:
    from pandalus.project.folder import Project

OPTIONAL_TABLES = ("count_key", "length_at_age")
AIMS = {"landings_t": "landings", "revenue": "revenue", "rent": "rent"}


def applies(project: Project) -> bool:
    """Whether the project has the section ``[economics]`` or the table of prices."""
    return project.has_section("economics") or project.has("count_groups")


def check(project: Project) -> None:
    """Raise every problem in the tables and settings."""
    settings, tables = _inputs(project)
    check_inputs(tables.pop("count_groups"), settings, **tables)


def run(project: Project) -> Outcome:
    """Simulate the fishery, and give each of the result's tables as ``economics_NAME``."""
    settings, tables = _inputs(project)
    result = simulate(tables.pop("count_groups"), settings, **tables)
    parts = {field.name: getattr(result, field.name) for field in fields(result)}
    derived = {f"economics_{n}": p for n, p in parts.items() if isinstance(p, pd.DataFrame)}
    return Outcome(
        tables=derived,
        notices=list(result.notices),
        checks=list(result.checks),
        headline=_headline(result, settings),
        seed=settings.seed,
    )


def _inputs(project: Project) -> tuple[EconomicsSettings, dict[str, pd.DataFrame]]:
    problems: list[Problem] = []
    names = ["count_groups", *filter(project.has, OPTIONAL_TABLES)]
    with collecting(problems):
        settings = project.settings("economics", EconomicsSettings)
    with collecting(problems):
        tables = dict(zip(names, project.tables(*names), strict=True))
    refuse(problems)
    return settings, tables


def _headline(result: EconomicsResult, settings: EconomicsSettings) -> list[str]:
    base = result.scenarios.drop_duplicates("quantity").set_index("quantity")
    optima = result.optima[result.optima["mesh_mm"] == settings.present_mesh_mm]
    money = {
        name: f"{settings.currency} {base.loc[name, 'mean']:,.0f}".strip()
        for name in ("revenue", "rent")
    }
    best = [
        f"{AIMS[row.objective]} {'beyond' if row.status == 'still_rising' else 'at'} "
        f"{row.effort_days:,.0f}"
        for row in optima.itertuples()
    ]
    landings = base.loc["landings_t"]
    return [
        f"At {settings.effort_days:,.0f} days and {settings.present_mesh_mm:g} mm mesh: mean "
        f"landings {landings['mean']:,.0f} t (CV {landings['cv']:.1%}), "
        f"revenue {money['revenue']}, rent {money['rent']}.",
        f"Most {', '.join(best)} days.",
    ]
