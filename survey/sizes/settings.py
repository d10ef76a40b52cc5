"""Settings for length samples and the age-2 index."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from schemas.settings import Settings

SHRIMP_SIZED_MM = 45.0
"""A species whose median length is under this gets the defaults that were made for shrimp."""
SHRIMP_FISHABLE_MM = 17.0
MAX_COMPONENTS = 12

Sex = Literal["male", "primiparous", "multiparous", "female", "unsexed"]
Recorded = Literal["nearest", "lower_bound"]
Width = Annotated[float, Field(ge=0.001)]


def _one_or_many(value: Any) -> Any:
    return (value,) if isinstance(value, dict | Settings) else value


def _span(value: Any) -> tuple[float, float]:
    """A number as a range of no width, or a checked pair."""
    pair = (value, value) if isinstance(value, int | float) else value
    numbers = isinstance(pair, list | tuple) and all(isinstance(x, int | float) for x in pair)
    if not numbers or len(pair) != 2 or not 0 <= pair[0] <= pair[1]:
        raise ValueError("Give [low, high] with 0 <= low <= high, or one number to fix the value.")
    return pair[0], pair[1]


Span = Annotated[tuple[float, float], BeforeValidator(_span)]


class Curve(Settings):
    """A published weight-length curve, w = w0 + a (l - l0)^z.

    >>> Curve(a_mg=0.752, z=2.9177).l0_mm
    0.0
    """

    w0_g: float = Field(0.0, description="The weight at length l0, in grams.")
    a_mg: float = Field(gt=0, description="The coefficient, in milligrams, for lengths in mm.")
    l0_mm: float = Field(0.0, description="The length from which the curve rises.")
    z: float = Field(gt=0, le=20, description="The exponent.")
    species: str | None = Field(None, description="The species that it is for. Unset: all.")
    first_year: int | None = Field(None, description="The first year that it is for.")
    last_year: int | None = Field(None, description="The last year that it is for.")


class WeightFitSettings(Settings):
    """How weight-length curves are fitted to specimens.

    >>> WeightFitSettings(form="power").by_year
    True
    """

    form: Literal["shifted", "power"] | None = Field(
        None,
        description="`shifted` is w0 + a (l - l0)^z and `power` is a l^z. Unset: `shifted` for "
        "a species whose median length is under 45 mm, else `power`.",
    )
    scatter: Literal["constant_cv", "lognormal", "constant_sd"] | None = Field(
        None,
        description="The scatter about the curve. `constant_cv` fits the mean weight; "
        "`lognormal` is least squares on logarithms; `constant_sd` is plain least squares. "
        "Unset: `constant_cv` for a species whose median length is under 45 mm, else `lognormal`.",
    )
    max_l0_mm: float = Field(4.5, ge=0, description="The cap on l0.")
    by_year: bool = Field(True, description="Fit each year apart; false pools the years.")
    by_sex: bool = Field(False, description="Also fit males and females apart, and use those.")
    min_specimens: int = Field(20, ge=5, description="The fewest specimens that make a curve.")
    borrow: Literal["nearest", "pooled"] = Field(
        "nearest",
        description="A year with too few specimens takes the curve of the nearest year (the "
        "earlier of two), or that of all years pooled.",
    )
    outlier_sd: float = Field(
        5.0, ge=2, description="A specimen this many robust SDs from the curve is an outlier."
    )
    drop_outliers: bool = Field(False, description="Leave outliers out. They are always listed.")
    weights_at_mm: tuple[Width, ...] = Field(
        (),
        description="Lengths at which weights are tabled. Unset: 10, 15, 20 and 25 mm for "
        "shrimp, and four round lengths for larger species.",
    )


class LengthSettings(Settings):
    """How length samples are raised to the stock: the section ``[lengths]``.

    >>> LengthSettings(raise_by="count", class_width_mm=10).class_width("cod")
    10.0
    """

    species: tuple[str, ...] = Field((), description="The species to raise. Unset: all measured.")
    raise_by: Literal["weight", "count"] | None = Field(
        None,
        description="Raise samples by the weight or by the number caught. Unset: by weight, "
        "or by count for a species that has no weight-length curve.",
    )
    class_width_mm: Width = Field(0.5, description="The width of the length classes.")
    class_width_by_species_mm: dict[str, Width] = Field(
        default_factory=dict, description="Class widths of single species."
    )
    recorded_as: Recorded = Field(
        "nearest",
        description="Whether a recorded length is the nearest value, or a class's lower bound "
        "(measured to the unit below). Half a unit is added to a lower bound.",
    )
    specimens_recorded_as: Recorded = Field("nearest", description="The same, for specimens.")
    measured_to_mm: Width | None = Field(
        None,
        description="The unit of measurement. Unset: the step between the recorded lengths, "
        "but for lower bounds no more than the class width.",
    )
    fishable_mm: float | None = Field(
        None,
        ge=0,
        description="The shortest fishable length. Unset: 17 mm for a species whose median "
        "length is under 45 mm; a larger one then has no fishable biomass.",
    )
    fishable_by_species_mm: dict[str, Annotated[float, Field(ge=0)]] = Field(
        default_factory=dict, description="Shortest fishable lengths of single species."
    )
    max_length_mm: float | None = Field(
        None,
        gt=0,
        description="Longer lengths are refused. Unset: those far beyond the species' others.",
    )
    weight_length: Annotated[tuple[Curve, ...], BeforeValidator(_one_or_many)] = Field(
        (),
        description="A published curve, or a list of them for different species and years. "
        "Where none applies, the curve is fitted to `specimens`.",
    )
    fit: WeightFitSettings = Field(
        default_factory=WeightFitSettings, description="How curves are fitted to specimens."
    )

    def class_width(self, species: str) -> float:
        """The width of this species' classes, in mm."""
        return self.class_width_by_species_mm.get(species, self.class_width_mm)

    def unit(self, species: str, step_mm: float) -> float:
        """The unit below which lengths were measured, given the step between them."""
        width = self.class_width(species)
        return self.measured_to_mm or min(step_mm or width, width)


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
    component: Annotated[tuple[Component, ...], BeforeValidator(_one_or_many)] = Field(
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

    def mean_range(self, region: str) -> tuple[float, float]:
        """Where the mean of age 2 must lie in this region, in mm."""
        return self.mean_range_by_region_mm.get(region, self.mean_range_mm)
