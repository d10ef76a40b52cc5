"""The example through ``pandalus survey``, against Kingsley, Siegstad and Wieland (2012).

Its catches were fitted to these figures by a generator that shares no code with ``survey``.
"""

import shutil
import tomllib

import pandas as pd
import pytest

from tools.west_greenland import EXAMPLE, catches, published


@pytest.fixture(scope="module")
def derived(cli, tmp_path_factory):
    """Tables by name. The length samples are left out: they take long, and have their own tests."""
    folder = tmp_path_factory.mktemp("west-greenland")
    for name in ("strata.csv", "strata.geojson", "hauls.csv", "catches.csv"):
        shutil.copyfile(EXAMPLE / name, folder / name)
    settings = (EXAMPLE / "pandalus.toml").read_text("utf-8").split("\n[lengths]")[0]
    assert set(tomllib.loads(settings)) >= {"project", "survey"}
    (folder / "pandalus.toml").write_text(settings, "utf-8")
    result = cli("survey", folder)
    assert result.exit_code == 0, result.output
    assert "simulated" in result.output.lower()
    return lambda name: pd.read_csv(folder / "derived" / f"{name}.csv")


def by_region(derived, column):
    return derived("biomass").pivot(index="year", columns="region", values=column)


def test_2012_has_the_published_total(derived):
    total = derived("biomass").query("year == 2012 and region == 'total'").iloc[0]
    assert total["biomass_t"] == pytest.approx(190_302, abs=5)
    assert total["variance_t2"] == pytest.approx(424.395e6, rel=1e-3)
    assert round(100 * total["cv"], 1) == 10.8
    assert total["hauls"] == 193
    assert total["area_km2"] - total["surveyed_area_km2"] == 903 + 2179 + 1154  # C0


def test_2012_has_table_2_in_every_stratum(derived):
    found = derived("biomass_strata").query("year == 2012").set_index("stratum")
    table = published("table2_strata").set_index("stratum").loc[found.index]
    assert found["hauls"].tolist() == table["stations"].tolist()
    kt, kt2 = found["biomass_t"] / 1e3, found["variance_t2"] / 1e6
    assert kt.tolist() == pytest.approx(table["biomass_kt"].tolist(), abs=1e-3, nan_ok=True)
    assert kt2.tolist() == pytest.approx(
        table["variance_kt2"].tolist(), rel=2e-3, abs=2e-4, nan_ok=True
    )


def test_the_distribution_indices(derived):
    indices = derived("distribution").set_index("year")
    ranked = indices[["lat_index", "spread_index"]]
    assert ranked.loc[2012].round(2).tolist() == [4.55, 3.18]  # worked from Table 3
    assert ranked.loc[2010].round(3).tolist() == [4.432, 4.221]
    assert indices.loc[2012, "depth_index_m"] == pytest.approx(267.4, abs=0.05)
    assert indices.loc[:2011, "depth_index_m"].between(265, 300).all()


def test_2012_has_the_published_shares_by_depth(derived):
    bands = derived("biomass_groups").query("year == 2012 and grouping == 'depth_band'")
    assert bands["share"].tolist() == pytest.approx([0.165, 0.575, 0.223, 0.036], abs=6e-4)


def test_each_region_has_its_published_biomass(derived):
    found = by_region(derived, "biomass_t").drop(columns="total") / 1000
    table = published("table3_biomass_kt").set_index("year").loc[2005:, found.columns]
    assert found.to_numpy() == pytest.approx(table.to_numpy(), abs=0.051, nan_ok=True)


def test_each_region_has_nearly_its_published_cv(derived):
    found = 100 * by_region(derived, "cv").drop(columns="total")
    table = published("table4_cv_pct").set_index("year").loc[2005:, found.columns]
    table.loc[2012, "W1-2"] = 14.1  # from Table 2's variances; Table 4 prints 12.4
    assert found.to_numpy() == pytest.approx(table.to_numpy(), rel=0.02, nan_ok=True)


def test_strata_closed_by_ice_are_gaps(derived):
    gaps = derived("biomass_strata").query("status == 'unsampled'")
    canadian = ["C0-2", "C0-3", "C0-4"]
    assert gaps.groupby("year")["stratum"].agg(list).to_dict() == {
        2011: [*canadian, "W1-4"],
        2012: canadian,
    }
    assert gaps["biomass_t"].isna().all()


def test_swept_areas_agree_with_the_generators_under_every_rule(derived):
    found = derived("swept_area").set_index("haul_id")
    valid = pd.read_csv(EXAMPLE / "hauls.csv", index_col="haul_id").query("valid")
    expected = pd.concat(catches.swept_area_km2(year) for _, year in valid.groupby("year"))
    assert found["swept_area_km2"].to_dict() == pytest.approx(expected.to_dict(), rel=1e-9)
    last = found.query("year == 2012")
    assert set(last["distance_rule"]) == {"positions", "mean_speed"}
    assert set(last["wingspread_rule"]) == {"doorspread", "year_mean"}
    assert found.groupby("year")["wingspread_m"].mean().between(27.4, 28.2).all()  # Table 1
