"""The ground to be planned: one year's strata, their candidate cells and their bounds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely
from shapely.affinity import translate

import schemas
from schemas import InputError, Notice, Problem
from schemas.limits import MAX_CELLS
from schemas.problems import refuse
from schemas.settings import suggestion
from survey.biomass.design import strata_in_year
from survey.hauls.polygons import SOURCE, covers, mismatches, stratum_shapes
from survey.planning.cells import Cells, cut_cells, listed_cells, polygons_of
from survey.planning.placing import Placer
from survey.planning.settings import NAUTICAL_MILE_KM, PlanSettings
from survey.planning.space import Plane

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

EDGE_DEGREES = 0.02  # longer edges are divided before they are projected
AREA_TOLERANCE = 0.05
_SKIP = "or list the stratum in plan.skip_strata."


@dataclass(frozen=True)
class Ground:
    """One year's ground. ``closed`` is in degrees.

    ``strata`` has stratum, region, area_km2 and open_area_km2. Its ``candidates`` counts whole
    cells and parts of cells alike, and ``cells`` is the open area over the largest of them: the
    most stations for which all ground can be equally likely.
    """

    strata: pd.DataFrame
    cells: Cells
    closed: shapely.Geometry
    notices: tuple[Notice, ...]

    def holds(self, stations: pd.DataFrame) -> np.ndarray:
        """Whether each station lies on open ground of the stratum that it names."""
        held = np.zeros(len(stations), bool)
        for stratum in set(stations["stratum"]) & set(self.strata["stratum"]):
            own = (stations["stratum"] == stratum).to_numpy()
            held[own] = self.cells.holds(stratum, stations["lat"][own], stations["lon"][own])
        return held & ~covers(self.closed, stations["lat"], stations["lon"])

    def placer(self, packing: float) -> Placer:
        """A placer for these strata, in their order."""
        area = self.strata["open_area_km2"].to_numpy()
        return Placer(self.cells, list(self.strata["stratum"]), area, packing)


def lay_out(
    strata: pd.DataFrame,
    year: int,
    settings: PlanSettings,
    polygons: GeoDataFrame | None = None,
    cells: pd.DataFrame | None = None,
    closed_areas: GeoDataFrame | None = None,
) -> Ground:
    """Find the year's strata and their candidates, from the list if given, else the polygons."""
    design = strata_in_year(strata, year, polygons)[["stratum", "region", "area_km2"]]
    refuse(_unknown_strata(set(design["stratum"]), year, settings))
    design = design[~design["stratum"].isin(settings.skip_strata)].reset_index(drop=True)
    if design.empty:
        remedy = "Check the year, the strata's first_year and last_year, and plan.skip_strata."
        raise InputError([Problem(f"No stratum is left to plan in {year}.", remedy, "strata")])
    closed, side = _closed(closed_areas), settings.cell_nmi * NAUTICAL_MILE_KM
    if cells is not None:
        ground = _from_list(design, schemas.conform(cells, "cells"), closed, side)
    else:
        ground = _from_polygons(
            design, polygons, closed, side, set(strata["stratum"].astype("str"))
        )
    why = "It is in plan.skip_strata: it gets no stations, and is no part of the expected CVs."
    skipped = [
        Notice("left_out", "Stratum skipped", f"stratum {s}", why) for s in settings.skip_strata
    ]
    return replace(ground, notices=(*skipped, *ground.notices))


def _unknown_strata(known: set[str], year: int, settings: PlanSettings) -> Iterator[Problem]:
    for setting in ("skip_strata", "stratum_min_stations", "stratum_max_stations"):
        for name in sorted(set(getattr(settings, setting)) - known):
            message = f"The design of {year} has no stratum {name}."
            yield Problem(message, suggestion(name, known), column=f"plan.{setting}")


def _closed(areas: GeoDataFrame | None) -> shapely.Geometry:
    """All closed ground in degrees, repeated to meet longitudes counted in either way."""
    if areas is None or areas.empty:
        return shapely.Polygon()
    try:
        shapes = stratum_shapes(areas.assign(stratum=[str(n + 1) for n in range(len(areas))]))
    except InputError as error:
        raise InputError(
            Problem(p.message.replace("stratum", "closed area"), p.remedy, "closed_areas")
            for p in error.problems
        ) from None
    whole = shapely.union_all(list(shapes.values()))
    return shapely.union_all([translate(whole, turn) for turn in (-360, 0, 360)])


def _from_polygons(
    design: pd.DataFrame,
    polygons: GeoDataFrame | None,
    closed: shapely.Geometry,
    side_km: float,
    known: set[str],
) -> Ground:
    if polygons is None:
        message = f"There are no polygons or cells for stratum {', '.join(design['stratum'])}."
        remedy = "Add strata.geojson (or .gpkg, .shp), or a table of candidates, cells.csv."
        raise InputError([Problem(message, remedy, SOURCE)])
    drawn = stratum_shapes(polygons)
    refuse(
        Problem(f"Stratum {name} has no polygon.", f"Add one under that name, {_SKIP}", SOURCE)
        for name in design["stratum"]
        if name not in drawn
    )
    whole = [drawn[name] for name in design["stratum"]]
    lon, lat = shapely.get_coordinates(shapely.point_on_surface(whole)).T
    plane = Plane.about(lat, lon)
    shapes = {name: _projected(drawn[name] - closed, plane, name) for name in design["stratum"]}
    cells = cut_cells(shapes, plane, side_km)
    remedy = f"Open some of it, use a smaller plan.cell_nmi, {_SKIP}"
    design = _counted(design, cells.table, "is wholly closed, or too narrow", remedy, SOURCE)
    area = cells.table.groupby("stratum")["share"].sum() * side_km**2
    design["open_area_km2"] = design["stratum"].map(area)
    notices = (*_layer_notices(drawn, design["stratum"], known), *_area_notices(design))
    return Ground(design, cells, closed, notices)


def _layer_notices(
    drawn: dict[str, shapely.Geometry], planned: pd.Series, known: set[str]
) -> Iterator[Notice]:
    """Planned strata that overlap, and polygons that belong to no stratum of any year."""
    idle, same_year = known - set(planned), np.zeros(len(planned))
    shapes = {name: shape for name, shape in drawn.items() if name not in idle}
    return mismatches(shapes, planned, (same_year, same_year))


def _projected(shape: shapely.Geometry, plane: Plane, stratum: str) -> shapely.Geometry:
    dense = shapely.segmentize(polygons_of(shape), EDGE_DEGREES)
    flat = shapely.transform(dense, lambda lon_lat: plane.xy(lon_lat[:, 1], lon_lat[:, 0]))
    if not (np.hypot(*shapely.get_coordinates(flat).T) < 9000).all():
        message = f"Stratum {stratum} reaches over a quarter of the globe from the survey's middle."
        raise InputError([Problem(message, "Check its polygon and its CRS.", SOURCE)])
    if flat.is_valid:
        return flat
    return polygons_of(shapely.union_all(shapely.make_valid(shapely.get_parts(flat))))


def _area_notices(design: pd.DataFrame) -> Iterator[Notice]:
    share = design["open_area_km2"] / design["area_km2"]
    for row in design[(share - 1).abs() > AREA_TOLERANCE].itertuples():
        why = (
            f"Stations can fall on {row.open_area_km2:,.0f} km², but the stratum's area is "
            f"{row.area_km2:,.0f} km². The buffer follows the first, and the allocation the second."
        )
        yield Notice("warning", "Open ground differs from the area", f"stratum {row.stratum}", why)


def _from_list(
    design: pd.DataFrame, table: pd.DataFrame, closed: shapely.Geometry, side_km: float
) -> Ground:
    if len(table) > MAX_CELLS:
        message = f"There are {len(table):,} cells; the limit is {MAX_CELLS:,}."
        raise InputError([Problem(message, "Use larger cells.", "cells")])
    usable, notices = np.ones(len(table), bool), []
    for why, barred in _barred_cells(design, table, closed).items():
        for stratum, count in table["stratum"][usable & barred].value_counts().sort_index().items():
            notices.append(
                Notice("left_out", "Cells left out", f"stratum {stratum}", f"{count} {why}")
            )
        usable &= ~barred
    columns = table.columns.intersection(["cell", "stratum", "lat", "lon"])
    listed = table.loc[usable, columns].assign(share=1.0)
    design = _counted(design, listed, "has no usable cell", f"Add some, {_SKIP}", "cells")
    open_share = pd.Series(usable, table.index).groupby(table["stratum"]).mean()
    design["open_area_km2"] = design["area_km2"] * design["stratum"].map(open_share)
    return Ground(design, listed_cells(listed, side_km), closed, tuple(notices))


def _barred_cells(
    design: pd.DataFrame, table: pd.DataFrame, closed: shapely.Geometry
) -> dict[str, np.ndarray]:
    foreign = ~table["stratum"].isin(design["stratum"]).to_numpy()
    trawlable = table.get("trawlable", pd.Series(True, table.index)).fillna(True).to_numpy(bool)
    repeated = table.assign(open=trawlable & ~foreign).duplicated(["lat", "lon", "open"])
    return {
        "of the listed cells: the stratum is not planned this year.": foreign,
        "of the listed cells: untrawlable.": ~trawlable,
        "of the listed cells: in a closed area.": covers(closed, table["lat"], table["lon"]),
        "of the listed cells: the position is listed twice.": repeated.to_numpy(),
    }


def _counted(
    design: pd.DataFrame, cells: pd.DataFrame, fault: str, remedy: str, source: str
) -> pd.DataFrame:
    counts = cells["stratum"].value_counts().reindex(design["stratum"], fill_value=0)
    refuse(
        Problem(f"Stratum {name} {fault}.", remedy, source) for name in counts.index[counts == 0]
    )
    shares = cells.groupby("stratum")["share"]
    whole = (shares.sum() / shares.max())[counts.index].round()
    return design.assign(cells=whole.to_numpy(int), candidates=counts.to_numpy())
