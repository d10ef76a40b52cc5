"""How often the 95% intervals of biomass hold the truth, by the rule for patches and without it.

Surveys are simulated. Those of the Bering slope draw their hauls from all the real hauls of each
stratum, which need NOAA's files in ../shared/real/afsc-bering-slope. Those of shrimp have the
example's strata of 2012, and lognormal catches. Each series has five surveys, and the last is
scored. Usage: intervals.py [SERIES]
"""

import sys
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from imputation import bering_slope

import survey
from survey.biomass.distribution import indices_of
from survey.biomass.distribution_errors import errors_by_year
from survey.biomass.distribution_limits import with_index_limits
from survey.sizes import BootstrapSettings
from survey.uncertainty.intervals import lognormal_interval
from tools.west_greenland.lengths import example_survey

YEARS = np.arange(2001, 2006)
LAST = int(YEARS[-1])
FISH = {"10110": "arrowtooth", "10112": "Kamchatka", "10115": "turbot", "30060": "ocean perch"}
DESIGN = ["stratum", "area_km2", "region", "depth_min_m", "depth_max_m"]
CASES = {
    "as fished": "The last real survey's hauls, every year",
    "three hauls": "Three hauls in every stratum",
    "shifting": "Each region's biomass changes from year to year, with an SD of 0.5 in its log",
    "thinned": "The last survey has a third of the hauls, and at least two a stratum",
    "earlier gaps": "The richest region is not sampled in the second and third surveys",
    "filled": "The richest region is not sampled in the last survey, and is filled",
    "imputed": "A third of every survey's catches are not weighed",
}


@dataclass(frozen=True)
class Stock:
    """The strata with their ``hauls``, and for each the densities that a haul can find."""

    name: str
    strata: pd.DataFrame
    densities: list[np.ndarray]
    ranks: dict

    @property
    def biomass(self) -> np.ndarray:
        """The true tonnes in each stratum."""
        return self.strata["area_km2"].to_numpy() * [each.mean() for each in self.densities]


def real_stocks() -> list[Stock]:
    """Each fish of the Bering slope, with the hauls of all its surveys as the population."""
    result = survey.estimate(*bering_slope()[0][:3])
    last = result.strata[result.strata["year"] == result.strata["year"].max()]
    strata = result.design.merge(last[["year", "stratum", "hauls"]].drop_duplicates())
    strata = strata.loc[strata["hauls"] > 0, [*DESIGN, "hauls"]].reset_index(drop=True)
    ranks = {name: rank for rank, name in enumerate(sorted(set(strata["region"])), 1)}
    found = result.densities.groupby(["species", "stratum"])["density_t_km2"]
    return [
        Stock(
            name, strata, [found.get_group((code, s)).to_numpy() for s in strata["stratum"]], ranks
        )
        for code, name in FISH.items()
    ]


def shrimp() -> Stock:
    """Lognormal catches with each stratum's mean and CV in the example's last year."""
    result, rng = example_survey(), np.random.default_rng(0)
    last = result.strata.query("year == 2012 and hauls > 0")
    strata = result.design.merge(last[["year", "stratum", "hauls", "density_t_km2", "cv"]])
    variance = np.log1p(strata["cv"].fillna(0) ** 2 * strata["hauls"])
    densities = [
        mean * rng.lognormal(-v / 2, np.sqrt(v), 20_000)
        for mean, v in zip(strata["density_t_km2"], variance, strict=True)
    ]
    ranks = {k: v for k, v in result.settings.ranks.items() if k in set(strata["region"])}
    return Stock("simulated shrimp", strata[[*DESIGN, "hauls"]], densities, ranks)


def simulate(stock: Stock, case: str, series: int) -> tuple[survey.SurveyResult, np.ndarray]:
    """Many series at once, each as a species, and the last year's truth by series and stratum."""
    rng, strata = np.random.default_rng(1), stock.strata
    region, names = pd.factorize(strata["region"])
    richest = np.bincount(region, stock.biomass).argmax()
    hauls, catches = [], []
    for year in YEARS:
        level = rng.lognormal(0, 0.5 * (case == "shifting"), (series, len(names)))[:, region]
        at = np.repeat(strata.index, _hauls(strata["hauls"], case, year, region == richest))
        ids = [f"{year}-{n}" for n in range(len(at))]
        hauls.append(pd.DataFrame({"haul_id": ids, "year": year, "stratum": strata["stratum"][at]}))
        drawn = np.array([rng.choice(stock.densities[s], series) * level[:, s] for s in at])
        drawn[(drawn > 0) & (rng.random(drawn.shape) < (case == "imputed") / 3)] = np.nan
        haul, each = np.nonzero(drawn != 0)
        columns = {"haul_id": np.array(ids)[haul], "species": each.astype(str)}
        catches.append(pd.DataFrame(columns | {"weight_kg": 100 * drawn[haul, each]}))
    fill = [survey.Fill(region=names[richest], from_years=YEARS[:-1].tolist())]
    result = survey.estimate(
        strata[DESIGN],
        pd.concat(hauls, ignore_index=True).assign(swept_area_km2=0.1),
        pd.concat(catches, ignore_index=True),
        survey.SurveySettings(ranks=stock.ranks, fill=fill * (case == "filled")),
    )
    return result, level * stock.biomass


def _hauls(usual: pd.Series, case: str, year: int, richest: np.ndarray) -> np.ndarray:
    if case == "three hauls":
        return np.full(len(usual), 3)
    if case == "thinned" and year == LAST:
        return np.maximum(usual.to_numpy() // 3, 2)
    missed = {"earlier gaps": YEARS[1:3], "filled": [LAST]}.get(case, [])
    return np.where(richest & (year in missed), 0, usual)


def amounts(stock: Stock, result: survey.SurveyResult, truth: np.ndarray) -> pd.DataFrame:
    """Every year's totals, regions and strata that hold any biomass, with both intervals."""
    by_stratum = pd.DataFrame(truth.T, stock.strata["stratum"])
    by_region = by_stratum.groupby(stock.strata["region"].to_numpy()).sum()
    by_region.loc["total"] = by_stratum.sum()
    parts = []
    for table, column, true in (
        (result.biomass, "region", by_region),
        (result.strata, "stratum", by_stratum),
    ):
        cells = true.index.get_indexer(table[column]), table["species"].astype(int)
        lower, upper = lognormal_interval(table["biomass_t"], table["cv"])
        columns = {"what": np.where(table[column] == "total", "total", column)}
        columns |= {"truth": true.to_numpy()[cells], "old_lower": lower, "old_upper": upper}
        limits = table[["year", "lower_t", "upper_t"]].set_axis(["year", "lower", "upper"], axis=1)
        parts.append(limits.assign(**columns)[table["biomass_t"].notna()])
    return pd.concat(parts).query("truth > 0").assign(stock=stock.name)


def indices(stock: Stock, result: survey.SurveyResult, truth: np.ndarray) -> pd.DataFrame:
    """The last year's distribution indices, with the bootstrap's percentiles as the old limits."""
    last = replace(result, strata=result.strata.query("year == @LAST"))
    bootstrap = BootstrapSettings(replicates=250)
    (old,) = errors_by_year(last, bootstrap)
    design = stock.strata.merge(result.design.query("year == @LAST"))
    true = indices_of(design, result.settings)(truth[0])
    return with_index_limits(old, result, bootstrap.seed).assign(
        what=old["index"],
        truth=old["index"].map(true).astype(float),
        old_lower=old["lower"],
        old_upper=old["upper"],
        stock=stock.name,
    )


def scores(rows: pd.DataFrame) -> pd.Series:
    """Per cent held, and with the truth above and below; the median of upper over lower.

    An empty upper limit counts as a miss.
    """
    found = {}
    for name, prefix in (("rule", ""), ("old", "old_")):
        lower, upper = rows[f"{prefix}lower"], rows[f"{prefix}upper"]
        above, below = ~(rows["truth"] <= upper), rows["truth"] < lower
        found |= {
            (name, "held"): 100 * (~above & ~below).mean(),
            (name, "above"): 100 * above.mean(),
            (name, "below"): 100 * below.mean(),
            (name, "width"): (upper / lower)[lower > 0].median(),
        }
    return pd.Series(found)


def show(title: str, rows: pd.DataFrame, by: list[str]) -> None:
    """Print the scores of some rows, by group."""
    print(f"\n{title}\n{rows.groupby(by).apply(scores).round(2).to_string()}", flush=True)


def main(series: int) -> None:
    """Score each stock as it is fished, and the fish together in each harder case."""
    fish = real_stocks()
    for case, title in CASES.items():
        stocks = [*fish, shrimp()] if case == "as fished" else fish
        runs = [(stock, *simulate(stock, case, series)) for stock in stocks]
        rows = pd.concat(amounts(*run) for run in runs)
        of_fish = rows[rows["stock"].isin(FISH.values())]
        show(f"{title}: the four fish", of_fish[of_fish["year"] == LAST], ["what"])
        if case == "as fished":
            show("Each stock", rows[rows["year"] == LAST], ["what", "stock"])
            show("The first to fifth survey", of_fish.query("what != 'stratum'"), ["what", "year"])
            of_indices = pd.concat(indices(*run) for run in runs)
            show("Indices", of_indices, ["what", "stock"])
            show("The fish's", of_indices[of_indices["stock"].isin(FISH.values())], ["what"])


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
