import pytest

from assessment.production import ProductionSettings, model_inputs, project
from assessment.production.parameters import check_priors, default_notices
from assessment.production.posterior import certain_draws
from schemas import InputError


def warnings(series, settings=None):
    notices = model_inputs(series, settings).notices
    return [(notice.topic, notice.where) for notice in notices if notice.kind == "warning"]


@pytest.fixture
def clean(expected):
    return expected("cases/interval-columns-become-indices")[["year", "catch_t", "survey_t"]]


def test_sound_series_draw_no_warning(clean, example):
    assert warnings(clean) == []
    assert warnings(*example("barents-2010")) == warnings(*example("west-greenland-2006")) == []


def test_an_index_far_from_its_neighbours_is_named(expected):
    assert warnings(expected("cases/index-outlier-unnamed")) == [
        ("Jump in an index", "series, row 15, column survey_t, value 99999")
    ]


@pytest.mark.parametrize("factor", [0.1, 10])
@pytest.mark.parametrize("rows", [[0], [1], [7], [19], [18, 19]])
def test_a_slipped_digit_is_found_wherever_it_is(clean, rows, factor):
    slipped = clean.astype(float)
    slipped.loc[rows, "survey_t"] *= factor
    ((_, where),) = warnings(slipped)
    assert where.startswith(f"series, row {rows[0]}, column survey_t")


@pytest.mark.parametrize(
    ("row", "catch", "topic"),
    [
        (19, 0, "Last catch is low"),
        (19, 1, "Last catch is low"),
        (19, 10_000, "Last catch is high"),
        (5, 1.5, "Jump in the catch"),
        (5, 15_000, "Jump in the catch"),
    ],
)
def test_an_odd_catch_is_named(clean, row, catch, topic):
    slipped = clean.astype(float)
    slipped.loc[row, "catch_t"] = catch
    assert warnings(slipped) == [(topic, f"series, row {row}, column catch_t, value {catch}")]


def test_the_interim_catch_is_asked_for_and_then_stands_for_the_real_one(expected, clean):
    autumn = expected("cases/survey-year-without-catch").astype(float)
    assert warnings(autumn)[0][0] == "Last catch is low"
    autumn.loc[19, "catch_t"] = None
    with pytest.raises(InputError, match="interim_catch") as refusal:
        model_inputs(autumn)
    assert "0" not in refusal.value.problems[0].remedy
    inputs = model_inputs(autumn, ProductionSettings(interim_catch=1000))
    assert inputs.table["value"].equals(model_inputs(clean).table["value"])
    assert "2024 is an interim year, with an expected catch of 1,000 t." in inputs.descriptions()
    low = warnings(autumn, ProductionSettings(interim_catch=1))
    assert low == [("Last catch is low", "assess.interim_catch, 2024")]


def test_an_interim_catch_for_a_year_that_has_one_is_refused(clean):
    with pytest.raises(InputError, match="set last_year = 2025"):
        model_inputs(clean, ProductionSettings(interim_catch=900))
    ahead = model_inputs(clean, ProductionSettings(interim_catch=900, last_year=2025))
    assert ahead.yearly("catch")[-2:].tolist() == [1000, 900]
    earlier = ProductionSettings(interim_catch=900, last_year=2023)
    assert warnings(clean, earlier) == [("Setting has no effect", "interim_catch")]


def test_limits_are_not_indices(expected, clean):
    series = expected("cases/interval-columns-become-indices")
    assert model_inputs(series).table.equals(model_inputs(clean).table)
    assert warnings(series) == [("Indices found by name", "series")]
    disguised = series.rename(columns={"survey_lwr": "survey_a"})
    assert ("Indices are near copies", "survey_t and survey_a") in warnings(disguised)


NOT_INDICES = """lo hi low_t high LCL ucl95 ci_low lower95 l95 q05 2.5 97_5 min max stderr
n hauls n_hauls nhauls n_tows haul_count stations"""
INDICES = "north kg_per_haul n_per_hour number uru_ll high_seas q1 2 t"


@pytest.mark.parametrize("ending", [*NOT_INDICES.split(), *INDICES.split()])
def test_which_names_are_indices(clean, ending):
    series = clean.assign(**{f"cpue_{ending}": range(50, 70)})
    assert len(model_inputs(series).names) == 1 + (ending in INDICES.split())


def test_a_default_starting_biomass_is_a_warning(expected):
    inputs = model_inputs(expected("cases/depleted-start"))
    chosen = ProductionSettings(priors={"P0": {"median": 0.3, "cv": 0.3}})
    warned = [
        [notice.where for notice in default_notices(inputs, settings) if notice.kind == "warning"]
        for settings in (ProductionSettings(), chosen)
    ]
    assert warned == [["P0"], []]


@pytest.mark.parametrize("factor", [0.001, 1000])
@pytest.mark.parametrize("first", [4, 10, 16, 18])
def test_catches_that_change_their_unit_are_named(clean, first, factor):
    slipped = clean.astype(float)
    slipped.loc[first:, "catch_t"] *= factor
    steps = [where for topic, where in warnings(slipped) if topic == "Jump in the catch"]
    assert len(steps) == 1 and steps[0].startswith(f"series, row {first}, column catch_t")


def test_the_second_year_of_a_low_quota_is_no_slip(expected):
    assert warnings(expected("cases/survey-late-in-year")) == []


def test_one_catch_above_the_prior_of_k_is_not_blamed_on_the_prior(clean):
    settings = ProductionSettings(interim_catch=1e6, last_year=2025, priors={"K": {"fixed": 1e4}})
    with pytest.raises(InputError, match="unit of that catch"):
        check_priors(model_inputs(clean, settings), settings)


def test_catch_options_in_another_unit_are_named():
    draws = certain_draws(MSY=100, K=1000, last_state=1)  # a stock of 500, after a catch of 1
    settings = ProductionSettings(
        projection={"catches": [0, 0.001, 499, 501], "years": 1},
        advice={"options": {"steps": {"catch": [90, 80_000]}, "half": {"fmsy": 0.5}}},
    )
    odd = [n.where for n in project(draws, settings).notices if n.topic == "Odd catch option"]
    assert odd == ["catch 0.001", "catch 501", "catch 80000"]
