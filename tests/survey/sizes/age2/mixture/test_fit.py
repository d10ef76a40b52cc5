import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from schemas import InputError
from survey.sizes import MixtureSettings, fit_mixture
from survey.sizes.age2.mixture.fit import refit
from survey.sizes.age2.mixture.likelihoods import Multinomial

EDGES = np.arange(5, 28, 0.5)


def chances(share, mean, sd):
    return np.diff(norm.cdf(np.r_[-np.inf, EDGES, np.inf][:, None], mean, sd) @ share)


def fit(counts, raising=None, **settings):
    return fit_mixture(EDGES, counts, MixtureSettings(**settings), raising=raising)


@pytest.mark.parametrize(
    ("data", "constraint", "spread"),
    [
        ("pike65", "CCV", "common_cv"),
        ("pike65", "SEQ", "common_sd"),
        ("cassie", "CCV", "common_cv"),
        ("pearson", "NONE", "free"),
    ],
)
def test_mixdists_deviance_is_reached_from_automatic_starts(real, data, constraint, spread):
    folder = real("mixdist-classics")
    table, fits = (pd.read_csv(folder / f"{name}.csv") for name in (data, "reference_mixdist"))
    r = fits[(fits["data"] == data) & (fits["dist"] == "norm") & (fits["consigma"] == constraint)]
    settings = MixtureSettings(components=len(r), spread=spread)
    found = fit_mixture(table.iloc[:-1, 0], table["freq"], settings)
    assert found.deviance <= r["chisq"].iloc[0] + 1e-5
    assert found.df == r["df"].iloc[0]
    if data != "pearson":  # there mixdist stops short of the maximum
        ours = found.components[["share", "mean_mm", "sd_mm"]].to_numpy()
        assert ours == pytest.approx(r[["pi", "mu", "sigma"]].to_numpy(), rel=1e-3)
        # Its errors come from the observed information, and ours from the expected.
        errors = found.components["se_mean_mm"].tolist()
        assert errors == pytest.approx(r["mu.se"].tolist(), rel=0.2)


@pytest.mark.parametrize(
    ("sd", "spread"), [([0.72, 1.125, 1.62], "common_cv"), ([1.2, 0.8, 1.9], "free")]
)
def test_the_number_and_the_spread_are_chosen(sd, spread):
    truth = [0.15, 0.35, 0.5], [8, 12.5, 18], sd
    found = fit(5000 * chances(*truth))
    assert found.spread == spread
    ours = found.components[["share", "mean_mm", "sd_mm"]].to_numpy().T
    assert ours == pytest.approx(np.array(truth), rel=1e-3)


def test_values_can_be_fixed_and_bounded():
    counts = 5000 * chances([0.3, 0.7], [12.5, 18], [1.2, 1.7])
    required = [{"mean_mm": (10, 12), "share": 0.25}, {"mean_mm": 18, "sd_mm": (2, 3)}]
    found = fit(counts, components=2, component=required)
    parts = found.components
    assert found.checks[0].passed
    assert parts["mean_mm"].tolist() == [12, 18]
    assert parts["share"].tolist() == pytest.approx([0.25, 0.75], abs=1e-5)
    assert parts["sd_mm"][1] >= 2
    assert parts["at_bound"].tolist() == [True, False]


def test_raising_adds_no_information():
    rng = np.random.default_rng(0)
    counts = rng.multinomial(200, chances([0.3, 0.7], [12.5, 18], [1.2, 1.7]), size=6)
    plain, raised = (fit(counts, np.full(6, factor), max_components=3) for factor in (1, 1e9))
    assert 900 < raised.effective_n <= 1200 + 1e-6
    pd.testing.assert_frame_equal(plain.components, raised.components, rtol=1e-4)


def test_copying_every_animal_adds_no_information():
    rng = np.random.default_rng(1)
    counts = rng.multinomial(100, chances([0.3, 0.7], [12.5, 18], [1.2, 1.7]), size=30)
    assert fit(50 * counts, max_components=3).effective_n == pytest.approx(3000, rel=0.15)


def test_refits_reach_the_maxima_of_separate_fits():
    expected = chances([0.15, 0.35, 0.5], [12, 16.5, 20.5], [1.1, 1.5, 1.85])
    samples = np.random.default_rng(2).multinomial(3000, expected, size=4)
    settings = {"components": 3, "spread": "common_cv"}
    share, mean, converged = refit(
        fit(3000 * expected, **settings), Multinomial(samples / 3000), 4, 100
    )
    separate = [fit(sample, **settings).components for sample in samples]
    assert converged.all()
    assert share == pytest.approx(np.array([s["share"] for s in separate]), abs=2e-3)
    assert mean == pytest.approx(np.array([s["mean_mm"] for s in separate]), abs=0.02)


def test_the_delta_lognormal_recovers_data_of_its_own_kind():
    rng, expected = np.random.default_rng(3), chances([0.3, 0.7], [12.5, 18], [1.25, 1.8])
    chance = np.minimum(0.7, 100 * expected)
    shape = 150, len(expected)
    density = (rng.random(shape) < chance) * rng.lognormal(-0.32, 0.8, shape) * expected / chance
    found = fit(1000 * density, likelihood="delta_lognormal", components=2, spread="common_cv")
    assert found.checks[0].passed
    assert found.components["share"].tolist() == pytest.approx([0.3, 0.7], abs=0.02)
    assert found.components["mean_mm"].tolist() == pytest.approx([12.5, 18], abs=0.1)


@pytest.mark.parametrize(
    ("edges", "counts"),
    [([2, 1], [1, 1, 1]), ([1, 2], [1, 1]), ([1, 2], [0, 0, 0]), ([1, 2], [1, -1, 3])],
)
def test_bad_frequencies_are_refused(edges, counts):
    with pytest.raises(InputError):
        fit_mixture(edges, counts)
