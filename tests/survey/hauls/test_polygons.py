import geopandas as gpd
import numpy as np
import pytest
import shapely

from schemas import InputError
from survey import estimate
from survey.hauls.polygons import area_km2, covers, stratum_shapes

# A degree square on the equator, from the formula for a zone of the WGS84 ellipsoid.
SQUARE_KM2 = 12308.46


def layer(crs=4326, **shapes):
    return gpd.GeoDataFrame({"stratum": list(shapes)}, geometry=list(shapes.values()), crs=crs)


def test_holes_are_taken_off_whichever_way_rings_run():
    outer, hole = shapely.box(0, 0, 3, 1), shapely.box(1, 0.001, 2, 0.999)
    shape = shapely.Polygon(outer.exterior, [hole.exterior])
    assert area_km2(shape) == pytest.approx((3 - 0.998) * SQUARE_KM2, rel=1e-4)


def test_a_polygon_across_180_is_small():
    ring = shapely.Polygon([(179.5, 0), (-179.5, 0), (-179.5, 1), (179.5, 1)])
    shape = stratum_shapes(layer(A=ring))["A"]
    assert area_km2(shape) == pytest.approx(SQUARE_KM2, rel=1e-5)
    assert covers(shape, [0.5] * 3, [179.9, -179.9, 0]).tolist() == [True, True, False]


def test_an_equal_area_projection_keeps_its_area():
    square = shapely.box(-500_000, 900_000, -200_000, 1_200_000)
    assert area_km2(stratum_shapes(layer(3338, A=square))["A"]) == pytest.approx(9e4, rel=1e-5)


def test_polygons_fill_gaps_but_never_overrule(small_survey):
    polygons = layer(A=shapely.box(0, 0, 1, 1), B=shapely.box(1, 0, 2, 1))
    small_survey["strata"].loc[0, "area_km2"] = np.nan
    small_survey["hauls"] = small_survey["hauls"].assign(start_lat=0.5, start_lon=1.5)
    small_survey["hauls"].loc[5, "stratum"] = None
    result = estimate(**small_survey, polygons=polygons)
    assert result.hauls["stratum"].tolist() == list("AAABBB")
    assert result.design["area_km2"].tolist() == pytest.approx([SQUARE_KM2, 100, 50], rel=1e-5)
    assert {"No stratum area", "No stratum recorded"} <= {n.topic for n in result.notices}


@pytest.mark.parametrize(
    ("polygons", "words"),
    [
        (layer(A=shapely.box(5, 5, 6, 6)), "in no stratum's polygon"),
        (layer(A=shapely.box(0, 0, 2, 2), B=shapely.box(0, 0, 1, 1)), "more than one"),
        (layer(A=shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])), "stratum A is broken"),
        (layer(None, A=shapely.box(0, 0, 1, 1)), "no coordinate reference system"),
        (None, "there are no polygons"),
    ],
)
def test_a_haul_that_cannot_be_placed_is_refused(small_survey, polygons, words):
    hauls = small_survey["hauls"].assign(start_lat=0.5, start_lon=0.5).drop(columns="stratum")
    with pytest.raises(InputError, match=words):
        estimate(**small_survey | {"hauls": hauls}, polygons=polygons)
