import json

import pytest

SQUARE = [[0, 60], [1, 60], [1, 61], [0, 61], [0, 60]]


def geojson(*rings, name="A", kind="Polygon"):
    shape = {"type": kind, "coordinates": list(rings)}
    feature = {"type": "Feature", "properties": {"stratum": name}, "geometry": shape}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}, ensure_ascii=False)


@pytest.fixture
def layer(project, tmp_path):
    def read(content, file="strata.geojson"):
        (tmp_path / file).write_bytes(content if isinstance(content, bytes) else content.encode())
        inputs = project(f'files.strata_polygons = "{file}"')
        return inputs.layer("strata"), [notice.topic for notice in inputs.notices()]

    return read


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_geojson_is_decoded_as_a_table_is(layer, encoding):
    polygons, topics = layer(geojson(SQUARE, name="Sydøst").encode(encoding))
    assert polygons["stratum"].tolist() == ["Sydøst"]
    assert topics == ["Text encoding"] * (encoding == "cp1252")


def test_an_open_ring_is_closed_aloud(layer):
    polygons, topics = layer(geojson([[0, 60], [1, 60], [1, 61], [0.5, 61.1], [0, 61]]))
    assert (polygons.geometry[1].area, topics) == (pytest.approx(1.05), ["Polygon mended"])


def test_a_tiny_crossing_is_mended_aloud(layer):
    twisted = [[0, 60], [1, 60], [1, 61.001], [1.001, 61], [0, 61], [0, 60]]
    polygons, topics = layer(geojson(twisted))
    assert polygons.geometry[1].is_valid
    assert (polygons.geometry[1].area, topics) == (pytest.approx(1, 1e-5), ["Polygon mended"])


def test_a_bow_tie_is_not_guessed_at(layer):
    polygons, topics = layer(geojson([[0, 60], [1, 61], [1, 60], [0, 61], [0, 60]]))
    assert (polygons.geometry[1].is_valid, topics) == (False, [])


@pytest.mark.parametrize("header", ["", "name\tshape\r\n"])
def test_the_wkt_of_stox(layer, header):
    text = (
        "01\tMULTIPOLYGON(((0 60, 2 60, 2 61, 0 61, 0 60)))\r\nB 2\tPOLYGON((2 60, 3 60, 3 61))\r\n"
    )
    polygons, _ = layer(header + text, "strata.txt")
    assert polygons["stratum"].tolist() == ["01", "B 2"]
    assert [shape.area for shape in polygons.geometry] == [2, 0.5]


@pytest.mark.parametrize(
    ("content", "file"),
    [
        *((text, "a.geojson") for text in ("", "{}", "[1]", b"\0\1\2", geojson(SQUARE)[:90])),
        *((geojson(ring), "a.geojson") for ring in ([], SQUARE[:1], [["a", "b"]] * 4)),
        (geojson(SQUARE).replace("61", "NaN"), "a.geojson"),
        (geojson(SQUARE).replace("[{", '[{"type": "feature"}, {'), "a.geojson"),
        (geojson(0, 60, kind="Point"), "a.geojson"),
        ('{"type": "FeatureCollection", "features": []}', "a.geojson"),
        *((text, "a.wkt") for text in ("", "A\tPOLYGON((0 60, 1", "POLYGON((0 0, 1 0, 1 1))")),
        ("text", "a.shp"),
        ("text", "a.gpkg"),
    ],
)
def test_no_file_gives_a_traceback(layer, refused, content, file):
    assert refused(layer, content, file)[0].source == file
