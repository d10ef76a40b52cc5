"""The ``export`` steps. They stand outside the chain, and each is stored under its program."""

from dataclasses import replace

import pandas as pd

from assessment import production
from pandalus.exporting import lowestoft
from pandalus.exporting.production import jabba, spict
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.steps import assess
from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.wording import listed, listed_years

AGES = "ages_totals"


def run(project: Project, program: str) -> Outcome:
    """Make one program's input files, in a folder of their own."""
    outcome = _at_age(project) if program == "lowestoft" else _series(project, program)
    if project.about.simulated:  # the formats have no place for it, and the folder will travel
        outcome.files["SIMULATED.txt"] = f"{project.about.simulated}\n".encode()
    folder = f"export/{program}"
    outcome.headline.append(f"In {folder}: {listed(outcome.files, most=3)}.")
    outcome.files = {f"{folder}/{name}": text for name, text in outcome.files.items()}
    return outcome


def _series(project: Project, program: str) -> Outcome:
    settings = project.settings("assess", production.ProductionSettings)
    refuse(assess.missing_sources(project, settings))
    computed = assess.computed_tables(project, [settings])
    inputs = production.model_inputs(project.table("series"), settings, **computed)
    if program == "jabba":
        return jabba(inputs, settings)
    # SPiCT runs in continuous time, so an index that is left on 1 January deserves a look.
    notices = [
        replace(notice, kind="warning") if notice.topic == "Time of year" else notice
        for notice in inputs.notices
    ]
    return spict(replace(inputs, notices=tuple(notices)))


def _at_age(project: Project) -> Outcome:
    if not project.has("hauls"):
        remedy = "Add hauls, catches, lengths and specimens with ages; then run 'pandalus survey'."
        refuse([Problem("This format holds a survey's numbers at age.", remedy, "hauls")])
    surveyed = project.records().get("survey")
    if surveyed and AGES not in surveyed["tables"]:
        remedy = "They need lengths, and specimens with ages. Then run 'pandalus survey' again."
        refuse([Problem("The survey's results have no numbers at age.", remedy, str(project.out))])
    totals = project.derived(AGES)
    season, notices = _season(project, totals.loc[totals["age"].notna(), "year"])
    outcome = lowestoft.lowestoft(totals, season, simulated=bool(project.about.simulated))
    outcome.notices += notices
    return outcome


def _season(project: Project, years: pd.Series) -> tuple[lowestoft.Season, list[Notice]]:
    """When the survey starts and ends, as shares of the year: by the hauls' dates, if any."""
    hauls = project.table("hauls").reindex(columns=["year", "date"])
    dates = pd.to_datetime(hauls.loc[hauls["year"].isin(years), "date"]).dropna()
    if dates.empty:
        return _undated_season(project)
    by_year = dates.groupby(hauls["year"]).agg(["min", "max"])
    new_year = pd.to_datetime(by_year.index.astype(str), format="%Y")
    shares = by_year.sub(new_year, axis=0).apply(lambda span: span.dt.days + 0.5) / 365
    start, end = shares.mean().clip(0, 1)
    why = f"It runs from {start:.3f} to {end:.3f} of the year, by its mean first and last day."
    return (start, end), [Notice("assumed", "Time of year", listed_years(by_year.index), why)]


def _undated_season(project: Project) -> tuple[lowestoft.Season, list[Notice]]:
    indices = project.settings("assess", production.ProductionSettings).indices.values()
    if times := [i.time_of_year for i in indices if i.survey and i.time_of_year is not None]:
        why = "The hauls have no dates, so it is the time_of_year of the survey's index."
        return (min(times), max(times)), [Notice("assumed", "Time of year", "survey", why)]
    why = (
        "The hauls have no dates, so the survey is written as lasting all year, and SAM takes "
        "it as mid-year. Add dates to the hauls, or set time_of_year for the survey's index in "
        "[assess]."
    )
    return (0.0, 1.0), [Notice("warning", "Time of year not known", "survey", why)]
