"""Settings of the bioeconomic model: the section ``[economics]``."""

from typing import Literal, Self

from pydantic import Field, model_validator

from schemas.limits import MAX_REPLICATES
from schemas.settings import Settings

MAX_AGE = 150
BASE = "base"


class Growth(Settings):
    """The von Bertalanffy curve."""

    l_inf_mm: float = Field(gt=0, description="L-infinity, the length that growth tends to.")
    k: float = Field(gt=0, description="The growth rate, per year.")
    t0: float = Field(0.0, description="The age, in years, at which the curve's length is zero.")


class WeightLength(Settings):
    """Weight in g = a_g x (length in mm) ^ b."""

    a_g: float = Field(gt=0, description="The weight in g at a length of 1 mm.")
    b: float = Field(gt=1, lt=5, description="The exponent of length.")


class Selection(Settings):
    """What a trawl of one mesh size retains."""

    mesh_mm: float = Field(gt=0, description="The mesh size.")
    l50_mm: float = Field(gt=0, description="The length at which half are retained.")
    l75_mm: float = Field(gt=0, description="The length at which three quarters are retained.")

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.l75_mm <= self.l50_mm:
            raise ValueError("l75_mm must be above l50_mm: a trawl retains more of larger animals.")
        return self


class Costs(Settings):
    """The three kinds of cost, in the currency of the prices."""

    per_day: float = Field(0.0, ge=0, description="Cost of a fishing day: fuel, crew, repairs.")
    per_kg: float = Field(0.0, ge=0, description="Cost of a kg landed: packing, transport.")
    share_of_revenue: float = Field(
        0.0, ge=0, lt=1, description="Cost as a fraction of revenue: commission, resource tax."
    )


class Variation(Settings):
    """How year classes vary in strength. Give one of the two."""

    uniform_ratio: float | None = Field(
        None, ge=1, description="Uniform strengths: the strongest over the weakest; 1 for constant."
    )
    lognormal_sigma: float | None = Field(
        None, ge=0, le=5, description="Lognormal strengths: the standard deviation of their logs."
    )

    @model_validator(mode="after")
    def _one_distribution(self) -> Self:
        if (self.uniform_ratio is None) == (self.lognormal_sigma is None):
            raise ValueError("Give either uniform_ratio or lognormal_sigma.")
        return self


class Scenario(Settings):
    """A case to set beside the present fishery. What it leaves out stays as at present."""

    name: str = Field(min_length=1, description="Its label in tables and figures.")
    mesh_mm: float | None = Field(None, gt=0, description="Another mesh size.")
    fishing_mortality: float | None = Field(None, gt=0, le=20, description="Another F, per year.")
    variation: Variation | None = Field(None, description="Another spread of year classes.")


class EconomicsSettings(Settings):
    """The stock, the present fishery, and the cases to compare with it."""

    first_age: int = Field(ge=0, le=MAX_AGE, description="The age of the recruits, in years.")
    last_age: int = Field(ge=0, le=MAX_AGE, description="The oldest age; none live beyond it.")
    natural_mortality: float = Field(gt=0, le=10, description="M, per year.")
    fishing_mortality: float = Field(
        gt=0, le=20, description="The present F of fully selected ages, per year."
    )
    effort_days: float = Field(gt=0, description="The fishing days that give the present F.")
    weight_length: WeightLength = Field(description="Weight at length.")
    growth: Growth | None = Field(
        None, description="The growth curve. Omit it to fit the table length_at_age."
    )
    selection: tuple[Selection, ...] = Field(
        min_length=1, max_length=20, description="Selection, for one mesh size or several."
    )
    mesh_mm: float | None = Field(
        None, gt=0, description="The present mesh size. By default, the first under selection."
    )
    mean_landings_t: float | None = Field(
        None, gt=0, description="Tune recruitment so that the present fishery lands this a year."
    )
    recruits: float | None = Field(
        None, gt=0, description="The mean number of recruits, in place of mean_landings_t."
    )
    variation: Variation = Field(
        Variation(uniform_ratio=3.0), description="How year classes vary in strength."
    )
    costs: Costs = Field(Costs(), description="Costs by effort, by weight and by value.")
    currency: str = Field("", description="The name of the currency of prices and costs.")
    form: Literal["cohort", "published"] = Field(
        "cohort",
        description="'cohort' is the usual decline of numbers with age. 'published' also takes "
        "each age's own mortality off before it is fished, as the 1993 paper's results do.",
    )
    scenarios: tuple[Scenario, ...] = Field(
        (), max_length=50, description="Cases to compare with the present fishery."
    )
    max_effort_ratio: float = Field(
        3.0, gt=1, le=100, description="Curves and optima reach this many times the present effort."
    )
    mesh_range_mm: tuple[float, float] | None = Field(
        None,
        description="The span of the curve over mesh size. "
        "By default, from 20% below the smallest mesh in use to 20% above the largest.",
    )
    share_tolerance: float = Field(
        0.02,
        gt=0,
        le=1,
        description="The year-class fit passes if no count group's share is further off than this.",
    )
    replicates: int = Field(
        10_000, ge=100, le=MAX_REPLICATES, description="Simulated years behind the distributions."
    )
    seed: int = Field(1, ge=0, description="The seed of the simulation.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        meshes = [entry.mesh_mm for entry in self.selection]
        names = [BASE, *(scenario.name for scenario in self.scenarios)]
        low, high = self.mesh_range_mm or (1, 2)
        faults = {
            "last_age must not be below first_age.": self.last_age < self.first_age,
            "Give either mean_landings_t or recruits.": (
                (self.mean_landings_t is None) == (self.recruits is None)
            ),
            "Give each mesh size once under selection.": len(set(meshes)) < len(meshes),
            f"Give each scenario a name of its own, other than {BASE!r}.": (
                len(set(names)) < len(names)
            ),
            "mesh_range_mm must be two rising sizes above zero.": not 0 < low < high,
        }
        if any(faults.values()):
            raise ValueError(" ".join(remedy for remedy, found in faults.items() if found))
        return self

    @property
    def present_mesh_mm(self) -> float:
        """The mesh size of the present fishery."""
        return self.mesh_mm or self.selection[0].mesh_mm
