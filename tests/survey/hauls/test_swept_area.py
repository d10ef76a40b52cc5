import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from schemas import InputError
from survey import SurveySettings, estimate, wingspread
from survey.hauls.geodesy import distance_km

# On the equator, a degree of longitude is the WGS84 semi-major axis times pi / 180.
KM_PER_DEGREE = 6378.137 * np.pi / 180
GEAR = {"name": "New", "trawl_length_m": 60, "bridle_m": 40}


def tow(name, km=1.2, **more):
    usual = {"year": 2012, "stratum": "A", "duration_min": 15, "doorspread_m": 50}
    ends = {"start_lat": 0, "start_lon": 0, "end_lat": 0, "end_lon": km / KM_PER_DEGREE}
    return {"haul_id": name, **usual, **ends, **more}


def swept(tows, **settings):
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": [1000]})
    hauls = pd.DataFrame(tows)
    catches = hauls[["haul_id"]].assign(weight_kg=36.0, species="cod")
    result = estimate(strata, hauls, catches, SurveySettings(**{"gear": [GEAR]} | settings))
    return result.hauls.set_index("haul_id"), result


def test_wingspread_of_the_two_greenland_trawls():
    assert wingspread(48.7, 71.8, 54) == pytest.approx(27.7954, abs=1e-4)
    assert wingspread(45, 67.15, 54, 0.7) == pytest.approx(25.6422, abs=1e-4)


def test_a_measured_tow():
    haul = swept([tow("a")])[0].loc["a"]
    assert haul[["distance_km", "wingspread_m"]].tolist() == pytest.approx([1.2, 30])
    assert haul["swept_area_km2"] == pytest.approx(0.036)
    assert haul[["distance_rule", "wingspread_rule"]].tolist() == ["positions", "doorspread"]


def test_readings_are_averaged_over_those_taken():
    haul = tow("a", doorspread_m=None, doorspread_1_m=40, doorspread_2_m=None, doorspread_5_m=50)
    assert swept([haul])[0].loc["a", "wingspread_m"] == pytest.approx(27)


def test_means_come_from_the_same_years_valid_tows():
    hauls, result = swept(
        [
            tow("a", 1.0, valid=True),
            tow("b", 1.5, doorspread_m=60, valid=True),
            tow("invalid", 0.8, doorspread_m=20, valid=False),
            tow("earlier", 0.8, doorspread_m=20, year=2011, valid=True),
            tow("fast", 9.0, doorspread_m=None, duration_min=30, valid=True),
            tow("lost", end_lat=None, end_lon=None, doorspread_m=None, valid=True),
        ]
    )
    filled = hauls.loc[["fast", "lost"]]
    assert filled["distance_km"].tolist() == pytest.approx([2.5, 1.25])  # 5 km/h
    assert filled["wingspread_m"].tolist() == pytest.approx([33, 33])
    assert set(filled["distance_rule"] + " " + filled["wingspread_rule"]) == {
        "mean_speed year_mean"
    }
    assert {(n.topic, n.where) for n in result.notices} >= {
        ("Invalid haul", "haul invalid"),
        ("Speed out of range", "haul fast"),
        ("No tow positions", "haul lost"),
        ("No doorspread", "haul lost"),
    }


def test_given_values_stand_even_at_an_odd_speed():
    hauls, result = swept([tow("a", distance_km=5, wingspread_m=20), tow("b", swept_area_km2=0.5)])
    assert hauls["swept_area_km2"].tolist() == pytest.approx([0.1, 0.5])
    assert "Given length, odd speed" in {notice.topic for notice in result.notices}


def test_end_effect_adds_minutes_at_the_tows_speed():
    hauls, result = swept([tow("a"), tow("b", swept_area_km2=0.5)], end_effect_min=5)
    assert hauls["swept_area_km2"].tolist() == pytest.approx([1.6 * 0.03, 0.5])
    assert "End effect not applied" in {notice.topic for notice in result.notices}


def test_gear_goes_by_name_and_else_by_year():
    old = {"name": "Old", "trawl_length_m": 50, "bridle_m": 50, "added_spread_m": 1}
    gear = [old | {"first_year": 1990}, GEAR | {"first_year": 2005}]
    tows = [tow("a", year=2004), tow("b", year=2005), tow("c", year=2005, gear="old")]
    tows.append(tow("d", year=2005, gear="Old", doorspread_m=None))
    assert swept(tows, gear=gear)[0]["wingspread_m"].tolist() == pytest.approx([26, 30, 26, 26])


def test_nominal_wingspread_serves_a_year_without_readings():
    hauls, _ = swept([tow("a", doorspread_m=None)], gear=[GEAR | {"wingspread_m": 23.1}])
    assert hauls.loc["a", ["wingspread_m", "wingspread_rule"]].tolist() == [23.1, "nominal"]


@pytest.mark.parametrize(
    ("factors", "biomass_t"),
    [({"conversion_factor": 1.5}, 1500), ({"species_factors": {"cod": 0.8}}, 800)],
)
def test_conversion_factors_multiply_catches(factors, biomass_t):
    _, result = swept([tow("a")], gear=[GEAR | factors])
    assert result.biomass["biomass_t"].item() == pytest.approx(biomass_t)
    assert "Catches converted" in {notice.topic for notice in result.notices}


@pytest.mark.parametrize(
    ("haul", "settings", "words"),
    [
        (tow("a"), {"gear": []}, "no gear geometry"),
        (tow("a", gear="Neu"), {}, "Did you mean 'New'"),
        (tow("a"), {"gear": [GEAR, GEAR | {"name": "Twin"}]}, "2 entries"),
        (tow("a", doorspread_m=None), {}, "has no wingspread"),
        (tow("a", 9.0), {}, "mean speed"),
        (tow("a", 0.0, duration_min=None), {}, "no tow length"),
        (tow("a", 111.0, duration_min=None), {}, "km apart"),
        (tow("a", duration_min=None), {"end_effect_min": 3}, "end effect"),
    ],
)
def test_a_swept_area_is_never_guessed(haul, settings, words):
    with pytest.raises(InputError, match=words):
        swept([haul], **settings)


@given(st.floats(-80, 80), st.floats(0.001, 0.02), st.floats(0.001, 0.02))
def test_a_tow_across_180_is_as_short_as_one_across_greenwich(lat, west, east):
    across = distance_km(lat, 180 - west, lat, east - 180)
    assert across == pytest.approx(distance_km(lat, -west, lat, east), rel=1e-6)
    assert across < 4.5
