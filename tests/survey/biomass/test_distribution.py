import numpy as np
import pandas as pd
import pytest

from schemas import InputError
from survey import SurveySettings, estimate, moving_average
from survey.biomass.distribution import indices_of

RANKS = {"W8-9": 1, "W5-7": 2, "W3-4": 3, "C0": [3, 4], "W1-2": 4, "I": 5, "U": 6}


def test_the_papers_2010_with_the_canadian_zone_split(examples):
    # Table 3 of Kingsley, Siegstad and Wieland (2012), as kept with the example's generator.
    path = examples.parents[1] / "tools" / "west_greenland" / "published" / "table3_biomass_kt.csv"
    biomass = pd.read_csv(path, index_col="year").loc[2010, list(RANKS)]
    design = pd.DataFrame({"region": list(RANKS), "depth_band": None})
    found = indices_of(design, SurveySettings(ranks=RANKS))(biomass)
    assert (found["lat_index"], found["spread_index"]) == pytest.approx((4.432, 4.221), abs=5e-4)


def test_indices_worked_by_hand(small_survey):
    settings = SurveySettings(ranks={"south": 1, "north": 2}, depth_midpoints_m={"200-400": 260})
    found = estimate(**small_survey, settings=settings).distribution.squeeze()
    assert found["lat_index"] == pytest.approx((650 + 2 * 400) / 1050)
    assert found["spread_index"] == pytest.approx(1050**2 / (650**2 + 400**2))
    assert found["depth_index_m"] == pytest.approx((400 * 150 + 650 * 260) / 1050)


def test_coverage_stands_beside_an_index_that_a_gap_has_moved(small_survey, without_hauls):
    result = estimate(**without_hauls(small_survey, "1", "2", "3"))
    found = result.distribution.squeeze()
    assert found[["depth_index_m", "coverage"]].tolist() == pytest.approx([300, 1 / 3])
    assert np.isnan(found["lat_index"])
    assert "No ranks set" in {notice.topic for notice in result.notices}


def test_moving_average_is_centred():
    np.testing.assert_allclose(moving_average(np.array([1.0, 2, 6, 4])), [np.nan, 3, 4, np.nan])


def test_ranks_and_midpoints_must_match_the_strata(small_survey):
    settings = SurveySettings(ranks={"south": 1, "nort": 2}, depth_midpoints_m={"200-500": 1})
    with pytest.raises(InputError) as caught:
        estimate(**small_survey, settings=settings)
    assert [problem.value for problem in caught.value.problems] == ["north", "nort", "200-500"]
