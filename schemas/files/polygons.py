"""Polygon files: GeoJSON, GeoPackage, shapefiles, and the WKT text in which StoX keeps strata."""

import json
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas.files import first_bytes
from schemas.files.decoding import read_as_utf8
from schemas.files.grid import refusal
from schemas.findings import Findings
from schemas.input_settings import FileSettings
from schemas.problems import InputError
from schemas.settings import suggestion

if TYPE_CHECKING:
    import geopandas as gpd

LAYER_SUFFIXES = (".geojson", ".gpkg", ".shp", ".wkt")
_WKT_SUFFIXES = (".wkt", ".txt")
_JSON_SUFFIXES = (".geojson", ".json")
_WKT_LINE = re.compile(r'(.*?)[\s,;"]*\b((?:MULTI)?POLYGON\b[\sZM]*\(.*?)[\s"]*', re.IGNORECASE)


def layer_files(path: Path) -> list[Path]:
    """The file and, for a shapefile, the companions that hold its table and coordinate system."""
    if path.suffix.lower() != ".shp":
        return [path]
    case = str.upper if path.suffix.isupper() else str.lower
    companions = (path.with_suffix(case(suffix)) for suffix in (".dbf", ".prj", ".cpg"))
    return [path, *(companion for companion in companions if companion.is_file())]


def read_polygons(path: Path, file: FileSettings, found: Findings) -> "gpd.GeoDataFrame":
    """A file's features as it has them, numbered from 1, with open rings closed."""
    first_bytes(path, found.table)
    if path.suffix.lower() not in (*LAYER_SUFFIXES, *_WKT_SUFFIXES, *_JSON_SUFFIXES):
        remedy = "Save it as GeoJSON, .gpkg, .shp or .wkt."
        raise refusal(found.table, "Not a supported GIS file.", remedy)
    with warnings.catch_warnings(action="ignore"):  # GDAL's remarks, which notices replace
        if path.suffix.lower() in _WKT_SUFFIXES:
            return _from_wkt(path, file, found)
        return _from_gis(path, file, found)


def _from_wkt(path: Path, file: FileSettings, found: Findings) -> "gpd.GeoDataFrame":
    """A line for each polygon: its name, a tab, and its shape."""
    import shapely

    lines = dict(enumerate(_text(path, found).decode().split("\n"), 1))
    parsed = {row: _WKT_LINE.fullmatch(line) for row, line in lines.items() if line.strip()}
    if parsed and not re.search(r"[(\d]", lines[min(parsed)]):
        del parsed[min(parsed)]  # a header
    remedy = "Each line needs a name, a tab, and POLYGON((longitude latitude, ...))."
    if not parsed:
        raise refusal(found.table, "The file has no polygons.", remedy)
    names, texts = [], []
    for row, match in parsed.items():
        if match is None or shapely.from_wkt(match[2], on_invalid="fix") is None:
            raise refusal(found.table, "This line is not a polygon in WKT.", remedy, row)
        names.append(match[1].split("\t")[0].strip(' "'))
        texts.append(match[2])
    if file.crs is None:
        why = "WKT states none. It is read as longitude and latitude in degrees (EPSG:4326)."
        found.notice("assumed", "Coordinate system", why)
    cells = pd.DataFrame({"stratum": names}, list(parsed))
    return _with_shapes(cells, np.array(texts, object), "EPSG:4326", found)


def _from_gis(path: Path, file: FileSettings, found: Findings) -> "gpd.GeoDataFrame":
    import pyogrio
    from pyproj.exceptions import ProjError

    def features(source: Path | bytes, **options: str) -> "gpd.GeoDataFrame":
        about, _, shapes, fields = pyogrio.raw.read(
            source, datetime_as_string=True, force_2d=True, **options
        )
        cells = pd.DataFrame(dict(zip(about["fields"], fields, strict=True)), range(len(shapes)))
        return _with_shapes(cells.set_axis(cells.index + 1), shapes, about["crs"], found)

    try:
        if path.suffix.lower() in _JSON_SUFFIXES:
            text = _text(path, found)
            return _with_every_feature(features(text), text, found)
        layers = [layer for layer, shape in pyogrio.list_layers(path) if shape is not None]
        return features(path, layer=_layer_name(layers, file, found.table))
    except InputError:
        raise
    except (RuntimeError, ValueError, TypeError, ProjError) as error:
        remedy = "Export it again, with its text in UTF-8."
        if path.suffix.lower() == ".shp":
            remedy += " A shapefile needs its .shx and .dbf beside it."
        raise refusal(found.table, "The file cannot be read as polygons.", remedy) from error


def _with_every_feature(
    layer: "gpd.GeoDataFrame", geojson: bytes, found: Findings
) -> "gpd.GeoDataFrame":
    """Refuse GeoJSON from which GDAL has passed over a malformed feature, as it does in silence."""
    try:
        written = len(json.loads(geojson)["features"])
    except (ValueError, KeyError, TypeError):
        return layer
    if written > len(layer):
        message = f"Only {len(layer)} of its {written} features can be read."
        raise refusal(found.table, message, 'Give each "type": "Feature", or export it again.')
    return layer


def _text(path: Path, found: Findings) -> bytes:
    """The file as UTF-8. Polygon files have no setting for their encoding, so none is advised."""
    decoding = Findings(found.table)
    try:
        data = read_as_utf8(path, None, decoding)
    except InputError as error:
        message = "The file cannot be read as polygons: it is not text in UTF-8 or Windows-1252."
        raise refusal(found.table, message, "Export it again, in UTF-8.") from error
    if decoding.notices:
        why = "The file is read as Windows-1252. If a name is misspelt, save it in UTF-8."
        found.notice("assumed", "Text encoding", why)
    return data


def _with_shapes(
    cells: pd.DataFrame, written: np.ndarray, crs: str | None, found: Findings
) -> "gpd.GeoDataFrame":
    import geopandas as gpd
    import shapely

    parse = shapely.from_wkt if any(isinstance(one, str) for one in written) else shapely.from_wkb
    shapes = parse(written, on_invalid="fix")
    unclosed = shapely.is_missing(parse(written, on_invalid="ignore")) & ~shapely.is_missing(shapes)
    why = "A ring that does not end at its first corner is closed with a straight edge"
    found.rows(pd.Series(unclosed, cells.index), "assumed", "Polygon mended", why)
    return gpd.GeoDataFrame(cells, geometry=gpd.GeoSeries(shapes, cells.index, crs=crs))


def _layer_name(layers: list[str], file: FileSettings, name: str) -> str:
    wanted = file.layer or name.removesuffix("_polygons")
    if wanted in layers:
        return wanted
    if file.layer is None and len(layers) == 1:
        return layers[0]
    setting = f'{name} = {{ path = "{file.path}", layer = "..." }} under [files]'
    remedy = f"Set {setting}. {suggestion(wanted, layers)}"
    raise refusal(name, f"The file has no layer {wanted!r}.", remedy)
