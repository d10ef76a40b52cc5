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
