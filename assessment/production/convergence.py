"""Whether the chains agree and have mixed: rank-normalised R-hat and effective sizes.

The definitions are those of Vehtari and others (2021), as in ArviZ and Stan. Arrays are
(chain, draw).
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpyro.diagnostics import autocorrelation, effective_sample_size, gelman_rubin
from scipy.special import ndtri
from scipy.stats import rankdata

LAGS = 50
TRACE_POINTS = 300  # of each chain, for the report


def _halves(draws: np.ndarray) -> np.ndarray:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: np.ndarray) -> np.ndarray:
    return ndtri((rankdata(draws).reshape(draws.shape) - 3 / 8) / (draws.size + 1 / 4))


def _size(draws: np.ndarray) -> float:
    found = float(effective_sample_size(draws.astype(float)))
    most = draws.size * np.log10(draws.size)  # antithetic chains can push the estimate past all
    return found if 0 < found < most or np.isnan(found) else most


def diagnose(draws: np.ndarray) -> dict[str, float]:
    """The effective sizes in the bulk and in the tails, and R-hat.

    >>> agreeing = np.random.RandomState(1).normal(size=(4, 1000))
    >>> diagnose(agreeing)["rhat"] < 1.01, diagnose(agreeing + [[0], [0], [0], [1]])["rhat"] > 1.05
    (True, True)
    """
    split = _halves(draws)
    scores, folded = _normal_scores(split), _normal_scores(abs(split - np.median(split)))
    with np.errstate(all="ignore"):
        tails = [_size(split <= edge) for edge in np.quantile(split, [0.05, 0.95])]
        rhat = np.max([gelman_rubin(scores), gelman_rubin(folded)])
        return {"ess": _size(scores), "ess_tail": float(np.min(tails)), "rhat": float(rhat)}


def convergence_table(values: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """A row for each parameter or state."""
    return pd.DataFrame({"parameter": name} | diagnose(draws) for name, draws in values.items())


def traces(values: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Evenly spaced draws of each chain."""
    return pd.DataFrame(
        {"parameter": name, "chain": chain + 1, "draw": draw + 1, "value": draws[chain, draw]}
        for name, draws in values.items()
        for chain in range(len(draws))
        for draw in range(0, draws.shape[1], max(draws.shape[1] // TRACE_POINTS, 1))
    )


def autocorrelations(values: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """The autocorrelation of each logarithm, averaged over the chains."""
    with np.errstate(all="ignore"):
        found = {
            name: autocorrelation(np.log(a), axis=1).mean(axis=0) for name, a in values.items()
        }
    return pd.DataFrame(
        {"parameter": name, "lag": lag, "autocorrelation": value}
        for name, by_lag in found.items()
        for lag, value in enumerate(by_lag[: LAGS + 1])
    )
