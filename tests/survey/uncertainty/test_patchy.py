"""The rule for patchy stocks. Expected limits are worked by hand from its formula."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest

import survey
from survey import sizes

Z = 1.959964
STEADY = [10, 20, 30]  # t/km²: 2,000 t on 100 km², and CV² = 1/12
SOUTH = {2001: [0, 0, 30], 2002: [0, 3, 12], 2003: [0, 0, 6], 2004: [1, 2, 18], 2005: [0, 0, 0]}
PATCHY = {year: {"north": STEADY, "south": south} for year, south in SOUTH.items()}
LIMITS = ["upper_t", "number_upper", "upper"]
FEW = "Intervals from few surveys"


def rule(value, square, surveys, usual):
    allowance = 2.5 * (1 + 1 / surveys) * square * usual
    return (value + allowance) * math.exp(Z * math.sqrt(math.log(1 + square)))


def hauls_of(densities):
    rows = [
        (f"{year}{name}{n}", year, name, density)
        for year, strata in densities.items()
        for name, found in strata.items()
        for n, density in enumerate(found)
    ]
    return pd.DataFrame(rows, columns=["haul_id", "year", "stratum", "weight_kg"])


def estimate(densities, strata=None, **settings):
    """Strata of 100 km² that are each a region and a depth band. An animal weighs a gram."""
    hauls = hauls_of(densities)
    names = sorted(set(hauls["stratum"]))
    if strata is None:
        strata = pd.DataFrame({"stratum": names, "region": names, "area_km2": 100})
        strata = strata.assign(depth_min_m=100 * strata.index, depth_max_m=100 * strata.index + 100)
    catches = hauls.loc[hauls["weight_kg"] != 0, ["haul_id", "weight_kg"]]
    return survey.estimate(
        strata,
        hauls.drop(columns="weight_kg").assign(swept_area_km2=0.001),
        catches.assign(count=1000 * catches["weight_kg"]),
        survey.SurveySettings(**settings),
    )


def row(result, region, year=2005):
    return result.biomass.set_index(["year", "region"]).loc[year, region]


def by_size(densities, age2=None, **settings):
    """Every catch has the same sample: two ages of males, and aged females."""
    result, caught = estimate(densities, **settings), hauls_of(densities).query("weight_kg > 0")
    counts = [1, 8, 25, 30, 14, 6, 12, 34, 50, 36, 12, 2]
    sample = pd.DataFrame({"length_mm": [*range(10, 22), 25], "count": [*counts, 40]})
    sample["sex"] = np.where(sample["length_mm"] < 25, "male", "female")
    lengths = caught[["haul_id"]].merge(sample, how="cross")
    aged = lengths.drop(columns="count").assign(age=2 + (lengths["length_mm"] > 15))
    return result, sizes.analyse(
        result,
        lengths,
        aged,
        sizes.LengthSettings(weight_length={"a_mg": 1, "z": 3}, class_width_mm=1),
        age2=sizes.Age2Settings(**(age2 or {"components": 2})),
        bootstrap=sizes.BootstrapSettings(replicates=20, jobs=1),
    )


@pytest.fixture(scope="module")
def sized():
    return by_size(PATCHY, ranks={"south": 1, "north": 2})


def test_an_empty_region_takes_its_limit_from_earlier_shares():
    # South had 1000, 500, 200 and 700 t, with CV² of 1, 0.52, 1 and 0.619, beside north's 2000 t.
    share = (1 / 3 + 1 / 5 + 1 / 11 + 7 / 27 + 0) / 5
    square = (1 + 0.52 + 1 + 13 / 21) / 4
    result = estimate(PATCHY)
    south = row(result, "south")
    assert (south["biomass_t"], south["lower_t"]) == (0, 0)
    assert south["upper_t"] == pytest.approx(rule(0, square, 4, 2000 * share))
    assert south["pooled_cv"] == pytest.approx(square**0.5)
    uppers = [row(result, name)["upper_t"] for name in ("south", "north", "total")]
    assert uppers == pytest.approx([3852, 4199, 4614], abs=1)
    for table in (result.strata, result.groups):
        last = table[table["year"] == 2005]
        assert last["upper_t"].tolist() == pytest.approx([4199, 3852], abs=1)
        assert last["number_upper"].tolist() == pytest.approx([4199e6, 3852e6], abs=1e6)
    assert result.indices["upper"].tolist()[-2:] == pytest.approx([4614, 4614e6], rel=1e-3)


def test_the_lognormal_setting_changes_upper_limits_alone():
    patchy, plain = estimate(PATCHY), estimate(PATCHY, interval="lognormal")
    assert row(plain, "total")["upper_t"] == pytest.approx(2000 * math.exp(Z * 0.282918))
    assert row(plain, "south")["upper_t"] == 0
    assert FEW not in {notice.topic for notice in plain.notices}
    for name in ("strata", "biomass", "groups", "indices"):
        new, old = (getattr(x, name).drop(columns=LIMITS, errors="ignore") for x in (patchy, plain))
        pd.testing.assert_frame_equal(new, old)


@pytest.mark.parametrize(
    "densities",
    [
        {2005: {"north": STEADY, "south": [0, 0]}},
        {2004: {"north": STEADY, "south": STEADY}, 2005: {"north": [0, 0], "south": [0, 0]}},
    ],
)
def test_a_zero_that_nothing_bounds_has_an_empty_upper_limit(densities):
    south = row(estimate(densities), "south")
    assert south["lower_t"] == 0
    assert np.isnan(south["upper_t"])


def test_the_window_is_five_surveys_however_far_apart():
    years = {year: {"A": STEADY} for year in (1991, 1995, 1999, 2000, 2005)}
    result = estimate({1990: {"A": [0, 0, 9]}} | years)
    assert row(result, "total")["upper_t"] == pytest.approx(rule(2000, 1 / 12, 5, 2000))
    assert row(result, "total", 2000)["pooled_cv"] ** 2 == pytest.approx((1 + 4 / 12) / 5)


def test_one_survey_holds_the_truth_in_45_of_64_equally_likely_samples():
    samples = list(itertools.product([1, 2, 4, 25], repeat=3))
    catches = pd.DataFrame(samples, columns=list("abc")).rename_axis("species").reset_index()
    total = survey.estimate(
        pd.DataFrame({"stratum": ["A"], "area_km2": 100}),
        pd.DataFrame(
            {"haul_id": list("abc"), "year": 1999, "stratum": "A", "swept_area_km2": 1e-3}
        ),
        catches.melt("species", var_name="haul_id", value_name="weight_kg"),
    ).biomass
    assert ((total["lower_t"] <= 800) & (total["upper_t"] >= 800)).sum() == 45


def test_a_year_with_a_gap_is_left_out_of_the_shares_but_not_of_the_cvs():
    densities = {2003: PATCHY[2001], 2004: {"south": STEADY}, 2005: PATCHY[2005]}
    expected = rule(0, (1 + 1 / 12) / 2, 2, 2000 * (1 / 3 + 0) / 2)
    assert row(estimate(densities), "south")["upper_t"] == pytest.approx(expected)


def test_a_share_of_other_ground_serves_only_where_there_is_no_other():
    strata = pd.DataFrame({"stratum": ["north", "south"], "area_km2": 100})
    strata = strata.assign(region=strata["stratum"], first_year=[2005, 2000])
    caught, empty = (
        row(
            estimate({2004: {"south": STEADY}, 2005: {"north": STEADY, "south": x}}, strata),
            "south",
        )
        for x in (STEADY, [0, 0, 0])
    )
    assert caught["upper_t"] == pytest.approx(rule(2000, 1 / 12, 2, 2000))
    assert empty["upper_t"] == pytest.approx(rule(0, 1 / 12, 1, 2000 * (1 + 0) / 2))


def test_the_cv_of_a_much_larger_survey_is_scaled_to_the_hauls_of_this_one():
    # Nine hauls have s² = 75, so CV² = 75 / 9 / 400. Three hauls would have three times that.
    result = estimate({2004: {"A": STEADY * 3}, 2005: {"A": STEADY}})
    assert row(result, "total")["upper_t"] == pytest.approx(
        rule(2000, (1 / 16 + 1 / 12) / 2, 2, 2000)
    )
    assert [n.where for n in result.notices if "fewer hauls" in n.topic] == ["2005"]


def test_a_filled_value_keeps_its_own_error_and_lends_none():
    both = {"north": STEADY * 3, "south": STEADY}
    densities = dict.fromkeys(range(2000, 2004), both) | {2004: {"north": STEADY * 3}, 2005: both}
    result = estimate(densities, fill=[{"region": "south", "from_years": [2000]}])
    filled = 2000 * math.exp(Z * math.sqrt(math.log(1 + 0.95**2)))
    assert row(result, "south", 2004)["upper_t"] == pytest.approx(filled)
    assert row(result, "south")["pooled_cv"] ** 2 == pytest.approx(1 / 12)
    # The total's own CV² is 0.231. Pooled with four of 0.026, the rule would give only 7,900 t.
    square = (1 / 48 + 0.95**2) / 4
    whole = 4000 * math.exp(Z * math.sqrt(math.log(1 + square)))
    assert row(result, "total", 2004)["upper_t"] == pytest.approx(whole)


def test_a_much_imputed_year_is_no_narrower_than_by_its_own_cv():
    densities = {year: {"A": [19, 20, 21, 20]} for year in range(2001, 2005)}
    densities[2005] = {"A": [5, 35, np.nan, np.nan]}
    found, plain = (row(estimate(densities, interval=x), "total") for x in ("patchy", "lognormal"))
    assert found["status"] == "imputed"
    assert found["upper_t"] == plain["upper_t"] > rule(2000, found["pooled_cv"] ** 2, 5, 2000)


def test_few_surveys_get_a_notice():
    assert [n.where for n in estimate(PATCHY).notices if n.topic == FEW] == ["2001-2002"]
    rare = {year: {"A": [0, 0]} for year in range(2001, 2005)} | {2005: {"A": STEADY}}
    assert [n.where for n in estimate(rare).notices if n.topic == FEW] == ["2001-2002", "2005"]


def test_amounts_by_size_and_age_follow_the_rule_with_their_bootstrap_cvs(sized):
    found = sized[1]
    for index in ("fishable_biomass_t", "female_number", "age2_number"):
        rows = found.indices[found.indices["index"] == index]
        value, square = rows["value"].iloc[-1], (rows["cv"] ** 2).mean()
        assert rows["upper"].iloc[-1] == pytest.approx(rule(value, square, 5, value))
        assert rows["pooled_cv"].iloc[-1] == pytest.approx(square**0.5)
    ages = found.ages.totals.query("age == 3")
    value = ages["number"].iloc[-1]
    assert ages["upper"].iloc[-1] == pytest.approx(rule(value, (ages["cv"] ** 2).mean(), 5, value))
    females = found.totals.query("part == 'female'")
    for table, value, cv, upper in (
        (females, "biomass_t", "biomass_cv", "upper_t"),
        (found.age2, "number", "cv", "upper"),
    ):
        south, total = (table[table["region"] == name] for name in ("south", "total"))
        usual = (south[value].to_numpy() / total[value].to_numpy()).mean() * total[value].iloc[-1]
        assert south[upper].iloc[-1] == pytest.approx(rule(0, (south[cv] ** 2).mean(), 4, usual))


def test_the_joint_fit_takes_the_rule_on_its_revised_estimates():
    found = by_size(PATCHY, {"method": "joint", "group_by": "total"})[1].age2
    assert set(found["method"].dropna()) == {"joint"}
    for _, rows in found.groupby("region"):
        value, square = rows["number"].iloc[2], (rows["cv"].iloc[:3] ** 2).mean()
        assert rows["upper"].iloc[2] == pytest.approx(rule(value, square, 3, value))


def test_a_species_that_is_only_counted_takes_the_rule_too():
    hauls = hauls_of({2005: {"A": STEADY}}).rename(columns={"weight_kg": "count"})
    result = survey.estimate(
        pd.DataFrame({"stratum": ["A"], "area_km2": 100}),
        hauls.drop(columns="count").assign(swept_area_km2=1.0),
        hauls[["haul_id", "count"]].assign(weight_kg=np.nan),
    )
    lengths = hauls[["haul_id"]].assign(length_mm=300)
    total = sizes.analyse(result, lengths).totals.iloc[-1]
    assert total["number_upper"] == pytest.approx(rule(2000, total["number_cv"] ** 2, 1, 2000))


def test_the_distribution_allows_for_stock_in_an_empty_region(sized):
    # South is 0 in half of the draws, and 3,852 t at its 97.5% point. Against north's median of
    # 2,000 t that is a latitude of 1.34; north's own error moves it a little.
    last = sized[1].distribution_errors.query("year == 2005").set_index("index")
    assert last.loc["lat_index", ["lower", "upper"]].tolist() == pytest.approx([1.34, 2], abs=0.04)
    assert last.loc["depth_index_m", ["lower", "upper"]].tolist() == pytest.approx([50, 116], abs=4)
    assert last.loc["spread_index", ["lower", "upper"]].tolist() == pytest.approx([1, 2], abs=0.02)
    plain = sizes.analyse(estimate(PATCHY, interval="lognormal")).distribution_errors
    assert plain["upper"].tolist()[-2:] == pytest.approx([50, 1])


def test_a_later_year_changes_no_earlier_interval(sized):
    later = PATCHY | {2006: {"north": [0, 900], "south": [1] * 9}}
    runs = sized, by_size(later, ranks={"south": 1, "north": 2})
    before, after = (
        [x.strata, x.biomass, x.groups, x.indices, y.totals, y.age2, y.indices]
        + [y.distribution_errors, y.ages.totals]
        for x, y in runs
    )
    for old, new in zip(before, after, strict=True):
        old, new = (x[x["year"] <= 2005].filter(regex="lower|upper|cv") for x in (old, new))
        pd.testing.assert_frame_equal(old, new, check_exact=True)
