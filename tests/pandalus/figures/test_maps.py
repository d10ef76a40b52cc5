import geopandas as gpd
import numpy as np
import pytest
import shapely
from matplotlib.colors import to_hex
from pyproj import Geod

from pandalus.figures import style
from pandalus.figures.maps import coast, map_panel
from pandalus.figures.maps.graticule import degree_label
from pandalus.figures.maps.panel import LAND, STRATA

PLACES = {
    "Svalbard": ([5, 35, 20], [78, 79, 82]),
    "Aleutians": ([172, 179.5, -170], [53, 51.5, 52.5]),
    "Aleutians counted to 360": ([172, 179.5, 190], [53, 51.5, 52.5]),
    "Chatham Rise": ([173, -175], [-43, -44.5]),
    "round the pole": ([0, 120, -120], [85, 86, 84]),
    "a harbour": ([10.60, 10.62], [59.60, 59.61]),
    "along one meridian": ([-20, -20], [60, 62]),
}


@pytest.fixture
def no_coast(monkeypatch):
    def absent(name):
        raise coast.metadata.PackageNotFoundError(name)

    monkeypatch.setattr(coast.metadata, "distribution", absent)


@pytest.fixture
def with_coast():
    pytest.importorskip("mpl_toolkits.basemap_data", reason="the extra 'coast' is not installed")


def layer(*shapes, crs=4326):
    return gpd.GeoDataFrame(geometry=list(shapes), crs=4326).to_crs(crs)


def painted(chart, look):
    return [p for p in chart.axes.patches if to_hex(p.get_edgecolor()) == look["edgecolor"]]


def is_filled(chart, look, lon, lat):
    """Whether a position lies inside an odd number of the drawn rings."""
    rings = [ring for p in painted(chart, look) for ring in p.get_path().to_polygons()]
    return sum(shapely.intersects_xy(shapely.Polygon(r), *chart.xy(lon, lat)) for r in rings) % 2


@pytest.mark.parametrize("place", PLACES)
def test_any_survey_fills_its_frame_at_true_scale(place, no_coast):
    lon, lat = PLACES[place]
    _, chart = map_panel((lon, lat))
    x, y = chart.xy(lon, lat)
    (left, right), (bottom, top) = chart.axes.get_xlim(), chart.axes.get_ylim()
    assert ((left < x) & (x < right) & (bottom < y) & (y < top)).all()
    assert max(np.ptp(x) / (right - left), np.ptp(y) / (top - bottom)) > 0.8
    true_km = Geod(ellps="WGS84").inv(lon[0], lat[0], lon[1], lat[1])[2] / 1000
    assert np.hypot(x[1] - x[0], y[1] - y[0]) == pytest.approx(true_km, rel=0.005)


@pytest.mark.parametrize("place", PLACES)
def test_each_label_stands_where_its_line_meets_the_edge(place, no_coast):
    _, chart = map_panel(PLACES[place])
    axes, (left, bottom, _, _) = chart.axes, chart.frame.box.bounds
    assert axes.get_xticklabels()
    assert axes.get_yticklabels()
    for axis, ticks in enumerate((axes.get_xticklabels(), axes.get_yticklabels())):
        for tick in ticks:
            whole, minutes = tick.get_text().rstrip("NSEW′").split("°")
            named = (int(whole) + float(minutes or 0) / 60) * (-1) ** (tick.get_text()[-1] in "SW")
            x, y = (left, tick.get_position()[1]) if axis else (tick.get_position()[0], bottom)
            found = chart.frame.projection(x, y, inverse=True)[axis]
            slack = (chart.frame.window[axis + 2] - chart.frame.window[axis]) / 500
            assert abs((found - named + 180) % 360 - 180) < slack


def test_labels():
    assert [degree_label(x, "EW") for x in (0, 180, -0.5, 10.1, 359)] == [
        "0°",
        "180°",
        "0°30′W",
        "10°06′E",
        "1°W",
    ]


def test_the_scale_bar_is_as_long_as_it_says(no_coast):
    [bar] = map_panel(PLACES["Svalbard"])[1].axes.artists
    assert bar.txt_label.get_text() == f"{bar.size_bar.get_children()[0].get_width():g} km"


def test_one_position_is_enough_and_missing_ones_are_passed_over(no_coast):
    _, chart = map_panel(([np.nan, 3.0], [np.nan, 56.0]))
    np.testing.assert_allclose(chart.xy([np.nan, 3], [np.nan, 56]), [[np.nan, 0]] * 2, atol=1e-3)
    with pytest.raises(ValueError, match="at least one position"):
        map_panel(([np.nan], [np.nan]))


@pytest.mark.parametrize(
    "strata",
    [
        layer(shapely.Polygon([(178, 51), (-178, 51), (-178, 52), (178, 52)])),
        layer(shapely.box(178, 51, 182, 52)),
        layer(shapely.box(178, 51, 180, 52), shapely.box(-180, 51, -178, 52)),
        layer(shapely.box(178, 51, 182, 52), crs=3338),
    ],
    ids=["wrapped", "counted to 360", "split", "projected"],
)
def test_a_stratum_across_180_is_drawn_the_short_way(strata, no_coast):
    _, chart = map_panel(([], []), strata=strata)
    assert chart.frame.width_km < 350
    found = [is_filled(chart, STRATA, lon, 51.5) for lon in (177.8, 179, -179, -177.8)]
    assert found == [0, 1, 1, 0]


def test_a_map_may_show_part_of_the_strata(no_coast):
    strata = layer(shapely.box(0, 50, 10, 60))
    _, chart = map_panel(([5, 5.1], [55, 55.1]), strata=strata, whole_strata=False)
    assert chart.frame.height_km < 20
    assert is_filled(chart, STRATA, 5, 55)


@pytest.mark.parametrize("crs", [4326, 3857])
def test_the_users_land_replaces_the_coastline_and_keeps_its_holes(crs):
    island = shapely.box(2, 55, 4, 56) - shapely.box(2.8, 55.4, 3.2, 55.6)
    land = layer(island, shapely.box(-179, -60, -170, -50), None, crs=crs)
    _, chart = map_panel(([-2, 8], [54, 57]), land=land)
    assert [is_filled(chart, LAND, lon, 55.5) for lon in (1, 2.5, 3)] == [0, 1, 0]
    assert not is_filled(chart, LAND, -2, 54)  # in England
    assert not chart.axes.texts


def test_land_may_be_lines_or_broken_polygons():
    bow_tie = shapely.Polygon([(2, 55), (4, 56), (4, 55), (2, 56)])
    land = layer(bow_tie, shapely.LineString([(0, 54), (1, 57)]), shapely.Point(5, 55))
    _, chart = map_panel(([-2, 8], [54, 57]), land=land)
    assert [patch.get_fill() for patch in painted(chart, LAND)] == [True, False]


def test_without_the_extra_there_is_a_map_with_no_land(no_coast):
    figure, chart = map_panel(PLACES["Svalbard"])
    assert not painted(chart, LAND)
    assert style.render(lambda: figure, ["png"])["png"].startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("land", "water"),
    [
        ((-53.5, 69.8), (-52.3, 69.1)),  # Disko Island and Disko Bay
        ((-178.0, 67.5), (178.0, 70.3)),  # Chukotka and the sea north of it
        ((-85.0, 43.5), (-87.0, 43.5)),  # Michigan and its lake
        ((160.0, -74.0), (-175.0, -74.0)),  # Victoria Land and the Ross Sea
    ],
)
def test_the_coastline_parts_land_from_water(land, water, with_coast):
    _, chart = map_panel(tuple(zip(land, water, strict=True)))
    assert is_filled(chart, LAND, *land)
    assert not is_filled(chart, LAND, *water)


def test_a_position_far_astray_still_gives_a_map():
    _, chart = map_panel(([-55, -56, 125], [68, 69, -68]))
    assert np.isfinite(chart.axes.get_xlim()).all()


def test_detailed_polygons_give_a_small_svg(real):
    strata = gpd.read_file(real("afsc-bering-slope") / "strata.geojson")  # 1.3 MB
    files = style.render(lambda: map_panel(([], []), strata=strata)[0], ["svg"])
    assert len(files["svg"]) < 250_000
