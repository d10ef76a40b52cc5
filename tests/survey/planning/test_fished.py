import numpy as np
import pandas as pd
import pytest
from pyproj import Geod

from schemas import InputError
from survey.planning import compare_fished

PLAN = pd.DataFrame({"station": ["S1", "S2"], "stratum": "A", "lat": [66, 66.1], "lon": 179.99})


def hauls(*rows, columns=("start_lat",)):
    table = pd.DataFrame(rows, columns=columns)
    usual = {"haul_id": table.index.astype(str), "year": 2013, "stratum": "A", "start_lon": -179.99}
    return table.assign(**{name: value for name, value in usual.items() if name not in table})


def statuses(table):
    return compare_fished(PLAN, table, 2013).stations["status"].tolist()


@pytest.mark.parametrize("named", [True, False])
def test_a_cruise_made_to_the_counts_of_2012(named):
    """Kingsley, Siegstad and Wieland (2012), "Survey design and area coverage"."""
    row, column = np.divmod(np.arange(254), 16)
    places = pd.DataFrame({"stratum": "A", "lat": 60 + row / 2, "lon": -60.0 + column * 2})
    places["station"] = places.index.astype(str)
    plan = places[:245].assign(kind=["new"] * 187 + ["extra"] * 58)
    done = pd.concat([places[:153], places[187:220], places[245:]], ignore_index=True)
    metres = np.where(done.index < 31, 5.7, 1.9) * 1852
    lon, lat, _ = Geod(ellps="WGS84").fwd(done["lon"], done["lat"], np.full(195, 40), metres)
    done = done.assign(haul_id=done["station"], year=2012, start_lat=lat, start_lon=lon)
    done = done.assign(valid=done.index > 1).drop(columns=[] if named else "station")
    result = compare_fished(plan, done, 2012)
    expected = {"planned": 187, "extra": 58, "planned_fished": 153, "missed": 34, "added": 9}
    expected |= {
        "extra_fished": 33,
        "fished": 195,
        "usable": 193,
        "moved": 31,
        "mean_move_nmi": 5.7,
    }
    assert result.summary.iloc[0][list(expected)].to_dict() == pytest.approx(expected)
    said = ["Station not in the plan"] * 9 if named else ["Hauls matched by position"]
    assert [notice.topic for notice in result.notices] == said


def test_a_name_outweighs_the_position():
    assert statuses(hauls((66.1, "S1"), columns=["start_lat", "station"])) == ["moved", "missed"]


def test_a_name_far_from_its_station_is_doubted():
    table = hauls((67.0, "S1"), columns=["start_lat", "station"])
    assert "60 nautical miles from S1" in compare_fished(PLAN, table, 2013).notices[0].why


def test_a_tow_made_again_is_not_a_move_of_the_next_station():
    table = hauls((66.0, False), (66.01, True), columns=["start_lat", "valid"])
    result = compare_fished(PLAN, table, 2013)
    assert result.stations["status"].tolist() == ["fished", "repeat", "missed"]
    assert result.summary[["fished", "usable"]].to_numpy().tolist() == [[1, 1]]


def test_a_move_stays_within_its_stratum():
    table = hauls((65.9, "B"), (66.2, "A"), columns=["start_lat", "stratum"])
    assert statuses(table) == ["missed", "moved", "added"]


def test_a_named_haul_without_a_position_is_fished_with_a_warning():
    table = hauls((None, None, "S2"), columns=["start_lat", "start_lon", "station"])
    result = compare_fished(PLAN, table, 2013)
    assert result.stations["status"].tolist() == ["missed", "fished"]
    assert [n.topic for n in result.notices] == ["No start position"]


def test_refusals():
    with pytest.raises(InputError, match="no hauls of 2014"):
        compare_fished(PLAN, hauls(66.0), 2014)
    with pytest.raises(InputError, match="another year than 2013"):
        compare_fished(PLAN.assign(year=2012), hauls(66.0), 2013)
    with pytest.raises(InputError, match="neither positions nor"):
        compare_fished(PLAN, hauls(66.0)[["haul_id", "year", "stratum"]], 2013)
