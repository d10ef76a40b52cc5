import pandas as pd
import pytest

from survey.planning import PlanSettings, plan_stations


@pytest.fixture(scope="module")
def past(densities):
    """Biomass is 25,000 t in each stratum; area x sd is 30,000 t in A and 10,000 t in B."""
    return densities((2012, "cod", "A", [4, 4, 4, 28]), (2012, "cod", "B", [3, 5, 7]))


def test_cvs_and_stations_needed_worked_by_hand(shelf, past):
    plan = plan_stations(
        **shelf, stations=24, settings=PlanSettings(target_cv=0.101), densities=past
    )
    assert plan.allocation["stations"].tolist() == [18, 6]
    assert plan.allocation["stations_proportional"].tolist() == [8, 16]
    [row] = plan.precision.itertuples()
    assert row.cv**2 == pytest.approx(0.36 / 18 + 0.04 / 6)
    assert row.cv_proportional**2 == pytest.approx(0.36 / 8 + 0.04 / 16)
    assert row.stations_needed == 63  # 0.64 / 0.101² = 62.7
    assert row.stations_needed_proportional == 113  # 37 and 75 give 0.1013; 38 and 75, 0.1000
    curve = plan.curve.set_index("stations")
    assert curve["cv"][[4, 48]].tolist() == pytest.approx([0.2**0.5, (0.64 / 48) ** 0.5])
    assert curve["cv"].is_monotonic_decreasing and (curve["cv"] <= curve["cv_proportional"]).all()


def test_a_target_beyond_the_maximums_has_no_number(shelf, past):
    plan = plan_stations(**shelf, stations=8, settings=PlanSettings(max_stations=5), densities=past)
    assert pd.isna(plan.precision["stations_needed"][0])
    assert plan.curve["stations"].max() == 10


def test_an_unsampled_stratum_leaves_no_expected_cv(shelf, past):
    settings = PlanSettings(stratum_min_stations={"B": 0})
    plan = plan_stations(**shelf, stations=2, settings=settings, densities=past)
    assert pd.isna(plan.precision["cv"][0])
    assert [n.where for n in plan.notices if n.topic == "Stratum without stations"] == ["stratum B"]
