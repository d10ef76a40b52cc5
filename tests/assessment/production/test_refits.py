import numpy as np
import pandas as pd
import pytest
from pytest import approx

from assessment.production import ProductionSettings, fit, retrospective, sampling, sensitivities
from assessment.production.refits import mase, mohns_rho
from assessment.production.simulated_stock import SERIES
from schemas import InputError


def test_mohns_rho_by_hand():
    full = [(0, 2007, 1.0), (0, 2008, 0.8), (0, 2009, 0.5), (0, 2010, 0.4)]
    peels = [(1, 2008, 0.9), (1, 2009, 0.6), (2, 2007, 5.0), (2, 2008, 0.72), (3, 2007, 1.5)]
    table = pd.DataFrame(full + peels, columns=["peel", "year", "median"])
    assert mohns_rho(table) == approx((0.2 - 0.1 + 0.5) / 3)


def test_mase_by_hand():
    observed, predicted, naive = np.exp([[1, 2], [1.1, 1.7], [0.5, 2.3]])
    assert mase(observed, predicted, naive) == approx(0.2 / 0.4)


def test_a_peel_is_the_fit_of_the_shorter_series_and_compiles_nothing(small):
    fit(SERIES, small.settings)  # so that its form is among those kept
    before = sampling.compiled.cache_info().misses
    found = retrospective(small, 3)
    assert sampling.compiled.cache_info().misses == before
    peeled = found.trajectories.query("peel == 3").drop(columns="peel")
    shorter = fit(SERIES[:-3], small.settings).trajectory.merge(peeled, on=["year", "quantity"])
    assert len(shorter) == 24
    assert shorter["median_y"].to_numpy() == approx(shorter["median_x"].to_numpy(), rel=0.05)
    assert found.hindcasts[["year", "observed", "naive"]].to_numpy().tolist() == [
        [2013, 1.2, 0.95],
        [2014, 1.15, 1.2],
        [2015, 1.4, 1.15],
    ]


@pytest.mark.parametrize("peels", [0, 13])
def test_impossible_peels_are_refused(small, peels):
    with pytest.raises(InputError, match="allows 12 peels"):
        retrospective(small, peels)


def test_sensitivities_stand_beside_the_base_run(small):
    runs = {"half": {"priors": {"P0": {"fixed": 0.5}}}, "fox": {"model": "fox", "last_year": 2008}}
    settings = ProductionSettings(**small.settings.model_dump() | {"sensitivities": runs})
    found = sensitivities(fit(SERIES, settings, previous=small.draws), SERIES)
    medians = found.summary.pivot(index="run", columns="quantity", values="median")
    assert medians.loc["half", "P0"] == approx(0.5)
    assert medians.loc["half", "b_over_bmsy"] < medians.loc["base", "b_over_bmsy"]
    shape = medians["Bmsy"] / medians["K"]
    assert shape[["base", "fox"]].tolist() == approx([0.5, np.exp(-1)])
    options = found.risk.groupby("run")["catch"].unique()
    assert list(options["fox"]) == list(options["base"])
