import numpy as np
import pandas as pd
from pandas.testing import assert_frame_equal
from pytest import approx

from assessment.tac import TacSettings, calculate_tac

SURVEYED = ["fishable_kt", "cv_pct", "age2_bn"]


def test_the_survey_continues_the_series(rule, series, indices):
    history = series.copy()
    history.loc[2000:, SURVEYED] = np.nan
    history.loc[1998:, "age3_length_mm"] = np.nan
    found = rule(history, indices, source="linked", age2_growth_mm=4)
    assert_frame_equal(found.tac, rule(series).tac)


def test_the_survey_alone_serves_where_series_has_no_biomass(rule, series, indices):
    short = {"age2_years": 3, "two_years_ahead": False}
    found = rule(series.drop(columns=SURVEYED), indices, **short).tac
    assert_frame_equal(found, rule(series, **short).tac.tail(2).reset_index(drop=True))


def test_series_never_fills_a_gap_in_the_survey(refusal, series, indices):
    lacking = indices.query("not (index == 'age2_number' and year == 2003)")
    (problem,) = refusal(series, lacking, source="linked")
    assert (problem.source, problem.column) == ("indices", "age2_number")
    assert "1993-1997" in refusal(series, indices, source="survey")[0].message


def test_a_step_between_the_two_is_pointed_out_or_refused(rule, refusal, series, indices, told):
    found = rule(series, indices.assign(value=indices["value"] / 1.5), source="linked")
    assert "1.5 times" in told(found, "Linked series differ")["fishable biomass"]
    series["age2_bn"] /= 1e3
    assert refusal(series, indices, source="linked")[0].column == "age2_bn"


def test_an_incomplete_index_is_pointed_out(rule, series, indices, told):
    indices.loc[indices["year"] == 2003, ["status", "coverage"]] = ["gaps", 0.9]
    said = told(rule(series, indices, source="linked"), "Survey index not complete")
    assert "90.0%" in said["fishable_biomass_t, 2003"]


def test_the_cv_of_total_biomass_stands_in(rule, series, indices, told):
    total = indices.query("index == 'fishable_biomass_t'").assign(index="total_biomass_t")
    found = rule(series, pd.concat([indices.assign(cv=np.nan), total]), source="linked")
    assert_frame_equal(found.tac, rule(series).tac)
    assert list(told(found, "No CV of fishable biomass")) == ["1998-2003"]


def test_one_of_several_species_must_be_named(rule, refusal, series, indices):
    both = pd.concat([indices, indices.assign(species="cod", value=1.0)], ignore_index=True)
    assert refusal(series, both, source="linked")[0].column == "tac.species"
    assert_frame_equal(rule(series, both, source="linked", species="shrimp").tac, rule(series).tac)


def test_what_the_survey_lacks_is_named(refusal, series, indices):
    found = refusal(series, indices.query("index == 'age2_mean_mm'"), source="survey")
    assert [p.column for p in found] == ["tac.survey_biomass", "tac.recruitment"]
    found = refusal(series, indices, source="survey", survey_biomass="age2_number")
    assert "not a weight" in found[0].message
    assert refusal(series, source="survey")[0].column == "tac.source"


def test_all_absent_columns_are_named_at_once(refusal, series):
    found = refusal(series[["year", "fishable_kt", "age2_bn", "age3_length_mm"]])
    assert [p.column for p in found] == ["catch_kt", "cv_pct", "age3_prop_retained"]


def test_without_an_end_effect_nothing_is_taken_off(rule, series, told):
    result = rule(series.drop(columns="end_effect_pct"))
    assert result.workings.set_index("year").loc[2003, "corrected_kt"] == 582
    assert told(result, "No end effect in series")


def test_a_constant_fills_only_the_gaps(rule, series):
    table = rule(series, end_effect_pct=3).workings.set_index("year")
    assert table.loc[[1989, 1990], "end_effect"].tolist() == approx([0.03, 0.04])


def test_an_end_effect_under_another_name_is_pointed_out(rule, series, told):
    result = rule(series.rename(columns={"end_effect_pct": "end_error_pct"}))
    assert list(told(result, "Column not recognised")) == ["end_error_pct"]


def test_any_status_marks_the_tacs_that_it_reaches_and_no_others():
    years = range(2011, 2016)
    indices = pd.DataFrame({"year": years, "index": "fishable_biomass_t", "value": 1e5, "cv": 0.1})
    indices["status"] = ["complete", "a new word", "complete", "complete", "complete"]
    settings = TacSettings(recruitment=False, two_years_ahead=False, exploitation_years=2)
    found = calculate_tac(pd.DataFrame({"year": years, "catch_kt": 20}), settings, indices=indices)
    marked = found.tac.loc[found.tac["status"] == "a new word", "year"]
    assert marked.tolist() == [2013, 2014]
    assert "Survey index not complete" in [notice.topic for notice in found.notices]
