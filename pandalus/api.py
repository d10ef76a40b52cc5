"""A project from Python: what the command line does, with the results as data frames."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import pandas as pd

from pandalus.project.folder import Project
from pandalus.project.results import Results
from pandalus.steps import chain
from schemas import Check, Notice
from schemas.settings import suggestion
from schemas.wording import counted

Folder = str | PathLike[str]


class ProjectResults:
    """A project's stored results, as far as they still follow from its inputs. ``run`` and ``load``
    make it. Fields: tables, notices, checks, stale, skipped.

    ``tables`` names what ``table`` can give. ``notices`` is a data frame of all that was imputed,
    left out, assumed or warned of. ``checks`` are the tests that the fits passed or failed, and
    ``stale`` says, for each step that is out of date, why. ``skipped`` names the steps that
    ``run`` found current.
    """

    def __init__(self, stored: Results) -> None:
        self._stored = stored
        self.tables = tuple(name for s in stored.steps for name in stored.record(s)["tables"])
        self.notices: pd.DataFrame = stored.notices
        self.checks: tuple[Check, ...] = tuple(c for s in stored.steps for c in stored.checks(s))
        self.stale: dict[str, str] = stored.stale
        self.skipped: tuple[str, ...] = ()

    def __repr__(self) -> str:
        counts = [
            counted(len(self.tables), "table"),
            counted(int((self.notices["kind"] == "warning").sum()), "warning"),
            counted(sum(not check.passed for check in self.checks), "failed check"),
        ]
        stale = f"; out of date: {', '.join(self.stale)}" if self.stale else ""
        return f"<ProjectResults: {', '.join(counts)}{stale}. Use .table(NAME), of .tables>"

    def table(self, name: str) -> pd.DataFrame:
        """The table that is stored as ``NAME.csv``. One that is out of date is refused."""
        name = name.removesuffix(".csv")
        if name in self.tables:
            return self._stored.table(name)
        for step, why in self.stale.items():
            if name in self._stored.record(step)["tables"]:
                raise KeyError(f"{name} is out of date: {why}. Run the project again.")
        raise KeyError(f"There is no table {name}. {suggestion(name, self.tables)}")


def run(folder: Folder, out: Folder | None = None, *, force: bool = False) -> ProjectResults:
    """Do every step that has inputs, then the report, as ``pandalus run`` does.

    Results are stored in ``out``, or else in the project's ``derived`` folder. A step whose
    results are current is skipped, and named in the results' ``skipped``, unless ``force`` is set.
    Bad input raises ``schemas.InputError``. Warnings and failed checks, also those of a skipped
    step, are raised as Python warnings.
    """
    folder, out = Path(folder), None if out is None else Path(out)
    checked = chain.check_all(folder, out, force=force)
    _warn_of(checked.notices)
    skipped = []
    for done in chain.run_all(checked):
        _warn_of(done.reminders)
        skipped += [done.project.step] * done.skipped
    results = _opened(Project(folder, out))
    results.skipped = tuple(skipped)
    return results


def load(folder: Folder, out: Folder | None = None) -> ProjectResults:
    """Open the results that a project has stored, plans too. Nothing is computed or written."""
    return _opened(Project(Path(folder), None if out is None else Path(out)))


def _warn_of(notices: Iterable[Notice]) -> None:
    for notice in notices:
        warnings.warn(f"{notice.topic} ({notice.where}): {notice.why}", stacklevel=3)


def _opened(project: Project) -> ProjectResults:
    steps = [step for step in project.records() if step != "report"]
    results = ProjectResults(Results(project, steps))
    topics = results.notices.loc[results.notices["kind"] == "warning", "topic"].unique()
    messages = [str(check) for check in results.checks if not check.passed]
    messages += [f"The {step} step is out of date: {why}." for step, why in results.stale.items()]
    if len(topics):
        messages.append(f"See the warnings in .notices: {'; '.join(topics)}.")
    for message in messages:
        warnings.warn(message, stacklevel=3)
    return results
