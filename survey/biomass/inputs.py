"""The faults that can be found even when a table has bad cells, so that all are listed at once."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from schemas import Problem
from schemas.problems import collecting, refuse
from survey.biomass import distribution
from survey.biomass.design import complete_strata, design_by_year, groupings
from survey.hauls.gear import gear_of_hauls
from survey.hauls.placing import place_hauls
from survey.hauls.selection import valid_hauls
from survey.hauls.swept_area import swept_areas
from survey.settings import SurveySettings

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


def check_inputs(
    strata: pd.DataFrame | None,
    hauls: pd.DataFrame | None,
    settings: SurveySettings,
    *,
    polygons: GeoDataFrame | None = None,
) -> None:
    """Raise the faults of swept area and design, in as much of the tables as could be read.

    The tables are in their contracts' shape, with bad cells empty; one that is unreadable is None.
    """
    problems: list[Problem] = []
    valid = None if hauls is None else _usable(hauls)
    if strata is not None:
        with collecting(problems):
            strata = complete_strata(strata, polygons)[0]
            with collecting(problems):
                groupings(strata, settings)
            with collecting(problems):
                distribution.check_units(strata, settings)
            if valid is not None:
                design = design_by_year(strata, valid["year"].unique().tolist())
                valid = valid[place_hauls(valid, design, polygons, settings)[0] >= 0]
    if valid is not None:
        with collecting(problems):
            swept_areas(valid, *gear_of_hauls(valid, settings.gear), settings)
    refuse(problems)


def _usable(hauls: pd.DataFrame) -> pd.DataFrame | None:
    named = hauls.dropna(subset=["haul_id", "year"]).astype({"year": "int64"})
    valid = valid_hauls(named)[0]
    return valid if len(valid) else None
