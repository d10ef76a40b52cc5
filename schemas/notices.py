"""What a computation tells its user besides the results."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["imputed", "left_out", "assumed", "warning"]

RELATIVE = "Relative index only"
"""The topic of the warning that amounts have no true scale. A report must lead with it."""


@dataclass(frozen=True)
class Notice:
    """A value imputed, a row left out, an assumption made, or something to look at.

    ``topic`` is a few fixed words shared by notices of one sort; the report groups by it.

    >>> Notice("imputed", "No doorspread", "haul 17", "The year's mean wingspread is used.").kind
    'imputed'
    """

    kind: Kind
    topic: str
    where: str
    why: str


@dataclass(frozen=True)
class Check:
    """One test of a fit: whether it passed, what was measured, and what to try if it failed.

    >>> print(Check("R-hat", False, "1.08, above 1.01.", "Run longer chains."))
    FAILED  R-hat: 1.08, above 1.01. Run longer chains.
    """

    name: str
    passed: bool
    detail: str
    advice: str = ""

    def __str__(self) -> str:
        if self.passed:
            return f"passed  {self.name}: {self.detail}"
        return f"FAILED  {self.name}: {self.detail} {self.advice}".rstrip()
