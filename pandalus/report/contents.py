"""What goes into a project's report, and in which order."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from importlib import import_module

import pandas as pd

from pandalus.project.results import Results
from pandalus.report.blocks import Paragraph, Section
from pandalus.report.document import Front
from pandalus.report.sections.notices import notices_section
from pandalus.report.sections.record import checks_section, failure_warning, sources_section
from schemas import Notice

# Each step's modules in ``sections``. They are imported only for a step that has results.
MODULES = {
    "survey": ("survey", "sizes"),
    "spatial": ("spatial",),
    "cpue": ("cpue",),
    "assess": ("assess",),
    "tac": ("tac",),
    "economics": ("economics",),
}


def front_matter(results: Results) -> Front:
    """The title, and all that a reader must know before any number."""
    about, year = results.about, results.about.year
    if year is None and results.has("biomass"):
        year = int(results.table("biomass")["year"].max())
    title = about.title or ("Trawl survey report" if "survey" in results.steps else "Stock report")
    stale = [f"Results of the {each.where} are left out. {each.why}" for each in left_out(results)]
    failed = filter(None, (failure_warning(results, step) for step in results.steps))
    authors = ", ".join(about.authors)
    warnings = [*results.caveats, *failed, *stale, *about.caveats]
    return Front(title, authors, year, about.simulated, about.credit, warnings)


def left_out(results: Results) -> list[Notice]:
    """A notice for each step whose stored results no longer follow from the project."""
    return [
        Notice(
            "warning",
            "Results out of date",
            f"{step} step",
            f"They are out of date: {reason}. Run 'pandalus {step}' again.",
        )
        for step, reason in results.stale.items()
    ]


def all_notices(results: Results) -> pd.DataFrame:
    """The report's own notices, and those of the steps that it shows."""
    own = pd.DataFrame([{"step": "report", **asdict(notice)} for notice in left_out(results)])
    return pd.concat([own, results.notices], ignore_index=True) if len(own) else results.notices


def all_sections(results: Results) -> list[Section]:
    """The steps' sections, then checks, notices and sources."""
    found = [section for step in results.steps for section in _step_sections(results, step)]
    notices = notices_section(all_notices(results))
    return [*found, checks_section(results), notices, sources_section(results)]


def _step_sections(results: Results, step: str) -> Iterator[Section]:
    """A step's sections. A failed check is told again at the head of the first."""
    warning = failure_warning(results, step)
    for name in MODULES[step]:
        for section in import_module(f"pandalus.report.sections.{name}").sections(results):
            if warning and section.blocks:
                yield replace(section, blocks=[Paragraph(warning, warning=True), *section.blocks])
                warning = ""
            else:
                yield section
