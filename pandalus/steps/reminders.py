"""Warnings on the output folder as a whole. They are told when a command ends, and not stored."""

from pathlib import Path

from pandalus.project.folder import Project
from pandalus.project.results import Results
from schemas import Notice
from schemas.wording import counted, listed

PAGES = {"explore": "hauls.html", "report": "report.html"}


def outdated_pages(folder: Path, out: Path | None) -> list[Notice]:
    """A warning for each page that still lies in the output folder, and shows earlier data."""
    project, warnings = Project(folder, out), []
    for step, page in PAGES.items():
        is_there = step in project.records() and (project.out / page).exists()
        if is_there and (reason := project.why_stale(step, edits_count=False)):
            why = f"Since it was written, {reason}. Run 'pandalus {step}' again."
            warnings.append(Notice("warning", "Page out of date", page, why))
    return warnings


def lost_inputs(project: Project) -> list[Notice]:
    """A warning for each file that a step read last time, and has now done without."""
    why = "The last results used it; these do not. If it has a new name, give that under [files]."
    return [Notice("warning", "Input is gone", file, why) for file in project.lost_files()]


def failed_steps(project: Project) -> list[Notice]:
    """A warning for each current step that failed a check."""
    results, warnings = Results(project), []
    for step in results.steps:
        if failed := [check.name for check in results.checks(step) if not check.passed]:
            why = f"It FAILED {counted(len(failed), 'check')}: {listed(failed, 4)}."
            warnings.append(Notice("warning", "Results not to be relied on", f"{step} step", why))
    return warnings
