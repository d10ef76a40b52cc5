import numpy as np
import pandas as pd
import pytest

from survey.planning import PlanSettings, TrialSettings
from survey.planning.ground import lay_out
from survey.planning.stocks import patchy_stock, stock_from_hauls


def test_a_patchy_stock_has_the_set_spread_and_correlation():
    rng = np.random.default_rng(1)
    here = rng.uniform(0, 5000, (4000, 3))
    settings = TrialSettings(patch_km=20, patchiness=1.5, empty_share=0)
    logs = np.log(patchy_stock(np.vstack([here, here + [20, 0, 0]]), settings, rng)).reshape(2, -1)
    assert logs.std() == pytest.approx(1.5, rel=0.05)
    assert np.corrcoef(logs)[0, 1] == pytest.approx(np.exp(-1), abs=0.1)


def test_a_surface_follows_the_hauls_and_keeps_the_stratum_means(shelf, densities):
    ground = lay_out(**shelf, settings=PlanSettings())
    hauls = densities((2012, "cod", "A", [0, 8])).assign(lat=[66.1, 66.4], lon=-53.5)
    density, notices = stock_from_hauls(ground, hauls, pd.Series({"A": 4.0, "B": 1.0}))
    cells = ground.cells.table.assign(density=density)
    a, b = (cells[cells["stratum"] == name] for name in "AB")
    assert np.average(a["density"], weights=a["share"]) == pytest.approx(4)
    assert a["density"][a["lat"] > 66.26].min() > a["density"][a["lat"] < 66.24].max()
    assert (b["density"] == 1).all() and [n.where for n in notices] == ["stratum B"]
