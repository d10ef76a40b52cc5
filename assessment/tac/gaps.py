"""What a year's TAC needs, and which of it is missing."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from assessment.tac.inputs import RECRUITMENT, WORDS
from assessment.tac.rule import years_needed
from assessment.tac.settings import TacSettings
from schemas.wording import listed_years

CONSTANTS = {"end_effect": "end_effect_pct"} | {name: name for name in RECRUITMENT[1:]}


@dataclass(frozen=True)
class Gap:
    """Something missing, with the last value that it lacks. Some means can do without."""

    quantity: str
    year: int
    message: str
    remedy: str
    tolerated: bool = False


def gaps(values: pd.DataFrame, year: int, settings: TacSettings, forecast: bool) -> Iterator[Gap]:
    """All that is missing for the TAC that the row of ``year`` gives."""
    wanted = [
        q for q in WORDS if q != "catch_kt" and (settings.recruitment or q not in RECRUITMENT)
    ]
    for quantity in (q for q in wanted if pd.isna(values.loc[year, q])):
        setting = f", or set tac.{CONSTANTS[quantity]}" if quantity in CONSTANTS else ""
        yield Gap(
            quantity, year, f"There is no {WORDS[quantity]} for {year}.", f"Enter it{setting}."
        )
    name = "long_term_years" if forecast else "exploitation_years"
    rate = values[["catch_kt", "fishable_kt"]]
    yield from _short_mean(rate, year, "exploitation rate", name, settings)
    if settings.recruitment:
        yield from _short_mean(values[["age2_bn"]], year - 1, "of age 2", "age2_years", settings)


def _short_mean(
    values: pd.DataFrame, last: int, what: str, setting: str, settings: TacSettings
) -> Iterator[Gap]:
    years = getattr(settings, setting)
    empty = values.reindex(range(last - years + 1, last + 1)).isna()
    lacking = {q: empty.index[empty[q]] for q in empty if empty[q].any()}
    if not lacking:
        return
    have, needed = int((~empty.any(axis=1)).sum()), years_needed(years, settings)
    which = " and ".join(f"no {WORDS[q]} for {listed_years(found)}" for q, found in lacking.items())
    lead = "The mean" if have >= needed else "Too few years for a mean: the mean"
    message = (
        f"{lead} {what} over {listed_years(empty.index)} has {have} of {years} years, with {which}."
    )
    remedy = (
        "Enter them (for a year not yet over, the expected catch), "
        if "catch_kt" in lacking
        else "Enter them, "
    ) + f"shorten tac.{setting}, or raise tac.max_missing_years."
    quantity = max(lacking, key=lambda q: lacking[q][-1])
    yield Gap(quantity, lacking[quantity][-1], message, remedy, tolerated=have >= needed)
