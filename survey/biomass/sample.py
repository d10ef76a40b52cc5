"""The hauls that count, each with its stratum, gear and swept area, checked against the design."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice, Problem
from schemas.problems import collecting, refuse
from survey.arrays import numbers, texts
from survey.biomass import distribution, gaps
from survey.biomass.design import complete_strata, design_by_year, groupings
from survey.hauls import conversion, plausibility
from survey.hauls.catches import Parts, match_catches, parts_of, species_of
from survey.hauls.gear import gear_notices, gear_of_hauls, gear_values
from survey.hauls.geography import against_polygons
from survey.hauls.other_units import unit_doubts
from survey.hauls.placing import place_hauls
from survey.hauls.selection import positions, valid_hauls
from survey.hauls.stakes import Stake, sorted_out
from survey.hauls.swept_area import swept_areas
from survey.settings import Gear, SurveySettings

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


@dataclass(frozen=True)
class Sample:
    """The hauls that count, with each one's row in the design, and their catches.

    ``records`` are the same hauls as they were entered; ``outside`` are those in no stratum.
    ``stakes`` go with the warnings of swept areas and strata's areas.
    """

    design: pd.DataFrame
    groupings: list[str]
    hauls: pd.DataFrame
    stratum: NDArray[np.intp]
    parts: Parts
    notices: list[Notice]
    records: pd.DataFrame = field(default_factory=pd.DataFrame)
    outside: pd.DataFrame = field(default_factory=pd.DataFrame)
    stakes: list[Stake] = field(default_factory=list)


def sample_of(
    strata: pd.DataFrame,
    hauls: pd.DataFrame,
    catches: pd.DataFrame,
    settings: SurveySettings,
    polygons: GeoDataFrame | None,
) -> Sample:
    """Check the tables against each other and the settings, going on past each fault."""
    problems = list[Problem]()
    used, notices = valid_hauls(hauls)
    if used.empty:
        refuse([Problem("No haul is valid.", "Check the codes.", "hauls", column="valid")])
    with collecting(problems):
        measured = set(strata["stratum"][np.isnan(numbers(strata, "area_km2"))])
        strata, strata_notices = complete_strata(strata, polygons)
        design = design_by_year(strata, hauls["year"].unique())
        with collecting(problems):
            names = groupings(strata, settings)
        with collecting(problems):
            distribution.check_units(strata, settings)
        with collecting(problems):
            gaps.check_rules(design, settings.fill)
        compared = used if settings.place_by == "polygons" else used[texts(used, "stratum").notna()]
        polygon_notices, area_factors = against_polygons(compared, design, polygons, measured)
        stratum, placing_notices = place_hauls(used, design, polygons, settings)
        outside = _outside(used, stratum)
        used, stratum = used[stratum >= 0], stratum[stratum >= 0]
    with collecting(problems):
        gears, gear = gear_of_hauls(used, settings.gear)
        swept, swept_notices = swept_areas(used, gears, gear, settings)
        problems += conversion.sweep_problems(swept.assign(haul_id=used["haul_id"]), gears, gear)
        problems += conversion.unknown_species(gears, catches["species"])
    place, catch_problems = match_catches(catches, hauls, used)
    refuse([*catch_problems, *problems])
    notices += strata_notices + placing_notices + polygon_notices + swept_notices
    notices += gear_notices(used, gears, gear)
    notices += conversion.conversion_notices(used, gears, gear, settings.gear)
    notices += conversion.unconverted_changes(used, swept, gears, gear)
    of_units, stakes = sorted_out(unit_doubts(used, swept, gears, gear))
    notices += of_units
    notices += plausibility.date_warnings(used)
    notices += distribution.distribution_notices(strata, settings)
    table = _haul_table(used, design["stratum"].array.take(stratum), gears, gear, swept)
    species = species_of(catches, place >= 0, len(table), len(design))
    parts = parts_of(catches, place, table, species, conversion.flat_factors(gears, gear, species))
    for name, factor in area_factors.items():
        stakes.append(Stake(np.flatnonzero(table["stratum"] == name), factor))
    notices = list(dict.fromkeys(notices))
    return Sample(design, names, table, stratum, parts, notices, used, outside, stakes)


def _outside(hauls: pd.DataFrame, stratum: NDArray[np.intp]) -> pd.DataFrame:
    """The hauls in no stratum, with their positions and the number that count before each."""
    if (inside := stratum >= 0).all():
        return pd.DataFrame()
    lat, lon = positions(hauls)
    return hauls[["haul_id", "year"]].assign(lat=lat, lon=lon, before=inside.cumsum())[~inside]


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
    table = pd.DataFrame(columns | {name: values.array for name, values in swept.items()})
    return table.assign(vessel=hauls["vessel"].array) if "vessel" in hauls else table
