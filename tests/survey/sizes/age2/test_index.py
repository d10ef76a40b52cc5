import numpy as np
import pytest

AGES = [(0.05, 8, 0.7), (0.2, 12.5, 1.1), (0.35, 17, 1.5), (0.4, 21, 1.85)]
NO_AGE2 = [(0.5, 17, 1.2), (0.5, 22, 1.5)]
TWO = [(0.3, 10.6, 0.6), (0.3, 14.2, 0.8), (0.4, 20, 1.1)]
QUICK = {"spread": "common_cv"}


@pytest.mark.parametrize(
    "age2",
    [
        {},
        QUICK | {"likelihood": "delta_lognormal"},
        QUICK | {"likelihood": "delta_lognormal", "as_hauls": "stratum"},
    ],
)
def test_age_2_comes_back_with_its_errors(analyse, stock, age2):
    found = analyse(*stock(north=AGES, sample=1000), age2=age2, bootstrap={"replicates": 30})
    total = found.age2.iloc[-1]
    males = found.numbers_at_length["number"].sum()
    assert total["status"] == "ok"
    assert total["number"] == pytest.approx(0.2 * males, rel=0.08)
    assert total[["mean_mm", "sd_mm"]].tolist() == pytest.approx([12.5, 1.1], abs=0.1)
    assert found.age2_components["number"].sum() == pytest.approx(males, rel=1e-12)
    assert found.age2_classes["fitted"].sum() == pytest.approx(males, rel=1e-12)
    assert total["lower"] < total["number"] < total["upper"]
    assert 0 < total["share_cv"] < total["cv"] < 0.3


def test_none_or_two_are_never_guessed(analyse, stock):
    found = analyse(*stock(a=AGES, b=NO_AGE2, c=TWO), age2=QUICK, bootstrap={"replicates": 10})
    table = found.age2.set_index("region")
    assert table["status"].tolist() == ["ok", "none", "ambiguous", "incomplete"]
    assert table["number"].isna().tolist() == [False, True, True, False]
    assert table.loc["total", "number"] == table.loc["a", "number"]
    assert found.indices.set_index("index").loc["age2_number", "status"] == "incomplete"
    named = [n.where for n in found.notices if n.topic == "Age 2 not identified"]
    assert named == ["2012, region b", "2012, region c"]
    assert all(check.passed for check in found.checks)


def test_a_lost_region_draws_one_warning_that_names_the_joint_fit(analyse, stock):
    found = analyse(*stock(a=AGES, b=NO_AGE2, c=TWO), age2=QUICK)
    (warning,) = (n for n in found.notices if n.topic == "Age-2 total lacks a region")
    assert (warning.kind, warning.where) == ("warning", "2012")
    assert "in 2 regions: b (2012: no component in the range), c (2012: several" in warning.why
    assert 'method = "joint"' in warning.why


def test_a_tiny_neighbour_in_the_range_does_not_lose_age_2(analyse, stock):
    tables = stock(a=[(0.015, 10.5, 0.5), (0.285, 13.8, 0.8), (0.7, 18.5, 1.1)], sample=1000)
    age2 = QUICK | {"components": 3}
    found = analyse(*tables, age2=age2)
    assert found.age2["share"].tolist() == pytest.approx([0.285, 0.285], abs=0.015)
    assert [n.kind for n in found.notices if "Largest" in n.topic] == ["assumed"]
    strict = analyse(*tables, age2=age2 | {"minor_share": 0})
    assert strict.age2["status"].tolist() == ["ambiguous", "incomplete"]


def test_the_plain_count_is_of_true_lengths_within_the_range(analyse, stock):
    """Lengths are even over 5-25 mm, to the nearest 1: 10-15 holds four classes and two halves."""
    tables, lengths = stock(a=AGES, sample=20)
    lengths["length_mm"] = 5.0 + lengths.index % 20
    row = analyse(tables, lengths, age2=QUICK | {"components": 1}).age2.iloc[0]
    assert row["in_range_number"] == pytest.approx(row["analysed_number"] * 5 / 20)


def test_mostly_borrowed_lengths_mark_the_region_and_the_total(analyse, stock):
    tables, lengths = stock(a=AGES)
    found = analyse(tables, lengths[lengths["haul_id"].isin(["a-0", "a-1"])], age2=QUICK)
    assert found.age2["status"].tolist() == ["borrowed_lengths"] * 2
    assert found.indices.set_index("index").loc["age2_number", "status"] == "borrowed_lengths"


def test_a_regions_own_range_or_component_settles_it(analyse, stock):
    age2 = QUICK | {"mean_range_by_region_mm": {"c": (13, 15)}}
    age2["component"] = {"mean_mm": 12.0, "regions": ["b"]}
    table = analyse(*stock(b=NO_AGE2, c=TWO), age2=age2).age2
    assert set(table["status"]) == {"ok"}
    assert table["share"][:2].tolist() == pytest.approx([0, 0.3], abs=0.02)


def test_one_regions_failed_fit_does_not_lose_the_others(analyse, stock):
    """A region whose only component is fixed converges in a step; the other cannot."""
    fixed = {"mean_mm": 12.5, "sd_mm": 1.1, "regions": ["a"]}
    age2 = {"components": 1, "max_iterations": 1, "component": fixed}
    found = analyse(*stock(a=[(1, 12.5, 1.1)], b=[(0.9, 11, 0.5), (0.1, 25, 1)]), age2=age2)
    assert found.age2["status"].tolist() == ["ok", "not_converged", "incomplete"]
    (check,) = found.checks
    assert not check.passed
    assert "2012, region b" in check.detail


@pytest.mark.parametrize(
    ("record", "settings"),
    [
        (np.round, {}),
        (np.floor, {"recorded_as": "lower_bound", "measured_to_mm": 1}),
        (lambda x: np.floor(x) + 0.5, {"class_width_mm": 1}),
    ],
)
def test_the_mean_is_true_however_lengths_were_recorded(analyse, stock, record, settings):
    tables, lengths = stock(a=[(0.5, 12.3, 1.1), (0.5, 19, 1.7)], sample=1000)
    jitter = np.random.default_rng(0).uniform(-0.05, 0.05, len(lengths))
    lengths["length_mm"] = record(lengths["length_mm"] + jitter)
    total = analyse(tables, lengths, age2=QUICK, **settings).age2.iloc[-1]
    assert total[["mean_mm", "sd_mm"]].tolist() == pytest.approx([12.3, 1.1], abs=0.05)


def test_regions_with_no_catch_no_hauls_or_few_lengths(analyse, stock):
    tables, lengths = stock(a=AGES, b=AGES)
    tables["strata"].loc[4] = ["c0", 100.0, "c"]
    few = lengths[lengths["haul_id"].str.startswith("a") | (lengths.index % 400 == 0)]
    statuses = analyse(tables, few, age2=QUICK).age2["status"].tolist()
    assert statuses == ["ok", "too_few", "unsampled", "incomplete"]
    tables["catches"] = tables["catches"][:8]
    found = analyse(tables, lengths[:3200], age2=QUICK, bootstrap={"replicates": 10}).age2
    assert found["status"].tolist() == ["ok", "no_catch", "unsampled", "gaps"]
    assert found["cv"][3] == pytest.approx(found["cv"][0])


def test_females_are_not_analysed(analyse, stock):
    tables, lengths = stock(a=AGES)
    lengths.loc[lengths.index % 2 == 0, "sex"] = "female"
    found = analyse(tables, lengths, age2=QUICK)
    males = found.numbers_at_length.query("sex == 'male'")["number"].sum()
    assert found.age2["analysed_number"].tolist() == pytest.approx([males, males])


def test_one_haul_still_gives_the_errors_of_a_random_sample(analyse, stock):
    """Of 1,000 measured, 300 are age 2: the mean's error is SD / √300, the share's binomial."""
    tables, lengths = stock(a=[(0.3, 12, 1.0), (0.7, 21, 1.75)], hauls=1, sample=1000)
    age2 = {"components": 2, "spread": "free"}
    row = analyse(tables, lengths, age2=age2, bootstrap={"replicates": 250}).age2.iloc[0]
    assert row["mean_cv"] * 12 == pytest.approx(1 / np.sqrt(300), rel=0.15)
    assert row["share_cv"] * 0.3 == pytest.approx(np.sqrt(0.3 * 0.7 / 1000), rel=0.15)


def test_a_rival_number_of_components_is_pointed_out(analyse, stock):
    """Ages 3 and 4 lie too close to be told apart in so small a sample."""
    ages = [(0.05, 8.5, 0.85), (0.2, 12.5, 1.25), (0.4, 15.8, 1.58), (0.35, 18.5, 1.85)]
    found = analyse(*stock(a=ages, sample=200, seed=1), age2=QUICK | {"max_components": 4})
    assert len(found.age2_components) == 3
    assert any("4 components is nearly as good" in notice.why for notice in found.notices)


def test_a_region_that_was_not_sexed_is_not_counted_as_zero(analyse, stock):
    tables, lengths = stock(a=AGES, b=AGES)
    lengths.loc[lengths["haul_id"].str.startswith("b"), "sex"] = "unsexed"
    found = analyse(tables, lengths, age2=QUICK, bootstrap={"replicates": 10})
    assert found.age2["status"].tolist() == ["ok", "unsexed", "incomplete"]
    assert np.isnan(found.age2["number"][1])
    assert any(n.where == "2012, region b" and "sexes" in n.why for n in found.notices)
    males = found.totals.query("part == 'male'")
    assert males["status"].tolist() == ["complete", "partly_unsexed", "partly_unsexed"]


@pytest.mark.parametrize(
    ("unsexed", "sexes", "status"),
    [
        ("length_mm < 14", (), "incomplete"),
        ("length_mm < 11.5", (), "partly_unsexed"),
        ("length_mm > 22", (), "ok"),
        ("length_mm < 14", ("male", "unsexed"), "ok"),
    ],
)
def test_unsexed_young_mark_the_total(analyse, stock, unsexed, sexes, status):
    tables, lengths = stock(a=AGES)
    lengths.loc[lengths.eval(unsexed), "sex"] = "unsexed"
    age2 = QUICK | {"sexes": sexes, "components": 3}
    assert analyse(tables, lengths, age2=age2).age2["status"].iloc[-1] == status


def test_a_year_with_none_sexed_has_all_analysed(analyse, stock):
    """The same animals in two years, sexed only in the second, give the same number."""
    tables, lengths = stock(a=AGES)
    tables["hauls"].loc[tables["hauls"]["haul_id"] < "a-4", "year"] = 2011
    sexed = analyse(tables, lengths, age2=QUICK).age2["number"].tolist()
    lengths.loc[lengths["haul_id"] < "a-4", "sex"] = "unsexed"
    found = analyse(tables, lengths, age2=QUICK)
    assert found.age2["number"].tolist() == pytest.approx(sexed)
    assert [n.where for n in found.notices if "all animals" in n.topic] == ["2011"]
