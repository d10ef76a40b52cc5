"""From logbooks to the standardised index."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from assessment.cpue import checks as verdicts
from assessment.cpue import diagnostics, tables
from assessment.cpue.fitting import FittedFleet, fit_fleet
from assessment.cpue.inputs import prepare
from assessment.cpue.joining import Joint, join
from assessment.cpue.part_years import find_part_years
from assessment.cpue.plausibility import suspicions
from assessment.cpue.sandwich import with_clustered_errors
from assessment.cpue.settings import CpueSettings, FleetSettings
from schemas import Check, InputError, Notice, Problem
from schemas.wording import listed


@dataclass(frozen=True)
class CpueResult:
    """The index by fleet and year, and the tables behind it, as the method page lists them.

    >>> logbooks = pd.DataFrame({"year": [1990, 1990, 1991, 1991], "catch_kg": [4, 5, 8, 9]})
    >>> result = standardise(logbooks.assign(effort_h=1.0))
    >>> result.deviance["term"].tolist(), all(check.passed for check in result.checks)
    (['intercept', 'year'], True)
    """

    index: pd.DataFrame
    fleets: pd.DataFrame
    filters: pd.DataFrame
    coefficients: pd.DataFrame
    deviance: pd.DataFrame
    steps: pd.DataFrame
    influence: pd.DataFrame
    residuals: pd.DataFrame
    quantiles: pd.DataFrame
    notices: tuple[Notice, ...]
    checks: tuple[Check, ...]
    effects: pd.DataFrame = field(default_factory=pd.DataFrame)


def standardise(
    logbooks: pd.DataFrame,
    settings: CpueSettings | None = None,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> CpueResult:
    """Fit a multiplicative model to each fleet's catch rates, and join the fleets' indices.

    Each vessel's catch rate halves here, but the better vessel does more of the fishing:

    >>> logbooks = pd.DataFrame(
    ...     {
    ...         "year": [2020, 2020, 2020, 2021, 2021, 2021],
    ...         "vessel": ["old", "old", "new", "old", "new", "new"],
    ...         "catch_kg": [100, 100, 400, 50, 200, 200],
    ...         "effort_h": 1.0,
    ...     }
    ... )
    >>> index = standardise(logbooks, CpueSettings(base_year=2020)).index
    >>> index.query("fleet == 'combined'")[["year", "index", "nominal"]].round(2)
       year  index  nominal
    2  2020    1.0     1.00
    3  2021    0.5     0.75
    """
    settings = settings or CpueSettings()
    prepared = prepare(logbooks, settings)
    fits = []
    for fleet in prepared.fleets:
        fitted = fit_fleet(fleet, settings)
        if fleet.clusters and fitted.steps:
            fitted = with_clustered_errors(fitted, fleet.clusters)
        fits.append(fitted)
        if progress:
            progress(len(fits), len(prepared.fleets))
    usable = [fitted for fitted in fits if fitted.steps]
    weights = {fitted.fleet.name: _weight(fitted.fleet.name, settings) for fitted in usable}
    joint = _join(fits, weights, settings)
    part_years, notices = find_part_years(prepared.fleets, settings)
    notices += [notice for fitted in fits for notice in verdicts.year_notices(fitted)]
    notices += [notice for fitted in usable for notice in verdicts.model_notices(fitted, settings)]
    notices += [notice for fitted in usable for notice in suspicions(fitted, settings)]
    notices += verdicts.joint_notices(joint, usable, weights, settings)
    return CpueResult(
        index=tables.yearly(fits, joint, part_years, settings.base_year),
        fleets=tables.fleets(fits, joint, weights),
        filters=prepared.filters,
        notices=(*prepared.notices, *notices),
        checks=tuple(check for fitted in usable for check in verdicts.fit_checks(fitted)),
        **_diagnostics(usable, settings),
    )


def _weight(fleet: str, settings: CpueSettings) -> float:
    weight = settings.fleets.get(fleet, FleetSettings()).weight
    return 1.0 if weight is None else weight


def _join(
    fits: Sequence[FittedFleet], weights: Mapping[str, float], settings: CpueSettings
) -> Joint:
    indices = {f.fleet.name: f.steps[-1] for f in fits if weights.get(f.fleet.name)}
    if not indices:
        raise InputError(
            Problem(
                f"Fleet {fitted.fleet.name}'s index for {fitted.cells.years[position]} cannot "
                f"be estimated: {verdicts.cause(fitted, position)}",
                "An index needs two years that can be compared.",
                "logbooks",
                column="year",
            )
            for fitted in fits
            if not fitted.steps
            for position in np.argsort(fitted.cells.years)
        )
    joint = join(indices, weights)
    if settings.base_year is not None and settings.base_year not in joint.index.years:
        remedy = f"Choose one of {listed(joint.index.years)}."
        message = "The combined index has no estimate for this year."
        value = str(settings.base_year)
        raise InputError([Problem(message, remedy, column="cpue.base_year", value=value)])
    return joint


def _diagnostics(fits: Sequence[FittedFleet], settings: CpueSettings) -> dict[str, pd.DataFrame]:
    found: dict[str, dict[str, pd.DataFrame]] = {}
    for fitted in fits:
        residuals = diagnostics.quantile_residuals(fitted.parts[0])
        own = {
            "coefficients": diagnostics.coefficients(fitted),
            "deviance": diagnostics.deviance(fitted),
            "steps": diagnostics.steps(fitted, settings.base_year),
            "influence": diagnostics.influence(fitted),
            "effects": diagnostics.effects(fitted),
            "residuals": diagnostics.residuals(fitted, residuals),
            "quantiles": diagnostics.normal_quantiles(residuals),
        }
        for name, table in own.items():
            found.setdefault(name, {})[fitted.fleet.name] = table
    return {
        name: pd.concat(parts, names=["fleet"]).reset_index("fleet").reset_index(drop=True)
        for name, parts in found.items()
    }
