"""The ``[survey]`` settings."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, PositiveFloat, model_validator

from schemas.settings import Settings

# The names of groups of strata that the user's table does not name.
TOTAL = "total"
ONE_REGION = "all"
UNASSIGNED = "unassigned"


class SweepWidth(Settings):
    """The width from which a trawl herds fish: a L^b metres, with L in cm, as in StoX."""

    a: float = Field(gt=0, description="The width in metres at a length of 1 cm.")
    b: float = Field(ge=-5, le=5, description="The exponent.")
    min_mm: float = Field(gt=0, description="Shorter fish take the width at this length.")
    max_mm: float = Field(gt=0, description="Longer fish take the width at this length.")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min_mm >= self.max_mm:
            raise ValueError("Give a min_mm that is below max_mm.")
        return self


class LengthFactor(Settings):
    """A factor that depends on length: a sweep width, or a table."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    species: str | None = Field(None, description="The species that it is for. Unset: all others.")
    sweep_width: SweepWidth | None = Field(None, description="Takes the wingspread's place.")
    lengths_mm: tuple[PositiveFloat, ...] = Field((), description="A table's lengths, rising.")
    factors: tuple[PositiveFloat, ...] = Field(
        (), description="The factor at each: joined by straight lines, and level beyond the ends."
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.sweep_width is None) != bool(self.lengths_mm or self.factors):
            raise ValueError("Give either sweep_width, or lengths_mm and factors.")
        if len(self.lengths_mm) != len(self.factors):
            raise ValueError("Give one factor for each of lengths_mm.")
        if any(short >= long for short, long in pairwise(self.lengths_mm)):
            raise ValueError("Give lengths_mm in rising order, each once.")
        return self


class Gear(Settings):
    """A trawl as it was rigged in a run of years.

    >>> Gear(name="Cosmos", first_year=2005, trawl_length_m=71.8, bridle_m=54).covers(2004)
    False
    """

    model_config = ConfigDict(coerce_numbers_to_str=True)

    name: str = Field("", description="Matched to the hauls' `gear` column.")
    first_year: int | None = Field(None, description="First year of use.")
    last_year: int | None = Field(
        None, description="Last year of use. Without it, until a later entry starts."
    )
    trawl_length_m: float | None = Field(None, gt=0, description="Length without the cod-end.")
    bridle_m: float | None = Field(None, ge=0, description="Length from door to wing tip.")
    added_spread_m: float = Field(0.0, description="Added to the wingspread from the geometry.")
    wingspread_m: float | None = Field(
        None, gt=0, description="Nominal wingspread, for a year in which none was measured."
    )
    placeholder_wingspread_m: float | None = Field(
        None, gt=0, description="A guess, as a last resort. It marks the results as relative only."
    )
    conversion_factor: float = Field(
        1.0, gt=0, description="Multiplies this gear's catches, to give the standard gear's."
    )
    species_factors: dict[str, PositiveFloat] = Field(
        {}, description="Conversion factors by species, in place of `conversion_factor`."
    )
    count_factor: float | None = Field(
        None, gt=0, description="Multiplies counts, in place of `conversion_factor`."
    )
    species_count_factors: dict[str, PositiveFloat] = Field(
        {}, description="Factors for counts by species, in place of all the others."
    )
    by_length: tuple[LengthFactor, ...] = Field(
        (), description="Further factors for the results by size. Totals do not take them."
    )
    vessel: str = Field("", description="Matched to the hauls' `vessel` column. Unset: any.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.trawl_length_m is None) != (self.bridle_m is None):
            raise ValueError("Give both trawl_length_m and bridle_m, or neither.")
        if self.last_year is not None and not self.covers(self.last_year):
            raise ValueError("last_year is before first_year. Correct one of them.")
        if len({rule.species for rule in self.by_length}) < len(self.by_length):
            raise ValueError("Give each species one entry of by_length.")
        if self.count_factor and set(self.species_factors) - set(self.species_count_factors):
            raise ValueError(
                "Beside count_factor, a species' own factor could be for its counts or not. "
                "List each of species_factors in species_count_factors too."
            )
        return self

    @property
    def converts(self) -> bool:
        """Whether a flat factor changes any weight or count."""
        by_species = self.species_factors or self.species_count_factors
        return bool(by_species) or self.factors("") != (1, 1)

    def factors(self, species: str) -> tuple[float, float]:
        """What multiplies a species' weights, and what multiplies its counts."""
        weight = self.species_factors.get(species, self.conversion_factor)
        return weight, self.species_count_factors.get(species, self.count_factor or weight)

    def length_factor(self, species: str) -> LengthFactor | None:
        """The species' own entry of ``by_length``, or else the one for all."""
        rules = {rule.species: rule for rule in self.by_length}
        return rules.get(species, rules.get(None))

    def covers(self, year: int) -> bool:
        """Whether the year lies within the stated years of use."""
        started = self.first_year is None or self.first_year <= year
        return started and (self.last_year is None or year <= self.last_year)


class Fill(Settings):
    """A rule that gives unsampled strata a biomass from other years.

    >>> Fill(region="Disko", years=[1988], from_years=[1991, 1992]).rule
    'mean'
    """

    model_config = ConfigDict(coerce_numbers_to_str=True)

    rule: Literal["mean"] = Field("mean", description="The mean density of `from_years`.")
    strata: tuple[str, ...] = Field((), description="The strata to fill, where unsampled.")
    region: str | None = Field(None, description="A region to fill, in place of `strata`.")
    years: tuple[int, ...] = Field((), description="The years to fill. Without it, all.")
    from_years: tuple[int, ...] = Field(min_length=1, description="The years to average.")

    @model_validator(mode="after")
    def _names_a_place(self) -> Self:
        if bool(self.strata) == (self.region is not None):
            raise ValueError("Give either strata or region.")
        return self


class SurveySettings(Settings):
    """How hauls become estimates.

    >>> SurveySettings(single_haul_cv=0).speed_range_kmh
    (3.0, 6.5)
    """

    single_haul_cv: float = Field(
        0.95, ge=0, le=10, description="CV of a stratum with one haul; 0 is the Alaska convention."
    )
    speed_range_kmh: tuple[PositiveFloat, PositiveFloat] = Field(
        (3.0, 6.5), description="Outside it, a tow's positions are not trusted."
    )
    end_effect_min: float = Field(
        0.0, ge=0, le=60, description="Minutes that the trawl fishes beyond the recorded tow."
    )
    interval_level: float = Field(0.95, gt=0, lt=1, description="Level of the intervals.")
    gear: tuple[Gear, ...] = Field((), description="Chosen by a haul's gear name, else by year.")
    groupings: tuple[str, ...] | None = Field(
        None,
        description="Further columns of `strata` to sum by. Without it, every further column "
        "that puts the strata into groups.",
    )
    fill: tuple[Fill, ...] = Field((), description="Rules for unsampled strata.")
    rank_by: str = Field("region", description="The column of `strata` that `ranks` refers to.")
    ranks: dict[str, float | Annotated[tuple[float, ...], Field(min_length=1)]] = Field(
        {},
        description="South-to-north rank of each group, for the latitude and spread indices. "
        "A list shares a group equally among ranks.",
    )
    depth_midpoints_m: dict[str, PositiveFloat] = Field(
        {}, description='Depth that stands for a band, as `"400-600" = 460`; else its middle.'
    )
    unknown_catch: Literal["impute", "leave_out"] = Field(
        "impute",
        description="An empty weight or count is imputed, or its haul is left out of that "
        "estimate, as NOAA does.",
    )
    place_by: Literal["polygons", "limits"] = Field(
        "polygons",
        description="How a haul with no stratum finds one. `limits` are the strata's depths, "
        "latitudes and longitudes, closed below.",
    )
    outside: Literal["refuse", "leave_out"] = Field(
        "refuse", description="What is done with a valid haul that is in no stratum."
    )
    interval: Literal["patchy", "lognormal"] = Field(
        "patchy",
        description="`patchy` raises upper limits for the patches that a survey may have missed, "
        "as the last five surveys show them. `lognormal` takes each year's own CV alone.",
    )

    @model_validator(mode="after")
    def _ordered_speeds(self) -> Self:
        if self.speed_range_kmh[0] >= self.speed_range_kmh[1]:
            raise ValueError("Give speed_range_kmh as [lowest, highest].")
        return self
