"""What follows from the stored draws: risks, the largest catches, the long run and advice."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from assessment.production import advice, checks, risk
from assessment.production.future import Future
from assessment.production.inputs import check_scenario
from assessment.production.posterior import Posterior
from assessment.production.settings import ProductionSettings
from schemas import Notice

if TYPE_CHECKING:
    from xarray import DataTree

CHANGEABLE = {"blim", "btrigger", "flim", "mortality", "mortality_biomass", "advice", "seed"}
HORIZONS = (1, 3, 5)
REBUILDING_YEARS = 100
PERCENTILES = {
    **{"q2_5": 0.025, "q05": 0.05, "q10": 0.1, "q25": 0.25, "median": 0.5},
    **{"q75": 0.75, "q90": 0.9, "q95": 0.95, "q97_5": 0.975},
}


@dataclass(frozen=True)
class Projection:
    """What follows from a fit, as tables that ``docs/methods/production.md`` describes."""

    risk: pd.DataFrame
    trajectories: pd.DataFrame
    largest_catch: pd.DataFrame
    yield_at_fmsy: pd.DataFrame
    long_run: pd.DataFrame
    rebuilding: pd.DataFrame
    notices: tuple[Notice, ...] = ()
    advice: pd.DataFrame = field(default_factory=pd.DataFrame)
    rules: pd.DataFrame = field(default_factory=pd.DataFrame)


def project(draws: "DataTree", settings: ProductionSettings | None = None) -> Projection:
    """Project a fit's ``draws``, or those read from its file, without refitting.

    The model is the one stored with the draws. The settings can change ``projection``,
    ``advice``, the reference points, the form of mortality and the seed; what they do not name
    stays as in the fit. The tables ``advice`` and ``rules`` are empty without settings for advice.

    >>> from assessment.production.posterior import certain_draws
    >>> draws = certain_draws(MSY=100, K=1000, last_state=1)
    >>> settings = ProductionSettings(projection={"catches": [90, 110], "years": 1})
    >>> project(draws, settings).risk[["catch", "p_below_bmsy"]].to_numpy().tolist()
    [[90.0, 0.0], [110.0, 1.0]]
    """
    posterior = Posterior(draws)
    future = Future(posterior, _changed(posterior.settings, settings or ProductionSettings()))
    catches = future.catches()
    risks, paths = [], []
    for catch in catches:
        for year in future.at_catch(catch, future.years):
            labels = {"year": year.year, "catch": catch}
            risks.append(labels | risk.risks(year, posterior, future.settings))
            paths += [labels | row for row in risk.quantities(year, posterior, future.settings)]
    notices = [*future.notices(), *checks.size_warnings(posterior)]
    tables = {}
    if (asked := future.settings.advice) is not None:
        tables["advice"] = advice.advice_table(future, asked, checks.advice_status(posterior))
        tables["rules"] = advice.rule_lines(asked)
        notices += advice.advice_notices(future.settings, asked)
    return Projection(
        pd.DataFrame(risks).sort_values(["year", "catch"], ignore_index=True),
        pd.DataFrame(paths).sort_values(["year", "catch", "quantity"], ignore_index=True),
        largest_catches(future),
        *fishing_at_fmsy(future),
        rebuilding(future),
        tuple(notices),
        **tables,
    )


def _changed(stored: ProductionSettings, given: ProductionSettings) -> ProductionSettings:
    named = CHANGEABLE & given.model_fields_set
    changes = {name: value for name, value in given if name in named and value is not None}
    projection = stored.projection.model_copy(
        update=given.projection.model_dump(exclude_unset=True)
    )
    settings = stored.model_copy(update=changes | {"projection": projection})
    check_scenario(settings)
    return settings


def largest_catches(future: Future) -> pd.DataFrame:
    """The largest fixed catch that keeps a risk within a level in every year up to a horizon."""
    horizons = sorted({*(years for years in HORIZONS if years < future.years), future.years})
    return pd.DataFrame(
        {"year": int(future.posterior.years[-1]) + years, "criterion": criterion, "level": level}
        | _largest_catch(future, criterion, level, years)
        | {"biomass_at": risk.biomass_at(criterion, future.settings)}
        for years in horizons
        for criterion in risk.CRITERIA
        for level in sorted(set(future.given.risk_levels))
    )


def _largest_catch(future: Future, criterion: str, level: float, years: int) -> dict[str, object]:
    def worst(catch: float) -> np.ndarray:
        events = (
            risk.crosses(criterion, year, future.posterior, future.settings)
            for year in future.at_catch(catch, years)
        )
        return max(events, key=np.count_nonzero)

    safe, unsafe = 0.0, float(np.median(future.posterior.stock.msy))
    met = worst(safe).mean() <= level
    while met and unsafe < 1e30 and worst(unsafe).mean() <= level:
        safe, unsafe = unsafe, 2 * unsafe
    for _ in range(12 if met else 0):
        middle = (safe + unsafe) / 2
        safe, unsafe = (middle, unsafe) if worst(middle).mean() <= level else (safe, middle)
    events = worst(safe)
    return {
        "catch": safe if met else np.nan,
        "risk": events.mean(),
        "risk_mcse": risk.monte_carlo_error(events, future.posterior.chains),
        "status": "ok" if met else "exceeded_without_fishing",
    }


def fishing_at_fmsy(future: Future) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The yield of each projected year, and B/Bmsy in the long run: the basis of Btrigger."""
    yields, long_run = [], []
    for step, year in enumerate(
        future.at_catch(None, max(future.years, future.given.long_run_years))
    ):
        if step < future.years:
            yields.append({"year": year.year} | _distribution(year.catch))
        if step + 1 == future.given.long_run_years:
            below = {"p_below_btrigger": np.mean(year.end < future.settings.btrigger)}
            below["p_below_blim"] = np.mean(year.end < future.settings.blim)
            long_run.append({"year": year.year} | _distribution(year.end) | below)
    return (
        pd.DataFrame(yields).assign(biomass_at="start"),
        pd.DataFrame(long_run).assign(biomass_at="end"),
    )


def rebuilding(future: Future) -> pd.DataFrame:
    """Years from Blim to Bmsy with no fishing, without process error (as in the paper) and with."""
    rows = []
    for noisy in (False, True):
        needed = np.full(future.posterior.size, np.inf)
        years = future.at_catch(0.0, REBUILDING_YEARS, future.settings.blim, noisy=noisy)
        for count, year in enumerate(years, start=1):
            needed[np.isinf(needed) & (year.end >= 1)] = count
        found = np.quantile(needed, list(PERCENTILES.values()), method="inverted_cdf")
        percentiles = dict(zip(PERCENTILES, np.where(np.isinf(found), np.nan, found), strict=True))
        label = {"process_error": "with" if noisy else "without"}
        rows.append(label | percentiles | {"p_not_rebuilt": np.isinf(needed).mean()})
    return pd.DataFrame(rows).assign(biomass_at="end")


def _distribution(values: np.ndarray) -> dict[str, float]:
    found = np.quantile(values, list(PERCENTILES.values()))
    return {"mean": values.mean(), "sd": values.std()} | dict(zip(PERCENTILES, found, strict=True))
