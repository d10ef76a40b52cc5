"""A polygon file's features as a layer: our column names, WGS84, and slips mended."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas.files.grid import refusal
from schemas.files.polygons import read_polygons
from schemas.findings import Findings
from schemas.input_settings import FileSettings
from schemas.reading import headers
from schemas.reading.conforming import Reading, examine
from schemas.reading.table import Table
from schemas.tables import contract_of
from schemas.tables.contracts import Column, Contract

if TYPE_CHECKING:
    import geopandas as gpd

TINY_CROSSING = 0.01  # of a polygon's area
_EDGE_M = 2000
_STRATUM = Column("stratum", "text", "The stratum.", required=True, may_be_empty=False)


def read_layer(
    path: Path, file: FileSettings, table: Table, mapped: headers.Mapped, words: Iterable[str]
) -> None:
    """Fill in ``table`` with polygons in WGS84, numbered from 1 in the order of the file."""
    import geopandas as gpd

    found = table.found
    layer = read_polygons(path, file, found)
    geometry = _without_tiny_crossings(_in_degrees(layer.geometry, file, found), found)
    is_strata = found.table == "strata_polygons"
    contract = Contract(found.table, "Polygons.", (_STRATUM,) if is_strata else ())
    cells = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    names = list(map(str, cells.columns))
    sources = headers.match_columns(names, contract, mapped, words, found)
    table.theirs = {ours: " + ".join(names[n] for n in places) for ours, places in sources.items()}
    frame = examine(headers.select(cells, sources, contract, (), found), contract, Reading(), found)
    table.frame = gpd.GeoDataFrame(frame, geometry=geometry)


def strata_of(polygons: "gpd.GeoDataFrame", found: Findings) -> pd.DataFrame:
    """The strata of a project that has only their polygons. An area there may be one part's."""
    contract = contract_of("strata")
    names = [name for name in contract.names if name in polygons and name != "area_km2"]
    why = f"The strata are those of the polygons, read from: {', '.join(names)}."
    found.notice("assumed", "No table of strata", why)
    return examine(pd.DataFrame(polygons[names]).drop_duplicates(), contract, Reading(), found)


def _in_degrees(shapes: "gpd.GeoSeries", file: FileSettings, found: Findings) -> "gpd.GeoSeries":
    from pyproj.exceptions import ProjError
    from shapely.errors import GEOSException

    name = found.table
    remedy = f'Set {name} = {{ path = "{file.path}", crs = "EPSG:..." }} under [files].'
    if shapes.crs is None and file.crs is None:
        message = "The file does not state its coordinate system (CRS)."
        raise refusal(name, message, f"{remedy} Plain degrees are EPSG:4326.")
    try:
        shapes = _with_short_edges(shapes.set_crs(file.crs or shapes.crs, allow_override=True))
        shapes = shapes.to_crs(4326)
    except (ProjError, GEOSException) as error:
        raise refusal(name, "The coordinate system (CRS) is not known.", remedy) from error
    kinds = shapes.geom_type.rename("geometry")
    other = (~kinds.isin(["Polygon", "MultiPolygon"]) | shapes.is_empty).to_numpy()
    found.cells(kinds, other, "Not a polygon.", "Remove it, or make it a polygon.")
    corners = shapes[~other].get_coordinates().to_numpy()
    if not (np.abs(corners) <= [360, 90]).all():
        found.problem("The coordinates do not fit the file's coordinate system (CRS).", remedy)
    return shapes


def _without_tiny_crossings(shapes: "gpd.GeoSeries", found: Findings) -> "gpd.GeoSeries":
    """Mend outlines that cross themselves, where that hardly changes the area.

    A larger crossing is left for its user to refuse, and so is a shape that spans 180°.
    """
    if found.problems:
        return shapes
    bounds = shapes.bounds
    crossed = shapes[~shapes.is_valid & (bounds["maxx"] - bounds["minx"] <= 180)]
    shapes, is_mended = shapes.copy(), pd.Series(False, shapes.index)
    for row, mended in crossed.make_valid(method="structure", keep_collapsed=False).items():
        if abs(mended.area - crossed[row].area) < TINY_CROSSING * mended.area:
            shapes[row], is_mended[row] = mended, True
    why = f"An outline that crosses itself is mended; its area changes by under {TINY_CROSSING:.0%}"
    found.rows(is_mended, "assumed", "Polygon mended", why)
    return shapes


def _with_short_edges(shapes: "gpd.GeoSeries") -> "gpd.GeoSeries":
    """Add corners to a projected layer's long edges, which are not straight in degrees."""
    if not shapes.crs.is_projected or not np.isfinite(bounds := shapes.total_bounds).all():
        return shapes
    step = _EDGE_M / shapes.crs.axis_info[0].unit_conversion_factor
    return shapes.segmentize(max(step, (bounds[2:] - bounds[:2]).max() / 20_000))
