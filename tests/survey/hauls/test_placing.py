import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from pytest import approx

from schemas import InputError
from survey import SurveySettings, estimate

LIMITS = {
    "stratum": ["shallow", "deep", "east"],
    "depth_min_m": [50, 200, 50],
    "depth_max_m": [200, 500, 500],
    "lon_min": [170, 170, 175],
    "lon_max": [175, 175, -170],
}


def run(strata, polygons=None, settings=None, **columns):
    hauls = pd.DataFrame(columns)
    hauls = pd.DataFrame({"haul_id": hauls.index, "year": 2024, "swept_area_km2": 0.1} | columns)
    catches = hauls[["haul_id"]].assign(weight_kg=10)
    strata, settings = pd.DataFrame(strata), SurveySettings(**settings or {})
    return estimate(strata, hauls, catches, settings, polygons=polygons)


def by_limits(depth, lon, outside="refuse", **columns):
    settings = {"place_by": "limits", "outside": outside}
    strata = LIMITS | {"area_km2": 100}
    return run(strata, None, settings, depth_m=depth, start_lat=55, start_lon=lon, **columns)


def topics(result, kind):
    return [notice.topic for notice in result.notices if notice.kind == kind]


def test_limits_are_closed_below_and_may_cross_180_degrees():
    result = by_limits([50, 200, 499, 100, 100], [170, 174.9, 175, -179, 171])
    assert result.hauls["stratum"].tolist() == ["shallow", "deep", "east", "east", "shallow"]


def test_a_recorded_stratum_goes_before_the_limits():
    result = by_limits([60, 60], [171, 171], stratum=["deep", None])
    assert result.hauls["stratum"].tolist() == ["deep", "shallow"]


def test_a_haul_outside_is_refused_and_both_remedies_leave_it_out():
    """It has no swept area either, which is no fault in a haul that does not count."""
    hauls = {"depth": [60, 300, 500], "lon": 171, "swept_area_km2": [0.1, 0.1, None]}
    with pytest.raises(InputError, match='not valid, or set outside = "leave_out"'):
        by_limits(**hauls)
    left_out = by_limits(**hauls, outside="leave_out")
    assert topics(left_out, "left_out") == ["Haul outside the survey"]
    for result in (left_out, by_limits(**hauls, valid=[True, True, False])):
        assert result.biomass["biomass_t"].item() == approx(20)


def test_a_haul_with_no_depth_is_not_left_out_quietly():
    with pytest.raises(InputError, match="no depth or position to place it by"):
        by_limits([60, 60, None], 171)
    assert "Haul cannot be placed" in topics(by_limits([60, 60, None], 171, "leave_out"), "warning")


def test_leaving_out_most_hauls_warns_and_all_is_refused():
    result = by_limits([60, 600, 600], 171, "leave_out")
    assert "Most hauls are outside the survey" in topics(result, "warning")
    with pytest.raises(InputError, match="Every haul is outside"):
        by_limits([600], 171, "leave_out")


def test_a_stratum_beyond_the_design_is_left_out_but_not_one_in_another_case():
    result = by_limits(60, [171] * 3, "leave_out", stratum=["deep", "deep", "X"])
    assert len(result.hauls) == 2
    with pytest.raises(InputError, match="Did you mean 'deep'"):
        by_limits(60, [171] * 3, "leave_out", stratum=["deep", "deep", "Deep"])


def test_limits_that_overlap_or_are_absent_are_refused():
    strata, settings = {"stratum": ["A", "B"], "area_km2": 1}, {"place_by": "limits"}
    with pytest.raises(InputError, match="more than one"):
        run(strata | {"depth_min_m": [0, 50]}, None, settings, depth_m=[60])
    with pytest.raises(InputError, match="no limits"):
        run(strata, None, settings, depth_m=[60])


def in_box(box, area=np.nan, **columns):
    polygons = gpd.GeoDataFrame({"stratum": ["A"]}, geometry=[shapely.box(*box)], crs=4326)
    hauls = {"stratum": "A", "start_lat": [68.2, 68.4], "start_lon": -53.5} | columns
    return run({"stratum": ["A"], "area_km2": area}, polygons, **hauls)


@pytest.mark.parametrize(
    ("box", "area", "words"),
    [
        ((68, -54, 69, -53), 100, "latitude and longitude were swapped"),
        ((53, 68, 54, 69), np.nan, "longitudes had the other sign"),
        ((-54, -69, -53, -68), np.nan, "latitudes had the other sign"),
        ((0, 0, 1, 1), np.nan, "areas are taken from these polygons"),
    ],
)
def test_most_hauls_missing_their_polygons_warns_with_the_cause(box, area, words):
    [warning] = (notice for notice in in_box(box, area).notices if notice.kind == "warning")
    assert "2 of 2 hauls" in warning.why
    assert words in warning.why


def test_a_slip_that_would_spoil_an_area_or_a_stratum_is_refused():
    with pytest.raises(InputError, match="were swapped"):
        in_box((68, -54, 69, -53))
    with pytest.raises(InputError, match="longitudes had the other sign"):
        in_box((53, 68, 54, 69), 100, stratum=None)
    assert not topics(in_box((-54, 68, -53, 69)), "warning")
