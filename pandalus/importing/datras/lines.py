"""Findings about several files, whose lines are numbered on from one file to the next."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from schemas.findings import Findings, Kind


@dataclass
class FindingsByFile(Findings):
    """Each finding about rows names its own file, and counts from the top of it.

    >>> found = FindingsByFile("two files", files=[("HH.csv", 0), ("HL.csv", 10)])
    >>> found.rows(pd.Series({12: True}), "assumed", "No SubFactor", "Taken as 1")
    >>> found.notices[0].where, found.notices[0].why
    ('HL.csv', 'Taken as 1 (row 2).')
    """

    files: list[tuple[str, int]] = field(default_factory=list)  # each name, and the lines before

    def cells(
        self, cells: pd.Series, bad: np.ndarray, message: str, remedy: str | Callable[[int], str]
    ) -> None:
        """Record a fault in each bad cell."""
        whole = Findings(self.table)
        whole.cells(cells, bad, message, remedy)
        for problem in whole.problems:
            if problem.row is not None:
                name, before = self.files[self._file_of(problem.row)]
                problem = replace(problem, source=name, row=problem.row - before)
            self.problems.append(problem)

    def rows(self, which: pd.Series, kind: Kind, topic: str, why: str) -> None:
        """Record a notice for each file that has marked rows."""
        marked = which[which]
        for number, rows in marked.groupby(self._file_of(marked.index)):
            name, before = self.files[number]
            own = Findings(name, notices=self.notices)
            own.rows(rows.set_axis(rows.index - before), kind, topic, why)

    def _file_of(self, lines: pd.Index | int) -> np.ndarray:
        return np.asarray(np.searchsorted([before for _, before in self.files], lines) - 1)
