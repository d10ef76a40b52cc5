"""Settings of the TAC rule: the section ``[tac]``."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schemas.settings import Settings

MAX_YEARS = 200


class WeightLength(Settings):
    """Weight in g = a_g x (length in mm) ^ b."""

    a_g: float = Field(gt=0, description="The weight in g at a length of 1 mm.")
    b: float = Field(gt=1, lt=5, description="The exponent of length.")


class TacColumns(Settings):
    """Columns of ``series``, where they lack the usual names. A name's ending gives its unit."""

    catch: str | None = Field(None, description="Catch; ends in _kt, _t or _kg. Usually catch_kt.")
    biomass: str | None = Field(
        None, description="Fishable biomass; ends in _kt, _t or _kg. Usually fishable_kt."
    )
    cv: str | None = Field(
        None, description="Its CV; ends in _pct, or in cv for a fraction. Usually cv_pct."
    )
    end_effect: str | None = Field(
        None, description="The end effect; ends in _pct or _fraction. Usually end_effect_pct."
    )
    age2: str | None = Field(
        None,
        description="Numbers at age 2; ends in _bn, _millions, _thousands or _number. "
        "Usually age2_bn.",
    )
    age3_length: str | None = Field(
        None, description="Mean length at age 3; ends in _mm or _cm. Usually age3_length_mm."
    )
    age3_retained: str | None = Field(
        None,
        description="The fraction of age 3 that the fishery retains. Usually age3_prop_retained.",
    )


class TacSettings(Settings):
    """The rule's inputs and constants. The defaults are those of West Greenland shrimp in 2003."""

    source: Literal["series", "survey", "linked"] | None = Field(
        None,
        description="Where biomass, its CV and age 2 come from: the table series, the survey's own "
        "indices, or 'linked': series up to the survey's first year, and the survey from then on. "
        "By default series, if it has a column of fishable biomass, and otherwise the survey.",
    )
    columns: TacColumns = Field(TacColumns(), description="Other names for the columns of series.")
    species: str | None = Field(None, description="The species, if the survey has several.")
    survey_biomass: str = Field(
        "fishable_biomass_t", description="The survey's index that stands for fishable biomass."
    )
    end_effect_pct: float | None = Field(
        None, ge=0, lt=100, description="The end effect, in the years for which series has none."
    )
    age3_length_mm: float | None = Field(
        None, gt=0, description="Mean length at age 3, in the years for which there is no other."
    )
    age2_growth_mm: float | None = Field(
        None,
        gt=0,
        description="A year's growth from age 2. Added to the survey's mean length at age 2, it "
        "gives the length at age 3 in the years for which series has none.",
    )
    age3_prop_retained: float | None = Field(
        None,
        ge=0,
        le=1,
        description="The fraction of age 3 retained, in the years for which series has none.",
    )
    recruitment: bool = Field(
        True,
        description="Use age 2. Without it there is no recruitment term, and no forecast "
        "of biomass.",
    )
    natural_mortality: float = Field(1.3, ge=0, le=10, description="M from age 2 to age 3.")
    weight_length: WeightLength = Field(
        WeightLength(a_g=0.000752, b=2.9177), description="Weight at length of the recruits."
    )
    standard_errors: float = Field(
        2.0, gt=0, le=5, description="The lower limit lies this many standard errors down."
    )
    exploitation_years: int = Field(
        5, ge=1, le=MAX_YEARS, description="Years in the mean exploitation rate, the survey's too."
    )
    age2_years: int = Field(
        10, ge=1, le=MAX_YEARS, description="Years, before the survey's, in the mean of age 2."
    )
    max_missing_years: int = Field(
        0, ge=0, le=MAX_YEARS, description="The years that a mean may lack; never more than half."
    )
    two_years_ahead: bool = Field(True, description="Forecast a year, for a second TAC.")
    forecast_year: int | None = Field(
        None,
        description="A year whose biomass in series is your own forecast, and not a survey's. "
        "Otherwise the year after the last biomass is the one that is forecast.",
    )
    long_term_years: int = Field(
        12,
        ge=2,
        le=MAX_YEARS,
        description="Years, up to and including the forecast year, behind the regression and "
        "the second TAC's exploitation rate.",
    )
    age2_forecast_years: int = Field(
        5, ge=1, le=MAX_YEARS, description="Age 2 is forecast as the mean of this many years."
    )
    m_factors: tuple[Annotated[float, Field(ge=0, le=100)], ...] = Field(
        (0.5, 0.75, 1.25, 1.5), max_length=100, description="Multiples of M for the sensitivity."
    )
    exploitation_range: tuple[float, float] = Field(
        (0.002, 2.0), description="A catch over biomass outside this is taken for a slip of units."
    )
    recruit_weight_range: tuple[float, float] = Field(
        (0.003, 3.0),
        description="Likewise for numbers at age 2, times weight at age 3, over biomass.",
    )

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        for name in ("exploitation_range", "recruit_weight_range"):
            low, high = getattr(self, name)
            if not 0 <= low < high:
                raise ValueError(f"Give {name} as two rising numbers, from zero up.")
        return self
