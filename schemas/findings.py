"""Gathering the problems and notices of one table."""

from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
import pandas as pd

from schemas import limits
from schemas.notices import Kind, Notice
from schemas.problems import Problem
from schemas.wording import listed_rows


@dataclass
class Findings:
    """What was wrong with a table, and what was assumed in reading it."""

    table: str
    problems: list[Problem] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def problem(
        self, message: str, remedy: str, column: str | None = None, row: int | None = None
    ) -> None:
        """Record a fault of the table, a column or a row."""
        self.problems.append(Problem(message, remedy, self.table, row, column))

    def cells(
        self, cells: pd.Series, bad: np.ndarray, message: str, remedy: str | Callable[[int], str]
    ) -> None:
        """Record a fault in each bad cell. A long run of one fault ends in a count."""
        positions = np.flatnonzero(bad)
        column = None if cells.name is None else str(cells.name)
        for at in positions[: limits.MAX_LISTED_PROBLEMS].tolist():
            advice = remedy(at) if callable(remedy) else remedy
            row, value = _row(cells.index[at]), _shown(cells.iloc[at])
            self.problems.append(Problem(message, advice, self.table, row, column, value))
        if (more := len(positions) - limits.MAX_LISTED_PROBLEMS) > 0:
            self.problem(f"{message} So too in {more:,} more rows.", "Treat them alike.", column)

    def notice(
        self,
        kind: Kind,
        topic: str,
        why: str,
        column: object = None,
    ) -> None:
        """Record something that was assumed, or that needs a look."""
        where = self.table if column is None else f"{self.table}, column {column}"
        self.notices.append(Notice(kind, topic, where, why))

    def rows(self, which: pd.Series, kind: Kind, topic: str, why: str) -> None:
        """Record one notice about the rows that are marked, if any is."""
        if which.any():
            self.notice(kind, topic, f"{why} ({listed_rows(sorted(which.index[which]))}).")


def _row(label: object) -> int | None:
    return int(label) if isinstance(label, Integral) else None


def _shown(value: object) -> str:
    if pd.isna(value) is True:
        return ""
    text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    return text if len(text) <= 80 else f"{text[:77]}..."
