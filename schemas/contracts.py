"""How a table's contract is stated."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Column:
    """One column. A required column must be there; ``may_be_empty`` is about its cells."""

    name: str
    kind: Literal["text", "integer", "number", "flag", "latitude", "longitude"]
    description: str
    required: bool = False
    may_be_empty: bool = True
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Contract:
    """One table: its columns, the columns that identify a row, and how others are read."""

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    other_columns: Literal["text", "number"] = "text"
