"""Values that cannot be, and those that point to a slip of units.

Each default range spans a factor of 1,000, so a value that is that far off must fall outside it.
"""

from collections.abc import Callable, Iterator

import pandas as pd

from assessment.tac.inputs import WORDS, Inputs
from assessment.tac.rule import weight_g
from assessment.tac.settings import TacSettings
from schemas import Notice, Problem
from schemas.wording import listed_years

MAX_BIOMASS_KT = 30_000
LEAST_CV, MOST_CV = 0.01, 1.5
LEAST_END_EFFECT = 0.005
AS_PERCENT = "In a name that ends in _pct, 12% is 12; in one that ends in {}, it is 0.12."
ALLOWED: dict[str, tuple[Callable[[pd.Series], pd.Series], str, str]] = {
    "catch_kt": (lambda v: v >= 0, "is negative", "Correct it."),
    "fishable_kt": (
        lambda v: (v > 0) & (v <= MAX_BIOMASS_KT),
        f"is not between 0 and {MAX_BIOMASS_KT:,} kt",
        "Check its unit; leave it empty if there was no survey.",
    ),
    "cv": (
        lambda v: (v > LEAST_CV) & (v <= MOST_CV),
        f"is not between {LEAST_CV:.0%} and {MOST_CV:.0%}",
        AS_PERCENT.format("cv"),
    ),
    "end_effect": (
        lambda v: (v == 0) | ((v >= LEAST_END_EFFECT) & (v < 1)),
        f"is neither 0 nor between {LEAST_END_EFFECT:.1%} and 100%",
        AS_PERCENT.format("_fraction"),
    ),
    "age2_bn": (lambda v: v >= 0, "is negative", "Correct it."),
    "age3_length_mm": (lambda v: v > 0, "is not above zero", "Correct it."),
    "age3_prop_retained": (lambda v: v.between(0, 1), "is not from 0 to 1", "Give a fraction."),
}
MAX_LENGTH_RATIO = 3
JUMP = 3


def value_problems(inputs: Inputs, settings: TacSettings) -> Iterator[Problem]:
    """Every input that is impossible in itself, or beside the others."""
    for quantity, (allowed, fault, remedy) in ALLOWED.items():
        values = inputs.values[quantity].dropna()
        if quantity == "cv":  # the survey's own CVs are fractions, however small or large
            values = values[[("cv", y) not in inputs.places or v < 0 for y, v in values.items()]]
        yield from _problems(inputs, quantity, values[~allowed(values)], fault, remedy)
    yield from exploitation_problems(inputs, inputs.values, settings)
    if settings.recruitment:
        yield from _recruit_problems(inputs, settings)


def _problems(
    inputs: Inputs, quantity: str, bad: pd.Series, fault: str, remedy: str
) -> Iterator[Problem]:
    """One problem for each year; or, if they are many, one at the last that names them all."""
    for years in [bad.index] if len(bad) > 3 else [[year] for year in bad.index]:
        message = f"The {WORDS[quantity]} of {listed_years(years)} {fault.format(bad[years[-1]])}."
        yield inputs.problem(quantity, years[-1], message, remedy)


def exploitation_problems(
    inputs: Inputs, values: pd.DataFrame, settings: TacSettings
) -> Iterator[Problem]:
    """Catches that are out of all proportion to the biomass, which ``values`` may forecast."""
    low, high = settings.exploitation_range
    rate = (values["catch_kt"] / values["fishable_kt"])[values["fishable_kt"] > 0]
    fault = f"is {{:.3g}} times the fishable biomass, outside {low:g} to {high:g}"
    remedy = "Check the units of both (t or kt). If they are right, widen tac.exploitation_range."
    yield from _problems(
        inputs, "catch_kt", rate[(rate > 0) & ~rate.between(low, high)], fault, remedy
    )


def recruit_weight_ratio(values: pd.DataFrame, settings: TacSettings) -> pd.Series:
    """Numbers at age 2 times the usual weight at age 3, over the usual biomass."""
    weight = weight_g(values["age3_length_mm"].where(lambda v: v > 0), settings.weight_length)
    biomass = values["fishable_kt"].where(lambda v: v > 0)
    return (values["age2_bn"] * weight.dropna().median() / biomass.dropna().median()).dropna()


def _recruit_problems(inputs: Inputs, settings: TacSettings) -> Iterator[Problem]:
    ratio, (low, high) = (
        recruit_weight_ratio(inputs.values, settings),
        settings.recruit_weight_range,
    )
    ratio = ratio[ratio != 0]  # a failed year class is zero in any unit
    bad = ratio[(ratio > high) | ((ratio < low) & (ratio.median() < low))]
    fault = (
        f"weighs {{:.3g}} times the usual fishable biomass at age 3, outside {low:g} to {high:g}"
    )
    remedy = (
        "Check its unit (billions or numbers), that lengths are in mm, and that tac.weight_length "
        "gives grams. If all are right, widen tac.recruit_weight_range."
    )
    yield from _problems(inputs, "age2_bn", bad, fault, remedy)
    lengths = inputs.values["age3_length_mm"].loc[lambda v: v > 0]
    odd = lengths[~(lengths / lengths.median()).between(1 / MAX_LENGTH_RATIO, MAX_LENGTH_RATIO)]
    fault = f"is far from that of other years ({lengths.median():.3g} mm)"
    yield from _problems(inputs, "age3_length_mm", odd, fault, "Check its unit (mm or cm).")


def value_notices(values: pd.DataFrame, settings: TacSettings) -> Iterator[Notice]:
    """Values that may be true, but deserve a look."""
    ratio = recruit_weight_ratio(values, settings)
    if len(tiny := ratio[ratio < settings.recruit_weight_range[0]]):
        why = "It is next to nothing. Check that it is in the unit of the other years."
        yield Notice("warning", "Very weak age 2", listed_years(tiny.index), why)
    if len(closed := values[(values["catch_kt"] == 0) & values["fishable_kt"].notna()]):
        why = "A year without fishing counts in the mean exploitation rate, and lowers the TAC."
        yield Notice("warning", "Zero catch", listed_years(closed.index), why)
    for quantity in ("fishable_kt", "catch_kt"):
        yield from _jumps(values[quantity].where(values["fishable_kt"].notna()), WORDS[quantity])


def _jumps(values: pd.Series, words: str) -> Iterator[Notice]:
    known = values[values > 0]
    change = (known / known.shift()).dropna()
    for year, ratio in change[~change.between(1 / JUMP, JUMP)].items():
        why = f"It is {ratio:.3g} times the one before. Check for a slipped digit or a part year."
        yield Notice("warning", "Sudden change", f"{words}, {year}", why)
