"""How each observation sits in the posterior: residuals, predictive p-values, CPO, runs."""

import numpy as np
import pandas as pd
from scipy.special import logsumexp, ndtr

from assessment.production.inputs import ModelInputs
from assessment.production.posterior import Posterior
from assessment.production.risk import summary

MIN_RUNS_YEARS = 8


def expected(posterior: Posterior, kind: str, name: str, year: int) -> np.ndarray:
    """Each draw's median for an observation."""
    if kind == "consumption":
        t = year - posterior.years[0]
        return posterior.stock.consumption(posterior.states[t], posterior.predator[t])
    return posterior.values[f"q_{name}"] * posterior.stock.bmsy * posterior.state_seen(name, year)


def error_sd(sigma: np.ndarray, cv: float, multiplier: float) -> np.ndarray:
    """An observation's sd on the log scale; a CV or multiplier that it lacks is NaN.

    >>> float(error_sd(0.3, np.sqrt(np.expm1(0.4**2)), 1.5).round(6))
    0.75
    """
    own = np.log1p(np.nan_to_num(cv) ** 2)
    return np.sqrt(sigma**2 + own) * np.nan_to_num(multiplier, nan=1.0)


def observation_checks(observed: float, fitted: np.ndarray, sd: np.ndarray) -> dict[str, float]:
    """The papers' measures for one observation. Replicates are integrated out, not simulated.

    >>> found = observation_checks(100, np.array([100.0]), np.array([0.2]))
    >>> [round(float(found[name]), 4) for name in ("p_value", "cpo", "residual_pct")]
    [0.5, 0.0199, 0.0]
    """
    z = np.log(observed / fitted) / sd
    p_value = ndtr(z).mean()
    surprise = z**2 / 2 + np.log(sd * np.sqrt(2 * np.pi))
    cpo = np.exp(np.log(len(z)) - logsumexp(surprise))
    return {
        "log_residual": np.median(np.log(observed / fitted)),
        "standardised": z.mean(),
        "residual_pct": 100 * (fitted.mean() / observed - 1),
        "p_value": p_value,
        "p_extreme": min(p_value, ndtr(-z).mean()),
        "cpo": cpo / observed,
        "cpo_log_scale": cpo,
    }


def residual_table(posterior: Posterior, inputs: ModelInputs) -> pd.DataFrame:
    """A row for each index value and each observed consumption."""
    rows = []
    for row in inputs.table[inputs.table["kind"].isin(["index", "consumption"])].itertuples():
        name = row.name if row.kind == "index" else "predation"
        fitted = expected(posterior, row.kind, name, row.year)
        sd = error_sd(posterior.values[f"sigma_{name}"], row.cv, row.multiplier)
        found = {"index": name, "year": row.year, "observed": row.value}
        found |= {f"fitted_{key}": value for key, value in summary(fitted).items()}
        rows.append(found | {"sd": np.median(sd)} | observation_checks(row.value, fitted, sd))
    return pd.DataFrame(rows)


def runs_test(residuals: np.ndarray) -> tuple[int, float]:
    """The runs of one sign, and the two-sided p-value of that number in a random order.

    >>> runs, p_value = runs_test(np.repeat([1.0, -1.0], 5))  # z = (2 - 6) / sqrt(20 / 9)
    >>> runs, round(p_value, 4)
    (2, 0.0073)
    """
    from statsmodels.sandbox.stats.runs import runstest_1samp

    above = residuals >= 0
    runs = 1 + int(np.count_nonzero(above[1:] != above[:-1]))
    if len(residuals) < MIN_RUNS_YEARS:
        return runs, np.nan
    if runs == 1:
        return runs, 0.5 ** (len(residuals) - 1)
    return runs, float(runstest_1samp(residuals, cutoff=0, correction=False)[1])


def runs_table(residuals: pd.DataFrame) -> pd.DataFrame:
    """A row for each series."""
    rows = []
    for name, series in residuals.groupby("index", sort=False):
        logs = series["log_residual"].to_numpy()
        runs, p_value = runs_test(logs)
        found = {"index": name, "years": len(logs), "runs": runs, "p_value": p_value}
        by_chance = 1 + 2 * np.sum(logs >= 0) * np.sum(logs < 0) / len(logs)
        rows.append(found | {"rmse": np.sqrt(np.mean(logs**2)), "expected_runs": by_chance})
    return pd.DataFrame(rows)
