"""Settings for length samples: the section ``[lengths]``."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from schemas.settings import Settings

SHRIMP_SIZED_MM = 45.0
"""A species whose median length is under this gets the defaults that were made for shrimp."""
SHRIMP_FISHABLE_MM = 17.0

Sex = Literal["male", "primiparous", "multiparous", "female", "unsexed"]
Recorded = Literal["nearest", "lower_bound"]
Width = Annotated[float, Field(ge=0.001)]


def one_or_many(value: Any) -> Any:
    """One entry of a setting that takes a list of them, as a list of one."""
    return (value,) if isinstance(value, dict | Settings) else value


def how_to_set(length: str, species: str) -> str:
    """The setting that changes a length for this species and no other, for a remedy.

    >>> print(how_to_set("fishable", "all"), how_to_set("fishable", "cod"), sep="; ")
    [lengths] fishable_mm; [lengths] fishable_by_species_mm = { "cod" = ... }
    """
    if species == "all":
        return f"[lengths] {length}_mm"
    return f'[lengths] {length}_by_species_mm = {{ "{species}" = ... }}'


def how_to_give_curve(species: str) -> str:
    """The setting that gives a published curve to this species and no other, for a remedy."""
    return "[lengths] weight_length" + ("" if species == "all" else f' with species = "{species}"')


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
        description="Longer lengths are taken for slips. Unset: those far beyond the species' "
        "others.",
    )
    weight_length: Annotated[tuple[Curve, ...], BeforeValidator(one_or_many)] = Field(
        (),
        description="A published curve, or a list of them for different species and years. "
        "Where none applies, the curve is fitted to `specimens`.",
    )
    fit: WeightFitSettings = Field(
        default_factory=WeightFitSettings, description="How curves are fitted to specimens."
    )
    max_length_by_species_mm: dict[str, Annotated[float, Field(gt=0)]] = Field(
        default_factory=dict, description="Longest credible lengths of single species."
    )

    def max_length(self, species: str) -> float | None:
        """The longest credible length of this species, in mm, if one is set."""
        return self.max_length_by_species_mm.get(species, self.max_length_mm)

    def class_width(self, species: str) -> float:
        """The width of this species' classes, in mm."""
        return self.class_width_by_species_mm.get(species, self.class_width_mm)

    def unit(self, species: str, step_mm: float) -> float:
        """The unit below which lengths were measured, given the step between them."""
        width = self.class_width(species)
        return self.measured_to_mm or min(step_mm or width, width)
