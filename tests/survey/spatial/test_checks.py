import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

from survey.spatial import checks


@pytest.mark.parametrize("range_km, sd, passed", [(11, 1, True), (9, 1, False), (9, 0.01, True)])
def test_the_range_must_exceed_the_spacing_unless_the_fields_vanish(range_km, sd, passed):
    assert checks.range_against_mesh({"range_km": range_km, "sd_yearly": sd}, 10).passed == passed


def test_residuals_half_an_sd_off_fail():
    normal = ndtri((np.arange(2000) + 0.5) / 2000)
    shifted = checks.residual_shape(normal + 0.5)
    assert checks.residual_shape(normal).passed and not shifted.passed
    assert "0.198" in shifted.detail  # 2Φ(0.25) − 1, and half a step


@pytest.mark.parametrize(
    "second, passed",
    [([110, 11], True), ([120, 12], False), ([100, 16], False), ([np.nan, np.nan], False)],
)
def test_the_second_mesh_must_agree_overall_and_in_each_year(second, passed):
    index = pd.DataFrame({"year": [1, 2], "biomass_t": [100, 10], "second_mesh_t": second})
    assert checks.second_mesh(index).passed == passed


@pytest.mark.parametrize("model, passed", [(79, False), (81, True), (124, True), (270, False)])
def test_the_stratified_total_is_compared_over_the_years_that_both_have(model, passed):
    index = pd.DataFrame({"model_sampled_t": [model, np.nan], "stratified_sampled_t": [100, 500]})
    assert checks.stratified_agreement(index).passed == passed
