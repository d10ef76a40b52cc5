"""The posterior as tables: parameters, their priors and correlations, and the years."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from assessment.production import risk
from assessment.production.posterior import Posterior
from assessment.production.priors import LOG_LIMIT, Density, Prior
from assessment.production.settings import ProductionSettings

EDGE_SD, EDGE_SHARE = 0.25, 0.025
BINS = 50


def parameter_draws(posterior: Posterior) -> dict[str, np.ndarray]:
    """Every parameter, and P at the end of the last year."""
    scalars = {name: draws for name, draws in posterior.values.items() if draws.ndim == 1}
    return scalars | {f"P{posterior.years[-1]}": posterior.states[-1]}


def varies(draws: np.ndarray) -> bool:
    """False for a parameter that is fixed, or follows from fixed ones."""
    return bool(np.ptp(draws) > 1e-11 * draws.max())


def parameter_table(draws: Mapping[str, np.ndarray], convergence: pd.DataFrame) -> pd.DataFrame:
    """A row for each parameter. A fixed one has no effective size or R-hat."""
    table = pd.DataFrame(
        {"parameter": name, "sd": values.std(ddof=1)} | risk.summary(values)
        for name, values in draws.items()
    )
    columns = ["parameter", "mean", "sd", *risk.QUANTILES]
    return table[columns].merge(convergence, on="parameter", how="left")


def correlation_table(draws: Mapping[str, np.ndarray]) -> pd.DataFrame:
    """Linear correlations, as the papers give them, and rank correlations."""
    frame = pd.DataFrame({name: values for name, values in draws.items() if varies(values)})
    found = {"correlation": frame.corr(), "rank_correlation": frame.rank().corr()}
    table = pd.DataFrame({name: matrix.stack() for name, matrix in found.items()})
    return table.rename_axis(["parameter", "other"]).reset_index()


def pressed_bounds(prior: Density, logs: np.ndarray) -> list[str]:
    """The bounds within a quarter of a standard deviation of which lie over 2.5% of the draws.

    >>> logs = np.random.RandomState(1).normal(size=2000)
    >>> pressed_bounds(Density(-4, 1), logs[logs < 1]), pressed_bounds(Density(-4, 4), logs)
    (['upper'], [])
    """
    gaps = {"lower": logs - prior.low, "upper": prior.high - logs}
    return [end for end, gap in gaps.items() if np.mean(gap < EDGE_SD * logs.std()) > EDGE_SHARE]


def prior_tables(
    draws: Mapping[str, np.ndarray], priors: Mapping[str, Prior], given: Mapping[str, Prior | None]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each prior against its posterior: a row of measures, and the two densities of its log."""
    rows, curves = [], []
    for name, prior in priors.items():
        density, logs = prior.density(), np.log(draws[name])
        row: dict[str, object] = {
            "parameter": name,
            "prior": str(prior),
            "source": "set" if given[name] else "default",
        }
        ends = {"lower": density.low, "upper": density.high}
        row |= {end: np.exp(log) if abs(log) < LOG_LIMIT else np.nan for end, log in ends.items()}
        measures = {"overlap": np.nan, "presses_on": "none"}
        if prior.fixed is None:
            curves.append(_densities(density, logs).assign(parameter=name))
            measures["overlap"] = _overlap(density, logs)
            measures["presses_on"] = " and ".join(pressed_bounds(density, logs)) or "none"
        rows.append(row | measures)
    columns = ["parameter", "value", "prior", "posterior"]
    table = (
        pd.concat(curves, ignore_index=True)[columns] if curves else pd.DataFrame(columns=columns)
    )
    return pd.DataFrame(rows), table


def _shares(prior: Density, logs: np.ndarray, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return np.diff(prior.below(edges)), np.histogram(logs, edges)[0] / len(logs)


def _overlap(prior: Density, logs: np.ndarray) -> float:
    """The area that the two densities share: near 1 if the data said nothing."""
    edges = np.quantile(logs, np.linspace(0, 1, 21))
    return float(np.minimum(*_shares(prior, logs, edges)).sum())


def _densities(prior: Density, logs: np.ndarray) -> pd.DataFrame:
    low, high = np.quantile(logs, [0.001, 0.999])
    margin = max(high - low, 1e-6) / 4
    edges = np.linspace(max(low - margin, prior.low), min(high + margin, prior.high), BINS + 1)
    before, after = (share / np.diff(edges) for share in _shares(prior, logs, edges))
    middles = np.exp((edges[1:] + edges[:-1]) / 2)
    return pd.DataFrame({"value": middles, "prior": before, "posterior": after})


def trajectory_table(posterior: Posterior, settings: ProductionSettings) -> pd.DataFrame:
    """Quantiles of each quantity in each fitted year."""
    return pd.DataFrame(
        {"year": year.year} | row
        for year in posterior.history()
        for row in risk.quantities(year, posterior, settings)
    )


def status_table(posterior: Posterior, settings: ProductionSettings) -> pd.DataFrame:
    """The risks in each fitted year."""
    return pd.DataFrame(
        {"year": year.year, "catch": year.catch} | risk.risks(year, posterior, settings)
        for year in posterior.history()
    )
