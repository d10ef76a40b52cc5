"""Settings of the production model: the section ``[assess]``."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, model_validator

from assessment.production.advice_settings import AdviceSettings, Amount, ByYear, Name
from assessment.production.priors import Prior
from schemas.limits import MAX_REPLICATES
from schemas.settings import Settings, suggestion

MAX_YEARS = 500
MAX_KEPT_DRAWS = 4 * MAX_REPLICATES


def _says_its_scale(prior: Prior) -> Prior:
    if prior.bugs is not None and prior.on is None:
        raise ValueError(
            "BUGS models usually put this prior on the precision. "
            'Add on = "precision", or on = "value" for the standard deviation itself.'
        )
    return prior


ErrorPrior = Annotated[Prior, AfterValidator(_says_its_scale)]


class IndexSettings(Settings):
    """One index of biomass: a column of series, a computed series, or one after the other."""

    column: str | None = Field(
        None, description="Its column in series. By default its name, if nothing is computed."
    )
    survey: str | None = Field(
        None, description="Take this index of indices.csv, such as fishable_biomass_t."
    )
    species: str | None = Field(None, description="The species, if the survey has several.")
    fleet: str | None = Field(None, description="Take this fleet of cpue.csv, such as combined.")
    computed_from: int | None = Field(
        None, description="The first computed year. By default, the year after the column ends."
    )
    rescale: bool | None = Field(
        None,
        description="Bring the computed years to the column's level, by the years that both have. "
        "By default this is done for a fleet, whose index has no unit, and not for the survey.",
    )
    own_cv: bool = Field(
        False, description="Use each year's own CV. Then sigma is the error added to it."
    )
    cv_column: str | None = Field(
        None, description="The column of series with the CVs: fractions, unless it ends in _pct."
    )
    missing_cv: float | None = Field(None, ge=0, le=5, description="The CV of years with none.")
    error_multipliers: dict[int, Annotated[float, Field(gt=0, le=1000)]] = Field(
        {}, description="Widens the error of single years, as in { 1988 = 1.5 }."
    )
    part_year_multiplier: float = Field(
        1.5, ge=1, le=1000, description="The multiplier of a year that cpue.csv marks as partial."
    )
    leave_out: tuple[int, ...] = Field((), description="Years that are not to be used.")
    q: Prior | None = Field(None, description="The prior of its catchability.")
    sigma: ErrorPrior | None = Field(None, description="The prior of its error's sd (log scale).")
    time_of_year: float | None = Field(
        None,
        ge=0,
        le=1,
        description="When it sees the stock, as a share of the year: 0.6 is early August. By "
        "default 0, which is 1 January.",
    )
    spatial: bool = Field(False, description="Take the model-based index of spatial_index.csv.")
    pooled_cv: bool = Field(
        False,
        description="With own_cv and survey: take the CV pooled over up to five surveys, so that "
        "a year which missed the patches gets no more weight than the others.",
    )

    @property
    def is_computed(self) -> bool:
        """Whether any of it comes from an earlier step's results."""
        return bool(self.survey or self.fleet or self.spatial)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if sum(map(bool, (self.survey, self.fleet, self.spatial))) > 1:
            raise ValueError("An index has one computed source. Keep survey, fleet or spatial.")
        if not self.own_cv and (self.cv_column or self.missing_cv is not None):
            raise ValueError("These CVs would not be used. Add own_cv = true, or remove them.")
        if self.pooled_cv and not (self.own_cv and self.survey):
            raise ValueError("pooled_cv needs own_cv = true, and a survey index.")
        linked = self.column and self.is_computed
        if not linked and (self.computed_from is not None or self.rescale is not None):
            raise ValueError("computed_from and rescale need column, and survey, fleet or spatial.")
        if self.species and not (self.survey or self.spatial):
            raise ValueError("species chooses among the survey's indices. Add survey.")
        return self


class PredationSettings(Settings):
    """A predator with a Holling type III response."""

    predator: str = Field(description="The column of series with the predator's biomass.")
    predator_minimum: float = Field(
        0.0, ge=0, description="Smaller biomasses are raised to this, in the catch's unit."
    )
    consumption: str | None = Field(None, description="The column with observed consumption.")
    consumption_shift_years: int = Field(
        0, ge=-10, le=10, description="Move the observed consumption so many years later."
    )
    error: Literal["observations", "dynamics"] = Field(
        "observations",
        description="Whether the predation error lies in the observations alone, or in what is "
        "taken from the stock each year.",
    )
    Omax: Prior | None = Field(None, description="The prior of the most a predator eats, kg/kg.")
    P50: Prior | None = Field(None, description="The prior of B/Bmsy at half that consumption.")
    sigma: ErrorPrior | None = Field(None, description="The prior of the predation error's sd.")


class PriorSettings(Settings):
    """Priors of the stock's parameters. Those left out get defaults that scale with the data."""

    MSY: Prior | None = Field(None, description="Maximum sustainable yield, in the catch's unit.")
    r: Prior | None = Field(None, description="The intrinsic rate of growth, in place of MSY.")
    K: Prior | None = Field(None, description="Carrying capacity, in the catch's unit.")
    P0: Prior | None = Field(None, description="B/Bmsy at the start of the first year.")
    m: Prior | None = Field(None, description="The Pella-Tomlinson shape. It can be fixed.")
    sigma_process: ErrorPrior | None = Field(None, description="The process error's sd.")

    @model_validator(mode="after")
    def _one_productivity(self) -> Self:
        if self.MSY and self.r:
            raise ValueError("MSY follows from r and K. Remove the prior of MSY or of r.")
        return self


class SamplerSettings(Settings):
    """How long and how carefully the posterior is sampled."""

    chains: int = Field(4, ge=2, le=32, description="Chains; they share the machine's cores.")
    warmup: int = Field(1500, ge=500, le=MAX_REPLICATES, description="Tuning steps per chain.")
    draws: int = Field(4000, ge=50, le=MAX_REPLICATES, description="Draws kept per chain.")
    thin: int = Field(1, ge=1, le=100, description="Keep one draw in so many.")
    target_acceptance: float = Field(
        0.98, ge=0.6, le=0.999, description="Higher gives smaller steps, and fewer divergences."
    )
    fuse: bool = Field(
        True,
        description="Compile the sampler as one piece, which is several times faster. Turn it off "
        "only if a release of JAX fails on it.",
    )
    refit_draws: int | None = Field(
        None,
        ge=50,
        le=MAX_REPLICATES,
        description="Draws per chain in retrospective and sensitivity runs, if not the same.",
    )

    @model_validator(mode="after")
    def _fits_in_memory(self) -> Self:
        if self.chains * max(self.draws, self.refit_draws or 0) > MAX_KEPT_DRAWS:
            raise ValueError(f"At most {MAX_KEPT_DRAWS:,} draws are kept in all. Use thin.")
        return self


class CheckSettings(Settings):
    """What a fit must meet to pass."""

    max_rhat: float = Field(1.01, gt=1, description="The highest R-hat.")
    min_ess: float = Field(400, ge=0, description="The least effective size, in bulk and tails.")
    max_divergences: float = Field(
        0.005, ge=0, le=1, description="The highest share of steps that diverged."
    )


class ProjectionSettings(Settings):
    """The futures that are tried."""

    catches: tuple[Amount, ...] | None = Field(
        None,
        min_length=1,
        max_length=50,
        description="Yearly catches, in the catch's unit. By default 0 to 1.5 times the last.",
    )
    years: int = Field(10, ge=1, le=100, description="Years to project.")
    predator: ByYear | None = Field(
        None,
        description="The predator's biomass, in the catch's unit: one level, or a list by year "
        "whose last value is held. By default, the last year's.",
    )
    risk_levels: tuple[Annotated[float, Field(gt=0, lt=1)], ...] = Field(
        (0.05,),
        min_length=1,
        max_length=10,
        description="The largest catch is found for each of these risks, which are fractions.",
    )
    long_run_years: int = Field(
        160, ge=10, le=2000, description="Years at Fmsy behind the long-run distribution."
    )


class ProductionSettings(Settings):
    """The model, its data and priors, and the advice that is drawn from it."""

    catch: str | None = Field(
        None, description="The column of series with the catch. By default catch or catch_UNIT."
    )
    first_year: int | None = Field(None, description="The first year; by default, the data's.")
    last_year: int | None = Field(None, description="The last year; by default, the data's.")
    model: Literal["schaefer", "fox", "pella_tomlinson"] = Field(
        "schaefer", description="The production curve."
    )
    indices: dict[Name, IndexSettings] = Field(
        {},
        description="The indices, by name. By default, the columns of series whose names begin "
        "with cpue, survey or index.",
    )
    predation: PredationSettings | None = Field(None, description="A predator, if there is one.")
    priors: PriorSettings = Field(PriorSettings(), description="Priors of the stock's parameters.")
    mortality_biomass: Literal["start", "end"] | None = Field(
        None,
        description="The logarithmic mortality divides by the biomass at this end of the year; "
        "by default the start. Setting it chooses that form, unless mortality is set.",
    )
    blim: float = Field(0.3, gt=0, description="Blim, as a multiple of Bmsy.")
    btrigger: float = Field(0.5, gt=0, description="Btrigger, as a multiple of Bmsy.")
    flim: float = Field(1.7, gt=0, le=10, description="Flim, as a multiple of Fmsy or Zmsy.")
    projection: ProjectionSettings = Field(ProjectionSettings(), description="The projections.")
    sampler: SamplerSettings = Field(SamplerSettings(), description="The sampler.")
    checks: CheckSettings = Field(CheckSettings(), description="The checks' thresholds.")
    retro: int = Field(0, ge=0, le=50, description="Retrospective peels, unless --retro is given.")
    sensitivities: dict[Name, dict[str, Any]] = Field(
        {},
        max_length=30,
        description="Further runs, by name. Each has the settings that differ, and may have "
        "without, a list of indices (or predation) to leave out.",
    )
    seed: int = Field(1, ge=0, lt=2**31, description="The seed of all random numbers.")
    mortality: Literal["harvest", "log"] | None = Field(
        None,
        description="The form of F/Fmsy. The default, harvest, is 1 where MSY is taken at Bmsy. "
        "The papers' form, log, is higher.",
    )
    interim_catch: Amount | None = Field(
        None,
        description="The expected catch of a last year that has indices but no catch yet, in the "
        "catch's unit.",
    )
    advice: AdviceSettings | None = Field(
        None, description="Rules and options. With this section, advice.csv is made."
    )

    @property
    def log_mortality(self) -> bool:
        """Whether F/Fmsy has the papers' form. The settings that 0.1 stored all say so."""
        return self.mortality == "log" or (self.mortality is None and bool(self.mortality_biomass))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.priors.m and self.model != "pella_tomlinson":
            raise ValueError('The shape m is set by the model. Use model = "pella_tomlinson".')
        if {"process", "predation"} & set(self.indices):
            raise ValueError("An index cannot be called process or predation. Rename it.")
        if not self.blim <= self.btrigger or self.blim >= 1:
            raise ValueError("blim must be below 1, and no more than btrigger. Correct them.")
        for name in self.sensitivities:
            self.sensitivity(name)
        return self

    def sensitivity(self, name: str) -> "ProductionSettings":
        """The settings of a named sensitivity run."""
        changes = dict(self.sensitivities[name])
        if name == "base" or {"sensitivities", "retro"} & set(changes):
            raise ValueError(f"Sensitivity {name!r} cannot be called base, or have further runs.")
        leaves_index = changes.get("without", []) not in ([], "predation", ["predation"])
        if ("indices" in changes or leaves_index) and not self.indices:
            raise ValueError(f"Sensitivity {name!r} changes indices. Name them in [assess] first.")
        base = self.model_dump(exclude_defaults=True, exclude={"sensitivities", "retro"})
        _remove(base, changes.pop("without", []), name)
        _give_way(base.get("priors", {}), changes)
        try:
            return ProductionSettings.model_validate(_merged(base, changes))
        except ValidationError as error:
            faults = (f"{'.'.join(map(str, f['loc']))}: {f['msg']}" for f in error.errors())
            text = "; ".join(faults).replace("Value error, ", "")
            raise ValueError(f"In sensitivity {name!r}, {text}") from None


def _remove(base: dict[str, Any], without: Any, name: str) -> None:
    known = [*base.get("indices", {}), *({"predation"} & set(base))]
    for part in dict.fromkeys(
        map(str, without if isinstance(without, list | tuple) else [without])
    ):
        if part not in known:
            raise ValueError(f"Sensitivity {name!r} has no {part!r}. {suggestion(part, known)}")
        if part == "predation":
            del base[part]
            base.get("projection", {}).pop("predator", None)
        elif len(base["indices"]) == 1:
            raise ValueError(f"Sensitivity {name!r} leaves out every index. Keep one.")
        else:
            del base["indices"][part]


def _give_way(priors: dict[str, Any], changes: dict[str, Any]) -> None:
    """Drop the base run's priors that a sensitivity's own choices displace."""
    given = changes.get("priors")
    if isinstance(given, dict) and {"MSY", "r"} & set(given):
        priors.pop("MSY", None)
        priors.pop("r", None)
    if changes.get("model") in ("schaefer", "fox"):
        priors.pop("m", None)


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Sections are merged. A prior, or a table of years, is replaced whole."""
    merged = base | changes
    for key, new in changes.items():
        old = base.get(key)
        sections = isinstance(old, dict) and isinstance(new, dict) and key != "error_multipliers"
        if sections and not (base[key] and set(base[key]) <= set(Prior.model_fields)):
            merged[key] = _merged(base[key], new)
    return merged
