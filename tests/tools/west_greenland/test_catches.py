import pandas as pd
import pytest

from tools.west_greenland import EXAMPLE, catches


def test_the_example_holds_what_the_generator_gives():
    again = catches.simulate(pd.read_csv(EXAMPLE / "hauls.csv"))
    pd.testing.assert_frame_equal(again, pd.read_csv(EXAMPLE / "catches.csv"), rtol=0, atol=0.0011)


def test_swept_areas_worked_by_hand():
    # On the equator 0.01° of longitude is 1.113195 km. Doors 62.9 m apart give wings of 35.9 m.
    hauls = pd.DataFrame(
        {"end_lon": [0.01, 0.01, 0.5], "doorspread_1_m": [62.9, None, 62.9]},
    ).assign(start_lon=0.0, start_lat=0.0, end_lat=0.0, duration_min=[15, 15, 30])
    one = 1.113195 * 0.0359
    assert catches.swept_area_km2(hauls).tolist() == pytest.approx([one, one, 2 * one])
