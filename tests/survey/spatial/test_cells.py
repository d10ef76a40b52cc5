import geopandas
import pandas as pd
import pytest
import shapely

from survey.spatial.cells import cells_in_year, grid_cells, polygon_cells

SHAPES = {
    "across": shapely.Polygon([(179, 50), (-179, 50), (-179, 51), (179, 51)]),
    "sliver": shapely.Polygon([(170, 50), (172, 52), (172, 52.002)]),
}
POLYGONS = geopandas.GeoDataFrame({"stratum": list(SHAPES)}, geometry=[*SHAPES.values()], crs=4326)
DESIGN = pd.DataFrame(
    {"year": [1, 1, 2], "stratum": ["across", "sliver", "across"], "area_km2": [900, 5, 700]}
).assign(region="all")


def test_points_share_each_years_official_area():
    cells = polygon_cells(DESIGN, POLYGONS)
    across = cells[cells["stratum"] == "across"]
    assert cells["stratum"].value_counts().min() >= 60
    assert (across["lon"].abs() >= 179).all()
    assert (across["lon"] > 0).mean() == pytest.approx(0.5, abs=0.02)
    for year, areas in ((1, {"across": 900, "sliver": 5}), (2, {"across": 700})):
        sums = cells_in_year(cells, DESIGN, year).groupby("stratum")["area_km2"].sum()
        assert sums.to_dict() == pytest.approx(areas)


def test_polygons_give_a_grid_its_strata():
    grid = pd.DataFrame({"lat": [50.5, 55], "lon": [-179.5, 179], "area_km2": 4})
    cells, [notice] = grid_cells(grid, DESIGN[:2], POLYGONS)
    assert cells["stratum"].fillna("").tolist() == ["across", ""]
    assert "1 cell of 2" in notice.why
