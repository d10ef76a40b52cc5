import numpy as np
import pandas as pd
import pytest

from assessment.cpue import CpueSettings
from schemas import InputError


def test_each_filter_counts_what_it_removed(by_hand, run):
    rows = [(year, "a", "trawl", 10 + n) for year in (2000, 2001, 2002) for n in range(2)]
    rows += [(2000, "a", "line", 1), (2000, None, "trawl", 2)]
    rows += [(2000, "b", "trawl", 3)] * 3 + [(2000, "c", "trawl", 4), (2001, "c", "trawl", 4)]
    result = run(
        by_hand("vessel gear", rows),
        keep={"Gear": ["trawl", "trall"]},
        exclude={"year": 2002},
        min_years_per_vessel=2,
        min_records_per_vessel=3,
    )
    assert result.filters["records_removed"].tolist() == [0, 1, 2, 1, 3, 2]
    assert result.filters["catch_removed_kg"].tolist() == [0, 1, 21, 2, 9, 8]
    assert result.filters["records_left"].iloc[-1] == 4
    assert any(n.where == "logbooks, row 7" and "vessel is empty" in n.why for n in result.notices)
    assert any("does not correct for gear" in notice.why for notice in result.notices)
    assert any("'trall'" in notice.why for notice in result.notices)


def test_zeros_are_refused_together_with_their_rows(fleet, run):
    data = fleet()
    data.loc[[7, 9], "effort_h"] = data.loc[11, "catch_kg"] = 0
    with pytest.raises(InputError) as error:
        run(data, family="gamma")
    places = [(problem.row, problem.column) for problem in error.value.problems]
    assert places == [(7, "effort_h"), (9, "effort_h"), (11, "catch_kg")]
    result = run(data, family="gamma", leave_out_zero_effort=True, leave_out_zero_catch=True)
    assert result.filters["records_removed"].tolist() == [0, 2, 1]


def test_zero_catches_choose_the_delta_model_aloud(fleet, run):
    result = run(fleet().assign(catch_kg=lambda t: t["catch_kg"] * (t.index % 5 > 0)))
    assert result.fleets["family"].tolist() == ["delta_lognormal"]
    assert "CPUE family" in {notice.topic for notice in result.notices}


def test_a_level_seen_once_is_named_and_changes_nothing(fleet, run):
    data = fleet()
    data.loc[42, "vessel"] = "stray"
    result = run(data)
    (notice,) = (notice for notice in result.notices if notice.topic == "Level seen once")
    assert (notice.where, "vessel stray" in notice.why) == ("logbooks, row 42", True)
    columns = ["index", "cv"]
    np.testing.assert_allclose(result.index[columns], run(data.drop(42)).index[columns])


def test_fleets_have_their_own_models(fleet, run):
    data = [fleet().assign(fleet="a", area=None), fleet(seed=2).assign(fleet="b")]
    own = {"b": {"family": "gamma", "terms": ["area"]}}
    result = run(pd.concat(data, ignore_index=True), fleets=own)
    assert result.fleets["terms"].tolist() == ["year + month + vessel", "year + area"]
    assert result.fleets["family"].tolist() == ["lognormal", "gamma"]
    assert "Term not recorded" in {notice.topic for notice in result.notices}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"terms": ["vesel"]}, "no factor 'vesel'. Did you mean 'vessel'"),
        ({"terms": ["np.log(month)"]}, "no factor 'np.log"),
        ({"terms": ["catch_kg"]}, "no factor 'catch_kg'"),
        ({"keep": {"gear": "trawl"}}, "cpue.keep: The logbooks have no factor 'gear'"),
        ({"keep": {"area": "Z"}}, "No record is left .filters: area is not Z"),
        ({"terms": ["year:area"], "area_sizes": {"A": 1}}, "no size: B, C"),
        ({"fleets": {"c": {}}}, "no fleet 'c'"),
        ({"fleets": {"a": {"weight": 1}}}, "Fleet 'b' has no weight"),
        ({"fleets": {"a": {"weight": 0}, "b": {"weight": 0}}}, "All weights are zero"),
        ({"terms": ["tow:vessel:month"]}, "coefficients, most of them for tow:vessel:month"),
    ],
)
def test_settings_that_do_not_fit_the_logbooks(fleet, run, settings, message):
    data = fleet().assign(fleet=["a", "b"] * 300, tow=[f"t{n}" for n in range(600)])
    with pytest.raises(InputError, match=message):
        run(data, **settings)


def test_logbooks_without_vessels_get_a_warning_and_without_records_a_refusal(fleet, run):
    (notice,) = run(fleet().drop(columns="vessel")).notices
    assert (notice.kind, "lack vessel" in notice.why) == ("warning", True)
    with pytest.raises(InputError, match="There are no records"):
        run(fleet()[:0])


def test_no_fleet_may_be_called_combined(fleet, run):
    with pytest.raises(InputError, match="Rename the fleet"):
        run(fleet().assign(fleet="combined"))


def test_a_column_with_a_name_like_code_is_only_a_name(fleet, combined):
    odd = combined(fleet().rename(columns={"vessel": "exit() + 1"}), terms=["exit() + 1"])
    pd.testing.assert_frame_equal(odd, combined(fleet(), terms=["vessel"]))


@pytest.mark.parametrize("term", ["", "a:", "a:a", "a:b:c:d"])
def test_malformed_terms(term):
    with pytest.raises(ValueError, match="joined by colons"):
        CpueSettings(terms=[term])
