"""Vessels whose weights or lengths look to be in another unit than the year's other vessels'."""

import numpy as np
import pandas as pd

from survey.arrays import beyond
from survey.biomass.analysis import SurveyResult
from survey.biomass.doubtful_catches import STOCK
from survey.sizes.catch_weights.samples import weighed
from survey.sizes.catch_weights.years import (
    ALIKE,
    CUBED_FACTOR,
    FEWEST_SAMPLES,
    LENGTH_FACTOR,
    YEAR_FACTOR,
    ratios_by,
    suspect_of,
)

CRUISE, ABOARD = ["year", "vessel"], [*STOCK, "vessel"]
BELOW_YOUNG = 2.0  # times shorter than the young that other vessels catch
CUBED_TEN = 1000.0  # what centimetres take from an animal's weight


def odd_vessels(samples: pd.DataFrame) -> pd.DataFrame:
    """A row for each year, species and vessel that is in doubt, with its ``suspect``.

    Lengths are ``times`` the other vessels', or else the catches ``times`` what their lengths
    give. A unit that is wrong in most of a vessel's species is doubted in all of them.
    """
    none = pd.DataFrame(columns=[*ABOARD, "suspect", "times"])
    if "vessel" not in samples:
        return none
    samples = samples[samples.groupby(STOCK)["vessel"].transform("nunique") > 1]
    if samples.empty:
        return none
    ratios = ratios_by(weighed(samples), ABOARD)
    every = samples[ABOARD].dropna().drop_duplicates()
    short = _short(samples, ratios["condition"])
    found = [
        every.merge(_in_most_species(short)).assign(suspect="lengths"),
        short[short["odd"]].assign(suspect="lengths"),
    ]
    if len(heavy := _in_most_species(_misweighed(ratios))):
        least = ratios.groupby(CRUISE)[["least_raised", "least_heavy"]].median()
        heavy = heavy.join(least, on=CRUISE)
        found.append(every.merge(heavy.assign(suspect=suspect_of(heavy))))
    return pd.concat(found).drop_duplicates(ABOARD)[none.columns]


def _in_most_species(judged: pd.DataFrame) -> pd.DataFrame:
    """The years and vessels that are ``odd`` in over half of their species, and their ``times``."""
    most = judged.groupby(CRUISE)["odd"].transform("mean") > 1 / 2
    return judged[most & judged["odd"]].groupby(CRUISE, as_index=False)["times"].median()


def _of_middle_vessel(values: pd.Series) -> pd.Series:
    """Of two middle vessels, the larger value is taken."""
    return values.groupby(STOCK).transform("quantile", 0.5, interpolation="higher")


def _short(samples: pd.DataFrame, condition: pd.Series) -> pd.DataFrame:
    """A vessel on a nursery has short lengths too, but others catch as young, or weights agree."""
    length = samples["summed_mm"] / samples["measured"]
    aboard = length.groupby([samples[key] for key in ABOARD])
    enough = aboard.size() >= FEWEST_SAMPLES
    median, young = aboard.median()[enough], aboard.quantile(0.1)[enough]
    times = median / _of_middle_vessel(median)
    odd = (times < 1 / LENGTH_FACTOR) & (median < _of_middle_vessel(young) / BELOW_YOUNG)
    condition = condition.reindex(times.index)
    of_others = condition.mask(odd).groupby(STOCK).transform("median")
    odd &= ~(condition < CUBED_FACTOR * of_others)
    return pd.DataFrame({"times": times, "odd": odd}).reset_index()


def _misweighed(ratios: pd.DataFrame) -> pd.DataFrame:
    """By the curve, if some vessel bears it out; with no curve, by the middle of three or more."""
    by_curve, stocks = ratios["by_curve"], ratios["condition"].groupby(STOCK)
    borne_out = (by_curve.notna() & ~beyond(by_curve, ALIKE)).groupby(STOCK).transform("any")
    by_vessels = ratios["condition"] / stocks.transform("median")
    by_vessels = by_vessels.where(by_curve.isna() & (stocks.transform("count") > 2))
    times = by_curve.where(borne_out).fillna(by_vessels)
    alike = ratios["curve_alike"].where(by_curve.notna(), ratios["condition_alike"])
    judged = pd.DataFrame({"times": times, "odd": beyond(times, YEAR_FACTOR) & alike})
    return judged.dropna().reset_index()


def vessels_stakes(survey: SurveyResult, vessels: pd.DataFrame, sampled: pd.Series) -> pd.DataFrame:
    """The catches of those vessels, with what mending would add to ``biomass_t`` and ``number``.

    Wrong lengths reach only what was imputed from them; ``sampled`` are the catches that have any.
    """
    catches = survey.densities.assign(catch=survey.densities.index)
    catches = catches.merge(survey.hauls[["haul_id", "vessel"]]).merge(vessels)
    strata = survey.strata[[*STOCK, "stratum", "area_km2", "hauls", "number_hauls"]]
    catches = catches.merge(strata)
    suspect, times = catches["suspect"], catches["times"].astype(float)
    from_lengths = (suspect == "lengths") & catches["catch"].isin(sampled)
    weight = np.select(
        [from_lengths & catches["weight_imputed"], suspect.isin(["weights", "either"])],
        [CUBED_TEN - 1, (1 / times - 1).mask(catches["weight_imputed"], 0)],
    )
    count = np.select(
        [from_lengths & catches["count_imputed"], suspect.isin(["counts", "either"])],
        [1 / CUBED_TEN - 1, times - 1],
    )
    return catches.assign(
        biomass_t=weight * catches["density_t_km2"] * catches["area_km2"] / catches["hauls"],
        number=count * catches["number_km2"] * catches["area_km2"] / catches["number_hauls"],
    )
