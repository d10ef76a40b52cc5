import numpy as np
import pandas as pd
import pytest

import survey
from survey.screening import screen
from survey.sizes import LengthSettings

CUBE = LengthSettings(weight_length={"a_mg": 1, "z": 3}, recorded_as="nearest")  # 100 mm is 1 kg


@pytest.fixture
def hauls():
    depth = np.linspace(100, 900, 12)
    measured = {"duration_min": 30.0, "distance_km": 2.5, "wingspread_m": 4 * depth**0.25}
    names = [f"h{n}" for n in range(12)]
    return pd.DataFrame({"haul_id": names, "year": 2012, "depth_m": depth, **measured})


def doubted(table, column="doubt"):
    return table["haul_id"][table[column] != ""].tolist()


def test_a_slip_in_a_tow_is_marked_and_a_trend_with_depth_is_not(hauls):
    hauls.loc[3, "distance_km"], hauls.loc[0, "wingspread_m"] = 25, 21  # usual only at 760 m
    tows = screen(hauls).tows
    assert (doubted(tows, "speed_doubt"), doubted(tows, "wingspread_doubt")) == (["h3"], ["h0"])
    assert "50.0 km/h" in tows["speed_doubt"][3]


def test_each_gear_has_its_own_spread(hauls):
    other = hauls.head(3).assign(haul_id=[*"abc"], gear="wide", wingspread_m=60)
    tows = screen(pd.concat([hauls, other], ignore_index=True)).tows
    assert doubted(tows, "wingspread_doubt") == []


def test_the_weight_of_lengths_by_count_by_factor_and_bare(hauls):
    """Each sample is two of 1 kg and one of 8 kg."""
    names = ["h0", "h1", "h2", "h3", "h4", "h5"]
    lengths = pd.DataFrame({"haul_id": np.repeat(names, 2), "length_mm": [100, 200] * 6})
    catches = pd.DataFrame({"haul_id": names[:5], "weight_kg": [100, 50, 500, 1, 1000]})
    catches["count"] = [30, None, None, None, 30]
    catches["raising_factor"] = [None, 5, None, None, None]
    found = screen(hauls, catches, lengths.assign(count=[2, 1] * 6), length_settings=CUBE).samples
    assert found["sample_kg"].tolist() == pytest.approx([10] * 6)
    assert found["raised_kg"].fillna(0).tolist() == pytest.approx([100, 50, 0, 0, 100, 0])
    assert doubted(found) == ["h3", "h4", "h5"]


def test_sorted_parts_are_compared_one_by_one(hauls):
    parts = pd.DataFrame({"haul_id": "h0", "part": ["small", "large"]})
    catches = parts.assign(weight_kg=[50, 16], count=[50, 2])
    found = screen(hauls, catches, parts.assign(length_mm=[100, 200]), length_settings=CUBE).samples
    assert found.set_index("part")["raised_kg"].to_dict() == pytest.approx(
        {"small": 50, "large": 16}
    )


@pytest.mark.parametrize("settings", [CUBE, None], ids=["published", "fitted"])
def test_a_specimen_with_a_slipped_decimal_is_marked(hauls, settings):
    length = np.arange(100.0, 160)
    specimens = pd.DataFrame({"haul_id": "h1", "length_mm": length, "weight_g": length**3 / 1000})
    specimens.index += 2
    specimens.loc[22, "weight_g"] *= 10
    found = screen(hauls, specimens=specimens, length_settings=settings).specimens
    assert found.index[found["doubt"] != ""].tolist() == [22]
    assert found.loc[22, "fitted_g"] == pytest.approx(1728, rel=0.02)


def test_notices_go_to_their_hauls(hauls):
    hauls = hauls.assign(stratum="A", valid=hauls.index != 1).replace({"h1": "1, 2"})
    catches = pd.DataFrame({"haul_id": ["h2", "h3"], "species": "cod", "weight_kg": [None, 5]})
    result = survey.estimate(pd.DataFrame({"stratum": ["A"], "area_km2": 9}), hauls, catches)
    notices = screen(hauls, catches, result=result).haul_notices.fillna("")
    assert set(notices[["haul_id", "species", "topic"]].itertuples(index=False, name=None)) == {
        ("1, 2", "", "Invalid haul"),
        ("h2", "cod", "Catch not weighed"),
    }
