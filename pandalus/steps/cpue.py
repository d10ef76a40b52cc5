"""The ``cpue`` step: standardised catch rates from the logbooks."""

import pandas as pd

from assessment.cpue import COMBINED, CpueResult, CpueSettings, check_inputs, standardise
from pandalus.progress import progress_bar
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from schemas.wording import listed

DETAILS = (
    *("fleets", "filters", "coefficients", "deviance"),
    *("steps", "influence", "residuals", "quantiles"),
)


def applies(project: Project) -> bool:
    """Whether the project has logbooks."""
    return project.has("logbooks")


def check(project: Project) -> None:
    """Raise every problem in the logbooks and their settings that needs no fit."""
    check_inputs(project.table("logbooks"), project.settings("cpue", CpueSettings))


def run(project: Project) -> Outcome:
    """Standardise each fleet's catch rates, and join them."""
    settings = project.settings("cpue", CpueSettings)
    logbooks = project.table("logbooks")
    with progress_bar("Fitting fleets") as progress:
        result = standardise(logbooks, settings, progress=progress)
    names = [*DETAILS, "effects"] if len(result.effects) else DETAILS
    return Outcome(
        tables={"cpue": result.index} | {f"cpue_{name}": getattr(result, name) for name in names},
        notices=list(result.notices),
        checks=list(result.checks),
        headline=[_latest(result, settings), *_gaps(result.index)],
    )


def _latest(result: CpueResult, settings: CpueSettings) -> str:
    index = result.index
    last = index[index["fleet"] == COMBINED].dropna(subset="index").iloc[-1]
    base = "the series' mean" if settings.base_year is None else settings.base_year
    part = ", a part year" if last["part_year"] else ""
    cv = f"CV {last['cv']:.1%}" if pd.notna(last["cv"]) else "no CV"
    return (
        f"Standardised CPUE in {last['year']}{part}: {last['index']:.3g} relative to {base} "
        f"({cv}); nominal {last['nominal']:.3g}."
    )


def _gaps(index: pd.DataFrame) -> list[str]:
    return [
        f"Fleet {fleet}: {listed(rows['year'])} cannot be estimated; see the notices."
        for fleet, rows in index[index["index"].isna()].groupby("fleet", sort=False)
    ]
