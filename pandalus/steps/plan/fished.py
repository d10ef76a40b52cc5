"""``pandalus fished``: a year's hauls against its plan."""

from pathlib import Path

import pandas as pd

from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.steps.plan.inputs import plan_file, settings_with
from schemas import InputError, Problem
from schemas.wording import counted
from survey.planning import compare_fished


def run(project: Project, year: int, plan: Path | None = None) -> Outcome:
    """Each station's fate, and the counts."""
    planned = _planned(project, year, plan)
    result = compare_fished(planned, project.table("hauls"), year, settings_with(project))
    tables = {"fished_stations": result.stations, "fished_summary": result.summary}
    return Outcome(
        tables=tables | {plan_file(year, name): table for name, table in tables.items()},
        notices=list(result.notices),
        headline=[*_account(result.summary), *_reasons(result.stations)],
    )


def _planned(project: Project, year: int, path: Path | None) -> pd.DataFrame:
    if path is not None:
        return project.read_table(path.resolve(), "planned_stations")
    stored = project.stored_table(plan_file(year), "planned_stations")
    if stored is None:
        remedy = "Give the --out folder that holds it, or name its station list with --plan."
        place = str(project.out / plan_file(year))
        raise InputError([Problem(f"There is no plan of {year}.", remedy, place)])
    return stored


def _account(summary: pd.DataFrame) -> list[str]:
    [n] = summary.itertuples()
    mean = f", by {n.mean_move_nmi:.1f} on average" if n.moved else ""
    return [
        f"Planned: {counted(n.planned, 'station')}, of which {n.planned_fished} fished and "
        f"{n.missed} missed. Extra: {n.extra_fished} of {n.extra} fished. Added: {n.added}.",
        f"Fished in all: {n.fished}, of which {n.usable} gave a valid haul.",
        f"Moved more than {n.moved_nmi:g} nautical miles: {n.moved}{mean}.",
    ]


def _reasons(stations: pd.DataFrame) -> list[str]:
    counts = stations.loc[stations["status"] == "moved", "moved_because"].value_counts()
    return [f"Moved because of {reason}: {count}." for reason, count in counts.head(5).items()]
