"""Settings of the modal analysis and the age-2 index: the section ``[age2]``."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.settings import Settings
from survey.sizes.settings import Sex, one_or_many

MAX_COMPONENTS = 12


def _span(value: Any) -> tuple[float, float]:
    """A number as a range of no width, or a checked pair."""
    pair = (value, value) if isinstance(value, int | float) else value
    numbers = isinstance(pair, list | tuple) and all(isinstance(x, int | float) for x in pair)
    if not numbers or len(pair) != 2 or not 0 <= pair[0] <= pair[1]:
        raise ValueError("Give [low, high] with 0 <= low <= high, or one number to fix the value.")
    return pair[0], pair[1]


Span = Annotated[tuple[float, float], BeforeValidator(_span)]


class Component(Settings):
    """A component that the mixture must have. A range bounds a value; one number fixes it.

    >>> Component(mean_mm=(10, 15), sd_mm=1.2).sd_mm
    (1.2, 1.2)
    """

    mean_mm: Span = Field(description="Its mean length.")
    sd_mm: Span | None = Field(None, description="Its SD, which then leaves any common CV or SD.")
    share: Span | None = Field(None, description="Its share of the numbers, from 0 to 1.")
    regions: tuple[str, ...] = Field((), description="The regions that it is for. Unset: all.")
    years: tuple[int, ...] = Field((), description="The years that it is for. Unset: all.")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.share and self.share[1] > 1:
            raise ValueError("Give the share as a fraction, from 0 to 1.")
        if self.mean_mm[1] <= 0 or (self.sd_mm and self.sd_mm[1] <= 0):
            raise ValueError("Give a mean and an SD above zero.")
        return self


class MixtureSettings(Settings):
    """How a mixture of normal distributions is fitted to a length frequency.

    >>> MixtureSettings(components=4, spread="common_cv").likelihood
    'multinomial'
    """

    likelihood: Literal["multinomial", "delta_lognormal"] = Field(
        "multinomial",
        description="The grouped multinomial, or the CMIX-style delta-lognormal on hauls.",
    )
    spread: Literal["test", "common_cv", "common_sd", "free"] = Field(
        "test",
        description="The components' SDs. `test` keeps a common CV unless a likelihood-ratio "
        "test prefers free SDs.",
    )
    test_level: float = Field(0.01, gt=0, lt=1, description="The level of that test.")
    components: int | None = Field(
        None, ge=1, le=MAX_COMPONENTS, description="The number of components. Unset: chosen."
    )
    max_components: int = Field(
        5, ge=1, le=MAX_COMPONENTS, description="The most components that may be chosen."
    )
    component: Annotated[tuple[Component, ...], BeforeValidator(one_or_many)] = Field(
        (), description="Components with bounds or fixed values. Any others are free."
    )
    max_iterations: int = Field(
        300, ge=1, le=100_000, description="The most steps that one fit may take."
    )


class Age2Settings(MixtureSettings):
    """The modal analysis and the age-2 index: the section ``[age2]``.

    >>> Age2Settings(mean_range_by_region_mm={"south": (11, 16)}).mean_range("north")
    (10.0, 15.0)
    """

    enabled: bool = Field(True, description="False turns the modal analysis off.")
    species: tuple[str, ...] = Field(
        (),
        description="The species to analyse. Unset: those whose median length is under three "
        "times the top of the age-2 range.",
    )
    group_by: str = Field(
        "region", description="The column of `strata` that names the regions, or `total`."
    )
    sexes: tuple[Sex, ...] = Field(
        (),
        description="The stages to analyse. Unset: males, or all in a year when none is sexed.",
    )
    mean_range_mm: Span = Field((10.0, 15.0), description="Where the mean of age 2 must lie.")
    mean_range_by_region_mm: dict[str, Span] = Field(
        default_factory=dict, description="That range in single regions."
    )
    as_hauls: str | None = Field(
        None,
        description="For the delta-lognormal: a column of `strata`, such as `stratum`, whose "
        "groups stand for hauls, as in the paper. Unset: the hauls themselves.",
    )
    min_measured: int = Field(
        30, ge=1, description="The fewest animals measured in a region for a fit to be tried."
    )
    lags: tuple[Annotated[int, Field(ge=1, le=50)], ...] = Field(
        (2, 3, 4), description="Years from age 2 to the fishable biomass regressed on it."
    )
    parent_lag: int = Field(3, ge=1, le=50, description="Years from female biomass to age 2.")
    earlier: dict[Literal["age2_number", "fishable_biomass_t", "female_biomass_t"], str] = Field(
        default_factory=dict,
        description="For the recruitment analysis: the column of `series` that gives each index "
        "in years with no estimate. Its name must end in its unit: `_t`, `_kt`; `_number`, "
        "`_mn` (millions), `_bn` (billions).",
    )
    method: Literal["separate", "joint"] = Field(
        "separate",
        description="`joint` fits all of a region's years together, with components that are "
        "ages, tied by growth. `separate` fits each year alone.",
    )
    min_years: int = Field(
        3,
        ge=2,
        description="The fewest years for a joint fit. A region with fewer has them fitted singly.",
    )
    growth_k: float = Field(
        0.08,
        gt=0,
        le=1,
        description="For the joint fit: von Bertalanffy's K, per year, which sets how far apart "
        "the ages are expected to lie. The default is nearly straight growth.",
    )
    count_ratio: float = Field(
        1.5,
        gt=1,
        description="Warn where the joint fit's number and the plain count within the age-2 "
        "range differ by more than this factor, beyond what other ages usually put in the range.",
    )
    minor_share: float = Field(
        0.1,
        ge=0,
        lt=0.5,
        description="For the yearly fit: of several components in the age-2 range, the largest "
        "is age 2 if the others have under this share of their animals. 0: never.",
    )

    @model_validator(mode="after")
    def _ranges_have_a_middle(self) -> Self:
        ranges = [self.mean_range_mm, *self.mean_range_by_region_mm.values()]
        if self.method == "joint" and not all(0 < low < high for low, high in ranges):
            raise ValueError(
                "The joint fit looks for age 2 about the middle of its range. Give each range "
                "as [low, high] with 0 < low < high, centred on the mode of age 2."
            )
        return self

    def mean_range(self, region: str) -> tuple[float, float]:
        """Where the mean of age 2 must lie in this region, in mm."""
        return self.mean_range_by_region_mm.get(region, self.mean_range_mm)
