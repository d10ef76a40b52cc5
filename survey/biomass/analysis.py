"""From the three input tables to all the survey's estimates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import pandas as pd

import schemas
from schemas import Notice, Problem
from schemas.notices import RELATIVE
from schemas.problems import collecting, refuse
from survey.arrays import Array, Mask, numbers, ratio
from survey.biomass import distribution, gaps, totals, unknown_catches
from survey.biomass.doubtful_hauls import mark_doubtful_hauls
from survey.biomass.indices import mark_relative, total_indices
from survey.biomass.limits import interval_notices, with_upper_limits
from survey.biomass.sample import Sample, sample_of
from survey.biomass.stratified import Estimates, stratum_estimates, sum_by
from survey.biomass.temperature import temperature_table
from survey.biomass.wrong_units import with_wrong_units
from survey.hauls import densities, doubts, plausibility, unrecorded
from survey.hauls.densities import Catches
from survey.hauls.gear import gear_table
from survey.hauls.imputation import RULES, Imputed, imputation_notices, impute
from survey.hauls.outside import hauls_outside
from survey.hauls.stakes import Stake, sorted_out
from survey.settings import SurveySettings
from survey.uncertainty.status import MOST_IMPUTED

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


@dataclass(frozen=True)
class SurveyResult:
    """The survey's tables, as ``estimate`` gives them. The method page lists their columns."""

    MOST_IMPUTED: ClassVar[float] = MOST_IMPUTED  # an estimate with a larger share is marked

    design: pd.DataFrame
    hauls: pd.DataFrame
    gear: pd.DataFrame
    densities: pd.DataFrame
    strata: pd.DataFrame
    biomass: pd.DataFrame
    groups: pd.DataFrame
    distribution: pd.DataFrame
    temperature: pd.DataFrame
    indices: pd.DataFrame
    notices: tuple[Notice, ...]
    settings: SurveySettings
    catch_parts: pd.DataFrame = field(default_factory=pd.DataFrame)


def estimate(
    strata: pd.DataFrame,
    hauls: pd.DataFrame,
    catches: pd.DataFrame,
    settings: SurveySettings | None = None,
    *,
    polygons: GeoDataFrame | None = None,
    evidence: pd.DataFrame | None = None,
) -> SurveyResult:
    """Swept areas, stratified biomass and numbers with their errors, and distribution indices.

    ``polygons`` supply areas and hauls' strata that the tables leave empty, and hauls'
    positions are compared with them. ``evidence``, from ``sizes.sample_evidence``, lets the
    length samples speak for catches that were not weighed or not counted.

    >>> strata = pd.DataFrame({"stratum": ["A"], "area_km2": [100]})
    >>> hauls = pd.DataFrame({"haul_id": ["1", "2"], "year": 2012, "stratum": "A"})
    >>> catches = pd.DataFrame({"haul_id": ["1"], "weight_kg": [40]})
    >>> result = estimate(strata, hauls.assign(swept_area_km2=0.02), catches)
    >>> result.biomass[["year", "region", "biomass_t", "cv"]]
       year region  biomass_t   cv
    0  2012  total      100.0  1.0
    """
    settings = SurveySettings.model_validate(settings or {})
    strata, hauls, catches = _conformed(strata=strata, hauls=hauls, catches=catches)
    sample = sample_of(strata, hauls, catches, settings, polygons)
    zeros = unrecorded.doubtful_zeros(sample.parts.table)
    no_records, record_notices = unrecorded.hauls_without_records(
        sample.hauls, sample.records, sample.parts
    )
    parts, caught, estimates = _from_parts(sample, evidence, zeros, settings)
    tonnes, animals = (gaps.fill_gaps(x, sample.design, settings.fill) for x in estimates)
    without_records = np.bincount(sample.stratum[no_records], minlength=len(sample.design)) > 0
    by_stratum = totals.Strata(
        sample.design, caught.species, tonnes, animals, settings.interval_level, without_records
    )
    biomass = with_upper_limits(totals.region_table(by_stratum), settings)
    added = _added_by_hauls(sample, caught.weight.density, tonnes)
    doubted, stakes = sorted_out(_haul_doubts(sample, catches, caught, added, settings))
    notices = [
        *imputation_notices(parts),
        *densities.catch_notices(sample.hauls, sample.parts, caught, no_records),
        *record_notices,
        *unrecorded.zero_notices(parts, zeros),
        *unknown_catches.unknown_catch_warnings(biomass, parts, zeros, sample.hauls),
        *_stratum_notices(sample, by_stratum, settings),
        *interval_notices(biomass, settings),
        *plausibility.design_warnings(sample.design),
        *plausibility.haul_warnings(sample.hauls),
        *doubted,
    ]
    temperatures = numbers(sample.hauls, "bottom_temp_c")
    tables = {
        "design": sample.design,
        "hauls": sample.hauls,
        "gear": gear_table(sample.hauls),
        "densities": densities.density_table(sample.hauls, caught),
        "strata": with_upper_limits(totals.stratum_table(by_stratum), settings),
        "biomass": biomass,
        "groups": with_upper_limits(totals.group_table(by_stratum, sample.groupings), settings),
        "distribution": distribution.distribution_table(by_stratum, settings),
        "temperature": temperature_table(sample.design, sample.stratum, temperatures),
        "indices": total_indices(biomass),
    }
    if any(notice.topic == RELATIVE for notice in sample.notices):
        tables = {name: mark_relative(table, sample.hauls) for name, table in tables.items()}
    if stakes := [*sample.stakes, *stakes]:
        counted = _added_by_hauls(sample, caught.count.density, animals)
        amounts = {"biomass_t": added, "number": counted}
        tables |= mark_doubtful_hauls(tables, sample, stakes, amounts)
    tables, of_units = with_wrong_units(tables)
    notices[:0] = of_units
    return SurveyResult(
        **tables, notices=(*sample.notices, *notices), settings=settings, catch_parts=parts
    )


def _conformed(**tables: pd.DataFrame) -> list[pd.DataFrame]:
    conformed, problems = [], list[Problem]()
    for name, frame in tables.items():
        with collecting(problems):
            conformed.append(schemas.conform(frame, name).rename_axis(index=None))
        if frame.empty:
            problems.append(Problem("The table has no rows.", "Fill it in.", name))
    refuse(problems)
    return conformed


def _from_parts(
    sample: Sample, evidence: pd.DataFrame | None, zeros: dict[str, Mask], settings: SurveySettings
) -> tuple[pd.DataFrame, Catches, list[Estimates]]:
    """The parts with their rules, the hauls' catches, and the strata's biomass and numbers.

    Under ``leave_out``, imputing serves only to tell how much is lost. So it does for doubtful
    ``zeros``, which stand as they are.
    """
    parts = sample.parts.table
    amounts = impute(parts, evidence)
    caught, estimates = estimate_strata(sample, amounts, settings)
    if_imputed = estimates
    if any(zero.any() for zero in zeros.values()):
        emptied = {
            name: np.where(zero, np.nan, numbers(parts, name)) for name, zero in zeros.items()
        }
        if_imputed = estimate_strata(sample, impute(parts.assign(**emptied), evidence), settings)[1]
    if settings.unknown_catch == "leave_out":
        amounts = {name: Imputed.recorded(numbers(parts, name)) for name in amounts}
        caught, estimates = estimate_strata(sample, amounts, settings)
    if estimates is not if_imputed:
        estimates = list(map(unknown_catches.with_shortfall, estimates, if_imputed))
    for name, amount in amounts.items():
        parts = parts.assign(**{name: amount.value, RULES[name]: amount.rules})
    return parts, caught, estimates


def estimate_strata(
    sample: Sample,
    amounts: dict[str, Imputed],
    settings: SurveySettings,
    absent: Mask | None = None,
) -> tuple[Catches, list[Estimates]]:
    """The catches, and the strata's biomass and numbers, less the ``absent`` hauls by species."""
    design, cv, estimates = sample.design, settings.single_haul_cv, []
    parts = sample.parts
    caught = densities.catch_densities(len(sample.hauls), parts, amounts)
    cells = sample.stratum[parts.haul], parts.column
    any_caught = (caught.weight.caught != 0) | (caught.count.caught > 0)
    for (name, amount), summed in zip(amounts.items(), (caught.weight, caught.count), strict=True):
        area, unknown = numbers(design, "area_km2"), np.isnan(summed.caught) & any_caught
        present = summed.density if absent is None else np.where(absent, np.nan, summed.density)
        plain = stratum_estimates(present, sample.stratum, area, single_haul_cv=cv)
        plain = unknown_catches.without_false_zeros(
            plain, sum_by(unknown, sample.stratum, len(design)) > 0
        )
        plain = replace(plain, hauls=np.where(plain.only_unknown, 0, plain.hauls))
        density = densities.part_densities(parts.table, name, amount.value)
        estimates.append(unknown_catches.with_imputation(plain, amount, density, cells, design))
    return caught, estimates


def _added_by_hauls(sample: Sample, density: Array, estimates: Estimates) -> Array:
    """What each haul adds to its stratum's estimate, as hauls by species."""
    return density * ratio(sample.design[["area_km2"]], estimates.hauls)[sample.stratum]


def _haul_doubts(
    sample: Sample, catches: pd.DataFrame, caught: Catches, tonnes: Array, settings: SurveySettings
) -> Iterator[Notice | Stake]:
    """What is told of single hauls by the tonnes that each adds to its stratum's biomass."""
    shares = doubts.Shares(sample.hauls, sample.stratum, caught.species, tonnes)
    yield from doubts.odd_swept_areas(shares)
    yield from doubts.repeated_hauls(shares, sample.records, sample.parts)
    yield from doubts.odd_tows(shares, settings.speed_range_kmh)
    yield from hauls_outside(sample.outside, catches, shares, caught.weight.caught, sample.design)
    yield from plausibility.catch_warnings(sample.hauls, caught, tonnes)


def _stratum_notices(
    sample: Sample, by_stratum: totals.Strata, settings: SurveySettings
) -> Iterator[Notice]:
    design, weighed = sample.design, by_stratum.biomass.hauls
    hauls = np.bincount(sample.stratum, minlength=len(design))
    years, names = design["year"].tolist(), design["stratum"].tolist()
    set_cv = f"Its CV is set to {settings.single_haul_cv:g}."
    unknown = np.isnan(by_stratum.biomass.total)
    for row in np.flatnonzero(hauls == 1):
        yield Notice("assumed", "One haul", f"{years[row]}, stratum {names[row]}", set_cv)
    yield from gaps.unsampled_warnings(design[(hauls == 0) & unknown.any(axis=1)])
    for row, column in np.argwhere((weighed < 2) & (weighed < hauls[:, None])):
        where = f"{years[row]}, stratum {names[row]}, species {by_stratum.species[column]}"
        if weighed[row, column]:
            yield Notice("assumed", "One haul", where, f"Only one catch has a weight. {set_cv}")
        elif not unknown[row, column]:
            yield Notice("warning", "No catch weighed", where, "It is filled from other years.")
    ever_counted = by_stratum.numbers.hauls.any(axis=0)
    for estimates, how, shown in (
        (by_stratum.biomass, "weighed", True),
        (by_stratum.numbers, "counted", ever_counted),
    ):
        unfilled = estimates.only_unknown & np.isnan(estimates.total) & shown
        yield from unknown_catches.gap_warnings(design, by_stratum.species, unfilled, how)
    yield from gaps.fill_notices(design, hauls, by_stratum.biomass, settings.fill)
