import pytest
from pydantic import ValidationError

from assessment.production import ProductionSettings

BASE = {
    "indices": {"cpue": {"error_multipliers": {"2006": 1.5}}, "survey": {"column": "survey_kt"}},
    "priors": {"MSY": {"lower": 1, "upper": 9}, "K": {"median": 50, "cv": 1, "upper": 500}},
    "predation": {"predator": "cod_kt"},
    "projection": {"predator": 20, "catches": [1, 2]},
}


def changed(**changes):
    return ProductionSettings(**BASE, sensitivities={"other": changes}).sensitivity("other")


def test_a_sensitivity_replaces_a_prior_whole_and_keeps_the_rest():
    found = changed(priors={"K": {"lower": 10, "upper": 90}})
    assert (str(found.priors.K), found.priors.MSY.upper) == ("uniform, from 10, up to 90", 9)
    assert found.indices["cpue"].error_multipliers == {2006: 1.5}


def test_a_sensitivity_can_leave_out_an_index_or_the_predator():
    found = changed(without=["cpue", "predation"])
    assert (list(found.indices), found.predation) == (["survey"], None)
    assert found.projection.catches == (1, 2)


def test_a_sensitivity_can_put_the_prior_on_r_instead():
    assert changed(priors={"r": {"median": 0.3, "cv": 0.5}}).priors.MSY is None


def test_settings_survive_being_stored_with_the_draws():
    settings = ProductionSettings(**BASE, sensitivities={"fox": {"model": "fox"}})
    assert ProductionSettings.model_validate_json(settings.model_dump_json()) == settings


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"priors": {"sigma_process": {"bugs": "dgamma(1, 1)"}}}, 'on = "precision"'),
        ({"priors": {"m": {"fixed": 3}}}, "pella_tomlinson"),
        ({"priors": {"r": {"fixed": 1}, "MSY": {"fixed": 1}}}, "MSY follows"),
        ({"indices": {"process": {}}}, "Rename"),
        ({"indices": {"a": {"survey": "x", "fleet": "y"}}}, "one computed source"),
        ({"indices": {"a": {"cv_column": "a_cv"}}}, "own_cv"),
        ({"indices": {"a": {"computed_from": 2005}}}, "need column"),
        ({"blim": 0.6}, "btrigger"),
        ({"sensitivities": {"x": {"indices": {"cpue": {}}}}}, "Name them"),
        ({"projection": {"catches": [-1]}}, "greater than or equal"),
        ({"sampler": {"chains": 32, "draws": 100_000}}, "Use thin"),
        (BASE | {"sensitivities": {"x": {"without": ["cpeu"]}}}, "Did you mean 'cpue'"),
        (BASE | {"sensitivities": {"x": {"without": ["cpue", "survey"]}}}, "every index"),
        ({"sensitivities": {"x": {"modle": "fox"}}}, "sensitivity 'x', modle"),
        ({"sensitivities": {"base": {}}}, "cannot be called base"),
    ],
)
def test_contradictions_are_refused(given, words):
    with pytest.raises(ValidationError, match=words):
        ProductionSettings(**given)
