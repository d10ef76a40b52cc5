"""The state-space model, in NumPyro.

    P[t+1]   = (P[t] + (MSY productivity(P[t]) - C[t] - O[t]) / Bmsy) exp(process error)
    index[t] = q Bmsy P[t]^(1 - time) P[t+1]^time exp(observation error)
    O[t]     = predator[t] Omax P[t]² / (P[t]² + P50²) exp(predation error)

The sampler moves in coordinates that the data pin down: the states on one index's scale,
log(q Bmsy P); that index's log(q Bmsy); and the other indices' ratios to it. These are changes
of variable, with their Jacobians, so the posterior is that of the equations above.
"""

from typing import Any

import jax
import jax.numpy as jnp
import numpyro
from numpyro.distributions import ImproperUniform, Normal, constraints

from assessment.production.coordinates import Data, Form
from assessment.production.dynamics import FLOOR, Stock
from assessment.production.posterior import stock_of
from assessment.production.priors import Density

SHARPNESS = 4.0  # of the bend at a prior's bound


def production_model(form: Form, data: Data) -> None:
    """The joint density of the parameters, the states and the observations."""
    # The parameters, with their priors.
    logs = dict(zip(form.names, _parameter("stock", data), strict=True))
    values = {name: jnp.exp(value) for name, value in logs.items()}
    stock = stock_of(values, form.model, jnp)
    log_bmsy = jnp.log(stock.bmsy)
    log_q = _parameter("q", data, shift=-log_bmsy)
    if len(data.log_index) > 1:
        log_q = jnp.concatenate([log_q, _parameter("q_ratios", data, shift=log_q)])

    # The state equation: each year's P follows from the last, less what was removed.
    states = _coordinate("states", data.tied.shape)
    log_p = jnp.append(logs["P0"], jnp.where(data.tied, states - log_q[0] - log_bmsy, 0))
    p = jnp.exp(log_p)
    stock, eaten = _predation(form, data, stock, p, values) if form.predation else (stock, 0.0)
    predicted = jnp.log(stock.next_state(p, data.catch + eaten, jnp)[:-1])
    _observe("process", log_p[1:], predicted, values["sigma_process"], data.tied)
    # States after the last observation are simulated afterwards; these only hold their places.
    _observe("spare", states, 0.0, 1.0, ~data.tied)

    # The observation equation: each index is q Bmsy P, with a lognormal error.
    sigma = jnp.stack([values[name] for name in form.errors])[:, None]
    sd = jnp.sqrt(sigma**2 + data.own_variance) if form.own_cv else sigma
    seen_p = log_p + data.time * jnp.diff(log_p, append=log_p[-1]) if form.timed else log_p
    residual = (data.log_index - log_q[:, None] - log_bmsy - seen_p) / data.multiplier
    _observe("indices", residual, 0.0, sd, data.seen)

    recorded: dict[str, Any] = {"stock": jnp.stack([*values.values()]), "q": jnp.exp(log_q), "P": p}
    if form.predation:
        recorded |= {"Omax": stock.omax, "O": eaten}
    numpyro.deterministic("found", recorded)


def _predation(
    form: Form, data: Data, stock: Stock, p: Any, values: dict[str, Any]
) -> tuple[Stock, Any]:
    """The stock with its Omax, and what the predator takes from it each year."""
    error: Any = jnp.ones_like(p)
    if form.predation == "dynamics":
        unit_errors = _coordinate("predation_errors", p.shape)
        _observe("predation_prior", unit_errors, 0.0, 1.0, True)
        error = jnp.exp(values["sigma_predation"] * unit_errors)
    appetite = stock._replace(omax=1.0).consumption(p, data.predator)
    shift, scale = _first_year(data, stock, p, appetite[0] * error[0], values["sigma_process"])
    omax = jnp.exp(_parameter("Omax", data, shift, scale)[0])
    eaten = omax * appetite
    if form.consumption:
        expected = jnp.log(jnp.where(data.fed, eaten, 1))
        _observe("eaten", jnp.log(data.consumption), expected, values["sigma_predation"], data.fed)
    if form.predation == "dynamics":
        eaten = jnp.where(data.fed, data.consumption, eaten * error)
    return stock._replace(omax=omax), eaten


def _first_year(data: Data, stock: Stock, p: Any, appetite: Any, sigma: Any) -> tuple[Any, Any]:
    """About where log Omax must lie, and how closely, for the first state to lead to the second.

    P0 need not be in balance with the predator, which may then eat most of the stock in a year.
    What is left is a small difference of large numbers, and would tie the parameters into a
    funnel. Measuring Omax from this point, in these units, opens it.
    """
    centre, spread = data.log_omax
    eaten = jnp.exp(centre) * appetite / stock.bmsy
    available = jnp.maximum(stock.balance(p[0], data.catch[0], jnp), FLOOR)
    gap = (p[1] + eaten) * jnp.log(available / (p[1] + eaten))
    noise = sigma * p[1]
    total = noise**2 + (spread * eaten) ** 2
    return centre + spread**2 * eaten * gap / total, noise / jnp.sqrt(total)


def _parameter(group: str, data: Data, shift: Any = 0.0, scale: Any = 1.0) -> Any:
    """The logarithms of a group of parameters, with their priors."""
    prior = data.priors[group]
    value, log_slope = _within_bounds(shift + scale * _coordinate(group, prior.low.shape), prior)
    numpyro.factor(f"{group}_prior", (prior.log(value, jnp) + log_slope + jnp.log(scale)).sum())
    return value


def _within_bounds(free: Any, prior: Density) -> tuple[Any, Any]:
    """A map that is straight between the bounds and bends to meet them, and its log slope."""
    above, beyond = SHARPNESS * (free - prior.low), SHARPNESS * (free - prior.high)
    rise, excess = jax.nn.softplus(above), jax.nn.softplus(beyond)
    return prior.low + (rise - excess) / SHARPNESS, above - rise - excess


def _coordinate(name: str, shape: tuple[int, ...]) -> Any:
    return numpyro.sample(name, ImproperUniform(constraints.real, shape, ()))


def _observe(name: str, value: Any, mean: Any, sd: Any, where: Any) -> None:
    numpyro.factor(name, jnp.where(where, Normal(mean, sd).log_prob(value), 0).sum())
