import pandas as pd
import pytest
from joblib import parallel_config
from pydantic import ValidationError

from schemas import InputError
from survey.planning import PlanSettings, try_designs


def trials(ground, stations, jobs=1, densities=None, **settings):
    settings = PlanSettings(trials=settings)
    return try_designs(
        **ground, stations=stations, settings=settings, densities=densities, jobs=jobs
    ).designs


def test_an_even_stock_gives_the_cv_of_theory(shelf):
    even = {"patchiness": 0, "empty_share": 0, "haul_cv": 0.6}
    design = {"placings": ["random"], "allocations": ["proportional"]}
    [row] = trials(shelf, [36], replicates=2000, **even, **design).itertuples()
    assert row.true_biomass_t == pytest.approx(7500)
    assert abs(row.bias) < 3 * 0.1 / 2000**0.5
    assert (row.true_cv, row.estimated_cv) == pytest.approx((0.6 / 6, 0.6 / 6), rel=0.05)
    assert row.true_cv_se == pytest.approx(0.1 / (2 * 2000) ** 0.5, rel=0.15)
    assert row.coverage == pytest.approx(0.94, abs=0.02)


def test_buffering_pays_on_a_patchy_stock(grid):
    table = trials(grid, [20], replicates=200, haul_cv=0, allocations=["proportional"])
    buffered, plain = table.itertuples()
    assert buffered.true_cv < 0.8 * plain.true_cv
    assert (table["bias"].abs() < 0.03 + 3 * table["bias_se"]).all()
    assert set(table["stock"]) == {"simulated_patchy"}


def test_optimal_allocation_pays_on_a_surface_from_hauls(shelf, densities):
    past = densities((2012, "cod", "A", [30, 50]), (2012, "cod", "B", [0, 2]))
    table = trials(shelf, [30], densities=past, stock="hauls", replicates=300, placings=["random"])
    assert table["true_biomass_t"].tolist() == pytest.approx([105_000] * 2)
    # Half of 100,000 t and of 5,000 t, over the roots of 28 and 2 hauls, or of 10 and 20.
    assert table["true_cv"].tolist() == pytest.approx([0.0915, 0.151], rel=0.12)


def test_workers_change_nothing(shelf):
    settings = {"replicates": 55, "allocations": ["optimal"]}
    with parallel_config(backend="threading"):
        shared = trials(shelf, [8], jobs=2, **settings)
    pd.testing.assert_frame_equal(shared, trials(shelf, [8], **settings), check_exact=True)


def test_refusals(shelf):
    with pytest.raises(ValidationError, match="less than or equal to 100000"):
        trials(shelf, [10], replicates=100_001)
    with pytest.raises(InputError, match="the limit is 2,000,000"):
        trials(shelf, range(10, 16), replicates=100_000)
    with pytest.raises(InputError, match="no earlier catches"):
        trials(shelf, [10], stock="hauls")
    with pytest.raises(InputError, match="Stratum A could get too few"):
        try_designs(**shelf, stations=[10], settings=PlanSettings(min_stations=1))
