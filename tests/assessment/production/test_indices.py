import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx

from assessment.production import ProductionSettings
from assessment.production.inputs import prepare
from schemas import InputError

SERIES = pd.DataFrame(
    {
        "year": [2001, 2002, 2003, 2004],
        "catch_kt": 10.0,
        "old_kt": [100, 90, 80, None],
        "old_cv_pct": [10, 20, None, None],
        "rate": [1.0, 2, 4, None],
    }
)
SURVEY = pd.DataFrame(
    {
        "year": [2003, 2004],
        "species": "shrimp",
        "index": "total_biomass_t",
        "value": [82_000.0, 70_000],
        "cv": [0.3, 0.4],
        "status": ["complete", "gaps"],
    }
)
CPUE = pd.DataFrame(
    {
        "year": [2001, 2002, 2003, 2004],
        "fleet": "combined",
        "index": [np.nan, 1, 0.5, 3],
        "cv": 0.05,
        "part_year": [False, False, False, True],
    }
)
LINKED = {"column": "old_kt", "survey": "total_biomass_t"}


def read(table=SURVEY, **index):
    inputs = prepare(SERIES, ProductionSettings(indices={"x": index}), table, CPUE)
    return inputs.table.query("kind == 'index'"), {n.topic: n for n in inputs.notices}


def test_the_survey_comes_in_the_catchs_unit_and_its_gaps_are_flagged():
    rows, notices = read(survey="total_biomass_t")
    assert rows["value"].tolist() == approx([82, 70])
    assert "'gaps' in 2004" in notices["Index from incomplete data"].why


def test_a_history_is_kept_to_its_end_unless_told_otherwise():
    assert read(**LINKED)[0]["value"].tolist() == approx([100, 90, 80, 70])
    rows, _ = read(**LINKED, computed_from=2003)
    assert rows["value"].tolist() == approx([100, 90, 82, 70])
    assert rows["source"].tolist() == ["series: old_kt"] * 2 + ["indices.csv: total_biomass_t"] * 2


def test_a_step_between_history_and_survey_is_flagged_or_scaled_away():
    halved = SURVEY.assign(value=[40_000.0, 30_000])
    assert "Linked series differ" in read(halved, **LINKED)[1]
    assert read(halved, **LINKED, rescale=True)[0]["value"].iloc[-1] == approx(60)


def test_catch_rates_are_scaled_to_the_history_by_the_shared_years():
    rows, notices = read(column="rate", fleet="combined")  # ratios 2 and 8: geometric mean 4
    assert rows["value"].tolist() == approx([1, 2, 4, 12])
    assert "2002-2003" in notices["Index rescaled"].why


def test_a_part_year_is_widened_and_an_unestimated_year_is_noted():
    rows, notices = read(fleet="combined", error_multipliers={2002: 3})
    assert rows[["year", "multiplier"]].to_numpy().tolist() == [[2002, 3], [2003, 1], [2004, 1.5]]
    assert "2001" in notices["No computed value"].why


def test_own_cvs_come_from_each_source():
    rows, notices = read(**LINKED, own_cv=True, cv_column="old_cv_pct", missing_cv=0.25)
    assert rows["cv"].tolist() == approx([0.1, 0.2, 0.25, 0.4])
    assert notices["No CV"].kind == "imputed"


def test_the_survey_can_give_its_pooled_cvs():
    index = {"survey": "total_biomass_t", "own_cv": True, "pooled_cv": True}
    assert read(SURVEY.assign(pooled_cv=[0.5, 0.6]), **index)[0]["cv"].tolist() == [0.5, 0.6]
    with pytest.raises(InputError, match="Run the survey again"):
        read(**index)
    with pytest.raises(ValueError, match="needs own_cv"):
        read(**index | {"own_cv": False})


def test_a_year_can_be_left_out_and_a_setting_for_no_year_is_flagged():
    rows, notices = read(column="rate", leave_out=[2002], error_multipliers={1988: 1.5})
    assert rows["year"].tolist() == [2001, 2003]
    assert "1988" in notices["Setting has no effect"].why


@pytest.mark.parametrize(
    ("table", "index", "words"),
    [
        (None, LINKED, "no such results"),
        (SURVEY, {"survey": "total_biomass"}, "Did you mean 'total_biomass_t'"),
        (SURVEY, {"fleet": "coastal"}, "no fleet 'coastal'"),
        (SURVEY.assign(species=["cod", "shrimp"]), LINKED, "several species"),
        (SURVEY.assign(value=[1.0, 0]), LINKED, "x is not above zero in 2004"),
        (SURVEY.assign(year=[2004, 2005]), LINKED, "No catch in 2005"),
        (SURVEY, LINKED | {"column": "rate"}, "units of rate"),
        (SURVEY.tail(1), LINKED | {"rescale": True}, "share no year"),
        (SURVEY, LINKED | {"own_cv": True}, "no CV in 2001-2003"),
        (SURVEY.assign(index="n_number"), LINKED | {"survey": "n_number"}, "is a count"),
    ],
)
def test_a_link_that_cannot_be_made_is_refused(table, index, words):
    with pytest.raises(InputError, match=words):
        read(table, **index)


def test_a_surveyed_year_without_the_chosen_index_is_a_warning_unless_left_out():
    measured = pd.concat([SURVEY, SURVEY.head(1).assign(index="fishable_biomass_t")])
    notice = read(measured, survey="fishable_biomass_t")[1]["No computed value"]
    assert notice.kind == "warning" and "survey of 2004 has no value" in notice.why
    notices = read(measured, survey="fishable_biomass_t", leave_out=[2004])[1]
    assert not {"No computed value", "Setting has no effect"} & set(notices)


@pytest.mark.parametrize("status", ["imputed", "changed_area", "a word not yet invented"])
def test_any_status_but_complete_is_a_warning_and_is_passed_on(status):
    rows, notices = read(SURVEY.assign(status=[status, "complete"]), survey="total_biomass_t")
    assert f"{status!r} in 2003 (indices.csv" in notices["Index from incomplete data"].why
    assert rows["status"].tolist() == [status, "complete"]


SPATIAL = pd.DataFrame(
    {"year": [2003, 2004], "species": "shrimp", "biomass_t": [90e3, 60e3], "cv": [0.1, 0.2]}
)


def test_the_spatial_index_is_used_only_where_it_is_named_and_never_if_rejected():
    def rows(status, **index):
        settings = ProductionSettings(indices={"x": index})
        table = prepare(SERIES, settings, SURVEY, None, SPATIAL.assign(status=status)).table
        return table.query("kind == 'index'")

    named = rows("complete", spatial=True, own_cv=True)
    assert named[["value", "cv"]].to_numpy().tolist() == [[90, 0.1], [60, 0.2]]
    assert rows("rejected", survey="total_biomass_t")["value"].tolist() == approx([82, 70])
    with pytest.raises(InputError, match="was rejected"):
        rows("rejected", spatial=True)


TONNES = {"kg": 1e-3, "t": 1, "tonnes": 1, "kt": 1e3}
KT_AND_T = ("kt", "t", "kt", "t")
UNITS = st.sampled_from(list(TONNES))
STEMS = st.sampled_from(["total_biomass", "biomass", "history", "x", "survey", "combined"])


@given(
    source=st.sampled_from(["survey", "spatial"]),
    rescale=st.sampled_from([True, False, None]),
    stem=STEMS,
    units=st.tuples(UNITS, UNITS, UNITS, UNITS),
    name=STEMS,
)
@example(source="survey", rescale=True, stem="total_biomass", units=KT_AND_T, name="survey")
@example(source="spatial", rescale=True, stem="biomass", units=KT_AND_T, name="survey")
def test_no_name_or_unit_changes_what_the_model_sees(source, rescale, stem, units, name):
    """The draws depend on the inputs through this table alone, and the advice on the draws."""
    stems = ("landings", stem, "cod", "total_biomass")
    catch, history, cod, surveyed = (f"{s}_{u}" for s, u in zip(stems, units, strict=True))
    tonnes = {catch: [10e3] * 4, history: [100e3, 90e3, 45e3, np.nan], cod: [5e3] * 4}
    series = pd.DataFrame(tonnes) / [TONNES[unit] for unit in units[:3]]
    survey = SURVEY.assign(index=surveyed, value=SPATIAL["biomass_t"] / TONNES[units[3]])
    index = {"column": history, "rescale": rescale, source: source == "spatial" or surveyed}
    settings = ProductionSettings(catch=catch, indices={name: index}, predation={"predator": cod})
    table = prepare(series.assign(year=SERIES["year"]), settings, survey, None, SPATIAL).table
    in_kt = [10] * 4 + [100, 90, 45, 30 if rescale else 60] + [5] * 4
    assert (table["value"] * TONNES[units[0]] / 1000).tolist() == approx(in_kt)


def test_catch_rates_on_the_historys_scale_are_converted_with_it():
    settings = ProductionSettings(indices={"x": {"column": "r_t", "fleet": "a", "rescale": False}})
    inputs = prepare(SERIES.rename(columns={"rate": "r_t"}), settings, None, CPUE.assign(fleet="a"))
    assert inputs.yearly("index", "x") == approx(np.array([1, 2, 4, 3]) / 1000)
