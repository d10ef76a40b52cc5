import pandas as pd
import pytest

import survey

STRATA = pd.DataFrame({"stratum": ["A"], "area_km2": [1000.0]})


@pytest.fixture
def hauls():
    """Forty like tows of 0.05 km²."""
    hauls = pd.DataFrame({"haul_id": list(map(str, range(40))), "year": 2024, "stratum": "A"})
    hauls = hauls.assign(start_lat=60 + hauls.index / 100, start_lon=5.0)
    return hauls.assign(distance_km=2.5, duration_min=30.0, wingspread_m=20.0)


@pytest.fixture
def catches(hauls):
    """Haul 0 has half of the 780 kg of cod. Only haul 1 has a goby."""
    cod = hauls[["haul_id"]].assign(species="cod", weight_kg=[390.0] + [10.0] * 39)
    goby = pd.DataFrame({"haul_id": ["1"], "species": "goby", "weight_kg": 0.1})
    return pd.concat([cod, goby], ignore_index=True)


def told(hauls, catches, **settings):
    notices = survey.estimate(STRATA, hauls, catches, survey.SurveySettings(**settings)).notices
    doubts = (n for n in notices if n.kind == "warning" or n.topic == "Hauls alike")
    return {(n.topic, n.where): n.why for n in doubts if n.topic != "One haul dominates"}


def again(table, *names):
    copies = table[table["haul_id"].isin(names)]
    return pd.concat([table, copies.assign(haul_id=copies["haul_id"] + "b")], ignore_index=True)


def test_sound_hauls_draw_no_doubt_even_on_one_station(hauls, catches):
    assert not told(hauls, catches)
    assert not told(hauls.assign(start_lat=60.0), catches)
    assert not told(
        hauls.assign(start_lat=60.0, start_time="10:30"), catches.assign(weight_kg=range(1, 42))
    )


def test_a_haul_entered_twice(hauls, catches):
    hauls, catches = again(hauls, "0"), again(catches, "0")
    [(key, why)] = told(hauls, catches).items()
    assert key == ("Haul entered twice", "haul 0b, species cod")
    assert "of haul 0;" in why and "32% lower" in why  # 780 / 40 against 1170 / 41
    assert not told(hauls.assign(valid=hauls["haul_id"] != "0b"), catches)


def test_a_repeat_without_catches_is_known_by_its_time(hauls, catches):
    hauls = again(hauls.assign(date="2024-07-01", start_time="10:30"), "0")
    assert [*told(hauls, catches)] == [("Hauls alike", "haul 0b")]  # 41 / 40 is a small change


def test_catches_entered_twice_are_known_without_positions(hauls):
    catches = pd.DataFrame({"haul_id": "0", "species": list("abc"), "weight_kg": [1.2, 3.4, 5.6]})
    hauls = again(hauls, "0").drop(columns=["start_lat", "start_lon"]).iloc[[0, 1, 2, -1]]
    assert ("Haul entered twice", "haul 0b, species c") in told(hauls, again(catches, "0"))


def test_many_small_repeats_are_warned_of_together(hauls, catches):
    warned = told(again(hauls, "2", "3", "4"), again(catches, "2", "3", "4"))
    assert warned["Haul entered twice", "2024"].startswith("3 hauls")


@pytest.mark.parametrize(
    ("column", "factor", "topic", "change"),
    [
        ("distance_km", 0.5, "Odd speed moves a total", "33% lower"),  # 790 against 1180
        ("wingspread_m", 2, "Odd wingspread moves a total", "34% higher"),  # 775 against 580
    ],
)
def test_an_odd_tow_is_warned_of_only_if_it_moves_a_main_species(
    hauls, catches, column, factor, topic, change
):
    hauls.loc[[0, 1], column] *= factor
    [(key, why)] = told(hauls, catches).items()
    assert key == (topic, "haul 0, species cod") and change in why


def test_a_haul_in_no_stratum_is_warned_of_only_if_it_moves_a_total(hauls, catches):
    hauls.loc[[0, 2], "stratum"] = "Z"
    [(key, why)] = told(hauls, catches, outside="leave_out").items()
    assert key == ("Haul in no stratum moves a total", "haul 0, species cod")
    assert "97% higher" in why  # 770 / 39 against 10
    assert not told(hauls.assign(valid=hauls["haul_id"] != "0"), catches, outside="leave_out")


def test_hauls_in_no_stratum_that_move_a_total_only_together(hauls, catches):
    hauls.loc[30:, "stratum"] = "Z"
    [(key, why)] = told(hauls, catches, outside="leave_out").items()
    assert key[1] == "2024, species cod" and "14% lower" in why  # 780 / 40 against 680 / 30
