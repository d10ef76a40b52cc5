import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from survey.spatial import SpatialSettings, check_inputs


def test_a_grid_elsewhere_or_none(shelf, refusal):
    grid = shelf["grid"]
    assert "km from the nearest haul" in refusal(grid=grid.assign(lat=-grid["lat"]))
    one_stray = grid.assign(lat=grid["lat"].mask(grid.index == 7, 5.2))
    assert "1 cell (row 7)" in refusal(grid=one_stray)
    assert "nowhere to predict" in refusal(grid=None)
    assert "Did you mean 'deep'?" in refusal(grid=grid.replace({"stratum": {"deep": "depe"}}))


def test_hauls_that_mostly_lack_a_position_or_depth(shelf, refusal):
    hauls = shelf["hauls"]
    text = refusal(hauls=hauls.drop(columns=["start_lat", "start_lon"]))
    assert "no position for 150 hauls: h000, h001" in text and "Enter start_lat" in text
    assert 'set depth = "bands"' in refusal(hauls=hauls.drop(columns="depth_m"))


def test_a_cell_whose_depth_cannot_be_known(shelf, refusal):
    grid = shelf["grid"].copy()
    grid.loc[3, ["depth_m", "stratum"]] = np.nan
    assert "There is no depth for 1 cell (row 3)." in refusal(grid=grid)


def test_too_few_hauls_or_catches(shelf, refusal):
    hauls, catches = shelf["hauls"], shelf["catches"]
    few = {"hauls": hauls[:40], "catches": catches[catches["haul_id"] < "h040"]}
    assert "needs 50 hauls" in refusal(**few) and "It has 40" in refusal(**few)
    assert "No species was caught in more than 7 hauls" in refusal(catches=catches[:7])
    assert "caught in 7 usable hauls" in refusal({"species": ["cod"]}, catches=catches[:7])
    assert "Did you mean 'cod'?" in refusal({"species": ["codd"]})


def test_settings_past_their_limits(refusal):
    with pytest.raises(ValidationError, match="limit is 1,000"):
        SpatialSettings(vertices=5000)
    with pytest.raises(ValidationError, match="not a known projection"):
        SpatialSettings(crs="EPSG:4326")
    assert "changes distances" in refusal({"crs": "EPSG:3857"})


def test_a_faulty_mesh(refusal):
    corners = pd.DataFrame({"vertex": [1, 2, 3, 4], "lat": [50, 50, 54, 54]})
    corners["lon"] = [177, -177, -177, 177]

    def text(vertices, *rows):
        return refusal(mesh=(vertices, pd.DataFrame(rows, columns=["v1", "v2", "v3"])))

    assert "column v1: No such vertex" in text(corners, (0, 1, 2))
    assert "row 3: The vertex is in no triangle" in text(corners, (1, 2, 3))
    assert "does not cover" in text(corners[:3], (1, 2, 3))
    assert "overlap" in text(corners, (1, 2, 3), (1, 3, 4), (1, 2, 4))
    assert "flat" in text(corners, (1, 2, 3), (1, 3, 4), (1, 1, 4))
    assert "as crs under [spatial]" in text(
        corners.set_axis(["vertex", "x_km", "y_km"], axis=1), (1, 2, 3)
    )
    assert "1,004 vertices" in text(pd.concat([corners] * 251), (1, 2, 3))


def test_a_grid_repeated_for_each_year(shelf, refusal, run):
    grid = shelf["grid"]
    text = refusal(grid=pd.concat([grid, grid], ignore_index=True))
    assert "more than once" in text and "rows 100, 101, 102, 103, 104 and 95 more" in text
    halves = [grid.assign(area_km2=75, depth_m=grid["depth_m"] + more) for more in (-5, 5)]
    assert run(call=check_inputs, grid=pd.concat(halves, ignore_index=True)) is None


@pytest.mark.parametrize(("metres", "ratio"), [(1.8288, "0.55"), (0.3048, "3.28")])
def test_a_grid_in_fathoms_or_feet(shelf, refusal, run, metres, ratio):
    grid = shelf["grid"].assign(depth_m=shelf["grid"]["depth_m"] / metres)
    assert f"typically {ratio} times those of the hauls" in refusal(grid=grid)
    assert run({"depth": "bands"}, call=check_inputs, grid=grid) is None


def test_the_remedy_for_missing_depths_can_be_followed(shelf, refusal, run):
    bare = {"hauls": shelf["hauls"].drop(columns="depth_m")}
    assert run({"depth": "bands"}, call=check_inputs, **bare) is None
    bare["strata"] = shelf["strata"].drop(columns=["depth_min_m", "depth_max_m"])
    assert 'set depth = "none"' in refusal(**bare) and "bands" not in refusal(**bare)
    assert run({"depth": "none"}, call=check_inputs, **bare) is None
    text = refusal({"depth": "bands"}, **bare)
    assert text.startswith("strata: These strata have no depth limits: deep, shallow.")
    assert "grid" not in text
