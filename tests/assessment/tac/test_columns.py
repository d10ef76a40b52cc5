import pandas as pd
import pytest


@pytest.mark.parametrize(
    ("old", "new", "factor"),
    [
        ("catch_kt", "catch_t", 1e3),
        ("fishable_kt", "fishable_biomass_t", 1e3),
        ("cv_pct", "cv", 0.01),
        ("end_effect_pct", "end_effect_fraction", 0.01),
        ("age2_bn", "age2_number", 1e9),
        ("age2_bn", "age2_millions", 1e3),
        ("age3_length_mm", "age3_length_cm", 0.1),
    ],
)
def test_a_name_gives_its_unit(rule, series, old, new, factor):
    other = series.drop(columns=old).assign(**{new: series[old] * factor})
    pd.testing.assert_frame_equal(rule(other).tac, rule(series).tac)


def test_other_names_are_given_in_the_settings(rule, series):
    other = series.rename(columns={"catch_kt": "landings_kt"}).assign(catch_t=1.0)
    found = rule(other, columns={"catch": "landings_kt"})
    pd.testing.assert_frame_equal(found.tac, rule(series).tac)


@pytest.mark.parametrize(("old", "new"), [("catch_kt", "catch"), ("end_effect_pct", "end_effect")])
def test_a_name_without_a_unit_is_refused(refusal, series, old, new):
    (problem,) = refusal(series.rename(columns={old: new}))
    assert problem.column == new
    assert "does not give the unit" in problem.message


def test_two_candidates_are_not_chosen_between(refusal, series):
    assert "catch_kt and catch_t" in refusal(series.assign(catch_t=1.0))[0].message


def test_a_misspelt_name_gets_the_nearest(refusal, series):
    (problem,) = refusal(series, columns={"biomass": "fishabel_kt"})
    assert (problem.column, problem.remedy) == (
        "tac.columns.biomass",
        "Did you mean 'fishable_kt'?",
    )


def test_a_column_of_words_is_refused(refusal, series):
    assert refusal(series.assign(cv_pct="low"))[0].column == "cv_pct"
