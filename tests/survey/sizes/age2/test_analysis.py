"""The joint fit, on simulated years whose ages are known."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from pandalus.compare.tables import compare_tables
from survey import sizes

JOINT = {"method": "joint"}


def ages(share, mean=12.5):
    rest = (0.95 - share) / 2
    return [(0.05, 7.8, 0.65), (share, mean, 1.0), (rest, 17, 1.35), (rest, 21, 1.7)]


@pytest.fixture
def years(stock):
    """Surveys from 2001 on. Each year is a dictionary of its regions' ages."""

    def make(*surveys, **design):
        made = []
        for n, regions in enumerate(surveys):
            tables, lengths = stock(seed=n, **design, **regions)
            tables |= {"hauls": tables["hauls"].assign(year=2001 + n), "lengths": lengths}
            strata = tables.pop("strata")
            made.append({k: t.assign(haul_id=t["haul_id"] + f"/{n}") for k, t in tables.items()})
        tables = {name: pd.concat([m[name] for m in made], ignore_index=True) for name in made[0]}
        lengths = tables.pop("lengths")
        return tables | {"strata": strata}, lengths

    return make


def warnings(found):
    return {n.topic: n for n in found.notices if n.kind == "warning" and "2" in n.topic}


def test_each_year_comes_back_with_its_errors(analyse, years):
    shares, means = [0.3, 0.12, 0.2, 0.4], [12.0, 12.5, 13.0, 12.5]
    tables = years(*({"a": ages(*year)} for year in zip(shares, means, strict=True)))
    found = analyse(*tables, age2=JOINT, bootstrap={"replicates": 50})
    rows = found.age2.query("region == 'a'")
    assert set(rows["status"]) == {"ok"} and set(rows["method"]) == {"joint"}
    assert rows["share"].tolist() == pytest.approx(shares, abs=0.025)
    assert rows["mean_mm"].tolist() == pytest.approx(means, abs=0.15)
    assert (rows["lower"] < rows["number"]).all() and (rows["number"] < rows["upper"]).all()
    for table, column in ((found.age2_components, "number"), (found.age2_classes, "fitted")):
        by_year = table.groupby("year")[column].sum().tolist()
        assert by_year == pytest.approx(rows["analysed_number"].tolist(), rel=1e-9)
    index = found.indices.query("index == 'age2_number'")
    assert index["value"].tolist() == pytest.approx(rows["number"].tolist())
    assert not warnings(found)


def test_one_haul_and_clear_modes_give_the_errors_of_a_random_sample(analyse, years):
    """Of 1,000 measured, 300 are age 2: the mean's error is SD / √300, the share's binomial."""
    clear = {"a": [(0.3, 12.5, 0.6), (0.4, 17, 0.8), (0.3, 21.2, 1.0)]}
    tables = years(clear, clear, clear, hauls=1, sample=1000)
    rows = analyse(*tables, age2=JOINT, bootstrap={"replicates": 250}).age2
    assert rows["mean_cv"].mean() * 12.5 == pytest.approx(0.6 / np.sqrt(300), rel=0.15)
    assert rows["share_cv"].mean() * 0.3 == pytest.approx(np.sqrt(0.3 * 0.7 / 1000), rel=0.15)


def test_a_year_with_no_mode_has_a_small_number_and_a_notice(analyse, years):
    """Age 3 puts 7% of itself within the range, where the plain count takes it for age 2."""
    found = analyse(*years(*({"a": ages(share)} for share in (0.2, 0.002, 0.2))), age2=JOINT)
    rows = found.age2.query("region == 'a'")
    assert rows["share"].iloc[1] < 0.02
    assert not rows["far_from_count"].any() and not warnings(found)
    [notice] = [n for n in found.notices if n.topic == "Other ages in the age-2 range"]
    assert notice.where == "2002, region a"


@pytest.mark.parametrize(
    "odd",
    [
        ages(0.4, mean=14.9),
        [(0.05, 7.8, 0.65), (0.05, 11.3, 0.8), (0.6, 14.8, 1.1), (0.3, 21, 1.7)],
    ],
    ids=["half of age 2 is above the range", "over half of age 3 is in it"],
)
def test_a_count_that_usual_growth_does_not_explain_is_warned_of(analyse, years, odd):
    usual = {"a": ages(0.2)}
    found = analyse(*years(usual, usual, {"a": odd}, usual), age2=JOINT)
    assert found.age2.query("far_from_count")["year"].tolist() == [2003, 2003]
    assert warnings(found)["Age 2 differs from the plain count"].where == "2003, region a"


def test_a_new_year_revises_the_old_ones_a_little_and_compare_shows_it(analyse, years):
    surveys = [{"a": ages(share)} for share in (0.3, 0.1, 0.2, 0.4)]
    old, new = (analyse(*years(*surveys[:n]), age2=JOINT).age2 for n in (3, 4))
    changes = compare_tables(old, new)
    revised = changes.cells.query("column == 'number'").set_index("row")["relative"]
    assert changes.added == ["2004, all, a", "2004, all, total"]
    assert len(revised) == 6 and revised.abs().max() < 0.05


def test_a_region_with_too_few_years_is_fitted_singly(analyse, years):
    tables, lengths = years(*[{"a": ages(0.2), "b": ages(0.2)}] * 3)
    few = lengths[~lengths["haul_id"].str.match("b.*/0") | (lengths.index % 400 == 0)]
    rules = {
        "age2": JOINT | {"components": 4, "spread": "common_cv"},
        "bootstrap": {"replicates": 10},
    }
    found = analyse(tables, few, **rules)
    south = found.age2.query("region == 'b'")
    assert south["status"].tolist() == ["too_few", "ok", "ok"]
    assert set(found.age2.query("region == 'a'")["method"]) == {"joint"}
    assert warnings(found)["Too few years for a joint age-2 fit"].where == "2002-2003, region b"
    assert "spread, components" in warnings(found)["Settings of the yearly age-2 fit"].why
    rules["age2"]["method"] = "separate"
    singly = analyse(tables, few, **rules).age2.query("region == 'b'")
    # The upper limit rests on the region's share, and so on the other region's fit.
    pd.testing.assert_frame_equal(south.drop(columns="upper"), singly.drop(columns="upper"))


def test_a_species_with_nothing_in_the_range_loses_no_other(analyse, years):
    tables, lengths = years(*[{"a": ages(0.2)}] * 3)
    tables["catches"] = pd.concat([tables["catches"].assign(species=code) for code in "xy"])
    large = lengths.assign(species="y", length_mm=lengths["length_mm"] + 15)
    both = pd.concat([lengths.assign(species="x"), large], ignore_index=True)
    found = analyse(tables, both, age2=JOINT)
    totals = found.age2.query("region == 'total'").set_index("species")
    assert totals.loc["x", "share"].tolist() == pytest.approx([0.2] * 3, abs=0.025)
    assert totals.loc["y", "number"].isna().all()
    assert "mean_range_mm" in warnings(found)["Age-2 total lacks a region"].why


def test_a_fit_that_does_not_converge_gives_no_number(analyse, years):
    found = analyse(*years(*[{"a": ages(0.2)}] * 3), age2=JOINT | {"max_iterations": 1})
    assert set(found.age2["status"]) == {"not_converged", "incomplete"}
    assert found.age2["number"].isna().all()
    assert [check.passed for check in found.checks] == [False]


def test_a_stray_length_and_a_year_measured_coarsely_move_little(analyse, years):
    tables, lengths = years(*[{"a": ages(0.2)}] * 3)
    lengths.loc[0, "length_mm"] = 36.0
    coarse = lengths["haul_id"].str.endswith("/1")
    lengths.loc[coarse, "length_mm"] = lengths["length_mm"].round()
    rows = analyse(tables, lengths, age2=JOINT).age2
    assert rows["share"].tolist() == pytest.approx([0.2] * 6, abs=0.025)


@pytest.mark.parametrize("range_mm", [(0, 15), 12])
def test_a_range_with_no_middle_is_refused(range_mm):
    with pytest.raises(ValidationError, match="centred on the mode"):
        sizes.Age2Settings(method="joint", mean_range_by_region_mm={"a": range_mm})


@pytest.mark.parametrize(
    ("name", "column", "times"), [("catches", "weight_kg", 1000), ("hauls", "swept_area_km2", 3.28)]
)
def test_a_year_in_another_unit_is_doubted_in_the_table(analyse, years, name, column, times):
    tables, lengths = years(*[{"a": ages(0.3)}] * 3, hauls=10, sample=100)
    tables[name].loc[tables[name]["haul_id"].str.endswith("/2"), column] *= times
    found = analyse(tables, lengths, age2=JOINT)
    statuses = found.age2.groupby("region")["status"].agg(list)
    assert statuses["total"] == statuses["a"] == ["ok", "ok", f"doubtful_{name}"]
