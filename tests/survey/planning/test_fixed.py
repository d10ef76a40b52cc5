import numpy as np
import pandas as pd
import pytest

from schemas import InputError
from survey.planning import PlanSettings, plan_stations


@pytest.fixture(scope="module")
def last(shelf):
    """Last year's plan: 10 stations in A, 20 in B, and 6 extra."""
    return plan_stations(**shelf | {"year": 2012}, stations=30).stations


def fixed(plan):
    return plan.stations[plan.stations["kind"] == "fixed"]


def topics(plan):
    return {notice.topic: notice for notice in plan.notices}


def test_half_of_each_stratum_is_kept_where_it_was(shelf, last):
    kept = fixed(plan_stations(**shelf, stations=30, previous=last))
    assert kept["stratum"].value_counts().to_dict() == {"A": 5, "B": 10}
    before = last.set_index("station").loc[kept["previous_station"]]
    assert (before["kind"] == "new").all()
    assert np.array_equal(before[["lat", "lon"]], kept[["lat", "lon"]])


def test_the_share_holds_when_an_allocation_shrinks(shelf, last):
    settings = PlanSettings(stratum_max_stations={"B": 7})
    plan = plan_stations(**shelf, stations=30, settings=settings, previous=last)
    assert plan.allocation[["fixed", "new"]].to_numpy().tolist() == [[8, 15], [7, 0]]


def test_a_share_that_cannot_be_kept_is_said(shelf, last):
    plan = plan_stations(**shelf, stations=9, previous=last)
    assert len(fixed(plan)) == 9
    assert (
        "9 of the last survey's stations are kept, not 15"
        in topics(plan)["Fewer fixed stations than asked"].why
    )


def test_stations_outside_their_stratum_are_named_and_not_kept(shelf, last):
    moved = last.assign(lat=last["lat"].mask(last["stratum"] == "A", 70.0))
    plan = plan_stations(**shelf, stations=30, previous=moved)
    assert fixed(plan)["stratum"].tolist() == ["B"] * 15
    notice = topics(plan)["Last survey's stations outside their stratum"]
    assert (notice.kind, notice.where) == ("warning", "stratum A") and "S001" in notice.why


def test_stations_of_a_former_stratum_go_to_the_one_that_holds_them(shelf, last):
    plan = plan_stations(**shelf, stations=30, previous=last.assign(stratum="Old"))
    assert plan.allocation["fixed"].tolist() == [5, 10]
    assert "Stations in a new stratum" in topics(plan)


def test_required_stations_raise_the_minimum_and_are_not_kept_twice(shelf, last):
    required = last[last["stratum"] == "A"].head(10)
    plan = plan_stations(**shelf, stations=18, previous=last, fixed_stations=required)
    assert plan.allocation[["fixed", "new"]].to_numpy().tolist() == [[10, 0], [5, 3]]
    assert not plan.stations.duplicated(["lat", "lon"]).any()


def test_a_required_station_outside_its_stratum_is_refused(shelf):
    required = pd.DataFrame({"station": ["F1"], "stratum": "A", "lat": 66.2, "lon": -55.0}, [7])
    with pytest.raises(InputError, match="row 7: Fixed station F1 .* stratum A. Correct"):
        plan_stations(**shelf, stations=10, fixed_stations=required)


def test_a_plan_of_the_same_year_is_not_the_last_survey(shelf, last):
    with pytest.raises(InputError, match="of 2013, not before 2013"):
        plan_stations(**shelf, stations=30, previous=last.assign(year=2013))
