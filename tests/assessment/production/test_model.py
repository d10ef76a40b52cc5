"""The sampler's density against the papers' equations, written again here in their own terms."""

import jax
import numpy as np
import pandas as pd
import pytest
from jax.flatten_util import ravel_pytree
from pytest import approx
from scipy import stats

from assessment.production import ProductionSettings
from assessment.production.coordinates import Layout
from assessment.production.inputs import prepare
from assessment.production.sampling import double_precision, evaluate

SERIES = pd.DataFrame(
    {
        "year": [2001, 2002, 2003, 2004],
        "catch": [30.0, 60, 50, 40],
        "a": [None, 400, None, 300],
        "a_cv": [None, 0.1, None, 0.3],
        "b": [1.0, 0.9, None, 0.7],
        "cod": [80.0, 40, 20, 10],
        "eaten": [None, 25, None, None],
    }
)
SETTINGS = ProductionSettings(
    model="pella_tomlinson",
    priors={"MSY": {"lower": 20, "upper": 150}, "K": {"median": 1000, "cv": 0.5, "upper": 1200}},
    indices={"a": {"own_cv": True, "cv_column": "a_cv"}, "b": {"error_multipliers": {2004: 1.5}}},
    predation={"predator": "cod", "consumption": "eaten", "error": "dynamics"},
)


def normal(value, median, sd):
    return stats.norm(np.log(median), sd).logpdf(np.log(value))


def by_hand(v, p, eaten):
    """The density of the logarithms of the parameters, the states and the unobserved predation."""
    cv = {"K": 0.5, "P0": 0.3, "sigma_process": 0.4, "m": 0.4, "Omax": 0.5, "P50": 1}
    cv |= {"sigma_a": 0.5, "sigma_b": 0.5, "sigma_predation": 0.5}
    medians = dict(zip(cv, [1000, 1.5, 0.12, 2, 3, 2, 0.1, 0.2, 0.3], strict=True))
    total = np.log(v["MSY"]) + sum(
        normal(v[n], medians[n], np.log1p(cv[n] ** 2) ** 0.5) for n in cv
    )
    m, catch, cod = v["m"], SERIES["catch"].to_numpy(), SERIES["cod"].to_numpy()
    bmsy = v["K"] * m ** (-1 / (m - 1))
    growth = m * v["MSY"] * p / (bmsy * (m - 1)) * (1 - p ** (m - 1) / m)
    total += normal(p[1:], (p - (catch + eaten) / bmsy + growth)[:-1], v["sigma_process"]).sum()
    holling = cod * v["Omax"] * p**2 / (p**2 + v["P50"] ** 2)
    total += normal(eaten, holling, v["sigma_predation"]).sum()
    sd_a = np.sqrt(v["sigma_a"] ** 2 + np.log1p(SERIES["a_cv"] ** 2))
    total += np.nansum(normal(SERIES["a"], v["q_a"] * bmsy * p, sd_a))
    sd_b = v["sigma_b"] * np.array([1, 1, 1, 1.5])
    return total + np.nansum(normal(SERIES["b"], v["q_b"] * bmsy * p, sd_b))


def test_the_density_is_the_papers_after_the_change_of_variables():
    layout = Layout(prepare(SERIES, SETTINGS), SETTINGS)
    random = np.random.RandomState(1)
    with double_precision():
        start, unravel = ravel_pytree(layout.start(random))

        def natural(flat):
            density, found = evaluate(layout.form, layout.data, point := unravel(flat))
            parts = [found["stock"], found["q"], found["Omax"][None], found["P"][1:]]
            logs = jax.numpy.log(jax.numpy.concatenate([*parts, found["O"][np.array([0, 2, 3])]]))
            return jax.numpy.append(logs, unused := point["predation_errors"][1]), (
                density,
                found,
                unused,
            )

        both, differences = jax.jit(jax.jacfwd(natural, has_aux=True)), []
        for _ in range(6):
            point = np.asarray(start) + random.normal(0, 0.25, len(start))
            jacobian, (density, found, unused) = jax.device_get(both(point))
            values = dict(zip(layout.form.names, found["stock"], strict=True))
            values |= dict(zip(layout.catchabilities, found["q"], strict=True))
            paper = by_hand(values | {"Omax": found["Omax"]}, found["P"], found["O"])
            differences.append(density - paper + unused**2 / 2 - np.linalg.slogdet(jacobian)[1])
            assert found["O"][1] == 25 and 20 < values["MSY"] < 150 and values["K"] < 1200
    assert differences == approx([differences[0]] * 6, abs=1e-6)


def timed(time):
    indices = {"a": {"time_of_year": time, "sigma": {"fixed": 0.2}}, "b": {}}
    settings = ProductionSettings(indices=indices)
    return prepare(SERIES, settings), settings


def test_a_later_index_sees_the_stock_between_the_years_two_ends():
    early, late = (Layout(*timed(time)) for time in (0.25, 0.75))
    point = early.start(np.random.RandomState(1))
    with double_precision():
        density = jax.jit(lambda data: evaluate(early.form, data, point))
        (before, found), (after, _) = jax.device_get([density(early.data), density(late.data)])
    p, scale = found["P"], found["q"][1] * found["stock"][early.form.names.index("K")] / 2
    by_time = [
        np.nansum(normal(SERIES["a"], scale * p[:-1] ** (1 - time) * p[1:] ** time, 0.2))
        for time in (0.25, 0.75)
    ]
    assert after - before == approx(by_time[1] - by_time[0]) and after != before


def test_a_later_index_ties_the_state_after_its_year():
    assert Layout(*timed(0.5)).data.tied.tolist() == [True] * 4
    assert Layout(*timed(0.5), 2002).data.tied.tolist() == [True, True, False, False]


@pytest.mark.parametrize("until", [2002, 2003])
def test_a_peel_hides_the_later_observations(until):
    data = Layout(prepare(SERIES, SETTINGS), SETTINGS, until).data
    assert not data.seen[:, 2:].any() and not data.log_index[:, 2:].any()
    assert data.tied.tolist() == [True, False, False]
