"""By hand: two strata of 100 km², each with two like hauls of 0.01 km², all fish measured.

So a fish in each haul is 10,000 in its stratum. A haul in the north has 6 males of 200 mm, 3 of
210 mm and 4 females of 300 mm. One in the south has 2 males of 200 mm and 1 unsexed of 300 mm.
"""

import numpy as np
import pandas as pd
import pytest

from schemas import InputError

NONE = -99  # stands for the empty age, as a key


@pytest.fixture
def survey_tables():
    strata = {"stratum": ["N", "S"], "area_km2": 100, "region": ["north", "south"]}
    hauls = pd.DataFrame({"haul_id": list("1234"), "year": 2020, "stratum": list("NNSS")})
    catches = hauls[["haul_id"]].assign(species="cod", count=[13, 13, 3, 3])
    catches["weight_kg"] = [1.8, 1.8, 0.4, 0.4]
    hauls["swept_area_km2"] = 0.01
    return {"strata": pd.DataFrame(strata), "hauls": hauls, "catches": catches}


@pytest.fixture
def measured():
    north = [("male", 200, 6), ("male", 210, 3), ("female", 300, 4)]
    south = [("male", 200, 2), ("unsexed", 300, 1)]
    rows = [(haul, *row) for haul in "1234" for row in (north if haul in "12" else south)]
    return pd.DataFrame(rows, columns=["haul_id", "sex", "length_mm", "count"]).assign(
        species="cod"
    )


@pytest.fixture
def otoliths():
    rows = [
        ("1", "male", 200, 1),
        ("1", "male", 200, 1),
        ("2", "male", 200, 1),
        ("3", "male", 200, 2),
        ("1", "male", 240, 2),
        ("2", "female", 300, 3),
        ("2", "male", 300, 5),
    ]
    return pd.DataFrame(rows, columns=["haul_id", "sex", "length_mm", "age"]).assign(species="cod")


@pytest.fixture
def run(analyse, survey_tables, measured):
    def with_ages(specimens, *, lengths=measured, bootstrap=None, options=None, **ages):
        usual = {"raise_by": "count", "class_width_mm": 10, "weight_length": {"a_mg": 0.01, "z": 3}}
        options = usual | (options or {})
        return analyse(
            survey_tables, lengths, specimens=specimens, ages=ages, bootstrap=bootstrap, **options
        )

    return with_ages


def by_age(table, column="number", per=1e4):
    rows = table[table["number"] > 0]
    return (rows.groupby(rows["age"].fillna(NONE))[column].sum() / per).to_dict()


def said(found, topic):
    return [notice for notice in found.notices if notice.topic == topic]


def test_with_no_borrowing_by_hand(run, otoliths):
    """The 8 males of 200 mm go 3:1. The unsexed fish goes by both sexes, half to age 3."""
    found = run(otoliths, borrow="none")
    assert by_age(found.ages.totals) == pytest.approx({1: 6, 2: 2, 3: 4.5, 5: 0.5, NONE: 3})
    south = found.ages.numbers.query("stratum == 'S'")
    assert by_age(south) == pytest.approx({1: 1.5, 2: 0.5, 3: 0.5, 5: 0.5})
    assert found.ages.totals["age"].tolist() == [1, 2, 3, 4, 5, pd.NA]
    assert set(found.ages.totals["status"]) == {"partly_unaged"}
    assert said(found, "Many fish have no age")[0].why.startswith("18.8% of the numbers")


def test_a_hole_takes_its_neighbours_keys_by_nearness(run, otoliths):
    """210 mm takes three quarters from 200 mm and one from 240 mm: 3 x 9/16 are of age 1."""
    totals = run(otoliths).ages.totals
    assert by_age(totals) == pytest.approx({1: 6 + 27 / 16, 2: 2 + 21 / 16, 3: 4.5, 5: 0.5})
    assert totals["borrowed_share"][0] == pytest.approx(27 / (96 + 27))
    assert set(totals["status"]) == {"complete"}


def test_means_at_age_by_hand(run, otoliths):
    """Age 1 is 96 parts of 200 mm and 80 g, and 27 of 210 mm and 92.61 g."""
    first = run(otoliths).ages.totals.iloc[0]
    assert first["mean_length_mm"] == pytest.approx((96 * 200 + 27 * 210) / 123)
    assert first["mean_weight_g"] == pytest.approx((96 * 80 + 27 * 92.61) / 123)


def test_with_no_curve_there_is_no_mean_weight(run, otoliths):
    found = run(otoliths, options={"weight_length": []})
    assert found.ages.numbers["mean_weight_g"].isna().all()
    assert not [notice for notice in found.notices if "pecimen" in notice.topic]


def test_lengths_far_below_any_aged_stay_unassigned(run, otoliths, measured):
    lengths = measured.replace({"length_mm": {210: 120}})
    assert by_age(run(otoliths, lengths=lengths).ages.totals)[NONE] == pytest.approx(3)


def test_keys_by_region(run, otoliths):
    """The north's males of 200 mm are all 1, the south's all 2; the south aged none of 300 mm."""
    apart = run(otoliths, group_by="region", borrow="none").ages.totals
    assert by_age(apart) == pytest.approx({1: 6, 2: 2, 3: 4, NONE: 4})
    south = run(otoliths, group_by="region").ages.numbers.query("stratum == 'S'")
    assert by_age(south) == pytest.approx({2: 2, 3: 0.5, 5: 0.5})


def test_one_key_for_both_sexes(run, otoliths):
    both = {1: 6, 2: 2, 3: 2.5, 5: 2.5, NONE: 3}
    assert by_age(run(otoliths, by_sex=False, borrow="none").ages.totals) == pytest.approx(both)
    unsexed = run(otoliths.drop(columns="sex"), borrow="none")
    assert by_age(unsexed.ages.totals) == pytest.approx(both)
    assert said(unsexed, "Aged fish not sexed")


def test_a_plus_group(run, otoliths):
    totals = run(otoliths, plus_group=2, borrow="none").ages.totals
    assert by_age(totals) == pytest.approx({1: 6, 2: 7, NONE: 3})
    assert totals["plus_group"].tolist() == [False, True, False]
    assert totals["mean_length_mm"][1] == pytest.approx((2 * 200 + 5 * 300) / 7)


def test_wider_keys_close_the_hole(run, otoliths):
    totals = run(otoliths, class_width_mm=20, borrow="none").ages.totals
    assert by_age(totals) == pytest.approx({1: 8.25, 2: 2.75, 3: 4.5, 5: 0.5})


def test_keys_too_fine_are_mended_as_the_warning_says(run, measured):
    """Fish were measured at 201 and 202 mm and aged at 199 and 200: no millimetre has both."""
    lengths = measured.assign(length_mm=np.where(measured.index % 2, 201, 202))
    otoliths = pd.DataFrame({"haul_id": "1", "length_mm": [199, 200], "age": [1, 2]})
    fine = {"lengths": lengths, "options": {"class_width_mm": 1}}
    assert "class_width_mm = 7." in said(run(otoliths, **fine), "Many ages are borrowed")[0].why
    mended = run(otoliths, class_width_mm=7, **fine).ages.totals
    assert by_age(mended) == pytest.approx({1: 8, 2: 8})
    assert set(mended["status"]) == {"complete"}


@pytest.mark.parametrize(
    ("shift", "options"),
    [(-4, {}), (4, {"class_width_mm": 0.5}), (9, {"recorded_as": "lower_bound"})],
)
def test_fish_aged_to_the_millimetre_meet_those_measured_to_the_centimetre(
    run, otoliths, shift, options
):
    otoliths.loc[1:, "length_mm"] += shift
    totals = run(otoliths, options=options, borrow="none").ages.totals
    assert by_age(totals) == pytest.approx({1: 6, 2: 2, 3: 4.5, 5: 0.5, NONE: 3})


@pytest.mark.parametrize("ages", [{}, {"borrow": "none"}, {"group_by": "region", "plus_group": 3}])
def test_ages_and_the_unassigned_add_up_to_the_lengths(run, otoliths, measured, ages):
    """The south has no sample, and borrows its lengths."""
    found = run(otoliths, lengths=measured[:6], **ages)
    at_age, at_length = (
        table.groupby(["stratum", "sex"])["number"].sum().to_dict()
        for table in (found.ages.numbers, found.numbers_at_length)
    )
    assert at_age == pytest.approx(at_length, rel=1e-12)
    assert found.ages.totals["number"].sum() == pytest.approx(160_000, rel=1e-12)


def test_a_haul_takes_its_aged_fish_with_it(run, measured):
    """The hauls' lengths are alike, but all of haul 1's fish are 1 and all of haul 2's are 2.

    A replicate has one haul or the other, so age 1 is all or nothing: a CV of 1. Drawing the 200
    otoliths singly would give 0.07.
    """
    rows = {"haul_id": np.repeat(["1", "2"], 100), "age": np.repeat([1, 2], 100)}
    otoliths = pd.DataFrame(rows).assign(species="cod", length_mm=200)
    lengths = measured.assign(length_mm=200)
    totals = run(otoliths, lengths=lengths, bootstrap={"replicates": 400}).ages.totals
    assert totals["cv"][:2].tolist() == pytest.approx([1, 1], abs=0.02)


def test_each_stratum_has_its_own_errors(run, survey_tables):
    """All are of age 1. Two hauls of 1 and 3 have a mean of 2 with an error of 1; like hauls, none.

    The limits are worked by hand: exp(1.96 √ln 1.25) = 2.524, and A = 2.5 x 2 x 0.25 B.
    """
    survey_tables["catches"]["count"] = [1, 3, 5, 5]
    lengths = survey_tables["catches"][["haul_id", "species", "count"]].assign(length_mm=200)
    otoliths = lengths.drop(columns="count").assign(age=1)
    found = run(otoliths, lengths=lengths, bootstrap={"replicates": 2000}).ages
    north, south = found.numbers.to_dict("records")
    assert (north["cv"], south["cv"]) == pytest.approx((0.5, 0), abs=0.015)
    assert north["lower"] == pytest.approx(2e4 / 2.524, rel=0.03)
    assert north["upper"] == pytest.approx(2e4 * 2.25 * 2.524, rel=0.06)
    assert found.totals["cv"][0] == pytest.approx(north["cv"] * 2 / 7)
    assert run(otoliths, lengths=lengths).ages.numbers["cv"].isna().all()


def test_a_year_that_lacked_an_age_in_a_stratum_counts_in_its_usual_share(run, survey_tables):
    """The north had none, and then 2 of 7. Its usual share is 1/7, so A = 2.5 x 2 x c² x B / 2."""
    for name in ("hauls", "catches"):
        table = survey_tables[name]
        survey_tables[name] = pd.concat([table, table.assign(haul_id=list("5678"))])
    survey_tables["hauls"]["year"] = np.repeat([2019, 2020], 4)
    count = np.array([0, 0, 5, 5, 1, 3, 5, 5])
    survey_tables["catches"] = survey_tables["catches"].assign(count=count, weight_kg=count / 10)
    lengths = survey_tables["catches"][count > 0].drop(columns="weight_kg").assign(length_mm=200)
    otoliths = lengths.drop(columns="count").assign(age=1)
    found = run(otoliths, lengths=lengths, bootstrap={"replicates": 100}).ages.numbers
    [north] = found.query("stratum == 'N'").to_dict("records")
    c2 = north["cv"] ** 2
    by_hand = 2e4 * (1 + 2.5 * c2) * np.exp(1.96 * np.sqrt(np.log1p(c2)))
    assert north["upper"] == pytest.approx(by_hand, rel=1e-3)


def test_fish_of_no_haul_vary_as_a_sample_of_fish(run, measured):
    """Half of 100 are of age 1: a binomial CV of (0.25 / 100)^0.5 / 0.5."""
    otoliths = pd.DataFrame({"age": np.repeat([1, 2], 50), "year": 2020, "length_mm": 200})
    lengths = measured.assign(length_mm=200)
    found = run(otoliths, lengths=lengths, bootstrap={"replicates": 1000})
    assert found.ages.totals["cv"][0] == pytest.approx(0.1, rel=0.1)


def test_a_replicate_leaves_no_more_unassigned_than_the_survey(run, otoliths):
    totals = run(otoliths, borrow="none", bootstrap={"replicates": 50}).ages.totals
    assert totals["cv"].iloc[-1] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("age", [-1, 2.5, 2017])
def test_an_impossible_age_is_named_and_costs_only_itself(run, otoliths, age):
    sound = run(otoliths).ages.totals
    otoliths["age"] = otoliths["age"].astype(float)
    otoliths.loc[70] = "1", "male", 200, age, "cod"
    found = run(otoliths)
    pd.testing.assert_frame_equal(found.ages.totals, sound)
    assert said(found, "Impossible age")[0].where == "specimens, row 70 (2020, species cod)"
    unassigned = by_age(run(otoliths, borrow="none").ages.totals)[NONE]
    assert unassigned == pytest.approx(3 + 8 / 5)


def test_an_age_far_off_for_its_length_is_named(run):
    length = np.repeat(np.arange(150, 400, 10), 4)
    age = length // 100 + np.tile([0, 0, 1, 0], 25)
    otoliths = pd.DataFrame({"haul_id": "1", "length_mm": length, "age": age})
    assert not said(run(otoliths), "Age far off for its length")
    assert set(run(otoliths).ages.totals["status"]) == {"complete"}
    otoliths.loc[20, "age"] = 22
    assert set(run(otoliths).ages.totals["status"]) == {"far_off_ages"}
    [warning] = said(run(otoliths), "Age far off for its length")
    assert (warning.where, warning.kind) == ("specimens, row 20 (2020, species cod)", "warning")


def test_a_year_with_no_ages_is_unassigned_and_not_zero(
    run, otoliths, measured, survey_tables, in_years
):
    survey_tables |= in_years(survey_tables, {2020: 1, 2021: 1})
    lengths = pd.concat(
        [measured.assign(haul_id=measured["haul_id"] + f"-{year}") for year in (2020, 2021)],
        ignore_index=True,
    )
    otoliths["haul_id"] += "-2020"
    found = run(otoliths, lengths=lengths, bootstrap={"replicates": 10})
    [row] = found.ages.totals.query("year == 2021").to_dict("records")
    assert (row["age"], row["number"], row["status"]) == (None, pytest.approx(160_000), "no_ages")
    assert said(found, "Year with lengths but no ages")[0].where == "2021, species cod"


def test_ages_that_cannot_be_placed_are_named(run, otoliths):
    otoliths.loc[4, "haul_id"], otoliths.loc[6, "length_mm"] = None, np.nan
    found = run(otoliths.assign(year=np.where(otoliths.index == 5, 2019, np.nan)))
    assert said(found, "Aged fish with no year")[0].where == "specimens, row 4"
    assert "row 6" in said(found, "Aged fish with no length")[0].where
    assert said(found, "Ages with no lengths")[0].where == "2019, species cod"


def test_no_ages_or_the_section_switched_off_give_no_tables(run, otoliths):
    assert run(None).ages.numbers.empty
    assert run(otoliths, enabled=False).ages.numbers.empty


@pytest.mark.parametrize("ages", [{"group_by": "regoin"}, {"plus_group_by_species": {"cdo": 5}}])
def test_names_that_the_survey_lacks_are_refused(run, otoliths, ages):
    with pytest.raises(InputError, match="Did you mean"):
        run(otoliths, **ages)
