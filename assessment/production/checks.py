"""The passed-or-failed list that ends a fit, and the warnings beside it.

A check fails if the numbers cannot be trusted to be the model's posterior, if the model
cannot have made the data, or if the advice comes from a prior that nobody chose. What calls for
judgement is a warning.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from assessment.production.dynamics import FLOOR
from assessment.production.posterior import Posterior
from assessment.production.priors import Prior
from assessment.production.settings import ProductionSettings
from schemas import Check, Notice

OUTLIER_LEVEL = 0.001  # two-sided, for all observations together
RUNS_LEVEL = 0.05
FLOOR_SHARE = 0.01
WIDEST_SPAN = 10  # of a 95% interval, as in the checklist for accepting a SPiCT assessment
RESTS_ON_PRIOR = "Advice rests on the prior of K"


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
        f"p = {worst['p_extreme']:.2g}; the limit is {limit:.2g}.",
        "Check that value and its unit. If it is right, give the year an error multiplier.",
    )


def interval_spans(posterior: Posterior) -> dict[str, float]:
    """How many times its lower limit the upper limit of each 95% interval is, in the last year.

    The span of F/Fmsy is the same at any catch, so it is known for a closed fishery too.
    """
    ratios = {
        "F/Fmsy": posterior.stock.harvest_ratio(posterior.states[-2], 1.0),
        "B/Bmsy": posterior.states[-1],
    }
    return {name: np.divide(*np.quantile(draws, [0.975, 0.025])) for name, draws in ratios.items()}


def size_is_fixed(posterior: Posterior) -> bool:
    """Whether neither interval spans more than a factor of ten."""
    return max(interval_spans(posterior).values()) <= WIDEST_SPAN


def _spans(posterior: Posterior) -> str:
    f, b = interval_spans(posterior).values()
    return (
        f"the 95% interval of F/Fmsy spans a factor of {f:,.1f}, and that of B/Bmsy {b:,.1f}; "
        f"the limit is {WIDEST_SPAN}."
    )


def size_checks(posterior: Posterior) -> list[Check]:
    """Whether the data fix the stock's size. If they do not, a chosen prior of K may stand in."""
    fixed = size_is_fixed(posterior)
    if not fixed and posterior.settings.priors.K is not None:
        return []
    advice = (
        "The advice rests on the default prior of K, which knows nothing of this stock. Add "
        "earlier years in which it was fished down, or set K in [assess.priors] from other "
        "knowledge."
    )
    return [Check("Stock size", fixed, _spans(posterior), advice)]


def size_warnings(posterior: Posterior) -> Iterator[Notice]:
    """What must stand beside advice for a stock whose size the data do not fix."""
    if not size_is_fixed(posterior):
        prior = posterior.settings.priors.K or "the default"
        why = (
            f"The data do not fix the stock's size: {_spans(posterior)} The advice rests on the "
            f"prior of K ({prior}), and another would give other catches."
        )
        yield Notice("warning", RESTS_ON_PRIOR, "advice", why)


def advice_status(posterior: Posterior) -> str:
    """What the advice inherits from the fit and its indices, or ``complete``."""
    doubts = [*posterior.doubts, *["rests_on_prior"] * (not size_is_fixed(posterior))]
    return "; ".join(doubts) or "complete"


def floor_check(posterior: Posterior, priors: Mapping[str, Prior]) -> Check:
    """Whether the stock yields catches from the floor, where the model gives them for nothing."""
    ghosts = np.zeros(posterior.size, dtype=bool)
    for before, year in pairwise(posterior.history()):
        emptied = posterior.stock.balance(before.start, before.catch + before.predation) < FLOOR
        unsupplied = posterior.stock.balance(year.start, year.catch) < FLOOR
        ghosts |= emptied & unsupplied & (year.catch > 0)
    share = float(ghosts.mean())
    catchabilities = "; ".join(f"{n}: {prior}" for n, prior in priors.items() if n[:2] == "q_")
    return Check(
        "Catches from the floor",
        share <= FLOOR_SHARE,
        f"in {share:.1%} of the draws an emptied stock goes on yielding its catch; the limit is "
        f"{FLOOR_SHARE:.0%}.",
        f"The prior of q allows it, by letting a large q fit the index to almost no stock "
        f"({catchabilities}). A uniform prior favours that: make it log-uniform, or lower its "
        "upper bound.",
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
        yield Notice("warning", "Runs in the residuals", f"index {test['index']}", _runs(test))
    for year in posterior.history():
        left = posterior.stock.balance(year.start, year.catch + year.predation)
        if (share := np.mean(left < FLOOR)) > FLOOR_SHARE:
            why = f"In {share:.0%} of the draws nothing is left, and B/Bmsy is set to {FLOOR}."
            yield Notice("warning", "Removals exceed the stock", str(year.year), why)


def _runs(test: pd.Series) -> str:
    count = f"{test['runs']} runs of one sign in {test['years']} residuals"
    if test["runs"] > test["expected_runs"]:
        return (
            f"{count} are too many for chance (p = {test['p_value']:.2g}): the index is high and "
            "low in turn. Look for something that alternates, such as the vessel or the season."
        )
    return (
        f"{count} are too few for chance (p = {test['p_value']:.2g}): the model misses the index "
        "for years on end, so the intervals may be too narrow."
    )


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
