"""Years whose catch weights look to be in another unit than the kilogram. Nothing is changed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import listed_years, place
from survey.arrays import beyond, numbers, ratio
from survey.biomass.doubtful_catches import STOCK, mark_doubtful

WRONG_UNIT = "A year's catch weights look wrong"
TWO_UNITS = "Catch weights differ between years as units do"
UNITS = {"pounds": (2.20462, 1.2), "grams": (1000.0, 5.0), "tonnes": (0.001, 5.0)}
"""How many of each make a kilogram, and the factor by which a ratio may miss that."""
FEWEST_CATCHES = 10
BEYOND_NATURE = 200.0  # times the usual year's weight: of an animal, or else of a catch
CATCHES_AGREE = 100.0  # times the usual year's catch; with less, young or the counts may explain it


def likely_unit(times: float) -> str | None:
    """The unit in which weights come out so many times too large.

    >>> likely_unit(2.3), likely_unit(0.0012), likely_unit(10)
    ('pounds', 'tonnes', None)
    """
    near = (name for name, (size, slack) in UNITS.items() if 1 / slack < times / size < slack)
    return next(near, None)


def times_usual(values: pd.Series, trusted: pd.Series | None = None) -> pd.Series:
    """Each year's value over that of the species' middle year, among those that are trusted.

    The index is of years and species. Of two middle years the earlier is taken.

    >>> stocks = pd.MultiIndex.from_product([[2010, 2011], ["cod"]], names=STOCK)
    >>> times_usual(pd.Series([2000.0, 2.0], stocks)).tolist()
    [1.0, 0.001]
    """
    known = (values if trusted is None else values[trusted]).dropna().sort_index()
    by_species = known.groupby("species")
    from_middle = (by_species.rank() - (by_species.transform("size") + 1) / 2).abs()
    usual = known[from_middle.groupby("species").idxmin().tolist()].droplevel("year")
    return values / usual.reindex(values.index.get_level_values("species")).to_numpy()


def figure(value: float) -> str:
    """Three figures, or all that come before the point.

    >>> figure(357379.2), figure(0.0010294)
    ('357,379', '0.00103')
    """
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def unit_remedy(times: float, beside: str, biomass_t: float) -> str:
    """What a year's weights are beside something else, and what to do about it."""
    unit = likely_unit(times)
    said = f"The catch weights are {figure(times)} times {beside}"
    if unit is None:
        return (
            f"{said}. If they are at fault, the biomass would be about "
            f"{figure(biomass_t / times)} t, not {figure(biomass_t)} t. Check their unit."
        )
    return (
        f"{said}, as if in {unit}. Converted, the biomass would be "
        f"{figure(biomass_t / UNITS[unit][0])} t, not {figure(biomass_t)} t. Put the year's "
        "weights in kg, for every species; [units.catches] does so if all years share the unit."
    )


def with_wrong_units(tables: Mapping[str, pd.DataFrame]) -> tuple[dict, list[Notice]]:
    """The survey's tables, with years marked that only a unit can explain, and their warnings.

    This needs no lengths, and so finds grams and tonnes but not pounds.
    """
    times, odd = _times_other_years(tables["densities"])
    if not odd.any():
        return dict(tables), []
    totals, notices = tables["strata"].groupby(STOCK)["biomass_t"].sum(), []
    undecided = odd.groupby("species").transform("mean") >= 1 / 2
    wrong = times[odd & ~undecided]
    for (year, species), of_year in zip(wrong.index, wrong, strict=True):
        why = unit_remedy(of_year, "those of the usual year", totals[year, species])
        why += " If they are in kg, check the other years'."
        notices.append(Notice("warning", WRONG_UNIT, place(year, species), why))
    notices += [_two_units(years) for _, years in times[undecided].groupby("species")]
    strata = tables["strata"].merge(odd.index[odd | undecided].to_frame(index=False))
    return {**tables, **mark_doubtful(tables, strata.assign(number=0.0))}, notices


def _two_units(times: pd.Series) -> Notice:
    """With as many years on either side, there is no telling which are right."""
    years, species = times.index.get_level_values("year"), times.index[0][1]
    heavy = times > np.sqrt(times.min() * times.max())
    why = (
        f"Those of {listed_years(years[heavy])} are {figure(times.max() / times.min())} times "
        f"those of {listed_years(years[~heavy])}: the first may be in grams, or the second in "
        "tonnes. Convert whichever are not in kg, for every species."
    )
    return Notice("warning", TWO_UNITS, place(listed_years(years), species), why)


def _times_other_years(densities: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each year's median animal, or else catch, over the usual; and if it is beyond nature."""
    weighed = (numbers(densities, "weight_kg") > 0) & ~densities["weight_imputed"].to_numpy()
    caught = densities.loc[weighed, [*STOCK, "weight_kg", "count", "count_imputed"]]
    counts = np.where(caught.pop("count_imputed"), np.nan, caught.pop("count"))
    stocks = caught.assign(animal_kg=ratio(caught["weight_kg"], counts)).groupby(STOCK)
    medians = stocks.median().where(stocks.count() >= FEWEST_CATCHES)
    medians = medians.dropna(subset="weight_kg")
    of_catch = times_usual(medians["weight_kg"])
    times = times_usual(medians["animal_kg"]).fillna(of_catch)
    return times, beyond(times, BEYOND_NATURE) & beyond(of_catch, CATCHES_AGREE)
