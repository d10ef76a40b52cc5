"""Hauls and cells that are not the survey's, on the simulated shelf."""

import numpy as np
import pytest


def test_losing_the_largest_catches_marks_the_year(shelf, run, said):
    hauls, catches = shelf["hauls"].copy(), shelf["catches"]
    kg = hauls["haul_id"].map(catches.set_index("haul_id")["weight_kg"]).fillna(0)
    last = hauls["year"] == 2012
    largest = kg[last].nlargest(3).index
    hauls.loc[largest, "start_lat"] = np.nan
    result = run(hauls=hauls)
    # The two strata have one area, so the total is in proportion to the sum of their means.
    kept, whole = (
        k.groupby(hauls["stratum"]).mean().sum() for k in (kg[last].drop(largest), kg[last])
    )
    assert result.index["left_out_change"].tolist() == pytest.approx([0, 0, kept / whole - 1])
    assert result.index["status"].tolist() == ["complete", "complete", "catches_left_out"]
    assert f"{kept / whole - 1:+.0%}" in said(result).loc["Hauls left out matter", "why"]


@pytest.mark.parametrize(("shallow", "deep"), [(165, 165), (210, 90)])
def test_cells_of_another_area_mark_the_index(shelf, run, said, shallow, deep):
    """The strata give 150 km² a cell. The second grid has their total, but not by stratum."""
    area_km2 = shelf["grid"]["stratum"].map({"shallow": shallow, "deep": deep})
    result = run(grid=shelf["grid"].assign(area_km2=area_km2))
    kg = shelf["hauls"].merge(shelf["catches"]).groupby(["year", "stratum"])["weight_kg"].sum()
    kg = kg.unstack()  # each stratum has 25 hauls a year
    moved = (shallow * kg["shallow"] + deep * kg["deep"]) / (150 * kg.sum(axis=1))
    expected = np.where(moved > 1.05, "other_area", "complete").tolist()
    assert result.index["status"].tolist() == expected and "other_area" in expected
    assert said(result).loc["Index is not of the strata's area", "kind"] == "warning"
