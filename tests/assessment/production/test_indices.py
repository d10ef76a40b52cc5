import numpy as np
import pandas as pd
import pytest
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
