"""The ``[bootstrap]`` settings."""

from typing import Self

from pydantic import Field, model_validator

from schemas.limits import MAX_REPLICATES
from schemas.settings import Settings


class BootstrapSettings(Settings):
    """The stratified bootstrap of hauls: the section ``[bootstrap]``.

    >>> BootstrapSettings(replicates=1000).seed
    1
    """

    replicates: int = Field(
        500, ge=0, le=MAX_REPLICATES, description="The number of replicates; 0 for no errors."
    )
    seed: int = Field(1, ge=0, description="The seed of the random draws.")
    jobs: int = Field(
        -1, ge=-1, description="Years worked on at once; -1 for as many as there are cores."
    )

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if 0 < self.replicates < 10:
            raise ValueError("Set replicates to 10 or more, or to 0 for no errors.")
        if self.jobs == 0:
            raise ValueError("Set jobs to 1 or more, or to -1 for all cores.")
        return self
