"""On a simulated shelf across 180°, whose true densities are known."""

import joblib
import numpy as np
import pandas as pd
import pytest

from survey.spatial import analyse, stock


def test_it_finds_the_simulated_stock_and_its_parts_add_up(shelf, run):
    calls, grid = [], shelf["grid"]
    result = run(call=lambda *a, **k: analyse(*a, **k, progress=lambda *c: calls.append(c)))
    index, tonnes = result.index, grid["area_km2"] * shelf["truth"]
    assert set(index["status"]) == {"complete"} and calls == [(0, 2), (1, 2), (2, 2)]
    assert index["biomass_t"].to_numpy() == pytest.approx(tonnes.sum() * np.r_[1, 2, 1], rel=0.2)
    cells = result.density.assign(t=lambda d: d["area_km2"] * d["density_t_km2"])
    for parts in (cells.groupby("year")["t"], result.regions.groupby("year")["biomass_t"]):
        assert parts.sum().tolist() == pytest.approx(index["biomass_t"].tolist())
    centre = [np.average(x, weights=tonnes) for x in (grid["lat"], grid["lon"] % 360)]
    where = result.distribution
    assert [where["lat"].mean(), (where["lon"] % 360).mean()] == pytest.approx(centre, abs=0.06)
    occupied = tonnes.sum() ** 2 / (tonnes @ shelf["truth"])
    assert where["area_occupied_km2"].mean() == pytest.approx(occupied, rel=0.15)
    assert not [notice for notice in result.notices if notice.kind == "warning"]

    again = run(mesh=(result.mesh_vertices, result.mesh_triangles), grid=grid[::-1])
    assert again.index["biomass_t"].tolist() == pytest.approx(index["biomass_t"].tolist(), rel=1e-4)


def test_what_is_missing_is_named_and_marked(shelf, run, said):
    hauls, catches = shelf["hauls"].copy(), shelf["catches"]
    hauls.loc[0, "start_lat"], hauls.loc[1, "depth_m"], hauls.loc[2, "start_lat"] = (
        np.nan,
        np.nan,
        -52,
    )
    hauls = hauls[(hauls["year"] != 2012) | (hauls["stratum"] != "deep")]
    catches = catches[catches["haul_id"].isin(hauls["haul_id"][hauls["year"] != 2011])]
    skates = pd.DataFrame({"haul_id": ["h000", "h050"], "species": "skate", "weight_kg": 1})
    late = hauls[-3:].assign(year=2013, haul_id=["x", "y", "z"])
    zeros = hauls.loc[hauls["year"] == 2011, ["haul_id"]].assign(species="cod", weight_kg=0.0)
    catches = pd.concat([catches, skates, zeros])
    result = run(
        {"yearly_fields": "ar1"},
        hauls=pd.concat([hauls, late], ignore_index=True),
        catches=catches.reset_index(drop=True),
    )
    cod, where = result.index.query("species == 'cod'"), said(result)["where"]
    assert cod["status"].tolist() == ["complete", "no_catch", "filled", "too_few_hauls"]
    assert cod["biomass_t"].iloc[1] == 0 and cod["cv"].isna().tolist() == [False, True, False, True]
    assert cod["coverage"].tolist() == [1, 1, 0.5, 0] and cod["hauls"].iloc[0] == 47
    assert cod["model_sampled_t"].iloc[2] < cod["biomass_t"].iloc[2]
    assert set(where["No position"]) == {"haul h000"} and set(where["No depth"]) == {"haul h001"}
    assert set(where["Far from the survey"]) == {"haul h002"}
    assert where["No catch to model"] == "2011, species cod"
    assert where["Species not modelled"] == "all years, species skate"
    skate = result.index.query("species == 'skate'")  # in 2010 only in the haul with no position
    assert skate["status"].tolist()[:3] == ["too_few_hauls", "too_few_catches", "no_catch"]


def test_a_band_with_no_catch_is_empty_and_gear_factors_count(shelf, run):
    hauls, catches = shelf["hauls"], shelf["catches"]
    shallow = catches[catches["haul_id"].isin(hauls["haul_id"][hauls["stratum"] == "shallow"])]
    by = {"gear": [{"conversion_factor": 3}]}
    result = run(catches=shallow, grid=shelf["grid"].drop(columns="depth_m"), by=by)
    regions = result.regions.groupby("region")["biomass_t"].sum()
    truth = (shelf["grid"]["area_km2"] * shelf["truth"])[shelf["grid"]["stratum"] == "shallow"]
    assert regions["East"] == 0 and regions["West"] == pytest.approx(3 * 4 * truth.sum(), rel=0.15)
    assert result.depth["effect"].tolist() == [1, 0]


def test_a_grid_in_the_wrong_unit_is_rejected(shelf, run, said):
    result = run(grid=shelf["grid"].assign(area_km2=lambda grid: grid["area_km2"] * 100))
    assert [c.name for c in result.checks if not c.passed] == ["Stratified total of 'cod'"]
    for table in (result.index, result.regions, result.density, result.distribution, result.fits):
        assert set(table["status"]) == {"rejected"}
    assert said(result).loc["Grid and strata differ", "kind"] == "warning"


def test_a_search_that_is_cut_short_is_rejected(run, monkeypatch):
    monkeypatch.setattr("survey.spatial.fit.MOST_EVALUATIONS", 1)
    assert not run().checks[0].passed


def test_a_fit_that_breaks_down_keeps_its_rows(run, monkeypatch):
    def broken(*args, **options):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(stock, "fit_model", broken)
    result = run()
    assert result.index["status"].tolist() == ["rejected"] * 3
    assert result.index["biomass_t"].isna().all() and "broke down" in str(result.checks[0])


def test_a_stratum_with_no_cell_is_a_gap(shelf, run, said):
    bank = pd.DataFrame(
        {"stratum": ["bank"], "area_km2": 100, "region": "West", "first_year": 2012}
    )
    result = run(strata=pd.concat([shelf["strata"], bank], ignore_index=True))
    assert result.index["status"].tolist() == ["complete", "complete", "gaps"]
    assert said(result).loc["Strata without cells", "where"] == "strata bank"


def test_species_in_parallel_keep_their_own_results(shelf, run):
    catches = shelf["catches"]
    tenfold = catches.assign(species="ling", weight_kg=10 * catches["weight_kg"])
    with joblib.parallel_config(backend="threading"):  # processes take seconds to start
        index = run({"jobs": 2}, catches=pd.concat([catches, tenfold], ignore_index=True)).index
    cod, ling = (rows[["biomass_t", "second_mesh_t"]] for _, rows in index.groupby("species"))
    np.testing.assert_allclose(ling, 10 * cod, rtol=1e-4)


def test_a_year_with_no_catch_records_is_not_a_plain_zero(shelf, run, said):
    result = run(catches=shelf["catches"].query("haul_id < 'h100'"))
    assert result.index["status"].tolist() == ["complete", "complete", "unrecorded"]
    assert said(result).loc["Index lacks catch records", "where"] == "2012, species cod"
