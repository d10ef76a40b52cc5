"""The rule's formulas. Biomass is in kt, numbers in billions; CV and end effect are fractions."""

import numpy as np
import pandas as pd

from assessment.tac.settings import TacSettings, WeightLength


def corrected_biomass(fishable_kt: pd.Series, end_effect: pd.Series) -> pd.Series:
    """Fishable biomass less what the trawl caught outside the timed tow.

    >>> corrected_biomass(200, 0.1)
    180.0
    """
    return fishable_kt * (1 - end_effect)


def lower_limit(biomass: pd.Series, cv: pd.Series, standard_errors: float = 2) -> pd.Series:
    """The lower confidence limit, which stops at zero.

    >>> lower_limit(100, np.array([0.125, 0.6])).tolist()
    [75.0, 0.0]
    """
    return biomass * np.maximum(1 - standard_errors * cv, 0)


def weight_g(length_mm: pd.Series, relation: WeightLength) -> pd.Series:
    """Weight at length.

    >>> weight_g(20, WeightLength(a_g=0.001, b=3))
    8.0
    """
    return relation.a_g * length_mm**relation.b


def recruitment_term(
    diff_bn: pd.Series, age3_weight_g: pd.Series, m: float, retained: pd.Series
) -> pd.Series:
    """What age 2, above or below its mean, adds to next year's fishery. Billions x g = kt.

    >>> float(recruitment_term(4, 3, np.log(2), 0.5))
    3.0
    """
    return diff_bn * age3_weight_g * np.exp(-m) * retained


def tac(biomass_kt: pd.Series, recruitment_kt: pd.Series, exploitation: pd.Series) -> pd.Series:
    """Next year's TAC, which stops at zero.

    >>> float(tac(180, 20, 0.25))
    50.0
    """
    return np.maximum(biomass_kt + recruitment_kt, 0) * exploitation


def years_needed(years: int, settings: TacSettings) -> int:
    """How many of a mean's years must have a value.

    >>> years_needed(5, TacSettings()), years_needed(5, TacSettings(max_missing_years=9))
    (5, 3)
    """
    return years - min(settings.max_missing_years, years // 2)


def running_mean(values: pd.Series, years: int, settings: TacSettings) -> pd.Series:
    """The mean of the years up to and including each; ``values`` has a row for every year.

    >>> running_mean(pd.Series([1.0, 3, 7]), 2, TacSettings()).tolist()
    [nan, 2.0, 5.0]
    """
    return values.rolling(years, min_periods=years_needed(years, settings)).mean()


def workings(inputs: pd.DataFrame, settings: TacSettings, forecast_year: int) -> pd.DataFrame:
    """The paper's Table 1, from its input columns. Each row gives the next year's TAC."""
    table = inputs.copy()
    table["exploitation"] = rate = table["catch_kt"] / table["fishable_kt"]
    table["exploitation_mean"] = running_mean(rate, settings.exploitation_years, settings).mask(
        table.index == forecast_year, running_mean(rate, settings.long_term_years, settings)
    )
    table["corrected_kt"] = point = corrected_biomass(table["fishable_kt"], table["end_effect"])
    table["lower_kt"] = lower = lower_limit(point, table["cv"], settings.standard_errors)
    table = table.join(_recruitment(table, settings))
    table["tac_next_point_kt"] = tac(point, table["recruit_term_kt"], table["exploitation_mean"])
    table["tac_next_lower_kt"] = tac(lower, table["recruit_term_kt"], table["exploitation_mean"])
    return table


def _recruitment(table: pd.DataFrame, settings: TacSettings) -> pd.DataFrame:
    diff = table["age2_bn"] - running_mean(table["age2_bn"], settings.age2_years, settings).shift()
    weight = weight_g(table["age3_length_mm"], settings.weight_length)
    term = recruitment_term(diff, weight, settings.natural_mortality, table["age3_prop_retained"])
    return pd.DataFrame(
        {"age2_diff_bn": diff, "recruit_term_kt": term if settings.recruitment else 0.0}
    )
