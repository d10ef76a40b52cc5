import jax
import pytest

from assessment.production import ProductionSettings, fit, sampling
from assessment.production.simulated_stock import SERIES


@pytest.mark.parametrize("fuse", [False, True], ids=["turned off", "refused by XLA"])
def test_the_fused_sampler_agrees_with_the_ordinary_one(small, monkeypatch, fuse):
    refused = []

    def refuse(block):
        refused.append(block)
        raise jax.errors.JaxRuntimeError("INTERNAL: this call cannot be fused")

    monkeypatch.setattr(sampling, "_as_one_kernel", refuse)
    monkeypatch.setattr(sampling, "compiled", sampling.compiled.__wrapped__)  # past the cache
    sampler = {"draws": 500, "warmup": 500, "target_acceptance": 0.95, "fuse": fuse}
    ordinary = fit(SERIES, ProductionSettings(sampler=sampler)).parameters.set_index("parameter")
    assert bool(refused) == fuse
    fused = small.parameters.set_index("parameter")
    for name in ("MSY", "K", "sigma_process"):
        assert ordinary.loc[name, "median"] == pytest.approx(fused.loc[name, "median"], rel=0.1)
