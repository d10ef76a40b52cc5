import subprocess
import sys

import jax
import numpy as np
import pytest
import xarray as xr
from pytest import approx

from assessment.production import ProductionSettings, fit, project
from assessment.production.simulated_stock import SERIES

pytestmark = pytest.mark.filterwarnings(r"ignore:\s*ArviZ is undergoing")


def changed(small, **changes):
    return ProductionSettings(**small.settings.model_dump() | changes)


def test_the_same_seed_gives_the_same_draws_and_another_does_not(small):
    assert fit(SERIES, small.settings).parameters.equals(small.parameters)
    assert not fit(SERIES, changed(small, seed=2)).parameters.equals(small.parameters)


def test_default_priors_give_the_same_status_in_any_unit(small):
    scaled = fit(
        SERIES.assign(catch_t=SERIES["catch_t"] * 1000, cpue=SERIES["cpue"] / 77), small.settings
    )
    ours, theirs = (f.trajectory.query("quantity == 'b_over_bmsy'") for f in (small, scaled))
    assert theirs["median"].to_numpy() == approx(ours["median"].to_numpy(), rel=0.04)
    assert scaled.parameters["median"][0] == approx(1000 * small.parameters["median"][0], rel=0.04)


def test_a_stock_with_no_information_gives_back_its_priors():
    vague = {"cpue": {"sigma": {"fixed": 1000}}}
    priors = {"r": {"lower": 0.1, "upper": 0.5}, "K": {"median": 1e6, "cv": 0.3}}
    found = fit(SERIES, ProductionSettings(indices=vague, priors=priors, sampler={"draws": 2000}))
    table = found.parameters.set_index("parameter")
    assert table.loc["r", ["q05", "median", "q95"]].tolist() == approx([0.12, 0.3, 0.48], abs=0.012)
    assert table.loc["K", "median"] == approx(1e6, rel=0.02)
    assert table.loc["sigma_cpue", "median"] == approx(1000)
    assert np.isnan(table.loc["sigma_cpue", "rhat"])
    assert found.priors.set_index("parameter").loc["r", "presses_on"] == "lower and upper"


def test_arviz_opens_the_draws_and_agrees_on_the_diagnostics(small, tmp_path):
    import arviz

    small.draws.to_netcdf(tmp_path / "draws.nc", engine="h5netcdf")
    opened = arviz.from_netcdf(str(tmp_path / "draws.nc"))
    names = ["MSY", "K", "r", "sigma_process"]
    theirs = arviz.summary(opened, var_names=names, round_to="none")
    ours = small.parameters.set_index("parameter").loc[names]
    assert ours["rhat"].to_numpy() == approx(theirs["r_hat"].to_numpy(float), abs=1e-4)
    assert ours["ess"].to_numpy() == approx(theirs["ess_bulk"].to_numpy(float), rel=0.05)
    tails = arviz.ess(opened, var_names=names, method="tail", prob=(0.05, 0.95))
    assert ours["ess_tail"].tolist() == approx([float(tails[name]) for name in names], rel=0.05)
    stored = xr.load_datatree(tmp_path / "draws.nc", engine="h5netcdf")
    assert project(stored).risk.equals(project(small.draws).risk)


def test_draws_are_reused_only_if_nothing_behind_them_changed(small):
    advice = changed(small, blim=0.4, projection={"catches": [5]})
    again = fit(SERIES, advice, previous=small.draws)
    assert again.reused and project(again.draws).risk["catch"].unique().tolist() == [5]
    assert project(small.draws).risk["catch"].nunique() == 6
    narrower = changed(small, priors={"P0": {"median": 1.5, "cv": 0.1}})
    assert not fit(SERIES, narrower, previous=small.draws).reused
    assert not fit(SERIES.replace(0.95, 0.96), small.settings, previous=small.draws).reused


def test_short_careless_chains_fail_and_say_what_to_try():
    sampler = {"chains": 2, "draws": 50, "thin": 3, "warmup": 500, "target_acceptance": 0.6}
    steps = []
    found = fit(
        SERIES, ProductionSettings(sampler=sampler), progress=lambda *done: steps.append(done)
    )
    failed = {check.name: check.advice for check in found.checks if not check.passed}
    assert "Raise draws" in failed["Effective sample size"]
    assert found.draws["posterior"]["K"].shape == (2, 50)
    assert steps == sorted(steps) and steps[-1][0] == steps[-1][1]


def test_a_value_in_the_wrong_unit_fails_the_predictive_check():
    known = ProductionSettings(
        indices={"cpue": {"sigma": {"fixed": 0.1}}},
        priors={"sigma_process": {"fixed": 0.1}},
        sampler={"draws": 300},
    )
    check = fit(SERIES.replace(0.75, 75), known).checks[-1]
    assert not check.passed and "cpue in 2009" in check.detail


def test_jax_is_left_as_it_was(small):
    assert small.draws["posterior"]["K"].dtype == np.float64
    assert jax.numpy.ones(1).dtype == np.float32


def test_importing_the_package_loads_no_heavy_library():
    code = "import sys, assessment.production; print({'jax', 'xarray'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
