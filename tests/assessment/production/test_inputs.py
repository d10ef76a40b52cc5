import numpy as np
import pandas as pd
import pytest
from pytest import approx

from assessment.production import ProductionSettings
from assessment.production.inputs import prepare
from assessment.production.parameters import choose_priors
from schemas import InputError

COD = {"predator": "cod_t", "consumption": "eaten_kt"}


def series(**changes):
    columns = {
        "year": [2001, 2002, 2003, 2004],
        "catch_kt": [10.0, 20, 30, 40],
        "cpue": [1.0, None, 0.8, 0.7],
        "cod_t": [5000.0, 4000, 0, 2000],
        "eaten_kt": [3.0, None, None, None],
    }
    return pd.DataFrame(columns | changes, index=[2, 3, 4, 5])


def refused(frame, **settings):
    with pytest.raises(InputError) as error:
        prepare(frame, ProductionSettings(**settings))
    return error.value


def test_columns_are_found_by_name_with_a_notice():
    inputs = prepare(series(), ProductionSettings())
    assert (inputs.names, inputs.unit) == (["cpue"], "kt")
    assert inputs.yearly("index", "cpue") == approx([1, np.nan, 0.8, 0.7], nan_ok=True)
    assert "Indices found by name" in [notice.topic for notice in inputs.notices]


def test_row_order_changes_nothing():
    settings = ProductionSettings(predation=COD)
    assert prepare(series()[::-1], settings).table.equals(prepare(series(), settings).table)


def test_the_predator_is_converted_raised_and_its_consumption_moved():
    given = COD | {"predator_minimum": 0.25, "consumption_shift_years": 1}
    inputs = prepare(series(), ProductionSettings(predation=given))
    assert inputs.yearly("predator").tolist() == [5, 4, 0.25, 2]
    assert inputs.yearly("consumption") == approx([np.nan, 3, np.nan, np.nan], nan_ok=True)
    topics = {notice.topic for notice in inputs.notices}
    assert {"Unit converted", "Predator minimum", "Consumption moved"} <= topics


def test_every_fault_is_named_at_once_by_column_row_and_year():
    bad = series(catch_kt=[10, None, -1, 40], cpue=[0, 1, 1, -2], cod_t=[1, 1, None, 1])
    found = {(p.column, p.row, p.message) for p in refused(bad, predation=COD).problems}
    assert found == {
        ("cpue", 2, "The index cpue is not above zero in 2001."),
        ("cpue", 5, "The index cpue is not above zero in 2004."),
        ("catch_kt", 3, "No catch in 2002."),
        ("catch_kt", 4, "Negative catch in 2003."),
        ("cod_t", 4, "No predator biomass in 2003."),
    }


@pytest.mark.parametrize(
    ("frame", "settings", "words"),
    [
        (series().drop(3), {}, "No catch in 2002"),
        (series(catch_kt=[10, 20, 30, None]), {}, "No catch in 2004"),
        (series(catch_kt=[0, 0, 0, 0]), {}, "Every catch is zero"),
        (series(cpue=[np.nan] * 4), {}, "index cpue has no data"),
        (series(), {"indices": {"cpeu": {}}}, "Did you mean 'cpue'"),
        (series(catch_t=[1, 2, 3, 4]), {}, "several columns"),
        (series().drop(columns="cpue"), {}, "No index is named"),
        (series(), {"projection": {"predator": 3}}, "has no predator"),
        (series(), {"first_year": 2003}, "3 to 500 years"),
        (series(eaten_kt=[0, None, None, None]), {"predation": COD}, "not above zero in 2001"),
        (series(eaten_kt=[None, None, 1, None]), {"predation": COD}, "2003's consumption"),
        (series(eaten_kt=[np.nan] * 4), {"predation": COD}, "eaten_kt has no data"),
    ],
)
def test_bad_input_is_refused(frame, settings, words):
    assert words in str(refused(frame, **settings))


def test_years_outside_the_model_are_noted():
    inputs = prepare(series(), ProductionSettings(last_year=2003))
    left_out = [notice.why for notice in inputs.notices if notice.kind == "left_out"]
    assert inputs.years.tolist() == [2001, 2002, 2003]
    assert len(left_out) == 2 and all("2004" in why for why in left_out)


def test_a_prior_of_k_in_the_wrong_unit_is_refused():
    settings = ProductionSettings(priors={"K": {"lower": 0.1, "upper": 6}})
    with pytest.raises(InputError, match="below the catch of 2004"):
        choose_priors(prepare(series(), settings), settings)


@pytest.mark.parametrize(
    ("priors", "words"),
    [
        ({"P0": {"median": 2000, "cv": 0.3}}, "multiple of Bmsy"),
        ({"MSY": {"lower": 5e4, "upper": 5e5}, "K": {"lower": 50, "upper": 900}}, "above that"),
    ],
)
def test_other_priors_in_the_wrong_unit_are_refused(priors, words):
    settings = ProductionSettings(priors=priors)
    with pytest.raises(InputError, match=words):
        choose_priors(prepare(series(), settings), settings)


def test_a_column_and_its_unit_are_found_however_the_settings_spell_them():
    indices = {"cpue": {"column": "CPUE", "own_cv": True, "cv_column": "CV (pct)"}}
    given = {"catch": "Catch (kt)", "indices": indices, "predation": {"predator": "Cod (t)"}}
    inputs = prepare(series(cv_pct=4.0), ProductionSettings(**given))
    assert inputs.yearly("predator").tolist() == [5, 4, 0, 2]
    assert inputs.yearly("index", "cpue", "cv")[0] == 0.04
    assert "not above zero in 2002" in str(refused(series(cpue=[1, 0, 1, 1], cv_pct=4.0), **given))


def test_indices_found_by_name_get_plain_names_and_the_rest_are_listed():
    frame = series(survey_kt=9.0).rename(columns={"cpue": "CPUE (kg/h)"})
    inputs = prepare(frame, ProductionSettings())
    assert inputs.names == ["cpue_kg_h", "survey"]
    assert "not taken as indices: cod_t, eaten_kt" in inputs.notices[0].why
