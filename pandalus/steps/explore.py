"""``pandalus explore``: the page of hauls, from as much of the inputs as can be read."""

from contextlib import suppress
from typing import TYPE_CHECKING

import pandas as pd

import survey
from pandalus.exploring.contents import Contents
from pandalus.exploring.page import write_page
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.steps import sizes
from pandalus.steps import survey as survey_step
from schemas import InputError, Notice, Problem
from schemas.problems import collecting
from schemas.wording import counted
from survey import screening

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

PAGE = "hauls.html"
SHOWN_PROBLEMS = 3


def run(project: Project) -> Outcome:
    """The page. Refused input is listed on it; only hauls that cannot be read at all stop it."""
    problems: list[Problem] = []
    tables = {name: _readable(project, name) for name in ("catches", "lengths", "specimens")}
    hauls = _readable(project, "hauls")
    if hauls is None:
        hauls = project.table("hauls")  # which says why not
    with collecting(problems):
        survey_step.check(project)
    result = _estimate(project, problems)
    found = screening.screen(
        hauls,
        **tables,
        settings=project.settings("survey", survey.SurveySettings),
        length_settings=project.settings("lengths", survey.sizes.LengthSettings),
        result=result,
        samples=sizes.evidence(project) if result else None,
    )
    layers = {name: _layer(project, name, problems) for name in ("strata", "land")}
    plan = _latest_plan(project, problems)
    problems = list(dict.fromkeys(map(project.locate, problems)))
    places = _places(project, "hauls", hauls)
    contents = Contents(
        about=project.about,
        found=found,
        hauls=hauls,
        places=[f"{source}, row {row}" for source, row in places],
        problems=list(zip(problems, _hauls_at_fault(project, problems), strict=True)),
        notices=[*project.inputs.notices(), *found.notices],
        strata=_readable(project, "strata"),
        polygons=layers["strata"],
        land=layers["land"],
        plan=plan,
    )
    return Outcome(
        files={PAGE: write_page(contents)},
        notices=_refusals(problems, estimated=result is not None),
        headline=[_overview(contents), f"Open {project.out / PAGE}"],
    )


def _estimate(project: Project, problems: list[Problem]) -> survey.SurveyResult | None:
    """The survey's estimates, unless they would rest on input that is refused."""
    with collecting(problems):
        result = survey_step.estimate(project)
        if result.densities["weight_imputed"].any():
            project.tables("hauls", *filter(project.has, ("lengths", "specimens")))
        return result
    return None


def _readable(project: Project, name: str) -> pd.DataFrame | None:
    """A table, with its bad cells empty if it has any. The survey's check lists the faults."""
    with suppress(InputError):
        return project.table(name) if project.has(name) else None
    return project.inputs.partial(name)


def _layer(project: Project, name: str, problems: list[Problem]) -> "GeoDataFrame | None":
    with collecting(problems):
        return project.layer(name) if project.has_layer(name) else None
    return None


def _latest_plan(project: Project, problems: list[Problem]) -> pd.DataFrame | None:
    """The stations of the last year for which the output folder has a plan."""
    folders = (path.parent.name for path in project.out.glob("plans/*/stations.csv"))
    year = max((name for name in folders if name.isdecimal()), key=int, default=None)
    with collecting(problems):
        if year is not None:
            stations = project.stored_table(f"plans/{year}/stations.csv", "planned_stations")
            return None if stations is None else stations.assign(year=int(year))
    return None


def _places(project: Project, name: str, table: pd.DataFrame) -> list[tuple[str, int | None]]:
    """The file and row that each row of a table came from."""
    located = (project.locate(Problem("", "", name, label)) for label in table.index)
    return [(place.source, place.row) for place in located]


def _hauls_at_fault(project: Project, problems: list[Problem]) -> list[str | None]:
    """For each problem, the haul that its row names, if any."""
    hauls: dict[tuple[str, int | None], str] = {}
    sources = {problem.source for problem in problems if problem.row is not None}
    for name in ("hauls", "catches", "lengths", "specimens") if sources else ():
        table = _readable(project, name)
        if table is not None and "haul_id" in table:
            named = table[table["haul_id"].notna()]
            first = {source for source, _ in _places(project, name, named.iloc[:1])}
            if first & sources or len(project.inputs.paths(name)) > 1:
                hauls |= zip(_places(project, name, named), named["haul_id"], strict=True)
    return [hauls.get((problem.source, problem.row)) for problem in problems]


def _refusals(problems: list[Problem], *, estimated: bool) -> list[Notice]:
    if not problems:
        return []
    lacks = "" if estimated else " It has no shares or totals until they are mended."
    why = f"The page lists {counted(len(problems), 'problem')}, and shows the rest.{lacks}"
    return [
        Notice("warning", "Part of the input is refused", PAGE, why),
        *(Notice("warning", "Refused", p.source, str(p)) for p in problems[:SHOWN_PROBLEMS]),
    ]


def _overview(contents: Contents) -> str:
    found = contents.found
    valid = f"{found.tows['valid'].sum():,} {'in the estimates' if len(found.totals) else 'valid'}"
    shown = f"{counted(len(found.tows), 'haul')} shown, {valid}."
    doubtful = [
        counted(int(table.filter(like="doubt").ne("").any(axis=1).sum()), noun)
        for table, noun in (
            (found.tows, "tow"),
            (found.samples, "length sample"),
            (found.specimens, "specimen"),
        )
        if len(table)
    ]
    return " ".join([shown, *contents.filtered, f"Doubtful: {', '.join(doubtful)}."])
