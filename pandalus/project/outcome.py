"""What a step hands to the store, and the order of the steps."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

    from schemas import Check, Notice

CHAIN = ("survey", "spatial", "cpue", "assess", "tac", "economics")


@dataclass
class Outcome:
    """What a step made.

    ``tables`` are stored as ``NAME.csv`` in the order of their rows, without the index;
    ``files`` under their relative paths. ``headline`` is printed. A failed check gives exit
    status 3. ``seed`` is the one that was used, if any. ``memo`` is stored in ``run.json``, for
    the step to read at its next run.
    """

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    headline: list[str] = field(default_factory=list)
    seed: int | None = None
    memo: dict[str, Any] = field(default_factory=dict)


def year_and_species(year: int, code: str, names: dict[str, str]) -> str:
    """The opening of a headline.

    >>> [year_and_species(2012, code, {"1": "cod"}) for code in ("all", "1", "2")]
    ['2012', '2012 cod', '2012 species 2']
    """
    name = names.get(code, f"species {code}" if code.isdecimal() else code)
    return str(year) if code == "all" else f"{year} {name}"
