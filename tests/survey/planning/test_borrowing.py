import numpy as np
import pandas as pd
import pytest

from survey.planning import PlanSettings, plan_stations
from survey.planning.history import learn

DESIGN = pd.DataFrame({"stratum": ["A", "B"], "area_km2": [100.0, 100.0]})


def variances(past):
    return learn(past, DESIGN, PlanSettings(smoothing=0)).table["variance_t2_km4"].tolist()


def test_one_large_haul_is_not_promised_the_variance_of_a_poor_stratum(shelf, densities):
    past = densities((2012, "cod", "A", [1, 0.2, 3, 0.5, 0.1, 1.2]), (2012, "cod", "B", [50]))
    even = shelf | {"strata": shelf["strata"].assign(area_km2=3000.0)}
    plan = plan_stations(**even, stations=8, densities=past)
    # A's mean is 1 and its variance 5.74 / 5. The plan has 2 stations there, and 6 in B.
    assert plan.precision["cv"][0] == pytest.approx(np.sqrt(1.148 * (1 / 2 + 50**2 / 6)) / 51)
    assert plan.precision["status"].tolist() == ["borrowed"]
    assert plan.history["basis"].tolist() == ["history", "borrowed_cv"]
    assert "Expected CV is borrowed" in {n.topic for n in plan.notices if n.kind == "warning"}


def test_a_one_haul_year_takes_the_cv_of_the_stratums_other_years(densities):
    past = densities(
        (2011, "cod", "A", [1, 3]), (2012, "cod", "A", [50]), (2012, "cod", "B", [0, 4])
    )
    assert variances(past) == pytest.approx([(2 + 0.5 * 50**2) / 2, 8])


def test_a_catch_after_years_of_zeros_has_a_variance(densities):
    past = densities(
        (2011, "cod", "A", [0, 0]), (2012, "cod", "A", [50]), (2012, "cod", "B", [0, 4])
    )
    assert variances(past) == pytest.approx([2 * 50**2 / 2, 8])


def test_with_one_haul_everywhere_the_cv_is_that_between_years(densities):
    past = densities((2011, "cod", "A", [1]), (2012, "cod", "A", [3]), (2012, "cod", "B", [10]))
    assert variances(past) == pytest.approx([0.5 * (1 + 9) / 2, 0.5 * 100])


def test_one_year_of_single_hauls_promises_nothing(shelf, densities):
    past = densities((2012, "cod", "A", [1]), (2012, "cod", "B", [10]))
    plan = plan_stations(**shelf, stations=8, densities=past)
    assert plan.precision.empty and plan.method == "proportional"


@pytest.mark.parametrize(
    ("years", "allocation", "status"),
    [(2, "optimal", "short_history"), (3, "optimal", "ok"), (2, "proportional", "ok")],
)
def test_an_allocation_fitted_to_few_years_is_marked(shelf, densities, years, allocation, status):
    past = densities(*[(2012 - age, "cod", name, [1, 3]) for age in range(years) for name in "AB"])
    settings = PlanSettings(allocation=allocation)
    plan = plan_stations(**shelf, stations=8, settings=settings, densities=past)
    assert plan.precision["status"].tolist() == [status]
    assert ("Short history" in {n.topic for n in plan.notices}) == (status != "ok")
