"""Whether doing a step again could give anything but what is stored.

That asks more than whether results are stale. A new title, or a stray file that earns a warning,
leaves the numbers good, but a step that tells of them must be done again.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pandalus.project import store
from pandalus.project.digests import digest
from pandalus.project.folder import Project
from pandalus.project.outcome import CHAIN
from pandalus.project.program import program_digest
from pandalus.project.results import Results
from schemas import InputError

ONLY_IN_REPORT = {"title", "authors", "year", "credit", "report_species", "schematic_polygons"}


def basis_of(project: Project, options: Mapping[str, Any]) -> store.Record:
    """What a step rests on besides its files and settings, as entries for its record."""
    asked = [list(question) for question in project.asked]
    entries: store.Record = {"program": program_digest(), "options": dict(options), "asked": asked}
    if project.step in (*CHAIN, "report"):
        entries["basis"] = _basis(project, asked)
    return entries


def is_unchanged(project: Project) -> bool:
    """Whether all is as when the step was stored, leaving aside the results of earlier steps.

    A step that was given options, such as ``--retro``, is not what ``run`` would make.
    """
    record = project.previous_record()
    if not record.get("basis") or record["options"] or project.why_changed(record):
        return False
    return _basis(project, record["asked"]) == record["basis"]


def _basis(project: Project, asked: Iterable[Sequence[str]]) -> str:
    """Inputs count as they are read, which other files and other steps' settings have a say in."""
    answers = [_answer(project, *question) for question in asked]
    return digest([answers, project.inputs.notices(), _surroundings(project)])


def _answer(project: Project, method: str, *arguments: str) -> Any:
    try:
        return getattr(project, method)(*arguments)
    except InputError as error:  # a step may do without an input that it cannot read
        return [problem.message for problem in error.problems]


def _surroundings(project: Project) -> Any:
    if project.step != "report":
        return project.about.model_dump(exclude=ONLY_IN_REPORT)
    results = Results(Project(project.folder, project.out))
    records = [results.record(step) for step in results.steps]
    return project.about.model_dump(), results.steps, results.stale, records
