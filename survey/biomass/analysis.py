"""From the three input tables to all the survey's estimates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import schemas
from schemas import InputError, Notice, Problem
from schemas.problems import collecting, refuse
from survey.arrays import Array, numbers, ratio
from survey.biomass import distribution, gaps, totals
from survey.biomass.design import complete_strata, design_by_year, groupings
from survey.biomass.indices import mark_relative, total_indices
from survey.biomass.stratified import Estimates, stratum_estimates, sum_by
from survey.biomass.temperature import temperature_table
from survey.hauls import plausibility
from survey.hauls.densities import (
    Catches,
    catch_densities,
    catch_notices,
    density_table,
    species_twins,
)
from survey.hauls.gear import gear_notices, gear_of_hauls, gear_table, gear_values
from survey.hauls.selection import place_hauls, positions, valid_hauls
from survey.hauls.swept_area import swept_areas
from survey.settings import Gear, SurveySettings

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


@dataclass(frozen=True)
class SurveyResult:
    """The survey's tables, as ``estimate`` gives them. The method page lists their columns."""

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


@dataclass(frozen=True)
class _Sample:
    """The valid hauls, with each one's row in the design and its place among the gears."""

    design: pd.DataFrame
    groupings: list[str]
    hauls: pd.DataFrame
    stratum: NDArray[np.intp]
    gears: list[Gear]
    gear: NDArray[np.intp]
    notices: list[Notice]


def estimate(
    strata: pd.DataFrame,
    hauls: pd.DataFrame,
    catches: pd.DataFrame,
    settings: SurveySettings | None = None,
    *,
    polygons: GeoDataFrame | None = None,
) -> SurveyResult:
    """Swept areas, stratified biomass and numbers with their errors, and distribution indices.

    ``polygons`` supply areas and hauls' strata that the tables leave empty, and hauls'
    positions are compared with them.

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
    sample = _sample(strata, hauls, catches, settings, polygons)
    caught = catch_densities(sample.hauls, catches, sample.gears, sample.gear)
    by_stratum = _by_stratum(sample, caught, settings)
    biomass = totals.region_table(by_stratum)
    notices = [
        *catch_notices(sample.hauls, caught),
        *_stratum_notices(sample, by_stratum, settings),
        *plausibility.design_warnings(sample.design),
        *plausibility.haul_warnings(sample.hauls),
        *plausibility.catch_warnings(
            sample.hauls, caught, _tonnes_added(sample, caught, by_stratum)
        ),
    ]
    notices += _against_polygons(sample.hauls, polygons)
    temperatures = numbers(sample.hauls, "bottom_temp_c")
    tables = {
        "design": sample.design,
        "hauls": sample.hauls,
        "gear": gear_table(sample.hauls),
        "densities": density_table(sample.hauls, caught),
        "strata": totals.stratum_table(by_stratum),
        "biomass": biomass,
        "groups": totals.group_table(by_stratum, sample.groupings),
        "distribution": distribution.distribution_table(by_stratum, settings),
        "temperature": temperature_table(sample.design, sample.stratum, temperatures),
        "indices": total_indices(biomass),
    }
    marked = {name: mark_relative(table, sample.hauls) for name, table in tables.items()}
    return SurveyResult(**marked, notices=(*sample.notices, *notices), settings=settings)


def _conformed(**tables: pd.DataFrame) -> list[pd.DataFrame]:
    conformed, problems = [], list[Problem]()
    for name, frame in tables.items():
        with collecting(problems):
            conformed.append(schemas.conform(frame, name).rename_axis(index=None))
        if frame.empty:
            problems.append(Problem("The table has no rows.", "Fill it in.", name))
    refuse(problems)
    return conformed


def _sample(
    strata: pd.DataFrame,
    hauls: pd.DataFrame,
    catches: pd.DataFrame,
    settings: SurveySettings,
    polygons: GeoDataFrame | None,
) -> _Sample:
    """Check the tables against each other and the settings, going on past each fault."""
    problems = [*_catches_without_haul(catches, hauls), *species_twins(catches)]
    valid, notices = valid_hauls(hauls)
    if valid.empty:
        refuse([Problem("No haul is valid.", "Check the codes.", "hauls", column="valid")])
    with collecting(problems):
        gears, gear = gear_of_hauls(valid, settings.gear)
        swept, swept_notices = swept_areas(valid, gears, gear, settings)
    with collecting(problems):
        strata, strata_notices = complete_strata(strata, polygons)
        design = design_by_year(strata, hauls["year"].unique())
        with collecting(problems):
            names = groupings(strata, settings)
        with collecting(problems):
            distribution.check_units(strata, settings)
        with collecting(problems):
            gaps.check_rules(design, settings.fill)
        stratum, placing_notices = place_hauls(valid, design, polygons)
    refuse(problems)
    notices += strata_notices + placing_notices + swept_notices
    notices += gear_notices(valid, gears, gear, settings.gear)
    notices += distribution.distribution_notices(strata, settings)
    table = _haul_table(valid, design["stratum"].array.take(stratum), gears, gear, swept)
    return _Sample(design, names, table, stratum, gears, gear, notices)


def _catches_without_haul(catches: pd.DataFrame, hauls: pd.DataFrame) -> Iterator[Problem]:
    names = catches["haul_id"]
    for row, name in names[pd.Index(hauls["haul_id"]).get_indexer(names) < 0].items():
        yield Problem(
            "No such haul.", "Correct it, or add the haul.", "catches", row, "haul_id", name
        )


def _haul_table(
    hauls: pd.DataFrame,
    strata: pd.api.extensions.ExtensionArray,
    gears: list[Gear],
    gear: NDArray[np.intp],
    swept: pd.DataFrame,
) -> pd.DataFrame:
    lat, lon = positions(hauls)
    columns = {
        "haul_id": hauls["haul_id"].array,
        "year": hauls["year"].to_numpy(np.int64),
        "stratum": strata,
        "lat": lat,
        "lon": lon,
        "depth_m": numbers(hauls, "depth_m"),
        "bottom_temp_c": numbers(hauls, "bottom_temp_c"),
        "gear": pd.array([one.name or None for one in gears], dtype="str").take(gear),
        "gear_factor": gear_values(gears, "conversion_factor")[gear],
    }
    return pd.DataFrame(columns | {name: values.array for name, values in swept.items()})


def _by_stratum(sample: _Sample, caught: Catches, settings: SurveySettings) -> totals.Strata:
    design, cv = sample.design, settings.single_haul_cv
    biomass, counted = (
        stratum_estimates(density, sample.stratum, numbers(design, "area_km2"), single_haul_cv=cv)
        for density in (caught.density_t_km2, caught.number_km2)
    )
    uncounted = np.isnan(caught.count) & (caught.weight_kg != 0)
    counted = _without_false_zeros(counted, sum_by(uncounted, sample.stratum, len(design)) > 0)
    biomass, counted = (gaps.fill_gaps(x, design, settings.fill) for x in (biomass, counted))
    return totals.Strata(design, caught.species, biomass, counted, settings.interval_level)


def _tonnes_added(sample: _Sample, caught: Catches, by_stratum: totals.Strata) -> Array:
    """The tonnes that each haul adds to its stratum's biomass."""
    weights = ratio(sample.design[["area_km2"]], by_stratum.biomass.hauls)
    return caught.density_t_km2 * weights[sample.stratum]


def _without_false_zeros(counted: Estimates, uncounted: NDArray[np.bool_]) -> Estimates:
    """Numbers are unknown, not zero, where a stratum had catches but none was counted."""
    unknown = uncounted & (counted.total == 0)
    total, variance = (np.where(unknown, np.nan, x) for x in (counted.total, counted.variance))
    return replace(
        counted, hauls=np.where(unknown, 0, counted.hauls), total=total, variance=variance
    )


def _stratum_notices(
    sample: _Sample, by_stratum: totals.Strata, settings: SurveySettings
) -> Iterator[Notice]:
    design, weighed = sample.design, by_stratum.biomass.hauls
    hauls = np.bincount(sample.stratum, minlength=len(design))
    years, names = design["year"].tolist(), design["stratum"].tolist()
    set_cv = f"Its CV is set to {settings.single_haul_cv:g}."
    gap = "It is a gap: the totals leave it out, and do not count it as zero."
    unknown = np.isnan(by_stratum.biomass.total)
    for row in np.flatnonzero(hauls == 1):
        yield Notice("assumed", "One haul", f"{years[row]}, stratum {names[row]}", set_cv)
    for row in np.flatnonzero((hauls == 0) & unknown.any(axis=1)):
        yield Notice("warning", "Stratum not sampled", f"{years[row]}, stratum {names[row]}", gap)
    for row, column in np.argwhere((weighed < 2) & (weighed < hauls[:, None])):
        where = f"{years[row]}, stratum {names[row]}, species {by_stratum.species[column]}"
        if weighed[row, column]:
            yield Notice("assumed", "One haul", where, f"Only one catch has a weight. {set_cv}")
        else:
            why = gap if unknown[row, column] else "It is filled from other years."
            yield Notice("warning", "No catch weighed", where, why)
    yield from gaps.fill_notices(design, hauls, by_stratum.biomass, settings.fill)


def _against_polygons(hauls: pd.DataFrame, polygons: GeoDataFrame | None) -> list[Notice]:
    """Notices of hauls that lie outside their stratum. No estimate depends on this."""
    if polygons is None or hauls["lat"].isna().all():
        return []
    from survey.hauls.polygons import misplaced, stratum_shapes

    try:
        return list(misplaced(hauls, stratum_shapes(polygons)))
    except InputError as error:
        why = f"Hauls' positions were not compared with them. {error.problems[0].message}"
        return [Notice("warning", "Polygons cannot be used", "strata polygons", why)]
