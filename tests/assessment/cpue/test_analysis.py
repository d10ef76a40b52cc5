import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from assessment.cpue import CpueSettings, glm, standardise
from schemas import InputError


@pytest.mark.parametrize("dense_cells", [0, 10**7], ids=["sparse", "dense"])
@pytest.mark.parametrize(
    ("family", "model", "tolerance"),
    [("lognormal", "lognormal", 1e-6), ("gamma", "gamma_log", 1e-3)],
)
def test_norwegian_redfish_as_in_r(
    real, redfish, monkeypatch, dense_cells, family, model, tolerance
):
    monkeypatch.setattr(glm, "DENSE_CELLS", dense_cells)
    folder = real("norway-ers-redfish-logbook")
    result = redfish(family=family)
    theirs = pd.read_csv(folder / "reference_r_coefficients.csv").query("model == @model")
    years = theirs[theirs["term"].str.startswith("year")]
    ours = result.coefficients.query("term == 'year'")
    assert len(result.coefficients) == len(theirs)
    assert_allclose(ours[["estimate", "se"]], years[["estimate", "se"]], atol=tolerance, rtol=0)
    assert_allclose(np.log(result.index["index"][1:3]), years["estimate"], atol=tolerance, rtol=0)
    fit = pd.read_csv(folder / "reference_r_fit.csv").set_index("model").loc[model]
    assert result.deviance["residual_df"].iloc[-1] == fit["df_residual"]
    assert result.deviance["residual_deviance"].iloc[-1] == pytest.approx(fit["deviance"])
    assert result.index["part_year"].tolist() == [False, False, True] * 2
    assert all(check.passed for check in result.checks)


@pytest.mark.parametrize(
    ("family", "more", "errors"),  # R 4.2.2: sandwich::vcovCL(fit, vessel, type = "HC1")
    [
        ("lognormal", [], [0.101028233, 0.118265642]),
        ("gamma", [], [0.116370696, 0.153722881]),
        ("lognormal", ["spline(depth)"], [0.119327573]),  # ns(depth, 4); 2025 has no depths
    ],
)
def test_norwegian_redfish_by_vessel_as_in_r(redfish, family, more, errors):
    result = redfish(*more, family=family, cluster=["vessel"])
    assert_allclose(result.coefficients.query("term == 'year'")["se"], errors, atol=1e-6, rtol=0)


def test_norwegian_redfish_are_clustered_by_vessel(redfish):
    assert "Records are clustered" in {notice.topic for notice in redfish().notices}


@pytest.mark.parametrize("family", ["lognormal", "gamma"])
def test_the_true_trend_is_recovered_and_the_nominal_one_is_not(fleet, combined, family):
    index = combined(fleet(records=3000, years=12), family=family)
    slopes = np.polyfit(index.index, np.log(index[["index", "nominal"]]), 1)[0]
    assert slopes[0] == pytest.approx(-0.08, abs=0.015)
    assert slopes[1] > 0.05


def test_row_order_and_the_unit_of_catch_change_nothing(fleet, combined):
    logbooks = fleet()
    other = logbooks.sample(frac=1, random_state=2).assign(catch_kg=lambda t: 1000 * t["catch_kg"])
    columns = ["index", "cv", "nominal"]
    assert_allclose(combined(other)[columns], combined(logbooks)[columns], rtol=1e-9)


def test_the_input_is_not_changed_and_progress_is_reported(fleet):
    logbooks, calls = fleet(), []
    standardise(logbooks, CpueSettings(), progress=lambda *call: calls.append(call))
    pd.testing.assert_frame_equal(logbooks, fleet())
    assert calls == [(1, 1)]


def test_one_year_is_refused(fleet, run):
    with pytest.raises(InputError, match="2000 cannot be estimated: there is no other year"):
        run(fleet(years=1))


def test_two_years_with_no_vessel_in_common_are_refused(by_hand, run):
    with pytest.raises(InputError, match="shares no vessel"):
        run(by_hand("vessel", [(2000, "a", 1), (2000, "a", 2), (2001, "b", 3), (2001, "b", 4)]))


def test_a_base_year_without_an_index_is_refused(fleet, run):
    with pytest.raises(InputError, match="cpue.base_year.*1999.*Choose one of 2000, 2001"):
        run(fleet(), base_year=1999)


def test_with_no_spare_record_there_is_no_cv_and_a_check_fails(by_hand, run):
    result = run(by_hand("", [(2000, 10), (2001, 30)]))
    assert_allclose(result.index["index"], [0.5, 1.5] * 2)
    assert result.index["cv"].isna().all()
    assert [check.passed for check in result.checks] == [True, False]
