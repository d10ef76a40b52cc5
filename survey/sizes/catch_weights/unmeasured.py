"""Catches with no length sample, whose weight and count give an animal unlike the year's others."""

import numpy as np
import pandas as pd

from survey.biomass.analysis import SurveyResult
from survey.biomass.doubtful_catches import STOCK
from survey.biomass.wrong_units import FEWEST_CATCHES

LEAST_FACTOR, MADS = 5.0, 7.4  # five SDs of a normal distribution
HEAVIEST, ABOVE_HEAVIEST, FEWEST_ANIMALS = 0.95, 3.0, 5
"""Young widen that spread, but no shoal is so far above the year's heaviest; one giant may be."""


def odd_mean_weights(survey: SurveyResult, sampled: pd.Series) -> pd.DataFrame:
    """Those catches, with the ``expected_kg`` of so many usual animals.

    ``sampled`` are the rows of the densities that have lengths. ``biomass_t`` and ``number`` are
    what a catch adds to the survey's totals.
    """
    catches = survey.densities
    recorded = ~(catches["weight_imputed"] | catches["count_imputed"])
    catches = catches[recorded & (catches["weight_kg"] > 0) & (catches["count"] > 0)]
    animal_kg, stocks = catches["weight_kg"] / catches["count"], [catches[key] for key in STOCK]
    usual_kg = animal_kg.groupby(stocks).transform("median")
    away = pd.Series(np.abs(np.log(animal_kg / usual_kg)))
    limit = (MADS * away.groupby(stocks).transform("median")).clip(lower=np.log(LEAST_FACTOR))
    heaviest = animal_kg.groupby(stocks).transform("quantile", HEAVIEST, interpolation="lower")
    giants = (animal_kg > ABOVE_HEAVIEST * heaviest) & (catches["count"] >= FEWEST_ANIMALS)
    odd = (away > limit) | giants & (away > np.log(LEAST_FACTOR))
    odd &= away.groupby(stocks).transform("size") >= FEWEST_CATCHES
    catches = catches.assign(expected_kg=catches["count"] * usual_kg)
    catches = catches[odd & ~catches.index.isin(sampled)]
    strata = survey.strata[[*STOCK, "stratum", "area_km2", "hauls", "number_hauls"]]
    catches = catches.merge(strata)
    return catches.assign(
        biomass_t=catches["density_t_km2"] * catches["area_km2"] / catches["hauls"],
        number=catches["number_km2"] * catches["area_km2"] / catches["number_hauls"],
        part="",
        at_least=False,
    )
