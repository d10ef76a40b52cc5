"""From tables and settings to a checked, tuned fishery."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import schemas
from assessment.economics.counts import given_key, key_from_growth, lowest_counts
from assessment.economics.fishery import Fishery
from assessment.economics.growth import Array, GrowthFit, fit_growth
from assessment.economics.selection import selection_notices, selection_problems
from assessment.economics.settings import Costs, EconomicsSettings, Growth
from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse

OBSERVED = ("observed_catch_t", "observed_landings_t")


def prepare(
    count_groups: pd.DataFrame,
    settings: EconomicsSettings,
    count_key: pd.DataFrame | None,
    length_at_age: pd.DataFrame | None,
) -> tuple[Fishery, pd.DataFrame, GrowthFit, list[Notice]]:
    """The fishery, its count groups, its growth, and what was assumed; or every problem."""
    problems: list[Problem] = []
    ages = np.arange(settings.first_age, settings.last_age + 1.0)
    key = None
    notices: list[Notice] = []
    with collecting(problems):
        curve = _growth(settings, length_at_age)
        problems += [*selection_problems(settings, curve.growth), *_unborn(settings, curve.growth)]
    with collecting(problems):
        groups = schemas.conform(count_groups, "count_groups")
        problems += _group_problems(groups)
        names = groups["count_group"].tolist()
        if count_key is None:
            counts = lowest_counts(groups)
        else:
            key, notices = given_key(schemas.conform(count_key, "count_key"), names, ages)
    refuse(problems)
    if key is None:
        key = key_from_growth(ages, counts, curve.growth, settings.weight_length)
    discarded = np.asarray(groups.get("discard_fraction", np.zeros(len(groups))), float)
    prices = groups["price_per_kg"].to_numpy(float)
    fishery = tuned(Fishery(settings, curve.growth, ages, names, key, prices, discarded))
    notices += [
        *selection_notices(settings, curve.growth),
        *_assumptions(fishery, groups, count_key is None),
    ]
    if count_key is not None:
        notices += _key_against_weight(fishery, groups)
    if settings.growth and length_at_age is not None:
        why = "The curve in the settings is used."
        notices.append(Notice("left_out", "Growth not fitted", "length_at_age", why))
    return fishery, groups, curve, notices


def tuned(fishery: Fishery) -> Fishery:
    """The fishery with its recruits: as given, or those that yield the mean landings."""
    settings = fishery.settings
    accounts = fishery.accounts(*fishery.present)
    landed = accounts["landings_t"].mean / fishery.recruits
    if fishery.selection(settings.present_mesh_mm).max() < 0.01:
        message = "The present mesh retains under 1% of even the oldest age."
        remedy = "Check last_age, the selection and the growth curve."
        raise InputError([Problem(message, remedy, column="economics.selection")])
    if landed <= 0:
        message = "Nothing is landed: all of the catch falls in groups that are discarded."
        remedy = "Check the discard fractions, the counts and [economics] weight_length."
        raise InputError([Problem(message, remedy, "count_groups", column="discard_fraction")])
    return replace(fishery, recruits=settings.recruits or (settings.mean_landings_t or 0) / landed)


def _growth(settings: EconomicsSettings, length_at_age: pd.DataFrame | None) -> GrowthFit:
    if settings.growth is not None:
        values = settings.growth.model_dump()
        given = pd.DataFrame({"parameter": list(values), "value": values.values(), "se": np.nan})
        return GrowthFit(settings.growth, given, ())
    if length_at_age is None:
        remedy = "Give growth = { l_inf_mm, k, t0 }, or supply the table length_at_age."
        raise InputError([Problem("There is no growth curve.", remedy, column="economics.growth")])
    return fit_growth(length_at_age)


def _unborn(settings: EconomicsSettings, growth: Growth) -> Iterator[Problem]:
    if settings.first_age < growth.t0:
        message = f"Length is negative at this age, which is below t0 ({growth.t0:.3g})."
        remedy = "Raise first_age, or correct t0."
        yield Problem(message, remedy, column="economics.first_age", value=str(settings.first_age))


def _group_problems(groups: pd.DataFrame) -> Iterator[Problem]:
    observed = [column for column in OBSERVED if column in groups]
    if groups.empty:
        raise InputError([Problem("There is no count group.", "Add one.", "count_groups")])
    if len(observed) > 1:
        message = "Both the observed catch and the observed landings are given."
        yield Problem(message, "Keep the one to be fitted.", "count_groups", column=observed[1])
    for column in observed:
        if groups[column].sum() == 0:
            remedy = "Enter one year's tonnes, or remove the column."
            yield Problem("All are zero.", remedy, "count_groups", column=column)


def _assumptions(fishery: Fishery, groups: pd.DataFrame, key_made: bool) -> Iterator[Notice]:
    if "discard_fraction" not in groups:
        yield Notice("assumed", "No discards", "count_groups", "All of the catch is landed.")
        for column in (c for c in groups.columns if "disc" in str(c).lower()):
            why = "It is not read. If it is the fraction discarded, call it discard_fraction."
            yield Notice("warning", "Column not recognised", f"count_groups, {column}", why)
    if fishery.settings.costs == Costs():
        yield Notice("assumed", "No costs", "economics.costs", "Rent is the same as revenue.")
    if fishery.settings.form == "published":
        why = "Each age meets its own mortality before it is fished, which adds to the "
        why += "effect of effort. Use it only to repeat the 1993 paper's results."
        yield Notice("assumed", "Published form", "economics.form", why)
    if "variation" not in fishery.settings.model_fields_set:
        why = "Strengths are uniform, with the strongest three times the weakest."
        yield Notice("assumed", "Year-class variation", "economics.variation", why)
    if key_made:
        counts = ", ".join(f"{count:g}" for count in lowest_counts(groups))
        why = f"The key is made from growth, with groups that begin at {counts} per kg."
        yield Notice("assumed", "No count key", "count_key", why)
        if len(groups) > 1 and (fishery.key.sum(axis=0) > 0).sum() == 1:
            why = "Every age falls in one count group. Check that weight_length gives grams."
            yield Notice("warning", "One count group", "economics.weight_length", why)


def _key_against_weight(fishery: Fishery, groups: pd.DataFrame) -> Iterator[Notice]:
    """A key and a growth curve that put most ages far apart point to a slip in one of them."""
    try:
        counts = lowest_counts(groups)
    except InputError:
        return  # grades that are not named by count cannot be compared
    made = key_from_growth(fishery.ages, counts, fishery.growth, fishery.settings.weight_length)
    if _overlap(made, fishery.key) < 0.5:
        why = "Growth and weight put most of the catch in other groups than the key does."
        yield Notice("warning", "Key and growth disagree", "count_key", why)


def _overlap(one: Array, other: Array) -> float:
    return float(np.minimum(one, other).sum(axis=1).mean())


def check_inputs(
    count_groups: pd.DataFrame,
    settings: EconomicsSettings,
    *,
    count_key: pd.DataFrame | None = None,
    length_at_age: pd.DataFrame | None = None,
) -> None:
    """Raise what ``simulate`` would refuse, without simulating."""
    prepare(count_groups, settings, count_key, length_at_age)
