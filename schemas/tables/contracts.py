"""How a table's contract is stated."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Column:
    """One column. A required column must be there; ``may_be_empty`` is about its cells.

    ``default`` stands for a column that is absent or wholly empty and, where cells may be empty,
    for each empty cell. ``refers_to`` names the table whose column of this name lists the values.
    ``not_below`` names a column of the same row. In a ``lenient`` column, which a file may well
    use for something else, a cell that cannot be read is left empty with a warning.
    """

    name: str
    kind: Literal["text", "integer", "number", "flag", "latitude", "longitude"]
    description: str
    required: bool = False
    may_be_empty: bool = True
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    default: str | float | None = None
    refers_to: str | None = None
    not_below: str | None = None
    lenient: bool = False

    @property
    def is_numeric(self) -> bool:
        """Whether the cells hold numbers."""
        return self.kind not in ("text", "flag")


@dataclass(frozen=True)
class Contract:
    """One table: its columns, the columns that identify a row, and how others are read.

    Of the columns ``needs_one_of`` one must be there. The first is added, empty, if absent.
    """

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    other_columns: Literal["text", "number"] = "text"
    needs_one_of: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the stated columns."""
        return tuple(column.name for column in self.columns)

    def lacks(self, name: str, present: Collection[str]) -> bool:
        """Whether a table with these columns cannot do without the named one."""
        if self.needs_one_of[:1] == (name,):
            return not any(one in present for one in self.needs_one_of)
        return self.column(name).required and name not in present

    def column(self, name: str) -> Column:
        """The stated column of this name, or else how a further column is read."""
        stated = (column for column in self.columns if column.name == name)
        return next(stated, Column(name, self.other_columns, "A further column."))
