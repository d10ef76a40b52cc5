import geopandas as gpd
import pandas as pd
import pytest
import shapely

import survey
from survey import sizes

DOUBTFUL = "doubtful_hauls"


@pytest.fixture
def tables():
    """Three years of ten like hauls in each of two regions, which are a square degree each."""
    strata = pd.DataFrame({"stratum": list("AB"), "region": list("ab"), "area_km2": 12308.0})
    hauls = pd.DataFrame({"haul_id": [f"{n}" for n in range(60)], "stratum": list("AB") * 30})
    hauls = hauls.assign(year=2010 + hauls.index // 20, distance_km=2.5, wingspread_m=20.0)
    hauls = hauls.assign(start_lat=0.1 + hauls.index / 100, start_lon=0.5 + hauls.index % 2)
    catches = hauls[["haul_id"]].assign(species="cod", weight_kg=10.0, count=10.0)
    return {"strata": strata, "hauls": hauls, "catches": catches}


def marked(table, column="status"):
    rows = table[table[column] == DOUBTFUL]
    return set(zip(rows["year"], rows["region"], strict=True))


def warned(result):
    return {(n.topic, n.where): n.why for n in result.notices if n.kind == "warning"}


def test_a_year_in_feet_is_marked_through_to_its_sizes(tables):
    assert set(survey.estimate(**tables).biomass["status"]) == {"complete"}
    tables["hauls"].loc[40:, "wingspread_m"] /= 0.3048
    result = survey.estimate(**tables)
    expected = {(2012, "a"), (2012, "b"), (2012, "total")}
    assert marked(result.biomass) == marked(result.biomass, "number_status") == expected
    why = warned(result)["Wingspread unlike other years", "2012"]
    assert "in feet" in why and "0.305 times the true biomass" in why
    lengths = tables["hauls"][["haul_id"]].assign(species="cod", length_mm=100.0, count=5)
    settings = sizes.LengthSettings(weight_length={"a_mg": 1, "z": 3}, fishable_mm=50)
    by_size = sizes.analyse(result, lengths, settings=settings)
    assert marked(by_size.totals) == expected
    for indices in (result.indices, by_size.indices):
        assert ((indices["status"] == DOUBTFUL) == (indices["year"] == 2012)).all()


def test_a_vessel_in_miles_is_set_against_the_other_vessels(tables):
    hauls = tables["hauls"][:20].assign(vessel=list("xzyz") * 5, duration_min=30.0)
    hauls.loc[hauls["vessel"] == "y", "distance_km"] /= 1.852
    result = survey.estimate(tables["strata"], hauls, tables["catches"][:20])
    assert marked(result.biomass) == {(2010, "a"), (2010, "total")}
    why = warned(result)["Swept area unlike other vessels", "2010, vessel y"]
    assert "0.54 times that of x, z in 2010" in why and "nautical miles" in why


@pytest.mark.parametrize(("nominal", "sums"), [(20 * 0.3048, 9), (18, 0)])
def test_wingspreads_in_feet_in_every_year_show_beside_the_setting(tables, nominal, sums):
    result = survey.estimate(**tables, settings={"gear": [{"wingspread_m": nominal}]})
    assert len(marked(result.biomass)) == sums
    assert (("Wingspread unlike the gear's", "2010") in warned(result)) == bool(sums)


def test_an_area_that_contradicts_its_polygon_marks_the_sums_that_it_moves(tables):
    boxes = [shapely.box(west, 0, west + 1, 1) for west in (0, 1)]
    polygons = gpd.GeoDataFrame({"stratum": list("AB")}, geometry=boxes, crs=4326)
    tables["strata"].loc[1, "area_km2"] *= 2
    for kg, regions in ((10.0, {"b", "total"}), (0.1, {"b"})):  # 1 of 3, and 0.01 of 1.02
        tables["catches"].loc[1::2, "weight_kg"] = kg
        biomass = survey.estimate(**tables, polygons=polygons).biomass
        assert marked(biomass) == {(year, r) for year in (2010, 2011, 2012) for r in regions}


def test_a_repeat_marks_the_amount_that_it_moves(tables):
    tables["catches"].loc[0, "weight_kg"] = 100  # 290 / 11 + 10 against 19 + 10
    for name in ("hauls", "catches"):
        tables[name] = pd.concat([tables[name], tables[name][:1].assign(haul_id="again")])
    biomass = survey.estimate(**tables).biomass
    assert marked(biomass) == {(2010, "a"), (2010, "total")}
    assert not marked(biomass, "number_status")


def test_a_lost_haul_is_tried_in_its_neighbours_stratum(tables):
    catches, in_a = tables["catches"][:8], tables["hauls"]["stratum"][:8] == "A"
    catches = catches.assign(species=in_a.map({True: "cod", False: "dab"}))[1:]
    tables["hauls"].loc[0, "stratum"] = "Z"
    result = survey.estimate(
        tables["strata"], tables["hauls"][:8], catches, {"outside": "leave_out"}
    )
    [(key, why)] = warned(result).items()
    assert key == ("Haul in no stratum moves a total", "haul 0, species cod")
    assert "stratum (A)" in why and "25% lower" in why  # an empty haul beside three
    assert set(result.indices.query("status == @DOUBTFUL")["species"]) == {"cod"}


def test_a_lost_haul_may_be_the_only_one_of_its_stratum(tables):
    hauls = tables["hauls"][:8].assign(stratum=list("ZAAAAAAA"))
    catches = tables["catches"][:8].assign(weight_kg=[5.0] + [10.0] * 7)
    result = survey.estimate(tables["strata"], hauls, catches, {"outside": "leave_out"})
    why = warned(result)["Haul in no stratum moves a total", "haul 0, species cod"]
    assert "has no haul" in why and "50% higher" in why  # half the density on as large an area


@pytest.mark.parametrize(("minutes", "slip"), [(None, False), (7.5, False), (30.0, True)])
def test_a_short_tow_is_a_slip_only_if_its_duration_says_so(tables, minutes, slip):
    hauls = tables["hauls"].drop(columns=["distance_km", "wingspread_m"])
    hauls["swept_area_km2"] = [0.0125] + [0.05] * 59  # it adds 3 to the 20 of its year
    hauls["duration_min"] = [minutes] + [30.0] * 59
    result = survey.estimate(**tables | {"hauls": hauls})
    assert list(warned(result)) == [("Unusual swept area", "haul 0")] * slip
    assert ((2010, "total") in marked(result.biomass)) == slip
