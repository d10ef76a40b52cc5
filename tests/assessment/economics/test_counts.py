import numpy as np
import pandas as pd
import pytest
from pytest import approx

from assessment.economics.counts import lowest_counts


def test_the_key_made_from_growth_is_table_3(davis):
    printed = davis.table("count_key").set_index("age")
    made = davis(count_key=None).key.pivot(index="age", columns="count_group", values="share")
    assert made[printed.columns].to_numpy() == approx(printed.to_numpy(), abs=0.04)
    assert made.sum(axis=1).tolist() == approx([1] * 10)


def test_counts_can_be_given_apart_from_the_names(davis, refusal):
    groups = davis.table("count_groups").assign(count_group=list("ABCDEF"))
    assert [p.value for p in refusal(count_groups=groups, count_key=None)] == list("ABCDEF")
    groups["min_count_per_kg"] = [0, 70, 90, 120, 150, 300]
    found = davis(count_groups=groups, count_key=None).key["share"]
    assert found.tolist() == approx(davis(count_key=None).key["share"].tolist())
    groups.loc[2, "min_count_per_kg"] = 70
    assert refusal(count_groups=groups, count_key=None)[0].row == 2


def test_each_row_that_does_not_add_up_is_named(davis, refusal):
    key = davis.table("count_key")
    key.loc[[2, 5], "90-120"] = [0.1, 0.42]
    assert [(p.source, p.row, p.message) for p in refusal(count_key=key)] == [
        ("count_key", 2, "The shares of age 5 add up to 1.1, not 1."),
        ("count_key", 5, "The shares of age 8 add up to 0.9, not 1."),
    ]


def test_rounding_is_put_right_and_recorded(davis):
    key = davis.table("count_key")
    key.loc[5, "90-120"] = 0.51
    result = davis(count_key=key)
    assert result.key.query("age == 8")["share"].max() == approx(51 / 99)
    assert "count_key, age 8" in {notice.where for notice in result.notices}


@pytest.mark.parametrize("shares", [[np.nan, 1], [-0.5, 1.5]])
def test_an_empty_or_negative_share_is_named(davis, refusal, shares):
    key = davis.table("count_key")
    key.loc[4, ["70-90", "90-120"]] = shares
    assert [(p.row, p.column) for p in refusal(count_key=key)] == [(4, "70-90")]


def test_absent_ages_and_unknown_groups_are_named(davis, refusal):
    key = davis.table("count_key").drop(9).rename(columns={"70-90": "70-80"})
    unknown, absent, age = refusal(count_key=key)
    assert unknown.column == "70-80"
    assert "'70-90'" in absent.message
    assert "age 12" in age.message


def test_names_that_leave_counts_out_are_refused(davis, refusal):
    (problem,) = refusal(count_groups=davis.table("count_groups").drop(2), count_key=None)
    assert problem.message == "This group ends at 90, but the next begins at 120."


def test_the_trades_own_names_are_read():
    names = pd.DataFrame({"count_group": ["U/10", "11/15", "16-20", ">20"]})
    assert lowest_counts(names).tolist() == [0, 11, 16, 20]


def test_words_are_passed_over_as_remarks_and_refused_as_shares(davis, refusal):
    key = davis.table("count_key").assign(note="checked")
    assert "count_key, note" in {n.where for n in davis(count_key=key, scenarios=[]).notices}
    assert refusal(count_key=key.assign(**{"50-70": "none"}))[0].column == "50-70"
