"""Settings for numbers at age: the section ``[ages]``."""

from typing import Annotated, Literal

from pydantic import Field

from schemas.settings import Settings
from survey.settings import TOTAL

OLDEST = 250
"""No fish or shellfish of a trawl survey is older; a larger number is a code or a year class."""

Age = Annotated[int, Field(ge=0, le=OLDEST)]


class AgeSettings(Settings):
    """How numbers at length are turned into numbers at age: the section ``[ages]``.

    >>> AgeSettings(plus_group=10, plus_group_by_species={"redfish": 30}).plus("cod")
    10
    """

    enabled: bool = Field(True, description="Give numbers at age wherever specimens have ages.")
    group_by: str = Field(
        TOTAL,
        description="`total` makes one key for the survey; `region`, or another column of "
        "`strata`, makes one for each of its groups.",
    )
    by_sex: bool = Field(True, description="Males and females have keys of their own.")
    borrow: Literal["neighbours", "none"] = Field(
        "neighbours",
        description="A length with no aged fish takes the ages of the same length in a wider key, "
        "or of the nearest lengths; with `none` it stays unassigned.",
    )
    class_width_mm: float | None = Field(
        None,
        gt=0,
        description="The width of the keys' classes, rounded up to whole length classes. Unset: "
        "that of the length classes, or the unit of measurement if it is larger.",
    )
    plus_group: Age | None = Field(None, description="This age and all above it are one group.")
    plus_group_by_species: dict[str, Age] = Field(
        default_factory=dict, description="Plus groups of single species."
    )

    def plus(self, species: str) -> int | None:
        """The age of this species' plus group, if it has one."""
        return self.plus_group_by_species.get(species, self.plus_group)
