"""Polygon layers: strata, closed areas and land."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas.files import first_bytes
from schemas.files.grid import refusal
from schemas.findings import Findings
from schemas.input_settings import FileSettings
from schemas.reading import headers
from schemas.reading.conforming import Reading, examine
from schemas.reading.table import Table
from schemas.settings import suggestion
from schemas.tables import contract_of
from schemas.tables.contracts import Column, Contract

if TYPE_CHECKING:
    import geopandas as gpd

LAYER_SUFFIXES = (".geojson", ".gpkg", ".shp")
_EDGE_M = 2000
_STRATUM = Column("stratum", "text", "The stratum.", required=True, may_be_empty=False)


def layer_files(path: Path) -> list[Path]:
    """The file and, for a shapefile, the companions that hold its table and coordinate system."""
    if path.suffix.lower() != ".shp":
        return [path]
    case = str.upper if path.suffix.isupper() else str.lower
    companions = (path.with_suffix(case(suffix)) for suffix in (".dbf", ".prj", ".cpg"))
    return [path, *(companion for companion in companions if companion.is_file())]


def read_layer(
    path: Path, file: FileSettings, table: Table, mapped: headers.Mapped, words: Iterable[str]
) -> None:
    """Fill in ``table`` with polygons in WGS84, numbered from 1 in the order of the file."""
    import geopandas as gpd

    found = table.found
    layer = _features(path, file, found.table)
    layer.index = pd.RangeIndex(1, len(layer) + 1)
    geometry = _in_degrees(layer.geometry, file, found)
    is_strata = found.table == "strata_polygons"
    contract = Contract(found.table, "Polygons.", (_STRATUM,) if is_strata else ())
    cells = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    names = list(map(str, cells.columns))
    sources = headers.match_columns(names, contract, mapped, words, found)
    table.theirs = {ours: " + ".join(names[n] for n in places) for ours, places in sources.items()}
    frame = examine(headers.select(cells, sources, (), found), contract, Reading(), found)
    table.frame = gpd.GeoDataFrame(frame, geometry=geometry)


def strata_of(polygons: "gpd.GeoDataFrame", found: Findings) -> pd.DataFrame:
    """The strata of a project that has only their polygons. An area there may be one part's."""
    contract = contract_of("strata")
    names = [name for name in contract.names if name in polygons and name != "area_km2"]
    why = f"The strata are those of the polygons, read from: {', '.join(names)}."
    found.notice("assumed", "No table of strata", why)
    return examine(pd.DataFrame(polygons[names]).drop_duplicates(), contract, Reading(), found)


def _features(path: Path, file: FileSettings, name: str) -> "gpd.GeoDataFrame":
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    first_bytes(path, name)
    if path.suffix.lower() not in (*LAYER_SUFFIXES, ".json"):
        raise refusal(name, "Not a supported GIS file.", "Save it as GeoJSON, .gpkg or .shp.")
    try:
        layers = [layer for layer, shape in pyogrio.list_layers(path) if shape is not None]
        return pyogrio.read_dataframe(
            path, layer=_layer_name(layers, file, name), datetime_as_string=True, force_2d=True
        )
    except (DataSourceError, DataLayerError, UnicodeError) as error:
        remedy = "Export it again. A shapefile needs its .shx and .dbf beside it."
        raise refusal(name, "The file cannot be read as polygons.", remedy) from error


def _layer_name(layers: list[str], file: FileSettings, name: str) -> str:
    wanted = file.layer or name.removesuffix("_polygons")
    if wanted in layers:
        return wanted
    if file.layer is None and len(layers) == 1:
        return layers[0]
    setting = f'{name} = {{ path = "{file.path}", layer = "..." }} under [files]'
    remedy = f"Set {setting}. {suggestion(wanted, layers)}"
    raise refusal(name, f"The file has no layer {wanted!r}.", remedy)


def _in_degrees(shapes: "gpd.GeoSeries", file: FileSettings, found: Findings) -> "gpd.GeoSeries":
    from pyproj.exceptions import ProjError

    name = found.table
    remedy = f'Set {name} = {{ path = "{file.path}", crs = "EPSG:..." }} under [files].'
    if shapes.crs is None and file.crs is None:
        message = "The file does not state its coordinate system (CRS)."
        raise refusal(name, message, f"{remedy} Plain degrees are EPSG:4326.")
    try:
        shapes = _with_short_edges(shapes.set_crs(file.crs or shapes.crs, allow_override=True))
        shapes = shapes.to_crs(4326)
    except ProjError as error:
        raise refusal(name, "The coordinate system (CRS) is not known.", remedy) from error
    kinds = shapes.geom_type.rename("geometry")
    other = (~kinds.isin(["Polygon", "MultiPolygon"]) | shapes.is_empty).to_numpy()
    found.cells(kinds, other, "Not a polygon.", "Remove it, or make it a polygon.")
    if (np.abs(shapes[~other].total_bounds) > [360, 90, 360, 90]).any():
        found.problem("The coordinates do not fit the file's coordinate system (CRS).", remedy)
    return shapes


def _with_short_edges(shapes: "gpd.GeoSeries") -> "gpd.GeoSeries":
    """Add corners to a projected layer's long edges, which are not straight in degrees."""
    if not shapes.crs.is_projected or not np.isfinite(bounds := shapes.total_bounds).all():
        return shapes
    step = _EDGE_M / shapes.crs.axis_info[0].unit_conversion_factor
    return shapes.segmentize(max(step, (bounds[2:] - bounds[:2]).max() / 20_000))
