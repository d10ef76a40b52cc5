import jax
import numpy as np
import pytest
from numpyro.infer import NUTS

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


def test_a_block_takes_the_steps_that_numpyro_takes_by_itself(monkeypatch):
    def potential(x):
        return (x**2 / 2 + x**4).sum()

    monkeypatch.setattr(sampling, "evaluate", lambda form, data, at: (-potential(at["x"]), ()))
    key, start = np.array([1, 2], np.uint32), np.array([0.7, -1.2])
    move = sampling.Move(key, start, np.zeros(2), np.eye(2), sampling._fresh_tuning(0.1), 0.0)
    nuts = NUTS(potential_fn=potential, step_size=0.1, adapt_step_size=False)
    with sampling.double_precision():
        ours = np.asarray(sampling._block(None, (("x", 2),), None, move)[1][0])
        state = nuts.init(jax.random.wrap_key_data(key), 0, start, (), {})
        step = jax.jit(lambda state: nuts.sample(state, (), {}))
        theirs = np.array([(state := step(state)).z for _ in range(10)])
    assert len(ours) == sampling.BLOCK
    assert ours[:10] == pytest.approx(theirs, rel=1e-8)
