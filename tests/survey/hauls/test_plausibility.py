import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from schemas import InputError
from survey import SurveySettings, estimate


def warnings(tables, **options):
    return {n.topic for n in estimate(**tables, **options).notices if n.kind == "warning"}


@pytest.fixture
def tables(small_survey):
    hauls = small_survey["hauls"].assign(swept_area_km2=0.02, start_lat=60.0, start_lon=-179.9)
    hauls.loc[:2, "start_lon"] = 179.9
    return small_survey | {"hauls": hauls}


def test_sound_input_gives_no_warning(tables):
    assert warnings(tables) == set()


@pytest.mark.parametrize(
    ("table", "column", "value", "topic"),
    [
        ("hauls", "swept_area_km2", 20_000, "Very large tow"),
        ("hauls", "swept_area_km2", 0.002, "Unusual swept area"),
        ("hauls", "start_lat", -60, "Haul far from the others"),
        ("catches", "count", 0, "Weight but a count of zero"),
        ("catches", "weight_kg", 0, "Count but a weight of zero"),
        ("strata", "area_km2", 3e8, "Very large stratum"),
        ("strata", "region", "South", "Regions differ only in case"),
    ],
)
def test_a_likely_slip_gives_a_warning(tables, table, column, value, topic):
    tables[table].loc[0, column] = value
    assert topic in warnings(tables)


def test_a_missing_code_read_as_a_catch_dominates(tables):
    hauls = pd.DataFrame({"haul_id": range(40), "year": 2012, "stratum": "A"})
    catches = hauls[["haul_id"]].assign(weight_kg=[9999] + [10] * 39)
    tables |= {"hauls": hauls.assign(swept_area_km2=0.02), "catches": catches}
    assert "One haul dominates" in warnings(tables)


def test_a_change_of_area_or_of_gear_between_years(tables, in_years, without_hauls):
    tables = without_hauls(in_years(tables, {2011: 1, 2012: 1}), "6-2012")
    tables["strata"]["last_year"] = [None, None, 2011]
    settings = SurveySettings(gear=[{"first_year": 2012, "conversion_factor": 2}])
    assert warnings(tables, settings=settings) == {
        "The survey's area changes",
        "No gear for a year",
    }


def test_areas_from_polygons_that_overlap(tables):
    boxes = [shapely.box(west, 0, west + 1, 1) for west in (0, 0.5, 1.5, 5)]
    polygons = gpd.GeoDataFrame({"stratum": list("ABCD")}, geometry=boxes, crs=4326)
    tables["strata"]["area_km2"] = np.nan
    expected = {"Polygons overlap", "Polygon without a stratum", "Most hauls miss their polygons"}
    assert warnings(tables, polygons=polygons) == expected


def test_species_that_differ_only_in_case_are_refused(tables):
    tables["catches"]["species"] = ["cod", "Cod", "cod", "cod", "cod"]
    with pytest.raises(InputError, match="row 1, column species, value 'Cod'"):
        estimate(**tables)


def test_a_short_tow_is_no_slip_if_its_duration_is_short_too(small_survey):
    hauls = small_survey["hauls"].assign(swept_area_km2=[0.002] + [0.02] * 5)
    for minutes, expected in ((3, set()), (30, {"Unusual swept area"})):
        timed = hauls.assign(duration_min=[minutes] + [30] * 5)
        assert warnings(small_survey | {"hauls": timed}) == expected


def test_a_year_that_borrows_most_of_its_wingspreads(small_survey):
    hauls = small_survey["hauls"].drop(columns="swept_area_km2")
    hauls = hauls.assign(distance_km=1, doorspread_m=50, wingspread_m=[20] + [None] * 5)
    assert warnings(small_survey | {"hauls": hauls}) == {"Most wingspreads imputed"}
    geometry = {"gear": [{"trawl_length_m": 40, "bridle_m": 60}]}
    assert not warnings(small_survey | {"hauls": hauls}, settings=geometry)


@pytest.fixture
def three_years(small_survey, in_years):
    tables = in_years(small_survey, {2010: 1, 2011: 1, 2012: 1})
    hauls = tables["hauls"].drop(columns="swept_area_km2")
    return tables | {"hauls": hauls.assign(distance_km=2.5, wingspread_m=20.0)}


@pytest.mark.parametrize(
    ("columns", "factors", "topic"),
    [
        ({}, {"wingspread_m": 3.28}, "Wingspread unlike other years"),
        ({}, {"distance_km": 1 / 1.852}, "Swept area unlike other years"),
        ({"swept_area_km2": 0.05}, {"swept_area_km2": 1 / 3.43}, "Swept area unlike other years"),
        ({}, {"distance_km": 0.5}, None),
        ({"duration_min": 30.0}, {"distance_km": 0.25, "duration_min": 0.25}, None),
        ({"gear": ["old"] * 6 + ["new"] * 12}, {"wingspread_m": 3.28}, None),
    ],
)
def test_a_year_in_another_unit(three_years, columns, factors, topic):
    hauls = three_years["hauls"].assign(**columns)
    for column, factor in factors.items():
        hauls.loc[:5, column] *= factor
    notices = estimate(**three_years | {"hauls": hauls}).notices
    unlike = [(n.topic, n.where) for n in notices if "unlike" in n.topic]
    assert unlike == [(topic, "2010")] * bool(topic)


@pytest.mark.parametrize(
    ("column", "usual", "first", "warned"),
    [
        ("start_time", "2012-06-20 10:30:00", "2016-06-20 21:11:46", True),
        ("start_time", "20/6/2012 9:30", "20/6/2016 9:30", True),
        ("date", "2012-10-20", "2011-10-20", True),
        ("date", "2012-01-10", "2011-12-28", False),
        ("start_time", "10:30", "11:30", False),
        ("start_time", "1899-12-30 10:30", "1899-12-31 00:10", False),
        ("start_time", "2025-03-01 10:30", "2025-03-01 11:30", False),
    ],
)
def test_a_date_of_another_year(tables, column, usual, first, warned):
    tables["hauls"][column] = [first] + [usual] * 5
    places = [n.where for n in estimate(**tables).notices if n.topic == "Date and year disagree"]
    assert places == ["haul 1"] * warned


@pytest.mark.parametrize(
    ("wests", "degrees", "said"),
    [
        ((0, 1, 2), (1, 1.03, 0.99), []),
        ((0, 1, 2), (1, 10, 1), ["stratum B"]),
        ((0, 1, 2), (1, 0.1, 1), ["stratum B"]),
        ((0, 1, 2), (0.2916,) * 3, ["strata"]),
        ((0, 1, 2), (1, 0.7, 0.1), []),  # untrawlable ground
        ((0, 1, 2), (0.02, 3, 0.5), []),  # sketches
        ((0, 1, 1), (1, 0.1, 0.9), []),  # two depth strata in one polygon
        ((0, 1, 1), (1, 1, 0.9), ["stratum B, C"]),
    ],
)
def test_areas_against_polygons(small_survey, wests, degrees, said):
    boxes = [shapely.box(west, 0, west + 1, 1) for west in wests]
    polygons = gpd.GeoDataFrame({"stratum": list("ABC")}, geometry=boxes, crs=4326)
    small_survey["strata"]["area_km2"] = 12308 * np.array(degrees)  # a square degree on the equator
    notices = estimate(**small_survey, polygons=polygons).notices
    warned = [n for n in notices if n.topic == "Areas contradict the polygons"]
    assert [n.where for n in warned] == said
    assert all(('area_km2 = "nmi2"' in n.why) == (n.where == "strata") for n in warned)
