"""A table as it was read, with what was found in it and where each of its rows came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import pandas as pd

from schemas import row_labels
from schemas.findings import Findings
from schemas.notices import Notice
from schemas.problems import Problem
from schemas.reading.filters import Asked
from schemas.reading.layouts import WIDE_COLUMNS


@dataclass
class Table:
    """As much of a table as could be read. One made of several files has a piece for each.

    ``theirs`` has the file's header for each of our columns, and ``uses`` what each header was used
    as (empty if not at all). ``turned`` are a wide table's headers. ``left_out`` names the hauls
    whose rows are gone, and ``matched`` the filters' values that some row had. ``unused`` is the
    part of ``theirs`` that is neither read nor filtered on.
    """

    source: str
    found: Findings
    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    theirs: dict[str, str] = field(default_factory=dict)
    uses: dict[str, str] = field(default_factory=dict)
    turned: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    left_out: set[str] = field(default_factory=set)
    matched: set[Asked] = field(default_factory=set)
    pieces: list["Table"] = field(default_factory=list)
    unused: dict[str, str] = field(default_factory=dict)

    def locate(self, problem: Problem) -> Problem:
        """The problem with the file's own name, row and header."""
        if problem.row is None or not (self.pieces or self.turned):
            file, turned, row = 0, 0, problem.row
        else:
            file, turned, row = row_labels.origin(int(problem.row))
        if file and problem.row:
            within = replace(problem, row=problem.row % row_labels.PER_FILE)
            return self.pieces[file - 1].locate(within)
        column = self.theirs.get(problem.column or "", problem.column)
        if turned and problem.column in WIDE_COLUMNS[self.found.table]:
            column = self.turned[turned - 1]
        return replace(problem, source=self.source, row=row, column=column)

    def problems(self, further: list[Problem] | None = None) -> list[Problem]:
        """Its problems and any further ones, located, in the order of the files and their rows."""
        located = [problem for piece in self.pieces for problem in piece.problems()]
        located += map(self.locate, [*self.found.problems, *(further or ())])
        order = {piece.source: place for place, piece in enumerate(self.pieces)}
        return sorted(located, key=lambda one: (order.get(one.source, -1), one.row or 0))

    def notices(self) -> Iterator[Notice]:
        """Its notices, under the file's own name. One that all its files share is given once."""
        of_pieces = [piece.found.notices for piece in self.pieces]
        shared = [n for first in of_pieces[:1] for n in first if all(n in own for own in of_pieces)]
        for piece in self.pieces:
            yield from (piece._named(n) for n in piece.found.notices if n not in shared)
        yield from map(self._named, [*shared, *self.found.notices])

    def _named(self, notice: Notice) -> Notice:
        return replace(notice, where=self.source + notice.where.removeprefix(self.found.table))
