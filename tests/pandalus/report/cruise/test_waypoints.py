import io
from dataclasses import replace

import geopandas
import pytest

from pandalus.report.cruise.waypoints import geojson, gpx


def test_gdal_reads_the_waypoints_with_the_text_as_typed(cruise, awkward, tmp_path):
    (tmp_path / "a.gpx").write_bytes(gpx(cruise))
    points, stations = geopandas.read_file(tmp_path / "a.gpx", layer="waypoints"), cruise.stations
    assert points["name"].tolist() == ["S001", "S002", "S003", "S004", "S005", "X001"]
    assert points.geometry.x.tolist() == pytest.approx(stations["lon"].tolist(), abs=1e-6)
    assert points.geometry.y.tolist() == pytest.approx(stations["lat"].tolist(), abs=1e-6)
    assert points["desc"].str.startswith("NOT FOR NAVIGATION").all()
    assert points["desc"].iloc[-1].endswith(f"Stratum {awkward[:-1]} , extra, rank 1")


def test_gdal_reads_the_geojson(cruise, awkward):
    points = geopandas.read_file(io.BytesIO(geojson(cruise)))
    assert points.crs.to_epsg() == 4326 and set(points["stratum"]) == {awkward}
    assert points.geometry.x.tolist() == cruise.stations["lon"].tolist()
    assert points["note"].str.startswith("NOT FOR NAVIGATION").all()


def test_true_polygons_carry_no_caution(cruise):
    real = replace(cruise, schematic=False)
    assert b"NAVIGATION" not in gpx(real) + geojson(real)
