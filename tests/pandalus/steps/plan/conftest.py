import geopandas
import pytest
from shapely import box


@pytest.fixture
def first_survey(tmp_path):
    """A project with nothing but strata and polygons."""
    folder = tmp_path / "first"
    folder.mkdir()
    (folder / "strata.csv").write_text("stratum\n007\n43E8\n")
    shapes = [box(-30, 40, -29.5, 40.3), box(-31, 40, -30, 40.3)]
    polygons = geopandas.GeoDataFrame({"stratum": ["007", "43E8"]}, geometry=shapes, crs=4326)
    polygons.to_file(folder / "strata.geojson")
    return folder


@pytest.fixture
def undrawn(monkeypatch):
    """Leave out the ship's files, whose figures take most of a plan's time."""
    monkeypatch.setattr("pandalus.report.cruise.ship.ship_files", lambda cruise: {})
