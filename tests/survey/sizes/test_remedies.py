"""Faults that 0.1 let through or let stop too much, and each remedy that a message offers.

Two hauls of 0.1 km² in 1,000 km², so an animal caught is 5,000 in the stock. All were measured:
30 cod of 450 mm and 20 of 460 mm, and 31 squid, of which one is of 110 mm.
"""

import numpy as np
import pandas as pd
import pytest

from schemas import InputError

COD = {450: 150_000, 460: 100_000}
SQUID = {10: 50_000, 20: 100_000, 110: 5_000}
LIMIT = {"max_length_by_species_mm": {"squid": 200}}


@pytest.fixture
def tables():
    hauls = {"haul_id": ["1", "2"], "year": 2024, "stratum": "A", "swept_area_km2": 0.1}
    catches = {"haul_id": ["1", "2", "1"], "species": ["cod", "cod", "squid"]}
    amounts = {"weight_kg": [30 * 0.91125, 20 * 0.97336, 1], "count": [30, 20, 31]}
    return {
        "strata": pd.DataFrame({"stratum": ["A"], "area_km2": 1000}),
        "hauls": pd.DataFrame(hauls),
        "catches": pd.DataFrame(catches | amounts),
    }


@pytest.fixture
def measured():
    rows = [("1", "cod", 450, 30), ("2", "cod", 460, 20)]
    rows += [("1", "squid", mm, n) for mm, n in ((15, 10), (20, 10), (25, 10), (110, 1))]
    return pd.DataFrame(rows, columns=["haul_id", "species", "length_mm", "count"])


@pytest.fixture
def run(analyse, tables, measured):
    usual = {"weight_length": [], "class_width_mm": 10, "age2": {"enabled": False}}
    return lambda lengths=measured, **options: analyse(tables, lengths, **(usual | options))


def at_length(found, species):
    rows = found.numbers_at_length
    rows = rows[rows["species"] == species] if len(rows) else rows
    return dict(zip(rows.get("length_mm", []), rows.get("number", []), strict=True))


def warnings(found):
    return {n.where: n.why for n in found.notices if n.kind == "warning"}


def weighed(species="cod", shortest=400, longest=500, count=20):
    length = np.linspace(shortest, longest, count)
    rows = {"year": 2024, "species": species, "length_mm": length, "weight_g": length**3 / 1e5}
    return pd.DataFrame(rows)


def test_one_squid_costs_the_cod_nothing(run):
    found = run(raise_by="count")
    assert (at_length(found, "cod"), at_length(found, "squid")) == (pytest.approx(COD), {})
    why = warnings(found)["species squid"]
    assert "row 5 (first value 110)" in why
    assert 'max_length_by_species_mm = { "squid"' in why


def test_a_limit_for_the_squid_alone_admits_it(run):
    found = run(**LIMIT)
    assert at_length(found, "squid") == pytest.approx(SQUID)
    assert at_length(found, "cod") == pytest.approx(COD)
    assert not warnings(found)


def test_too_many_classes_cost_one_species_until_its_classes_are_widened(run):
    narrow = run(class_width_mm=0.01, **LIMIT)
    assert 'class_width_by_species_mm = { "squid"' in warnings(narrow)["species squid"]
    widened = run(class_width_mm=0.01, class_width_by_species_mm={"squid": 10}, **LIMIT)
    assert at_length(widened, "squid") == pytest.approx(SQUID)


def test_a_width_for_a_species_that_was_filtered_out_stops_nothing(run):
    found = run(class_width_by_species_mm={"ling": 50})
    assert at_length(found, "cod") == pytest.approx(COD)
    assert "Setting not used" in {notice.topic for notice in found.notices}


@pytest.mark.parametrize("remedy", ["specimens", "curve", "factor", "counts"])
def test_each_way_to_raise_a_species_with_no_curve_or_count(run, tables, measured, remedy):
    tables["catches"].loc[:1, "count"] = np.nan
    stuck = run(**LIMIT)
    assert 'weight_length with species = "cod"' in warnings(stuck)["species cod"]
    assert at_length(stuck, "squid") == pytest.approx(SQUID)
    if remedy == "counts":
        tables["catches"].loc[:1, "count"] = 30, 20
    options = {
        "specimens": {"specimens": weighed()},
        "curve": {"weight_length": {"species": "cod", "a_mg": 0.01, "z": 3}},
        "factor": {"lengths": measured.assign(raising_factor=1)},
    }
    found = run(**LIMIT, **options.get(remedy, {}))
    assert at_length(found, "cod") == pytest.approx(COD)
    assert at_length(found, "squid") == pytest.approx(SQUID)


def test_raise_by_is_refused_only_if_it_suits_no_species(run):
    with pytest.raises(InputError, match="or remove raise_by"):
        run(raise_by="weight", **LIMIT)
    found = run(raise_by="weight", specimens=weighed(), **LIMIT)
    assert (at_length(found, "cod"), list(warnings(found))) == (
        pytest.approx(COD),
        ["species squid"],
    )


def test_a_curve_that_names_no_species_is_warned_of(run):
    found = run(weight_length={"a_mg": 0.01, "z": 3}, **LIMIT)
    assert "weighs cod, squid alike" in warnings(found)["lengths.weight_length"]


def test_the_fishable_limit_that_is_offered_is_for_one_species(run):
    options = {"specimens": weighed(), **LIMIT}
    why = [n.why for n in run(**options).notices if n.topic == "Fishable limit"]
    assert 'fishable_by_species_mm = { "cod"' in why[0]
    [value] = run(fishable_by_species_mm={"cod": 460}, **options).indices["value"]
    assert value == pytest.approx(100_000 * 973.36 / 1e6)


def test_an_extrapolated_curve_is_mended_by_a_published_one(run):
    young = {"specimens": weighed(shortest=100, longest=200).assign(weight_g=np.arange(10, 30))}
    assert 'with species = "cod"' in warnings(run(**young, **LIMIT))["2024, species cod"]
    found = run(weight_length={"species": "cod", "a_mg": 0.01, "z": 3}, **young, **LIMIT)
    assert (at_length(found, "cod"), warnings(found)) == (pytest.approx(COD), {})


def test_dropping_an_outlier_straightens_the_curve(run):
    specimens = weighed(count=40)
    specimens.loc[39, "weight_g"] *= 10
    assert "drop_outliers = true" in warnings(run(specimens=specimens))["2024, species cod"]
    found = run(specimens=specimens, fit={"drop_outliers": True})
    assert at_length(found, "cod") == pytest.approx(COD)


def test_a_giant_specimen_costs_only_itself(run):
    specimens = weighed(count=21)
    specimens.loc[20, "length_mm"] = 5000
    found = run(specimens=specimens, **LIMIT)
    assert at_length(found, "cod") == pytest.approx(COD)
    assert list(warnings(found)) == ["specimens, row 20"]


def test_lengths_of_a_species_not_in_the_catches_stop_nothing(run, measured):
    found = run(measured.replace({"species": {"squid": "Loligo"}}))
    assert at_length(found, "cod") == pytest.approx(COD)
    assert list(warnings(found)) == ["species Loligo"]


def test_lengths_with_no_catch_are_refused_for_the_biomass_would_lack_it(run, tables, measured):
    measured.loc[4, "haul_id"] = "2"
    with pytest.raises(InputError, match="Add its catch to catches"):
        run(**LIMIT)
    tables["catches"].loc[2, "count"] = 21
    tables["catches"].loc[3] = "2", "squid", 0.3, 10
    assert at_length(run(**LIMIT), "squid") == pytest.approx(SQUID)


def test_an_index_of_mostly_borrowed_lengths_is_marked(analyse):
    """The deep stratum has 10,500 of the 10,522 t, and no lengths until haul 4 gets some."""
    hauls = {"haul_id": list("1234"), "year": 2020, "stratum": np.repeat(["shallow", "deep"], 2)}
    tables = {
        "strata": pd.DataFrame({"stratum": ["shallow", "deep"], "area_km2": [100, 5000]}),
        "hauls": pd.DataFrame(hauls).assign(swept_area_km2=0.05),
        "catches": pd.DataFrame({"haul_id": list("1234"), "weight_kg": [10, 12, 100, 110]}),
    }
    lengths = pd.DataFrame({"haul_id": list("11224"), "length_mm": [14, 20, 14, 20, 20]})
    found = analyse(tables, lengths[:4], age2={"enabled": False})
    assert found.indices["status"].tolist() == ["borrowed_lengths"]
    assert found.totals["borrowed_share"][0] == pytest.approx(10_500 / 10_522)
    assert warnings(found)["2020"].startswith("99.8% of the stock")
    found = analyse(tables, lengths, age2={"enabled": False})
    assert (found.indices["status"].tolist(), warnings(found)) == (["complete"], {})
