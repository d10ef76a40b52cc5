"""By hand: A has 400 t, B 400 t and C 250 t.

Haul 1 (1 t/km², a sample of 10 g) has the raising factor 100,000, and haul 2 (3 t/km², 12 g)
250,000. With 300 km² and three hauls, A has 100 x (2 x 100,000 + 4 x 250,000) males.
"""

import numpy as np
import pandas as pd
import pytest


def by_cell(found, column="number"):
    return found.numbers_at_length.set_index(["stratum", "sex"])[column].to_dict()


def index(found, name):
    return found.indices.set_index("index").loc[name]


@pytest.fixture
def uncounted(small_survey):
    """The survey without its counts, which are of far heavier animals than the samples' are."""
    return small_survey | {"catches": small_survey["catches"].drop(columns="count")}


def test_numbers_by_hand(analyse, small_survey, lengths):
    own = {
        ("A", "male"): 120e6,
        ("A", "multiparous"): 10e6,
        ("A", "primiparous"): 25e6,
        ("B", "female"): 50e6,
    }
    borrowed = {("C", sex): number * 250 / 800 for (_, sex), number in own.items()}
    found = analyse(small_survey, lengths)
    assert by_cell(found) == pytest.approx(own | borrowed)
    assert index(found, "female_biomass_t")["value"] == pytest.approx(280 + 400 + 212.5)
    said = {(notice.topic, notice.where) for notice in found.notices}
    assert ("Catch with no length sample", "2012, stratum B") in said
    assert ("Stratum with no length sample", "2012, stratum C") in said


def test_regions_and_mean_weights_by_hand(analyse, small_survey, lengths):
    totals = analyse(small_survey, lengths).totals.set_index(["region", "part"])
    assert totals.loc[("south", "male"), "biomass_t"] == pytest.approx(37.5)
    assert totals.loc[("north", "all"), "mean_weight_g"] == pytest.approx(400 / 155)
    assert totals.loc[("total", "female"), "mean_weight_g"] == pytest.approx(8)


def test_raising_by_count_by_hand(analyse, small_survey, lengths):
    """Hauls 1 and 2 have 10,000 and 20,000 a km²; B has 10,000 on average."""
    found = analyse(small_survey, lengths, raise_by="count")
    assert by_cell(found)["A", "male"] == pytest.approx(100 * (10_000 * 2 / 3 + 20_000 * 4 / 5))
    assert by_cell(found)["B", "female"] == pytest.approx(1e6)


@pytest.mark.parametrize("raise_by", ["weight", "count"])
def test_classes_add_up_to_each_stratums_biomass(analyse, small_survey, raise_by):
    rng = np.random.default_rng(0)
    rows = {"haul_id": rng.choice(list("124"), 300), "length_mm": rng.uniform(3, 30, 300).round(1)}
    curve = {"w0_g": -0.12, "a_mg": 0.4, "l0_mm": -1.66, "z": 3.05}
    options = {"weight_length": curve, "raise_by": raise_by, "age2": {"enabled": False}}
    table = analyse(small_survey, pd.DataFrame(rows), **options).numbers_at_length
    assert (table["biomass_t"] > 0).all()
    sums = table.groupby("stratum")["biomass_t"].sum().tolist()
    assert sums == pytest.approx([400, 400, 250], rel=1e-12)


@pytest.mark.parametrize("width", [0.5, 5.0])
def test_seventeen_is_fishable_even_inside_a_class(analyse, small_survey, width):
    rows = pd.DataFrame({"haul_id": "1", "length_mm": [16.9, 0.1 * 170]})
    found = analyse(small_survey, rows, class_width_mm=width)
    share = 17**3 / (17**3 + 16.9**3)
    assert index(found, "fishable_biomass_t")["value"] == pytest.approx(1050 * share)
    assert not found.numbers_at_length.duplicated(["stratum", "length_mm"]).any()


def test_a_lower_bound_is_weighed_at_the_middle_of_its_class(analyse, small_survey, lengths):
    found = analyse(small_survey, lengths, recorded_as="lower_bound", class_width_mm=2)
    assert by_cell(found)["B", "female"] == pytest.approx(400e6 / (21**3 / 1000))


def test_each_sex_is_weighed_by_its_own_curve(analyse, small_survey, lengths):
    length = np.tile(np.arange(8.0, 28), 2)
    sex, a = np.repeat(["male", "female"], 20), np.repeat([0.001, 0.002], 20)
    weighed = pd.DataFrame(
        {"year": 2012, "sex": sex, "length_mm": length, "weight_g": a * length**3}
    )
    options = {"weight_length": [], "fit": {"by_sex": True, "form": "power"}}
    totals = analyse(small_survey, lengths, specimens=weighed, **options).totals
    grams = totals.query("region == 'total'").set_index("part")["mean_weight_g"]
    assert grams[["male", "female"]].tolist() == pytest.approx([1, 16])


def test_an_unsampled_stratum_is_a_gap_and_marks_the_totals(analyse, uncounted, lengths):
    uncounted["strata"].loc[3] = ["D", 70.0, "far", 100, 200]
    found = analyse(uncounted, lengths)
    assert "D" not in set(found.numbers_at_length["stratum"])
    assert found.totals.query("region == 'far'")["biomass_t"].isna().all()
    assert index(found, "fishable_biomass_t")["status"] == "gaps"


def test_lengths_of_an_unweighed_catch_are_left_out(analyse, small_survey, lengths):
    """Then A has the mean of hauls 1 and 3, 150 t, of which a fifth is male."""
    small_survey["catches"].loc[1, "weight_kg"] = np.nan
    found = analyse(small_survey, lengths, rules={"unknown_catch": "leave_out"})
    assert by_cell(found, "biomass_t")["A", "male"] == pytest.approx(30)
    assert "2012, haul 2" in [notice.where for notice in found.notices]


def test_many_unsexed_animals_mark_the_female_biomass(analyse, uncounted, lengths):
    lengths.loc[4, "sex"] = "unsexed"
    assert index(analyse(uncounted, lengths), "female_biomass_t")["status"] == "partly_unsexed"


@pytest.mark.parametrize(
    ("females", "unsexed", "status"),
    [(0, 2, "partly_unsexed"), (1, 2, "partly_unsexed"), (3, 2, "complete"), (0, 0, "complete")],
)
def test_a_few_unsexed_may_hide_a_rare_sex(analyse, uncounted, females, unsexed, status):
    counts = {"male": 100, "female": females, "unsexed": unsexed}
    rows = [(haul, sex, 20.0, n) for haul in "12456" for sex, n in counts.items() if n]
    found = analyse(uncounted, pd.DataFrame(rows, columns=["haul_id", "sex", "length_mm", "count"]))
    statuses = found.totals.query("grouping == 'total'").set_index("part")["status"]
    assert statuses[["male", "female"]].tolist() == ["complete", status]
    assert ("female_biomass_t" in set(found.indices["index"])) == (females > 0 or unsexed == 0)


def test_row_order_changes_nothing(analyse, small_survey, lengths):
    options = {"bootstrap": {"replicates": 20}}
    turned = {name: table[::-1] for name, table in small_survey.items()}
    first, second = (
        analyse(small_survey, lengths, **options),
        analyse(turned, lengths[::-1], **options),
    )
    pd.testing.assert_frame_equal(first.totals, second.totals)


def test_one_sample_in_centimetres_is_named(analyse, stock):
    tables, lengths = stock(a=[(1, 20, 2)], sample=20)
    lengths.loc[lengths["haul_id"] == "a-3", "length_mm"] /= 10
    found = analyse(tables, lengths, age2={"enabled": False})
    assert [n.where for n in found.notices if n.kind == "warning"] == ["2012, haul a-3"]
