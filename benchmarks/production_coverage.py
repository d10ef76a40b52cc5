"""How often the production model's 90% intervals hold the truth, in SIMULATED stocks.

Parameters are drawn from the default priors, and the stocks are fished with one catch history,
which depletes many. The simulation is written here, apart from the library's equations. A stock
whose index collapses is drawn again: choosing on the data alone leaves the coverage at 90%.
"""

import argparse

import numpy as np
import pandas as pd

from assessment.production import ProductionSettings
from assessment.production.analysis import draw, judge
from assessment.production.inputs import prepare
from assessment.production.posterior import Posterior

YEARS = np.arange(1991, 2021)
CATCH = np.interp(YEARS, [1991, 2003, 2012, 2020], [20, 100, 70, 50])
SURVEY_FROM = 2003
# Medians and CVs. They are the defaults for these catches; q's default moves with the index.
PRIORS = {"r": (0.4, 0.7), "K": (1000, 1.5), "P0": (1.5, 0.3), "sigma_process": (0.12, 0.4)}
INDEX_PRIORS = {"q": (0.01, 10), "sigma": (0.2, 0.5)}
MOST_R = 1.5


def lognormal(random: np.random.RandomState, median: float, cv: float) -> float:
    """One value with this median and CV."""
    return median * np.exp(np.sqrt(np.log1p(cv**2)) * random.normal())


def simulate(random: np.random.RandomState) -> tuple[pd.DataFrame, dict[str, float]]:
    """A stock's series, and the truth behind it."""
    true = {name: lognormal(random, *prior) for name, prior in PRIORS.items()}
    r, k = true["r"], true["K"]
    biomass = [true["P0"] * k / 2]
    for catch in CATCH:
        left = biomass[-1] + r * biomass[-1] * (1 - biomass[-1] / k) - catch
        biomass.append(max(left, 0.0005 * k) * np.exp(true["sigma_process"] * random.normal()))
    series = pd.DataFrame({"year": YEARS, "catch": CATCH})
    for name in ("cpue", "survey"):
        q, sigma = (lognormal(random, *prior) for prior in INDEX_PRIORS.values())
        series[name] = q * np.array(biomass[:-1]) * np.exp(sigma * random.normal(size=len(YEARS)))
        true |= {f"q_{name}": q, f"sigma_{name}": sigma}
    series.loc[series["year"] < SURVEY_FROM, "survey"] = np.nan
    return series, true | {"MSY": r * k / 4, "final B/Bmsy": 2 * biomass[-1] / k}


def is_falling(series: pd.DataFrame) -> bool:
    """Whether the index ends below 40% of where it began."""
    return series["cpue"].tail(3).mean() < 0.4 * series["cpue"].head(3).mean()


def next_stock(random: np.random.RandomState, falling: bool) -> tuple[pd.DataFrame, dict]:
    """The next stock of one sort whose index does not collapse."""
    while True:
        series, true = simulate(random)
        standing = series["cpue"].min() > 0.03 * series["cpue"].max()
        if true["r"] < MOST_R and standing and is_falling(series) == falling:
            return series, true


def settings_for(seed: int, draws: int) -> ProductionSettings:
    """The priors that the stocks are drawn from."""
    priors, index = (
        {name: {"median": median, "cv": cv} for name, (median, cv) in given.items()}
        for given in (PRIORS, INDEX_PRIORS)
    )
    priors["r"]["upper"] = MOST_R
    indices, sampler = {"cpue": index, "survey": index}, {"draws": draws}
    return ProductionSettings(priors=priors, indices=indices, sampler=sampler, seed=seed)


def trial(seed: int, draws: int) -> dict[str, bool]:
    """Which intervals hold the truth, and which checks pass, for one stock."""
    series, true = next_stock(np.random.RandomState(seed), falling=bool(seed % 2))
    settings = settings_for(seed, draws)
    tree = draw(prepare(series, settings), settings)
    posterior = Posterior(tree)
    values = posterior.values | {"final B/Bmsy": posterior.states[-1]}
    held = {name: 0.05 <= np.mean(values[name] < value) <= 0.95 for name, value in true.items()}
    checks = {f"passed: {check.name}": check.passed for check in judge(tree, posterior)[1]}
    depleted = true["final B/Bmsy"] < 0.5
    return {"falling": bool(seed % 2)} | held | checks | {"truly below 0.5 Bmsy": depleted}


def main() -> None:
    """Print the coverage of all stocks, and of each sort."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stocks", type=int, default=100, help="half of them with a falling index")
    parser.add_argument("--draws", type=int, default=1000, help="in each of four chains")
    parser.add_argument("--first", type=int, default=0, help="the first stock's seed")
    given = parser.parse_args()
    seeds = range(given.first, given.first + given.stocks)
    found = pd.DataFrame(trial(seed, given.draws) for seed in seeds)
    falling = found.pop("falling")
    groups = {"all": found, "falling index": found[falling], "others": found[~falling]}
    print(f"Percent of {given.stocks} simulated stocks. The target for coverage is 90.")
    print(
        pd.DataFrame({name: 100 * rows.mean() for name, rows in groups.items()}).round().to_string()
    )
    print(f"Chance alone moves the first column by {200 * np.sqrt(0.09 / len(found)):.0f} (2 SE).")


if __name__ == "__main__":
    main()
