"""What all species share: the usable hauls, the cells, the plane and two meshes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from schemas import InputError, Notice, Problem
from schemas.problems import refuse
from schemas.wording import listed_years
from survey.biomass.analysis import SurveyResult
from survey.hauls.polygons import SOURCE
from survey.spatial import inputs
from survey.spatial.cells import OF_THE_STRATUM, cells_in_year, grid_cells, polygon_cells
from survey.spatial.depth_inputs import depth_problems, instead_of_a_curve
from survey.spatial.given_mesh import given_mesh, uncovered
from survey.spatial.mesh import Mesh, make_mesh
from survey.spatial.projection import Projection
from survey.spatial.settings import DepthForm, SpatialSettings

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

XY = ["x_km", "y_km"]
SECOND_MESH = 0.6  # its vertices, as a share of the first's


@dataclass(frozen=True)
class Ground:
    """``hauls`` and ``cells`` have their places in ``XY``; ``cell`` numbers the cells from 1."""

    design: pd.DataFrame
    hauls: pd.DataFrame
    cells: pd.DataFrame
    depth: DepthForm
    projection: Projection
    mesh: Mesh
    second_mesh: Mesh

    @property
    def years(self) -> list[int]:
        """The survey's years."""
        return sorted(set(self.design["year"].tolist()))

    @property
    def spacing_km(self) -> float:
        """The mesh's spacing where the hauls are."""
        return self.mesh.spacing_km(self.hauls[XY].to_numpy())

    @property
    def without_cells(self) -> pd.DataFrame:
        """The rows of the design in whose stratum no cell can lie."""
        strata = self.cells["stratum"]
        return self.design[~self.design["stratum"].isin(strata) & strata.notna().all()]

    def cells_in(self, year: int) -> pd.DataFrame:
        """The cells of a year's design."""
        return cells_in_year(self.cells, self.design, year)


def lay_out(
    survey: SurveyResult,
    settings: SpatialSettings,
    grid: pd.DataFrame | None,
    polygons: GeoDataFrame | None,
    mesh: tuple[pd.DataFrame, pd.DataFrame] | None,
) -> tuple[Ground, list[Notice]]:
    """The ground, and what was left out or assumed in laying it."""
    design, source = survey.design, SOURCE if grid is None else "grid"
    cells, notices = _cells(design, grid, polygons)
    by_year = {year: cells_in_year(cells, design, year) for year in design["year"].unique()}
    if bare := [year for year, own in by_year.items() if own.empty]:
        message = f"No cell lies in the strata of {listed_years(bare)}."
        refuse([Problem(message, "Add their cells, or remove the column stratum.", source)])
    yearly = pd.concat(by_year.values())
    form = settings.depth or _usual_depth_form(yearly)
    strata = design.reindex(columns=["year", "stratum", *OF_THE_STRATUM])
    hauls = survey.hauls[["haul_id", "year", "stratum", "lat", "lon", "depth_m"]].merge(strata)
    hauls, unplaced = inputs.placed_hauls(hauls, form, instead_of_a_curve(yearly))
    hauls, distant = inputs.hauls_near(hauls, yearly[~yearly.index.duplicated()], source)
    refuse(depth_problems(form, hauls, yearly, source))

    projection = Projection(settings.crs) if settings.crs else Projection.about(cells)
    fished, predicted = projection.places(hauls), projection.places(cells)
    refuse(inputs.distortion(projection, cells))
    if mesh is None:
        first = make_mesh(fished, predicted, settings.vertices)
    else:
        refuse(inputs.size_problems(len(mesh[0]), 1, 0, 0))
        first = given_mesh(*mesh, projection, named_crs=bool(settings.crs))
        refuse(uncovered(first, hauls["haul_id"], fished, predicted))
    second = make_mesh(fished, predicted, int(SECOND_MESH * len(first.vertices)))
    hauls = hauls.assign(x_km=fished[:, 0], y_km=fished[:, 1])
    cells = cells.assign(x_km=predicted[:, 0], y_km=predicted[:, 1], cell=range(1, len(cells) + 1))
    ground = Ground(design, hauls, cells, form, projection, first, second)
    return ground, [*notices, *unplaced, *distant]


def _cells(
    design: pd.DataFrame, grid: pd.DataFrame | None, polygons: GeoDataFrame | None
) -> tuple[pd.DataFrame, list[Notice]]:
    if grid is not None:
        refuse(inputs.size_problems(0, design["year"].nunique(), len(grid), 1))
        return grid_cells(grid, design, polygons)
    if polygons is None:
        remedy = "Add grid.csv (lat, lon, area_km2, depth_m), or the strata's polygons."
        raise InputError([Problem("The spatial model has nowhere to predict.", remedy, "grid")])
    return polygon_cells(design, polygons), []


def _usual_depth_form(cells: pd.DataFrame) -> DepthForm:
    if cells["depth_m"].notna().any():
        return "smooth"
    return "bands" if cells["depth_band"].nunique() > 1 else "none"
