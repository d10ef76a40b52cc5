"""A year's status: the quantities that are reported, and the risk of crossing each limit."""

from typing import Any

import numpy as np

from assessment.production.dynamics import productivity
from assessment.production.posterior import Posterior, Year
from assessment.production.settings import ProductionSettings

CRITERIA = ("below_bmsy", "below_btrigger", "below_blim", "above_fmsy", "above_flim")
QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}
OUTER_QUANTILES = {"q2_5": 0.025, "q97_5": 0.975}
AT_THE_END = ("b_over_bmsy", "biomass", "productivity")
BATCHES = 10  # in each chain


def mortality(year: Year, posterior: Posterior, settings: ProductionSettings) -> np.ndarray:
    """Z/Zmsy, which is F/Fmsy where there is no predator."""
    removals = year.catch + year.predation
    if not settings.log_mortality:
        return posterior.stock.harvest_ratio(year.start, removals)
    state = year.end if settings.mortality_biomass == "end" else year.start
    return posterior.stock.mortality_ratio(state, removals)


def biomass_at(name: str, settings: ProductionSettings) -> str:
    """The end of the year whose biomass a quantity or a criterion rests on."""
    if name.endswith(("_fmsy", "_zmsy", "_flim")) and settings.log_mortality:
        return settings.mortality_biomass or "start"
    return "end" if name in AT_THE_END or name.startswith("below") else "start"


def crosses(
    criterion: str, year: Year, posterior: Posterior, settings: ProductionSettings
) -> np.ndarray:
    """Whether each draw is past a reference point."""
    limits = dict(
        zip(CRITERIA, (1, settings.btrigger, settings.blim, 1, settings.flim), strict=True)
    )
    if criterion.startswith("below"):
        return year.end < limits[criterion]
    return mortality(year, posterior, settings) > limits[criterion]


def monte_carlo_error(values: np.ndarray, chains: int) -> float:
    """The standard error of a mean over draws, by batch means, so allowing for autocorrelation.

    >>> round(monte_carlo_error(np.repeat([0, 1], 100), chains=2), 3)  # sqrt(1 / 4 / 19)
    0.115
    """
    by_chain = values.reshape(chains, -1)
    size = by_chain.shape[1] // BATCHES
    means = by_chain[:, : size * BATCHES].reshape(chains * BATCHES, size).mean(axis=1)
    return float(means.std(ddof=1) / np.sqrt(len(means)))


def risks(year: Year, posterior: Posterior, settings: ProductionSettings) -> dict[str, Any]:
    """Each risk, and then its Monte Carlo error. The risks of a low biomass are the year end's."""
    events = {name: crosses(name, year, posterior, settings) for name in CRITERIA}
    errors = {f"mcse_{name}": monte_carlo_error(e, posterior.chains) for name, e in events.items()}
    shares = {f"p_{name}": event.mean() for name, event in events.items()}
    return {**shares, **errors, "biomass_at": "end"}


def quantities(
    year: Year, posterior: Posterior, settings: ProductionSettings
) -> list[dict[str, Any]]:
    """A row of quantiles for each quantity. Biomass and productivity are at the year's end."""
    total, removals = mortality(year, posterior, settings), year.catch + year.predation
    found = {
        "b_over_bmsy": year.end,
        "b_over_bmsy_start": year.start,
        "biomass": year.end * posterior.stock.bmsy,
        "f_over_fmsy": total * year.catch / np.where(removals > 0, removals, 1),
        "productivity": productivity(year.end, posterior.stock.m),
    }
    if posterior.has_predator:
        found |= {"predation": year.predation + np.zeros_like(total), "z_over_zmsy": total}
    return [
        {"quantity": name, **summary(values, outer=True), "biomass_at": biomass_at(name, settings)}
        for name, values in sorted(found.items())
    ]


def summary(values: np.ndarray, *, outer: bool = False) -> dict[str, float]:
    """The usual quantiles and the mean; with ``outer``, also the limits of the 95% interval.

    >>> float(summary(np.arange(101))["q25"])
    25.0
    """
    levels = QUANTILES | OUTER_QUANTILES
    quantiles = np.quantile(np.sort(values), list(levels.values()))  # sorting first is faster
    found = dict(zip(levels, quantiles, strict=True)) | {"mean": values.mean()}
    return {name: found[name] for name in (*QUANTILES, "mean", *(OUTER_QUANTILES if outer else ()))}
