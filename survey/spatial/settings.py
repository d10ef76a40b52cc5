"""The ``[spatial]`` settings."""

from typing import Literal

import pyproj
from pydantic import ConfigDict, Field, field_validator

from schemas.limits import MAX_MESH_VERTICES
from schemas.settings import Settings

DepthForm = Literal["smooth", "quadratic", "bands", "none"]


class SpatialSettings(Settings):
    """The model-based index. The section, even if empty, makes `pandalus run` fit it.

    >>> SpatialSettings(species=[10115]).species
    ('10115',)
    """

    model_config = ConfigDict(coerce_numbers_to_str=True)

    species: tuple[str, ...] = Field((), description="The species to fit. Without it, all.")
    yearly_fields: Literal["independent", "ar1"] = Field(
        "independent", description="Whether a year's field remembers the one before."
    )
    depth: DepthForm | None = Field(
        None,
        description="The depth effect. Without it, a smooth if the grid has depths, and else one "
        "level for each of the strata's depth bands.",
    )
    vertices: int = Field(
        250, ge=50, description="The most vertices of the mesh, unless a mesh is given."
    )
    criterion: Literal["reml", "ml"] = Field(
        "reml", description="`ml` maximises over the fixed effects, as sdmTMB does by default."
    )
    crs: str | None = Field(
        None,
        description='The projection to work in, as `"EPSG:32609"`; a mesh given in km needs it. '
        "Without it, an equal-area plane centred on the survey.",
    )
    jobs: int = Field(
        -1, ge=-1, description="Species fitted at once; -1 for as many as there are cores."
    )

    @field_validator("vertices")
    @classmethod
    def _within_limit(cls, vertices: int) -> int:
        if vertices > MAX_MESH_VERTICES:
            raise ValueError(f"The limit is {MAX_MESH_VERTICES:,}. Most surveys need 150 to 300.")
        return vertices

    @field_validator("crs")
    @classmethod
    def _projected(cls, crs: str | None) -> str | None:
        try:
            if crs is None or pyproj.CRS(crs).is_projected:
                return crs
        except pyproj.exceptions.CRSError:
            pass
        raise ValueError(
            "This is not a known projection on a plane. Positions in degrees need none: remove "
            'the setting, or name one such as "EPSG:32609".'
        )

    @field_validator("jobs")
    @classmethod
    def _some(cls, jobs: int) -> int:
        if jobs == 0:
            raise ValueError("Set jobs to 1 or more, or to -1 for all cores.")
        return jobs
