"""How notices and problems name rows and years."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from schemas import Problem

MAX_LISTED = 20
MAX_PROBLEMS = 200


def listed(items: Iterable[Any]) -> str:
    """The first items, and a count of the rest."""
    every = list(items)
    rest = f" and {len(every) - MAX_LISTED:,} more" if len(every) > MAX_LISTED else ""
    return ", ".join(map(str, every[:MAX_LISTED])) + rest


def counted(count: int, noun: str) -> str:
    """A count with its noun."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def rows(labels: pd.Index) -> str:
    """The place of some records."""
    return f"logbooks, row{'' if len(labels) == 1 else 's'} {listed(labels)}"


def row_problems(labels: pd.Index, column: str, message: str, remedy: str) -> Iterator[Problem]:
    """A problem for each record whose value is zero, up to a readable number."""
    for label in labels[:MAX_PROBLEMS]:
        yield Problem(message, remedy, "logbooks", label, column, "0")
    if len(labels) > MAX_PROBLEMS:
        more = f"{message} So it is in {counted(len(labels) - MAX_PROBLEMS, 'more row')}."
        yield Problem(more, remedy, "logbooks", column=column)
