import pandas as pd
import pytest
import shapely
from pyproj import Geod
from shapely import MultiPolygon, Polygon, box

from schemas import InputError
from survey.planning import PlanSettings
from survey.planning.ground import lay_out

ONE = pd.DataFrame({"stratum": ["A"]})
BOW_TIE = Polygon([(0, 60), (1, 61), (1, 60), (0, 61)])


def geodesic_km2(shape):
    dense = shapely.orient_polygons(shapely.segmentize(shape, 0.01))
    return Geod(ellps="WGS84").geometry_area_perimeter(dense)[0] / 1e6


@pytest.mark.parametrize(
    ("drawn", "meant"),
    [
        (box(10, 80, 16, 80.5), None),
        (box(0, 60, 2, 61) - box(0.5, 60.2, 1.5, 60.8), None),
        (MultiPolygon([box(x, -50, x + 0.1, -49.9) for x in range(12)]), None),
        (shapely.LineString([(0, 60), (1, 60.4), (2, 60.1)]).buffer(0.004), None),
        (box(179.5, 52, 180.5, 52.5), None),
        (box(-179.5, 52, 179.5, 52.5), box(179.5, 52, 180.5, 52.5)),
        (box(179.5, 52, 180, 52.5) | box(-180, 52, -179.5, 52.5), box(179.5, 52, 180.5, 52.5)),
    ],
    ids=["80N", "hole", "parts", "band", "past 180", "across 180", "split at 180"],
)
def test_cells_lie_in_the_shape_and_add_up_to_its_area(layer, drawn, meant):
    meant = meant or drawn
    cells = lay_out(ONE, 2013, PlanSettings(), layer(A=drawn)).cells.table
    assert shapely.intersects_xy(meant, cells["lon"] % 360, cells["lat"]).all()
    assert cells["share"].sum() * 3.704**2 == pytest.approx(geodesic_km2(meant), rel=0.003)


@pytest.mark.parametrize(
    ("crs", "corner", "unit_m"),
    [(32622, (4e5, 7.4e6), 1), (3338, (-1.75e6, 6e5), 1), (2263, (1e6, 1e5), 0.3048)],
    ids=["UTM", "Alaska Albers across 180", "feet"],
)
def test_projected_polygons(layer, crs, corner, unit_m):
    shape = box(*corner, *(value + 1e5 / unit_m for value in corner))
    cells = lay_out(ONE, 2013, PlanSettings(), layer(crs, A=shape)).cells.table
    points = shapely.points(cells["lon"], cells["lat"])
    assert layer(A=shapely.MultiPoint(points)).to_crs(crs).within(shape).all()
    assert cells["share"].sum() * 3.704**2 == pytest.approx(10_000, rel=0.003)


def test_closed_areas_are_cut_out_whichever_way_longitudes_are_counted(layer):
    strata, closed = ONE.assign(area_km2=3800), layer(X=box(-180, 51, -179, 53)).to_crs(3338)
    polygons = layer(A=box(179.5, 52, 180.5, 52.5))
    ground = lay_out(strata, 2013, PlanSettings(), polygons, closed_areas=closed)
    assert ground.cells.table["lon"].between(179.5, 180.01).all()
    assert [n.topic for n in ground.notices] == ["Open ground differs from the area"]


def test_listed_cells_lose_the_untrawlable_the_closed_and_the_repeated(grid, layer):
    cells = grid["cells"].assign(trawlable=grid["cells"]["lat"] > 0)
    cells = pd.concat(
        [cells, cells.tail(1), cells.tail(2).assign(stratum="Old")], ignore_index=True
    )
    closed = layer(X=box(-1, -1, 0.01, 1))
    ground = lay_out(grid["strata"], 2013, PlanSettings(), cells=cells, closed_areas=closed)
    assert ground.strata["cells"].tolist() == [19 * 19]
    assert [n.why.split()[0] for n in ground.notices] == ["2", "20", "19", "1"]


def test_bad_ground_names_the_stratum_and_the_remedy(shelf, layer, grid):
    def refusal(settings=None, **changes):
        with pytest.raises(InputError) as error:
            lay_out(**shelf | changes, settings=settings or PlanSettings())
        return str(error.value)

    a = box(-54, 66, -53, 66.5)
    assert "Stratum B has no polygon. Add one" in refusal(polygons=layer(A=a))
    assert "stratum B is broken" in refusal(polygons=layer(A=a, B=BOW_TIE))
    assert "no coordinate reference system. Save" in refusal(polygons=layer(None, A=a, B=a))
    assert "no polygons or cells for stratum A, B. Add" in refusal(polygons=None)
    assert "Stratum A is wholly closed" in refusal(closed_areas=layer(X=a))
    assert "closed area 1 is broken" in refusal(closed_areas=layer(X=BOW_TIE))
    assert "Stratum B has no usable cell. Add" in refusal(cells=grid["cells"])
    assert "has no stratum Z" in refusal(PlanSettings(skip_strata=["Z"]))
    assert "No stratum is left" in refusal(strata=shelf["strata"].assign(last_year=2012))


def test_a_skipped_stratum_needs_no_polygon(shelf):
    ground = lay_out(shelf["strata"], 2013, PlanSettings(skip_strata=["B"]), shelf["polygons"][:1])
    assert ground.strata["stratum"].tolist() == ["A"]
    assert ground.notices[0].where == "stratum B"


def test_overlaps_and_stray_polygons_are_named_but_not_those_of_skipped_strata(layer):
    west, east = box(0, 60, 0.4, 60.2), box(0.2, 60, 0.6, 60.2)
    polygons = layer(A=west, B=east, Skipped=west, Stray=east)
    strata = pd.DataFrame({"stratum": ["A", "B", "Skipped"]})
    ground = lay_out(strata, 2013, PlanSettings(skip_strata=["Skipped"]), polygons)
    assert {n.topic: n.where for n in ground.notices if n.kind == "warning"} == {
        "Polygons overlap": "strata A, B",
        "Polygon without a stratum": "stratum Stray",
    }
