"""Settings of a station plan, and of trials of designs."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, NonNegativeInt, PositiveInt, model_validator

from schemas.limits import MAX_REPLICATES
from schemas.settings import Settings

NAUTICAL_MILE_KM = 1.852
Name = Annotated[str, Field(coerce_numbers_to_str=True)]  # a code may be typed without quotes


class TrialSettings(Settings):
    """The simulated stock, and the designs that are tried on it.

    >>> TrialSettings(replicates=500).stock
    'patchy'
    """

    stock: Literal["patchy", "hauls"] = Field(
        "patchy", description="A made-up patchy stock, or a density surface from past hauls."
    )
    species: Name | None = Field(
        None,
        description="The species whose hauls make the surface; by default the one with the "
        "largest weight in the allocation, and of those the most abundant.",
    )
    replicates: int = Field(
        200, ge=2, le=MAX_REPLICATES, description="Simulated surveys of each design."
    )
    placings: tuple[Literal["random", "buffered"], ...] = Field(
        ("random", "buffered"), min_length=1, description="The ways of placing to try."
    )
    allocations: tuple[Literal["proportional", "optimal"], ...] = Field(
        ("proportional", "optimal"), min_length=1, description="The allocations to try."
    )
    patch_km: float = Field(
        30.0, gt=0, description="Distance at which a patchy stock's correlation falls to 0.37."
    )
    patchiness: float = Field(
        1.0, ge=0, le=5, description="Standard deviation of a patchy stock's log density."
    )
    empty_share: float = Field(
        0.2, ge=0, le=0.95, description="Share of the cells where a patchy stock is absent."
    )
    haul_cv: float = Field(
        0.5, ge=0, le=10, description="CV of repeated hauls at one place (gamma noise)."
    )
    pilot_surveys: int = Field(
        3, ge=1, le=50, description="Simulated earlier surveys behind each optimal allocation."
    )
    level: float = Field(0.95, gt=0, lt=1, description="Level of the intervals that are tested.")


class PlanSettings(Settings):
    """How stations are allocated and placed.

    >>> PlanSettings(species_weights={"shrimp": 3, "cod": 1}).min_stations
    2
    """

    allocation: Literal["optimal", "proportional"] = Field(
        "optimal", description="From past stratum variances, or in proportion to area."
    )
    species_weights: dict[str, NonNegativeFloat] = Field(
        default_factory=dict,
        description="Weight of each species' squared CV. Species not named get 0. If none is "
        "named, each is weighted by one over its squared CV under proportional allocation.",
    )
    smoothing: float = Field(
        0.3,
        ge=0,
        le=1,
        description="A survey's weight falls by this share with each year of age: 0 weighs all "
        "years alike, and 1 uses the latest alone.",
    )
    min_stations: PositiveInt = Field(2, description="Fewest stations in a stratum.")
    max_stations: PositiveInt | None = Field(
        None, description="Most stations in a stratum; by default, its number of cells."
    )
    stratum_min_stations: dict[str, NonNegativeInt] = Field(
        default_factory=dict, description="The minimum of each stratum that has its own."
    )
    stratum_max_stations: dict[str, PositiveInt] = Field(
        default_factory=dict, description="The maximum of each stratum that has its own."
    )
    skip_strata: tuple[Name, ...] = Field(
        (), description="Strata that will not be visited, and are left out of the plan."
    )
    target_cv: float = Field(
        0.15, gt=0, lt=1, description="The CV, as a fraction, for which stations are counted."
    )
    cell_nmi: float = Field(
        2.0, ge=0.01, le=100, description="Side of a candidate cell, in nautical miles."
    )
    placing: Literal["buffered", "random"] = Field(
        "buffered", description="Buffered random placing, or plain random placing."
    )
    packing: float = Field(
        0.5, gt=0, le=1, description="t in the buffer's formula, d = sqrt(4 t A / (pi n))."
    )
    fixed_share: float = Field(
        0.5, ge=0, le=1, description="Share of the last survey's stations that is kept as fixed."
    )
    fixed_from: Literal["auto", "plan", "hauls"] = Field(
        "auto",
        description="Where the last survey's stations come from. `auto` takes the latest earlier "
        "plan, unless there are hauls of a later year than that plan's.",
    )
    extra_share: float = Field(
        0.2, ge=0, le=2, description="Extra stations, as a share of the planned number."
    )
    seed: NonNegativeInt | None = Field(
        None, description="Seed of the random draws; by default, the planned year."
    )
    moved_nmi: float = Field(
        2.0, gt=0, description="A station fished farther than this from its position was moved."
    )
    match_nmi: float = Field(
        10.0,
        gt=0,
        description="A haul that names no station is matched only to one within this distance.",
    )
    trials: TrialSettings = Field(TrialSettings(), description="Trials of designs by simulation.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.max_stations is not None and self.max_stations < self.min_stations:
            raise ValueError("max_stations is below min_stations. Raise it, or leave it out.")
        if self.species_weights and not any(self.species_weights.values()):
            raise ValueError("All species_weights are 0. Give one species a positive weight.")
        if self.match_nmi < self.moved_nmi:
            raise ValueError("match_nmi is below moved_nmi, which hides every move. Raise it.")
        return self
