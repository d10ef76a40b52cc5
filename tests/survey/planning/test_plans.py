import numpy as np
import pandas as pd
import pytest
from shapely import box

from survey.planning import PlanSettings, plan_stations


@pytest.mark.parametrize("seed", range(3))
def test_buffers_hold_across_borders_and_from_fixed_stations(shelf, distances, seed):
    last = plan_stations(**shelf | {"year": 2012}, stations=12).stations
    settings = PlanSettings(seed=seed, stratum_max_stations={"B": 8})
    plan = plan_stations(**shelf, stations=40, settings=settings, previous=last)
    stations, strata = plan.stations, plan.allocation.set_index("stratum")
    km, kind = distances(stations), stations["kind"].to_numpy()
    new, main, own = kind == "new", kind != "extra", stations["buffer_km"].to_numpy()
    wide = stations["stratum"].map(strata["buffer_km"]).to_numpy()
    assert main.sum() == 40
    assert (km >= np.minimum.outer(wide, wide))[new][:, main].all()
    assert (km.min(axis=1) >= own)[kind != "fixed"].all()
    nominal = np.sqrt(4 * 0.5 * strata["open_area_km2"] / (np.pi * strata["stations"]))
    restarts = np.log(strata["buffer_km"] / nominal) / np.log(0.9)
    assert restarts.tolist() == pytest.approx(restarts.round().tolist(), abs=1e-9)
    assert restarts.between(-1e-9, 6).all()


def test_buffers_hold_across_180(layer, distances):
    polygons = layer(W=box(179, 80, 180, 80.5), E=box(-180, 80, -179, 80.5))
    stations = plan_stations(polygons[["stratum"]], 2013, 20, polygons=polygons).stations
    assert ((stations["lon"] > 0) == (stations["stratum"] == "W")).all()
    assert (distances(stations).min(axis=1) >= stations["buffer_km"]).all()


def test_the_seed_gives_the_plan_whatever_the_order_of_rows(shelf):
    first = plan_stations(**shelf, stations=12)
    turned = shelf | {"strata": shelf["strata"][::-1], "polygons": shelf["polygons"][::-1]}
    again = plan_stations(**turned, stations=12, settings=PlanSettings(seed=first.seed))
    other = plan_stations(**shelf, stations=12, settings=PlanSettings(seed=1))
    pd.testing.assert_frame_equal(first.stations, again.stations)
    assert not first.stations["lat"].equals(other.stations["lat"])


def test_extra_stations_are_ranked_as_the_allocation_goes_on(shelf):
    stations = plan_stations(**shelf, stations=12, settings=PlanSettings(extra_share=0.25)).stations
    assert stations[12:][["station", "stratum", "rank"]].to_numpy().tolist() == [
        ["X001", "B", 1],  # 5000 / 8.5, then 2500 / 4.5, then 5000 / 9.5
        ["X002", "A", 2],
        ["X003", "B", 3],
    ]


def test_every_cell_can_be_filled(grid):
    cells = grid["cells"].assign(cell=[f"{n:03d}" for n in range(400)])[:60]
    previous = cells[:20].rename(columns={"cell": "station"})
    plan = plan_stations(**grid | {"cells": cells}, stations=60, previous=previous)
    names = plan.stations["cell"].fillna(plan.stations["previous_station"])
    assert sorted(names) == cells["cell"].tolist()
    assert {"Stratum full", "Fewer extra stations than asked"} <= {n.topic for n in plan.notices}


def test_a_first_survey_is_proportional_and_says_so(shelf):
    plan = plan_stations(**shelf, stations=12, settings=PlanSettings(placing="random"))
    assert plan.method == "proportional" and plan.precision.empty and plan.curve.empty
    assert [notice.topic for notice in plan.notices] == ["Proportional allocation"]
    assert (plan.stations["buffer_km"] == 0).all()


def test_a_band_far_narrower_than_a_cell_takes_stations_along_its_length(layer):
    polygons = layer(A=box(0, 0, 2, 0.002))  # the area of under four cells
    stations = plan_stations(polygons[["stratum"]], 2013, 20, polygons=polygons).stations
    assert len(stations) == 24 and stations["lat"].between(0, 0.002).all()
    assert np.ptp(stations["lon"]) > 1.5
