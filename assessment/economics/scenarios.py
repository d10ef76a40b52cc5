"""The present fishery and its alternatives: means, spreads and distributions."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from assessment.economics.fishery import KG_PER_T, Fishery, Linear
from assessment.economics.growth import Array
from assessment.economics.settings import BASE, EconomicsSettings, Scenario, Variation
from assessment.economics.variation import draw_strengths, strength_cv

QUANTILES = {"lower": 0.025, "median": 0.5, "upper": 0.975}
PROBABILITIES = np.arange(1, 200) / 200


@dataclass(frozen=True)
class Case:
    """A scenario with nothing left out."""

    name: str
    f: float
    mesh_mm: float
    variation: Variation


def cases(settings: EconomicsSettings) -> list[Case]:
    """The present fishery, then the user's scenarios."""
    return [
        Case(
            scenario.name,
            scenario.fishing_mortality or settings.fishing_mortality,
            scenario.mesh_mm or settings.present_mesh_mm,
            scenario.variation or settings.variation,
        )
        for scenario in (Scenario(name=BASE), *settings.scenarios)
    ]


def strengths_of(fishery: Fishery, variation: Variation) -> Array:
    """The simulated years' year classes."""
    settings = fishery.settings
    return draw_strengths(variation, settings.replicates, len(fishery.ages), settings.seed)


def summaries(
    accounts: dict[str, Linear], variation: Variation, strengths: Array
) -> Iterator[dict[str, object]]:
    """The exact mean, sd and CV of each yearly total, and its simulated quantiles."""
    years = [total.given(strengths) for total in accounts.values()]
    quantiles = np.quantile(years, list(QUANTILES.values()), axis=1).T
    for (quantity, total), limits in zip(accounts.items(), quantiles, strict=True):
        mean, sd = total.mean, total.sd(strength_cv(variation))
        moments = {"mean": mean, "sd": sd, "cv": sd / mean if mean > 0 else np.nan}
        yield {"quantity": quantity, **moments, **dict(zip(QUANTILES, limits, strict=True))}


def compare(fishery: Fishery) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each case's summaries, and its distributions as quantiles."""
    rows, distributions = [], []
    for case in cases(fishery.settings):
        strengths = strengths_of(fishery, case.variation)
        keys = {"scenario": case.name, "quantity": ""}  # these columns come first
        accounts, label = fishery.accounts(case.f, case.mesh_mm), _label(fishery, case)
        rows += [keys | label | row for row in summaries(accounts, case.variation, strengths)]
        for quantity in ("landings_t", "revenue", "rent"):
            values = np.quantile(accounts[quantity].given(strengths), PROBABILITIES)
            part = {"quantity": quantity, "probability": PROBABILITIES, "value": values}
            distributions.append(pd.DataFrame({"scenario": case.name, **part}))
    return pd.DataFrame(rows), pd.concat(distributions, ignore_index=True)


def _label(fishery: Fishery, case: Case) -> dict[str, object]:
    ratio, sigma = case.variation.uniform_ratio, case.variation.lognormal_sigma
    return {
        "mesh_mm": case.mesh_mm,
        "fishing_mortality": case.f,
        "effort_days": fishery.effort_days(case.f),
        "distribution": "lognormal" if ratio is None else "uniform",
        "spread": sigma if ratio is None else ratio,
    }


def by_count_group(fishery: Fishery, case: Case) -> pd.DataFrame:
    """A case's mean catch, discards, landings and revenue in each count group."""
    catch = fishery.catch(case.f, case.mesh_mm).sum(axis=0)
    landings = catch * (1 - fishery.discard_fraction)
    return pd.DataFrame(
        {
            "scenario": case.name,
            "count_group": fishery.groups,
            "price_per_kg": fishery.price_per_kg,
            "catch_t": catch,
            "discards_t": catch * fishery.discard_fraction,
            "landings_t": landings,
            "revenue": KG_PER_T * landings * fishery.price_per_kg,
        }
    )
