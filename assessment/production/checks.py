"""The passed-or-failed list that ends a fit, and the warnings beside it.

A check fails if the numbers cannot be trusted to be the model's posterior, or if the model
cannot have made the data. What calls for judgement is a warning.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assessment.production.dynamics import FLOOR
from assessment.production.posterior import Posterior
from assessment.production.settings import ProductionSettings
from schemas import Check, Notice

OUTLIER_LEVEL = 0.001  # two-sided, for all observations together
RUNS_LEVEL = 0.05
FLOOR_SHARE = 0.01


def sampler_checks(
    convergence: pd.DataFrame, divergent: np.ndarray, settings: ProductionSettings
) -> list[Check]:
    """R-hat and effective sizes of all parameters and states, and the divergences."""
    limits, table = settings.checks, convergence.set_index("parameter")
    rhat = table["rhat"].fillna(np.inf)
    ess = table[["ess", "ess_tail"]].fillna(0).min(axis=1)
    share, target = float(divergent.mean()), settings.sampler.target_acceptance
    higher = f"Raise target_acceptance in [assess.sampler] to {max(0.99, (3 + target) / 4):.4g}."
    return [
        Check(
            "R-hat",
            bool(rhat.max() <= limits.max_rhat),
            f"highest {rhat.max():.4f} ({rhat.idxmax()}); the limit is {limits.max_rhat:g}.",
            "Raise warmup and draws in [assess.sampler]. If the traces still disagree, the data "
            "allow two stories: narrow the priors of K, r or P0.",
        ),
        Check(
            "Effective sample size",
            bool(ess.min() >= limits.min_ess),
            f"least {ess.min():,.0f} ({ess.idxmin()}); {limits.min_ess:g} are needed.",
            "Raise draws or thin in [assess.sampler].",
        ),
        Check(
            "Divergences",
            share <= limits.max_divergences,
            f"{share:.2%} of steps; the limit is {limits.max_divergences:.2%}.",
            f"{higher if target < 0.998 else ''} Priors that allow r above 2, or errors near "
            "zero, are the usual cause.".strip(),
        ),
    ]


def predictive_check(residuals: pd.DataFrame) -> Check:
    """Whether the most extreme observation could have come from the fitted model."""
    worst = residuals.loc[residuals["p_extreme"].idxmin()]
    limit = OUTLIER_LEVEL / 2 / len(residuals)
    return Check(
        "Posterior predictive",
        bool(worst["p_extreme"] >= limit),
        f"the most extreme value is {worst['index']} in {worst['year']}, with "
        f"p = {worst['p_extreme']:.2g}; the limit is {limit:.1g}.",
        "Check that value and its unit. If it is right, give the year an error multiplier.",
    )


def bound_warnings(priors: pd.DataFrame) -> Iterator[Notice]:
    """Bounds that shape the answer."""
    for row in priors[priors["presses_on"] != "none"].itertuples():
        why = (
            f"The posterior presses on the {row.presses_on} bound of its prior ({row.prior}), so "
            "the bound shapes the results. Try another in a sensitivity run."
        )
        yield Notice("warning", "Posterior at a bound", row.parameter, why)


def fit_warnings(posterior: Posterior, runs: pd.DataFrame) -> Iterator[Notice]:
    """Patterns in the residuals, and removals beyond the stock."""
    for _, test in runs[runs["p_value"] < RUNS_LEVEL].iterrows():
        why = (
            f"{test['runs']} runs of one sign in {test['years']} residuals are not a random order "
            f"(p = {test['p_value']:.2g}), so the intervals may be too narrow."
        )
        yield Notice("warning", "Runs in the residuals", f"index {test['index']}", why)
    for year in posterior.history():
        left = posterior.stock.balance(year.start, year.catch + year.predation)
        if (share := np.mean(left < FLOOR)) > FLOOR_SHARE:
            why = f"In {share:.0%} of the draws nothing is left, and B/Bmsy is set to {FLOOR}."
            yield Notice("warning", "Removals exceed the stock", str(year.year), why)


def refit_check(name: str, runs: dict[str, list[Check]]) -> Check:
    """One check for a set of further fits."""
    failures = [
        f"{run}: {check.name}, {check.detail}"
        for run, checks in runs.items()
        for check in checks
        if not check.passed
    ]
    detail = " ".join(failures) or f"all {len(runs)} passed their own checks."
    advice = "Raise refit_draws or target_acceptance in [assess.sampler]."
    return Check(name, not failures, detail, advice)
