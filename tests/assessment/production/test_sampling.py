import pytest

from assessment.production import ProductionSettings, fit
from assessment.production.made_up import SERIES


def test_the_fused_sampler_agrees_with_the_ordinary_one(small):
    sampler = {"draws": 500, "warmup": 500, "target_acceptance": 0.95, "fuse": False}
    ordinary = fit(SERIES, ProductionSettings(sampler=sampler)).parameters.set_index("parameter")
    fused = small.parameters.set_index("parameter")
    for name in ("MSY", "K", "sigma_process"):
        assert ordinary.loc[name, "median"] == pytest.approx(fused.loc[name, "median"], rel=0.1)
