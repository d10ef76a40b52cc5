"""The report step: the current derived tables as HTML, Word, a workbook and figure files."""

from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from typing import Any

import pandas as pd

from pandalus.progress import progress_bar
from pandalus.project.folder import Project
from pandalus.project.outcome import Outcome
from pandalus.project.results import Results
from pandalus.report.blocks import Figure
from pandalus.report.contents import Contents
from pandalus.report.document import Document, DrawnFigure, SetTable, lay_out
from pandalus.report.drawing import Ahead, Gallery
from pandalus.report.settings import ReportSettings
from pandalus.report.species import ranked_species
from pandalus.report.writers.word import write_word
from pandalus.report.writers.word_template import open_template
from pandalus.workers import workers
from schemas import Problem
from schemas.problems import refuse
from schemas.settings import suggestion
from schemas.wording import counted


def check(project: Project) -> None:
    """Refuse a template that cannot be used."""
    _template(project)


def draw_ahead(project: Project, share: int, shares: int, wanted: Callable[[], bool]) -> Ahead:
    """One share of the figures of the steps stored so far, for as long as they are ``wanted``."""
    results = Results(project)
    contents = Contents(results, project.settings("report", ReportSettings).sections)
    figures = [b for each in contents.body()[1] for b in each.blocks if isinstance(b, Figure)]
    gallery, stamp = Gallery(project, results), contents.front().stamp
    due = takewhile(lambda _: wanted(), figures[share::shares])
    drawn = [gallery.draw([figure], stamp)[0] for figure in due]
    return gallery.memo, [file for files in drawn for file in files.values()]


def run(project: Project, ahead: Iterable[Ahead] = ()) -> Outcome:
    """Every file of the report. What was drawn ``ahead`` is asked for as late as can be."""
    results = Results(project)
    refuse([*_nothing_to_report(project, results), *_unknown_species(results)])
    template = _template(project)
    with workers() as others, progress_bar("Figures") as progress:
        contents = Contents(results, project.settings("report", ReportSettings).sections)
        refuse(list(contents.problems()))
        first_page, sections = contents.body()
        gallery = Gallery(project, results, list(ahead))
        document = lay_out(contents.front(), sections, progress, gallery.draw, first_page)
        other_files = others.beside(_page_and_workbook, document, contents.notices())
        files = {"report.docx": write_word(document, template)} | other_files()
    figures, tables = list(document.every(DrawnFigure)), list(document.every(SetTable))
    for figure in figures:
        files |= {
            f"figures/{figure.name}.png": figure.png,
            f"figures/{figure.name}.svg": figure.svg,
        }
    made = f"{counted(len(tables), 'table')} and {counted(len(figures), 'figure')}"
    headline = [f"{made}, also in report.docx, tables.xlsx and figures/."]
    return Outcome(files=files, notices=contents.left_out(), headline=headline, memo=gallery.memo)


def _page_and_workbook(document: Document, notices: pd.DataFrame) -> dict[str, bytes]:
    from pandalus.report.writers.html import write_html
    from pandalus.report.writers.workbook import write_workbook

    return {"report.html": write_html(document), "tables.xlsx": write_workbook(document, notices)}


def _template(project: Project) -> Any:
    name = project.settings("report", ReportSettings).template
    return open_template(project.file(name)) if name else None


def _nothing_to_report(project: Project, results: Results) -> Iterator[Problem]:
    if results.steps:
        return
    old_page = " So is report.html." * (project.out / "report.html").exists()
    for step, reason in results.stale.items():
        message = f"The results of the {step} step are out of date: {reason}.{old_page}"
        yield Problem(message, f"Run 'pandalus {step}' or 'pandalus run' again.", str(project.out))
    if not results.stale:
        remedy = "Use 'pandalus run', or run a step first with the same --out."
        yield Problem("There are no results to report.", remedy, str(project.out))


def _unknown_species(results: Results) -> Iterator[Problem]:
    known = ranked_species(results)
    for code in results.about.report_species:
        if known and code not in known:
            message, remedy = "The survey has no such species.", suggestion(code, known)
            yield Problem(message, remedy, column="project.report_species", value=code)
