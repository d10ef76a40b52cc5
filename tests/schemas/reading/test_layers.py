import geopandas as gpd
import pytest
from pyproj import Geod
from shapely import Point, box

SQUARE = box(-54, 68, -53, 69)


def layer(shapes=(SQUARE,), crs=4326, **columns):
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs)


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_each_format_gives_strata_as_text(project, tmp_path, suffix):
    layer([SQUARE] * 2, STRATUM=["007", "Julianehåb"]).to_file(tmp_path / f"strata.{suffix}")
    inputs = project()
    assert (inputs.has_layer("strata"), inputs.has_layer("land")) == (True, False)
    assert inputs.layer("strata")["stratum"].tolist() == ["007", "Julianehåb"]
    assert inputs.layer("strata").geometry.iloc[0].equals(SQUARE)


def test_a_mapped_numeric_column_becomes_text(project, tmp_path):
    layer(code=[11.0]).to_file(tmp_path / "strata.gpkg")
    inputs = project('columns.strata_polygons.stratum = "CODE"')
    assert inputs.layer("strata")["stratum"].item() == "11"


def test_a_projected_layer_keeps_its_area(project, tmp_path):
    equal_area, triangle = 3338, box(0, 1e6, 5e5, 1.5e6).difference(box(1e5, 1.1e6, 9e5, 2e6))
    layer([triangle], equal_area, stratum=["a"]).to_file(tmp_path / "strata.gpkg")
    shape = project().layer("strata").geometry.item()
    area = abs(Geod(ellps="WGS84").geometry_area_perimeter(shape)[0])
    assert area == pytest.approx(triangle.area, rel=1e-6)


def test_a_missing_coordinate_system_can_be_stated(project, refused, tmp_path):
    layer(stratum=["a"]).to_file(tmp_path / "strata.shp")
    before = project().layer_fingerprint("strata")
    (tmp_path / "strata.prj").unlink()
    [problem] = refused(project().layer, "strata")
    assert (problem.source, 'crs = "EPSG:' in problem.remedy) == ("strata.shp", True)
    assert project().layer_fingerprint("strata") != before
    stated = project('files.strata_polygons = { path = "strata.shp", crs = "EPSG:4326" }')
    assert stated.layer("strata").geometry.item().equals(SQUARE)


def test_bad_features_are_listed_together(project, refused, tmp_path):
    shapes = [Point(0, 0), SQUARE, box(4e5, 7e6, 5e5, 8e6)]
    layer(shapes, stratum=["a", None, "c"]).to_file(tmp_path / "strata.geojson")
    problems = refused(project().layer, "strata")
    assert {(p.row, p.column) for p in problems} == {(1, "geometry"), (None, None), (2, "stratum")}


def test_one_of_several_layers_must_be_named(project, refused, tmp_path):
    for name in ("coast", "islands"):
        layer(name=[name]).to_file(tmp_path / "land.gpkg", layer=name)
    assert 'layer = "..."' in refused(project().layer, "land")[0].remedy
    named = project('files.land = { path = "land.gpkg", layer = "islands" }')
    assert named.layer("land")["name"].item() == "islands"


def test_a_damaged_file_is_refused(project, refused, tmp_path):
    (tmp_path / "strata.geojson").write_text('{"type": "FeatureCollection", "feat')
    assert "cannot be read" in refused(project().layer, "strata")[0].message
