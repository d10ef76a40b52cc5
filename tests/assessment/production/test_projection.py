from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from pytest import approx
from scipy import stats

from assessment.production import ProductionSettings, project
from assessment.production.posterior import certain_draws
from schemas import InputError

STOCK = {"MSY": 100, "K": 1000}


def projected(draws, base=None, **projection):
    return project(draws, ProductionSettings(**base or {}, projection=projection))


def medians(future, quantity):
    return future.trajectories.query("quantity == @quantity")["median"].tolist()


def test_two_years_by_hand():
    future = projected(certain_draws(1.5, **STOCK), catches=[125], years=2)
    assert medians(future, "b_over_bmsy") == approx([1.4, 1.318])  # 1.5 + (75 - 125) / 500, ...
    assert medians(future, "f_over_fmsy")[0] == approx(125 / 750 / 0.2)
    assert future.yield_at_fmsy["median"].tolist() == approx([150, 135])
    assert future.long_run["median"].item() == approx(1)


def test_mortality_can_divide_by_the_years_end():
    future = projected(certain_draws(1.5, **STOCK), {"mortality_biomass": "end"}, catches=[125])
    assert medians(future, "f_over_fmsy")[0] == approx(-np.log(1 - 125 / 700) / 0.2)


def test_the_predator_follows_its_scenario_and_is_then_held():
    base = {"predation": {"predator": "cod"}}
    draws = certain_draws(1, ProductionSettings(**base), **STOCK, Omax=2, P50=1)
    future = projected(draws, base, catches=[100], years=3, predator=[0, 50])
    assert medians(future, "predation") == approx([0, 50, 100 * 0.81 / 1.81])
    assert medians(future, "z_over_zmsy")[1] == approx(0.3 / 0.2)
    assert medians(future, "f_over_fmsy")[1] == approx(0.2 / 0.2)
    assert future.yield_at_fmsy["median"].tolist()[:2] == approx([100, 50])


def test_predation_error_in_the_dynamics_is_carried_forward():
    base = {"predation": {"predator": "cod", "error": "dynamics"}}
    draws = certain_draws(
        1, ProductionSettings(**base), **STOCK, Omax=2, P50=1, sigma_predation=0.3
    )
    eaten = projected(draws, base, years=1, predator=50).trajectories.query(
        "quantity == 'predation'"
    )
    assert eaten["q95"].iloc[0] == approx(50 * np.exp(1.645 * 0.3), rel=0.06)


def test_a_risk_and_its_error_are_the_binomials():
    row = projected(certain_draws(1.5, **STOCK, sigma_process=0.3), catches=[125]).risk.iloc[0]
    exact = stats.norm.cdf(-np.log(1.4) / 0.3)
    error = np.sqrt(exact * (1 - exact) / 1000)
    assert row["p_below_bmsy"] == approx(exact, abs=3 * error)
    assert row["mcse_below_bmsy"] == approx(error, rel=0.5)


def test_every_option_and_horizon_meets_the_same_random_numbers():
    draws = certain_draws(1.5, **STOCK, sigma_process=0.3)
    alone = projected(draws, catches=[80], years=3).risk
    among = projected(draws, catches=[0, 80, 200], years=6).risk.query("catch == 80").head(3)
    assert alone.to_numpy().tolist() == among.to_numpy().tolist()


@pytest.mark.parametrize(
    ("form", "shares"), [("harvest", [0.2, 0.34]), ("log", 1 - np.exp([-0.2, -0.34]))]
)
def test_the_largest_catch_by_hand(form, shares):
    found = projected(certain_draws(1.5, **STOCK), {"mortality": form}, years=1).largest_catch
    assert found["catch"].tolist() == approx([325, 575, 675, *np.multiply(750, shares)], rel=1e-3)
    assert found["biomass_at"].tolist() == ["end"] * 3 + ["start"] * 2


@pytest.mark.parametrize(
    ("fitted", "asked", "ratio"),
    [
        ({}, {}, 1),
        ({"mortality": "log"}, {}, 1.189),  # -ln(0.7) / 0.3
        ({"mortality_biomass": "start"}, {}, 1.189),
        ({"mortality_biomass": "start"}, {"mortality": "harvest"}, 1),
        ({}, {"mortality_biomass": "end"}, 1.189),
        (ProductionSettings().model_dump(), {}, 1),
    ],
)
def test_the_form_of_mortality_where_msy_is_taken_at_bmsy(fitted, asked, ratio):
    draws = certain_draws(1, ProductionSettings(**fitted), MSY=150, K=1000)
    future = projected(draws, asked, catches=[150], years=1, long_run_years=10)
    assert medians(future, "f_over_fmsy") == approx([ratio], abs=1e-3)


def test_trajectories_have_the_95_percent_interval_and_say_when_biomass_is():
    future = projected(certain_draws(1.5, **STOCK, sigma_process=0.3), catches=[125], years=1)
    rows = future.trajectories.set_index("quantity")
    limits = rows.loc["b_over_bmsy", ["q2_5", "q97_5"]].tolist()
    assert limits == approx(1.4 * np.exp([-1.96 * 0.3, 1.96 * 0.3]), rel=0.06)
    assert rows["biomass_at"][["b_over_bmsy", "b_over_bmsy_start"]].tolist() == ["end", "start"]


def test_no_catch_is_offered_if_none_would_do():
    row = projected(certain_draws(0.5, **STOCK), years=1).largest_catch.iloc[0]
    assert np.isnan(row["catch"]) and row["status"] == "exceeded_without_fishing"


def test_rebuilding_by_hand():
    # r = 0.4: 0.3, 0.402, 0.530, 0.686, 0.867, 1.063
    assert projected(certain_draws(1, **STOCK)).rebuilding["median"].tolist() == [5, 5]
    never = projected(certain_draws(1, MSY=1, K=1000)).rebuilding
    assert never["median"].isna().all() and never["p_not_rebuilt"].tolist() == [1, 1]


def test_what_new_settings_do_not_name_stays_as_in_the_fit():
    fitted = ProductionSettings(mortality_biomass="end", projection={"years": 1})
    future = projected(certain_draws(1.5, fitted, **STOCK), catches=[125])
    assert medians(future, "f_over_fmsy") == approx([-np.log(1 - 125 / 700) / 0.2])


def test_a_scenario_needs_a_predator():
    with pytest.raises(InputError, match="has no predator"):
        projected(certain_draws(1, **STOCK), predator=5)


def test_draws_stored_in_the_first_format_still_open():
    draws = xr.load_datatree(Path(__file__).parent / "data" / "draws_format_1.nc")
    # P = 1 and a predator of 50 eat 50; 1 + (100 - 50 - 100) / 500 is left.
    assert medians(project(draws), "b_over_bmsy") == approx([0.9])


def test_draws_of_the_first_release_keep_their_mortality_and_can_give_advice():
    draws = xr.load_datatree(Path(__file__).parent / "data" / "draws_format_1.nc")
    future = project(draws, ProductionSettings(advice={"rules": ["ices"]}))
    assert medians(future, "z_over_zmsy") == approx([-np.log(1 - 150 / 500) / 0.2])
    assert future.advice["catch"][0] == approx(100 - 50)
    assert "Two forms of F/Fmsy" in [notice.topic for notice in future.notices]


def test_other_files_are_refused():
    with pytest.raises(InputError, match="cannot be read"):
        project(xr.DataTree.from_dict({"posterior": xr.Dataset()}))
