"""The whole analysis in one call."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from assessment.economics import curves, scenarios
from assessment.economics.fishery import Fishery
from assessment.economics.growth import length_at_age, mean_lengths
from assessment.economics.inputs import OBSERVED, prepare
from assessment.economics.selection import meshes_in_use
from assessment.economics.settings import EconomicsSettings
from assessment.economics.year_classes import fit_year_classes
from schemas import Check, Notice


@dataclass(frozen=True)
class EconomicsResult:
    """The model's tables, as the method page describes them. Money is in the prices' currency.

    ``year_classes`` and ``year_class_fit`` are None where no catch was observed, and
    ``lengths``, the means by age, where no lengths were given.
    """

    scenarios: pd.DataFrame
    distributions: pd.DataFrame
    count_groups: pd.DataFrame
    effort_curve: pd.DataFrame
    mesh_curve: pd.DataFrame
    optima: pd.DataFrame
    parameters: pd.DataFrame
    ages: pd.DataFrame
    key: pd.DataFrame
    year_classes: pd.DataFrame | None
    year_class_fit: pd.DataFrame | None
    checks: tuple[Check, ...]
    notices: tuple[Notice, ...]
    lengths: pd.DataFrame | None = None


def simulate(
    count_groups: pd.DataFrame,
    settings: EconomicsSettings,
    *,
    count_key: pd.DataFrame | None = None,
    length_at_age: pd.DataFrame | None = None,
) -> EconomicsResult:
    """Yield, revenue and rent of a constant fishery on a stock whose year classes vary.

    Without ``count_key``, the key is made from growth. ``length_at_age`` is fitted if the
    settings give no growth curve.

    >>> groups = pd.DataFrame({"count_group": ["50-120", "120+"], "price_per_kg": [30, 30]})
    >>> settings = EconomicsSettings(
    ...     first_age=3, last_age=12, natural_mortality=0.35, fishing_mortality=0.35,
    ...     effort_days=1000, mean_landings_t=5000, costs={"per_day": 50_000},
    ...     growth={"l_inf_mm": 35, "k": 0.15}, weight_length={"a_g": 0.0007, "b": 2.9},
    ...     selection=[{"mesh_mm": 43, "l50_mm": 19, "l75_mm": 20}], replicates=100,
    ... )
    >>> means = simulate(groups, settings).scenarios.set_index("quantity")["mean"]
    >>> round(means["rent"] / 1e6)
    100
    """
    fishery, groups, growth, notices = prepare(count_groups, settings, count_key, length_at_age)
    summaries, distributions = scenarios.compare(fishery)
    by_group = [scenarios.by_count_group(fishery, case) for case in scenarios.cases(settings)]
    efforts = [(f, mesh) for mesh, f in product(meshes_in_use(settings), curves.f_grid(fishery))]
    meshes, left_out = curves.mesh_grid(fishery)
    optima = curves.optima(fishery)
    notices += [*left_out, *curves.optimum_notices(optima)]
    observed = [groups[column] for column in OBSERVED if column in groups]
    fit = fit_year_classes(fishery, observed[0]) if observed else None
    recruits = pd.DataFrame({"parameter": ["recruits"], "value": fishery.recruits, "se": np.nan})
    return EconomicsResult(
        scenarios=summaries,
        distributions=distributions,
        count_groups=pd.concat(by_group, ignore_index=True),
        effort_curve=curves.curve(fishery, efforts),
        mesh_curve=curves.curve(fishery, product([settings.fishing_mortality], meshes)),
        optima=optima,
        parameters=pd.concat([growth.parameters, recruits], ignore_index=True),
        ages=pd.concat([_ages(fishery, m) for m in meshes_in_use(settings)], ignore_index=True),
        key=_key(fishery),
        year_classes=fit.strengths if fit else None,
        year_class_fit=fit.groups if fit else None,
        checks=growth.checks + (fit.checks if fit else ()),
        notices=(*notices, *(fit.notices if fit else ())),
        lengths=None if length_at_age is None else mean_lengths(length_at_age),
    )


def _ages(fishery: Fishery, mesh_mm: float) -> pd.DataFrame:
    f = fishery.settings.fishing_mortality
    return pd.DataFrame(
        {
            "mesh_mm": mesh_mm,
            "age": fishery.ages.astype(int),
            "length_mm": length_at_age(fishery.ages, fishery.growth),
            "weight_g": fishery.weight_g,
            "selection": fishery.selection(mesh_mm),
            "number": fishery.numbers(f, mesh_mm),
            "catch_t": fishery.catch(f, mesh_mm).sum(axis=1),
        }
    )


def _key(fishery: Fishery) -> pd.DataFrame:
    pairs = product(fishery.ages.astype(int), fishery.groups)
    return pd.DataFrame(pairs, columns=["age", "count_group"]).assign(share=fishery.key.ravel())
