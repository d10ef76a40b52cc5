"""Years in which the catches as a whole do not weigh what their lengths say, and the suspect."""

import numpy as np
import pandas as pd

from survey.arrays import beyond
from survey.biomass.doubtful_catches import STOCK
from survey.biomass.wrong_units import BEYOND_NATURE, times_usual
from survey.sizes.raising.misfits import LIGHT_KG

FEWEST_SAMPLES = 5
YEAR_FACTOR = 1.6  # beyond the animals' condition, and short of pounds
ALIKE = 1.4  # from the lower quartile to the upper, if one fault is in all of a year's catches
SHORT_SAMPLE = 0.8  # of the year's median sample: the catch ran out, and so was all measured
LENGTH_FACTOR, CUBED_FACTOR = 5.0, 30.0  # centimetres give 10, and so about 1000 in weight
LEAST, WHOLE = 0.1, 1.1  # the share of catches that are raised least, and by what if not at all


def odd_years(samples: pd.DataFrame, specimens_mm: pd.Series) -> pd.DataFrame:
    """A row for each such year and species; ``specimens_mm`` is each species' median specimen.

    ``suspect`` is ``lengths``, ``specimens``, or as ``suspect_of`` gives it. The catches weigh
    ``times`` what their lengths give, by the curve or else as in other years. Their animals are of
    ``length_mm``, where ``usual_mm`` is usual.
    """
    years = ratios_by(samples, STOCK)
    by_curve = years["by_curve"].where(years["curve_alike"])
    off_curve = beyond(by_curve, YEAR_FACTOR)
    by_years = times_usual(years["condition"], ~off_curve)
    alike = by_years.where(years["condition_alike"])
    off_years = beyond(alike, YEAR_FACTOR)
    species = years.index.get_level_values("species")
    usual_mm = years["length_mm"] / times_usual(years["length_mm"], ~off_curve)
    usual_mm = pd.Series(species.map(specimens_mm), years.index, float).fillna(usual_mm)
    # A year of young has short lengths too, but its catches weigh what those say.
    ratios = pd.concat([years["by_curve"], by_years], axis=1)
    confirmed = ratios.notna().any(axis=1) & ~ratios.apply(beyond, factor=CUBED_FACTOR).any(axis=1)
    # Samples that are always a set fraction of the catch would pass for a unit.
    shown = years["raised"] | by_years.notna() | (by_curve < 1) | (by_curve > BEYOND_NATURE)
    suspects = {
        "lengths": beyond(years["length_mm"] / usual_mm, LENGTH_FACTOR) & ~confirmed,
        "specimens": off_curve & by_years.notna() & ~beyond(by_years, ALIKE),
        "weights": off_curve & shown | off_years,
    }
    years = years.assign(
        suspect=np.select(list(suspects.values()), list(suspects), ""),
        times=by_curve.where(off_curve, alike),
        off_curve=off_curve,
        usual_mm=usual_mm,
    )
    years["suspect"] = years["suspect"].mask(years["suspect"] == "weights", suspect_of(years))
    return years[years["suspect"] != ""]


def suspect_of(odd: pd.DataFrame) -> np.ndarray:
    """``weights``, ``counts`` or ``either``, of catches that are ``times`` their raised lengths.

    Only catches that were measured whole can tell: they hold as many as their samples do, and
    weigh as much. Samples that nothing raises leave only the weights to doubt.

    >>> odd = pd.DataFrame({"times": 0.5, "least_raised": [1, 2, 9], "least_heavy": [1, 2, 9]})
    >>> suspect_of(odd).tolist()
    ['weights', 'counts', 'either']
    """
    counts_hold = ~beyond(odd["least_raised"], WHOLE)
    weights_hold = (odd["least_heavy"] * odd["times"]).between(1 / ALIKE, WHOLE)
    unraised = odd["least_raised"].isna()
    found = [unraised | counts_hold & ~weights_hold, weights_hold & ~counts_hold]
    return np.select(found, ["weights", "counts"], "either")


def ratios_by(samples: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Each group's median catch over its lengths' weight, and over their cubes (``condition``).

    Where no count or factor raises a sample, only a short one can speak for its catch.
    ``least_raised`` is a low quantile of the catch over its sample in number, and ``least_heavy``
    of the same in weight, at the group's own condition.
    """
    stocks, weight = samples.groupby(keys), samples["weight_kg"]
    short = samples["measured"] < SHORT_SAMPLE * stocks["measured"].transform("median")
    raised = samples["raised_mm3"].notna()
    whole = short & (raised.groupby(stocks.ngroup()).transform("sum") < FEWEST_SAMPLES)
    kg = samples["raised_kg"].fillna(samples["sample_kg"].where(whole))
    mm3 = samples["raised_mm3"].fillna(samples["sample_mm3"].where(whole))
    heavy = (weight > LIGHT_KG) | (kg > LIGHT_KG) | kg.isna() & (weight < LIGHT_KG / 100)
    values = samples[keys].assign(
        by_curve=(weight / kg).where(heavy),
        condition=(weight / mm3).where(heavy),
        length_mm=samples["summed_mm"] / samples["measured"],
    )
    by_stock = values.groupby(keys)
    alike = by_stock.quantile(0.75) < ALIKE * by_stock.quantile(0.25)
    medians = by_stock.median().where(by_stock.count() >= FEWEST_SAMPLES)
    over_sample = samples[keys].assign(
        number=samples["raised_by"], mm3=weight / samples["sample_mm3"]
    )
    least = over_sample[heavy].groupby(keys).quantile(LEAST)
    raised_enough = stocks["raised_mm3"].count() >= FEWEST_SAMPLES
    return medians.assign(
        least_raised=least["number"].reindex(medians.index).where(raised_enough),
        least_heavy=least["mm3"].reindex(medians.index) / medians["condition"],
        curve_alike=alike["by_curve"],
        condition_alike=alike["condition"],
        raised=raised_enough,
    )
