"""What goes into a project's report, and in which order."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from importlib import import_module

import pandas as pd

from pandalus.project.results import Results
from pandalus.report import appendices, cautions, first_page
from pandalus.report.blocks import FirstPage, Listing, Paragraph, Point, Section
from pandalus.report.document import Front
from pandalus.report.mentions import Mentions, mentions_of
from pandalus.report.numbers import listing
from pandalus.report.sections.notices import notices_section
from pandalus.report.sections.record import checks_section, failure_warning, sources_section
from pandalus.report.settings import STEP_OF
from pandalus.version import __version__
from schemas import Notice, Problem
from schemas.notices import RELATIVE


class Contents:
    """The report of the sections ``asked`` for; by default, of all that have results.

    ``steps`` are those shown and those whose results they used, for their warnings hold too.
    """

    def __init__(self, results: Results, asked: Sequence[str] | None = None) -> None:
        self._results, self._asked = results, asked or ()
        self._wanted = [name for name in STEP_OF if not asked or name in asked]
        self._sections = {
            name: import_module(f"pandalus.report.sections.{name}").sections(results)
            for name in self._wanted
            if STEP_OF[name] in results.steps
        }
        self.chosen = [name for name, sections in self._sections.items() if sections]
        shown = {STEP_OF[name] for name in (self.chosen if asked else self._sections)}
        self.steps = _with_sources(results, shown)

    def problems(self) -> Iterator[Problem]:
        """A problem if none of the sections asked for has results."""
        if self._asked and not self.chosen:
            remedy = " ".join(notice.why for notice in self.left_out())
            message = f"There are no results for {listing(self._asked)}."
            yield Problem(message, remedy, column="report.sections")

    def left_out(self) -> list[Notice]:
        """A notice for each step that is out of date, and each section asked for in vain."""
        stale, steps = self._results.stale, {STEP_OF[name] for name in self._wanted}
        outdated = [
            Notice(
                "warning",
                "Results out of date",
                f"{step} step",
                f"They are out of date: {reason}. Run 'pandalus {step}' again.",
            )
            for step, reason in stale.items()
            if step in steps
        ]
        absent = [
            Notice(
                "warning",
                "Section without results",
                f"{name} section",
                f"Give 'pandalus {STEP_OF[name]}' the data for it and run that, or take "
                f"{name!r} out of [report] sections.",
            )
            for name in dict.fromkeys(self._asked)
            if name not in self.chosen and STEP_OF[name] not in stale
        ]
        return [*outdated, *absent]

    def notices(self) -> pd.DataFrame:
        """The report's own notices, and those of its steps."""
        stored = self._results.notices
        stored = stored[stored["step"].isin(self.steps)]
        own = pd.DataFrame([{"step": "report", **asdict(notice)} for notice in self.left_out()])
        return pd.concat([own, stored], ignore_index=True) if len(own) else stored

    def front(self) -> Front:
        """The title, and all that a reader must know before any number."""
        results, about, year = self._results, self._results.about, self._results.about.year
        if year is None and results.has("biomass"):
            year = int(results.table("biomass")["year"].max())
        surveyed = any(STEP_OF[name] == "survey" for name in self.chosen)
        title = about.title or ("Trawl survey report" if surveyed else "Stock report")
        relative = results.caveats if "survey" in self.steps else []
        failed = filter(None, (failure_warning(results, step) for step in self.steps))
        absent = [f"Results of the {n.where} are left out. {n.why}" for n in self.left_out()]
        warnings, authors = [*relative, *failed, *absent], ", ".join(about.authors)
        made = f"Results made by Pandalus {listing(self._versions())}."
        return Front(
            title, authors, year, about.simulated, about.credit, warnings, about.caveats, made
        )

    def body(self) -> tuple[FirstPage, list[Section]]:
        """The first page, and the sections: the steps', then the appendices."""
        results, sections = self._results, list(self._with_failures())
        findings, sections = first_page.findings(results, sections, self.chosen)
        figure = first_page.figure(results, sections, self.chosen)
        species = mentions_of(results)
        notices = notices_section(self.notices(), species)
        if caveats := results.about.caveats:
            own = Listing("The project's own caveats", caveats)
            notices = replace(notices, blocks=[*notices.blocks, own])
        checks, sources = checks_section(results, self.steps), sources_section(results, self.steps)
        arranged = appendices.arrange(sections, [checks, notices, sources])
        return FirstPage(findings, figure, self._cautions(species)), arranged

    def _with_failures(self) -> Iterator[Section]:
        """The sections. A step's failed check is told again at the head of its first."""
        untold = {step: failure_warning(self._results, step) for step in self.steps}
        for name in self.chosen:
            for section in self._sections[name]:
                if section.blocks and (warning := untold.pop(STEP_OF[name], "")):
                    told = Paragraph(warning, warning=True)
                    yield replace(section, blocks=[told, *section.blocks])
                else:
                    yield section

    def _versions(self) -> dict[str, list[str]]:
        """The steps that each version of the program made."""
        versions: dict[str, list[str]] = {}
        for step in self.steps:
            versions.setdefault(self._results.record(step)["program_version"], []).append(step)
        return versions

    def _cautions(self, species: Mentions) -> list[list[Point]]:
        results, notices = self._results, self.notices()
        warnings = notices[(notices["kind"] == "warning") & (notices["topic"] != RELATIVE)]
        older = [
            Point(
                f"Made by Pandalus {version}",
                f"({listing(steps)}), and shown as stored. Version {__version__} may give other "
                "numbers and warnings; 'pandalus run' makes them anew.",
            )
            for version, steps in self._versions().items()
            if version != __version__
        ]
        wordings = cautions.wordings(warnings, species, results.about.caveats)
        return [[*older, *wording] for wording in wordings]


def _with_sources(results: Results, shown: set[str]) -> list[str]:
    """Some steps, with the earlier ones whose files they read."""
    needed = set(shown)
    for step in reversed(results.steps):
        files = results.record(step)["files"].keys()
        if any(files & results.record(later)["upstream"].keys() for later in needed):
            needed.add(step)
    return [step for step in results.steps if step in needed]
