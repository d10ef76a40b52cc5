import json

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

HAULS = "haul_id,year,stratum,start_lat,start_lon,valid\n"


def read(path):
    return pd.read_csv(path, dtype={"stratum": str, "previous_station": str})


@pytest.fixture
def plan(cli, first_survey):
    def run(year, *more, stations=12):
        result = cli("plan", first_survey, "--year", year, "--stations", stations, *more)
        assert result.exit_code == 0, result.output
        return result.output

    return run


def test_a_first_survey_gets_every_file(plan, first_survey):
    (first_survey / "pandalus.toml").write_text("[project]\nschematic_polygons = true\n")
    closed = geopandas.GeoDataFrame(geometry=[shapely.box(-31, 40, -30.5, 41)], crs=4326)
    closed.to_file(first_survey / "closed_areas.geojson")
    assert "NOT FOR NAVIGATION" in plan(2013, "--seed", 5)
    out = first_survey / "derived"
    stations = read(out / "stations.csv")
    assert list(stations)[:6] == ["station", "stratum", "lat", "lon", "kind", "buffer_km"]
    assert stations["stratum"][:12].tolist() == ["007"] * 4 + ["43E8"] * 8
    assert stations["lon"].min() > -30.5 and stations["note"].str.contains("NAVIGATION").all()
    names = [f"stations.{kind}" for kind in ("csv", "gpx", "geojson", "html")]
    for name in (*names, "plan_summary.html", "plan_map.png", "plan_map.pdf"):
        assert (out / name).read_bytes() == (out / "plans" / "2013" / name).read_bytes()
    assert json.loads((out / "run.json").read_text())["seed"] == {"plan-2013": 5}


def test_plans_outlive_later_years_and_replacement(plan, first_survey, undrawn):
    folder = first_survey / "derived" / "plans" / "2013"
    plan(2013)
    sailed = (folder / "stations.csv").read_bytes()
    assert "replaced" not in plan(2013)
    assert "6 fixed (from the plan of 2013)" in plan(2014)
    assert (folder / "stations.csv").read_bytes() == sailed
    assert set(read(first_survey / "derived" / "stations.csv")["year"]) == {2014}
    assert "Plan replaced" in plan(2013, "--seed", 1)
    plan(2013, "--seed", 2)
    kept = [path.read_bytes() for path in (folder / "replaced").iterdir()]
    assert len(kept) == 2 and sailed in kept


def test_fixed_stations_come_from_the_latest_source(plan, first_survey, undrawn):
    plan(2010)
    rows = ["a,2012,007,40.1,-29.7,true", "b,2012,,40.1,-30.7,true", "c,2012,007,40.2,-29.7,false"]
    (first_survey / "hauls.csv").write_text(HAULS + "\n".join([*rows, "d,2013,007,40,-30,true"]))
    (first_survey / "pandalus.toml").write_text("[plan]\nfixed_share = 1\n")
    assert "2 fixed (from the hauls of 2012)" in plan(2013)
    out = first_survey / "derived"
    kept = read(out / "stations.csv").dropna(subset="previous_station")
    assert kept[["previous_station", "stratum"]].to_numpy().tolist() == [
        ["a", "007"],
        ["b", "43E8"],
    ]
    earlier = out / "plans" / "2010" / "stations.csv"
    assert "12 fixed (from stations.csv)" in plan(2013, "--previous", earlier, stations=30)


def test_bad_input_writes_nothing(cli, first_survey):
    (first_survey / "fixed_stations.csv").write_text("station,stratum,lat,lon\nF1,007,41,-29.7\n")
    result = cli("plan", first_survey, "--year", 2013, "--stations", 12)
    assert result.exit_code == 2
    assert "fixed_stations.csv, row 2" in result.output and "stratum 007" in result.output
    assert not (first_survey / "derived" / "stations.csv").exists()


def test_bering_slope(cli, afsc, undrawn):
    assert cli("plan", afsc, "--year", 2018, "--stations", 200).exit_code == 0
    stations = read(afsc / "derived" / "stations.csv")
    polygons = geopandas.read_file(afsc / "strata.geojson").dissolve("STRATUM").geometry
    shapes = polygons[stations["stratum"].astype(int)].to_numpy()
    assert shapely.contains_xy(shapes, stations["lon"], stations["lat"]).all()
    main = stations[stations["kind"] != "extra"]
    assert main["kind"].value_counts().to_dict() == {"fixed": 88, "new": 112}  # 2016 had 175 hauls
    strata = read(afsc / "derived" / "plan_allocation.csv").set_index("stratum")
    wide = main["stratum"].map(strata["buffer_km"]).to_numpy()
    for row in main[main["kind"] == "new"].itertuples():
        here = np.full(200, row.lon), np.full(200, row.lat)
        km = Geod(ellps="WGS84").inv(*here, main["lon"], main["lat"])[2] / 1000
        km[row.Index] = np.inf
        assert km.min() >= row.buffer_km and (km >= np.minimum(wide, wide[row.Index])).all()
    precision = read(afsc / "derived" / "plan_precision.csv")
    assert len(precision) == 4 and (precision["cv"] <= precision["cv_proportional"]).all()
