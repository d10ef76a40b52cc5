"""Settings of the advice rules and catch options: the section ``[assess.advice]``."""

from typing import Annotated, Literal, Self

from pydantic import Field, StringConstraints, model_validator

from schemas.settings import Settings

Name = Annotated[str, StringConstraints(pattern=r"^\w[\w .,=+-]{0,59}$")]
Amount = Annotated[float, Field(ge=0)]
ByYear = Amount | Annotated[tuple[Amount, ...], Field(min_length=1)]
STANDARD_OPTIONS = (
    *("ices", "nafo_lower", "nafo_midrib", "nafo_upper"),
    *("no_fishing", "fmsy", "present_f", "present_catch"),
)


class RulePoints(Settings):
    """The two biomasses between which a rule lowers the fishing mortality."""

    blim: float = Field(0.3, gt=0, lt=1, description="Blim, as a multiple of Bmsy.")
    btrigger: float = Field(0.5, gt=0, le=2, description="MSY Btrigger, as a multiple of Bmsy.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.blim >= self.btrigger:
            raise ValueError("blim must be below btrigger. Correct them.")
        return self


class IcesSettings(RulePoints):
    """The ICES rule for production models."""

    catch_percentile: float = Field(
        35, ge=1, le=99, description="The percentile of the catch that is advised."
    )
    biomass_percentile: float = Field(
        50, ge=1, le=99, description="The percentile of B/Bmsy at which the rule is read."
    )
    f_percentile: float = Field(
        50,
        ge=1,
        le=99,
        description="The percentile that stands for present F/Fmsy. Above 50 lowers the advice.",
    )


class NafoSettings(RulePoints):
    """NAFO's Precautionary Approach Framework."""

    btrigger: float = Field(0.75, gt=0, le=2, description="Btrigger, as a multiple of Bmsy.")
    ftarget: float = Field(0.85, gt=0, description="Ftarget, as a multiple of Fmsy.")
    flim: float = Field(1.0, gt=0, le=10, description="Flim, as a multiple of Fmsy.")

    @model_validator(mode="after")
    def _target_within_limit(self) -> Self:
        if self.ftarget > self.flim:
            raise ValueError("ftarget cannot be above flim. Correct them.")
        return self


class OptionSettings(Settings):
    """One further option. It has one of these settings."""

    catch: ByYear | None = Field(
        None,
        description="A yearly catch in the catch's unit, or a list by year whose last value "
        "is held.",
    )
    fmsy: float | None = Field(
        None, ge=0, le=10, description="A multiple of Fmsy; with a predator, of Zmsy."
    )
    present_f: float | None = Field(
        None, ge=0, le=10, description="A multiple of the last year's fishing mortality."
    )

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            raise ValueError("An option is of one kind. Give one of catch, fmsy and present_f.")
        return self


class AdviceSettings(Settings):
    """The rules and options of ``advice.csv``."""

    rules: tuple[Literal["ices", "nafo"], ...] = Field(
        ("ices", "nafo"), description="The rules that are applied."
    )
    years: int = Field(3, ge=1, le=100, description="The years that each option is followed for.")
    options: dict[Name, OptionSettings] = Field(
        {}, max_length=50, description="Further options, by name."
    )
    ices: IcesSettings = Field(IcesSettings(), description="The ICES rule's own points.")
    nafo: NafoSettings = Field(NafoSettings(), description="The NAFO framework's own points.")

    @model_validator(mode="after")
    def _all_is_used(self) -> Self:
        for name in self.options:
            if name in STANDARD_OPTIONS:
                raise ValueError(f"{name} is the name of a standard option. Rename yours.")
            catch = self.options[name].catch
            if isinstance(catch, tuple) and len(catch) > self.years:
                raise ValueError(f"{name} has catches for {len(catch)} years. Raise years.")
        for rule, usual in (("ices", IcesSettings()), ("nafo", NafoSettings())):
            if rule not in self.rules and getattr(self, rule) != usual:
                raise ValueError(f"The settings of {rule} would not be used. Add it to rules.")
        return self
