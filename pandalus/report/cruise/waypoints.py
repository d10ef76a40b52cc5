"""The stations for a plotter (GPX 1.1) and for a GIS (GeoJSON)."""

import json
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pandalus.figures.names import printable
from pandalus.report.cruise.cruise import Cruise

GPX = "http://www.topografix.com/GPX/1/1"
SYMBOLS = {"fixed": "Flag, Blue", "new": "Flag, Red", "extra": "Flag, Green"}


def gpx(cruise: Cruise) -> bytes:
    """A waypoint for each station. Each repeats the caution, as plotters drop a file's heading."""
    root = Element("gpx", version="1.1", creator="Pandalus", xmlns=GPX)
    _fill(SubElement(root, "metadata"), name=cruise.title, desc=f"{cruise.caution} {cruise.survey}")
    for row in cruise.stations.itertuples():
        lon = -180 if row.lon == 180 else row.lon  # GPX has no 180° east
        point = SubElement(root, "wpt", lat=f"{row.lat:.6f}", lon=f"{lon:.6f}")
        kind = f"extra, rank {row.rank}" if row.kind == "extra" else row.kind
        about = f"{cruise.caution} Stratum {row.stratum}, {kind}"
        _fill(point, name=row.station, cmt=about, desc=about, sym=SYMBOLS[row.kind], type=row.kind)
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _fill(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text.strip():
            SubElement(parent, tag).text = printable(text).strip()


def geojson(cruise: Cruise) -> bytes:
    """A point for each station, with the columns of ``stations.csv``."""
    stations = cruise.stations.astype(object)
    features = [_feature(row) for row in stations.where(stations.notna(), None).to_dict("records")]
    layer = {"type": "FeatureCollection", "name": cruise.title, "features": features}
    return json.dumps(layer, ensure_ascii=False, allow_nan=False, indent=1).encode() + b"\n"


def _feature(row: dict[Any, Any]) -> dict[str, Any]:
    point = {"type": "Point", "coordinates": [row["lon"], row["lat"]]}
    return {"type": "Feature", "geometry": point, "properties": row}
