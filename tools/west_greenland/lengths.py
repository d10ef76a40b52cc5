"""The example's simulated ``lengths.csv`` and ``specimens.csv``.

A catch is a mix of males of ages 1 to 4 and of two female stages, each normal in length. The
mix is tuned to the paper's numbers at age 2 by region, and to its female and fishable shares
of the biomass. Age 2 has the paper's mean and SD; all other lengths are assumptions.
"""

import tomllib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

import survey
from survey.sizes import weight_at_length
from tools.west_greenland import EXAMPLE, published, write

SEED = 2012
SEXES = ["male"] * 4 + ["primiparous", "multiparous"]
AGE2, AGE3, FEMALES = 1, 2, slice(4, 6)
MIX = np.array([0.006, 0.06, 0.25, 0.45, 0.10, 0.13])  # by number, before tuning
MIX_LOG_SD = 0.5  # of each group's abundance from haul to haul
GROWTH_SD = 0.015  # of a haul's lengths, as a share of the region's
SAMPLE = 250
CLASS_MM = 0.5
NODES, NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(9)


@dataclass(frozen=True)
class Catches:
    """Hauls by groups: each group's share of the numbers, and the mean and SD of its lengths."""

    share: np.ndarray
    mean: np.ndarray
    sd: np.ndarray


def example_survey() -> survey.SurveyResult:
    """The estimates from the example's hauls."""
    settings = tomllib.loads((EXAMPLE / "pandalus.toml").read_text("utf-8"))["survey"]
    tables = (pd.read_csv(EXAMPLE / f"{name}.csv") for name in ("strata", "hauls", "catches"))
    return survey.estimate(*tables, survey.SurveySettings(**settings))


def curve_of(year: int) -> dict[str, float]:
    """The paper's curve. That of 2007 rests on few shrimps, so 2007-2008 stands in for it."""
    row = (
        published("weight_length")
        .set_index("years")
        .loc["2007-2008" if year == 2007 else str(year)]
    )
    return row[["w0_g", "a_mg", "l0_mm", "z"]].astype(float).to_dict()


def age2_lengths(year: int, regions: pd.Series) -> np.ndarray:
    """Age 2's mean and SD in each haul's region; where the paper has none, the region's usual."""
    table = published("table9b_age2_length_mm")
    usual = table.groupby("region")[["mean", "sd"]].mean()
    known = table[table["year"] == year].set_index("region")[["mean", "sd"]].combine_first(usual)
    return known.reindex(regions).fillna(usual.loc["W5-6"]).to_numpy()


def draw_catches(age2: np.ndarray, mix: np.ndarray, rng: np.random.Generator) -> Catches:
    """Each haul's groups, given its region's mean and SD at age 2. Males share one CV."""
    mean2, cv = age2[:, :1], age2[:, 1:] / age2[:, :1]
    mean = np.array([8.0, 12.3, 16.5, 20.3, 23.6, 25.4]) + (mean2 - 12.3) * [0.5, 1, 1, 0.8, 0, 0]
    mean *= 1 + GROWTH_SD * rng.standard_normal(mean2.shape)
    share = mix * rng.lognormal(0, MIX_LOG_SD, mean.shape)
    sd = mean * np.where(np.array(SEXES) == "male", cv, 0.055)
    return Catches(share / share.sum(axis=1, keepdims=True), mean, sd)


def mean_weights(catches: Catches, curve: dict[str, float]) -> np.ndarray:
    """Each group's mean weight in grams, by Gauss-Hermite quadrature."""
    lengths = catches.mean[..., None] + catches.sd[..., None] * NODES
    return weight_at_length(lengths, **curve) @ NODE_WEIGHTS / NODE_WEIGHTS.sum()


def tuned(catches: Catches, hauls: pd.DataFrame, year: int) -> Catches:
    """Scale age 2, age 3 and the females until the survey has the published composition."""
    grams, share = mean_weights(catches, curve_of(year)), catches.share.copy()
    by_sex = published("table7_biomass_by_sex_kt").set_index("year").loc[year]
    fishable = published("table8_fishable_kt").set_index("year").loc[year, "total"]
    small = ndtr((17 - catches.mean - 3 * catches.sd**2 / catches.mean) / catches.sd)  # by weight
    wanted, tonnes = _age2_numbers(year, hauls), hauls["tonnes"].to_numpy()[:, None]
    for _ in range(60):
        number = 1e6 * tonnes * share / (share * grams).sum(axis=1, keepdims=True)
        mass = number * grams / (number * grams).sum()
        found = pd.Series(number[:, AGE2]).groupby(hauls["age2_region"].to_numpy()).transform("sum")
        share[:, AGE2] *= wanted / found.to_numpy()
        share[:, FEMALES] *= by_sex["females"] / by_sex["total"] / mass[:, FEMALES].sum()
        share[:, AGE3] *= (1 - fishable / by_sex["total"]) / (mass * small).sum()
        share[:, AGE3] = np.maximum(share[:, AGE3], 0.02 * share.sum(axis=1))
        share /= share.sum(axis=1, keepdims=True)
    return Catches(share, catches.mean, catches.sd)


def _age2_numbers(year: int, hauls: pd.DataFrame) -> np.ndarray:
    """Table 10 for each haul's region. Regions that it merges share their sum by biomass."""
    row = published("table10_age2_bn").set_index("year").loc[year] * 1e9
    tonnes = hauls.groupby("age2_region")["tonnes"].sum()
    numbers = row.reindex(tonnes.index)
    merged = tonnes[numbers.isna()]
    numbers = numbers.fillna((row["total"] - numbers.sum()) * merged / merged.sum())
    return np.maximum(numbers, 100 * tonnes)[hauls["age2_region"]].to_numpy()


def draw_samples(
    catches: Catches, hauls: pd.DataFrame, curve: dict[str, float], rng: np.random.Generator
) -> pd.DataFrame:
    """A row for each shrimp measured: a sample from each catch, or all of a small one."""
    grams = (catches.share * mean_weights(catches, curve)).sum(axis=1)
    sizes = np.clip(np.rint(1000 * hauls["weight_kg"].to_numpy() / grams), 1, SAMPLE).astype(int)
    counts = rng.multinomial(sizes, catches.share)
    haul, group = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), len(SEXES))
    length = rng.normal(catches.mean[haul, group], catches.sd[haul, group]).clip(4.6)
    keys = {"haul_id": hauls["haul_id"].array.take(haul), "species": "shrimp"}
    return pd.DataFrame(keys | {"sex": np.array(SEXES)[group], "length_mm": length})


def in_classes(animals: pd.DataFrame) -> pd.DataFrame:
    """Counts by class, each under its lower bound."""
    below = animals.assign(length_mm=animals["length_mm"] // CLASS_MM * CLASS_MM)
    return below.groupby(list(animals)).size().reset_index(name="count")


def draw_specimens(animals: pd.DataFrame, year: int, rng: np.random.Generator) -> pd.DataFrame:
    """Half as many weighed shrimps as the paper had, with its scatter, spread over the lengths."""
    row = published("weight_length").set_index("years").loc[str(year)]
    millimetre = animals["length_mm"].round()
    chance = 1 / np.sqrt(millimetre.map(millimetre.value_counts()))
    chosen = animals.iloc[
        rng.choice(len(animals), int(row["n"]) // 2, False, chance / chance.sum())
    ]
    shape = (100 / row["scatter_cv_pct"]) ** 2
    length = chosen["length_mm"].round(1)
    weight = weight_at_length(length, **curve_of(year)) * rng.gamma(shape, 1 / shape, len(chosen))
    table = chosen.drop(columns="haul_id").assign(length_mm=length, weight_g=weight.round(3))
    table.insert(0, "year", year)
    return table.sort_values(["sex", "length_mm"])


def hauls_with_catch(result: survey.SurveyResult) -> pd.DataFrame:
    """Each haul with a catch, its region, and the tonnes of the stock that it stands for."""
    hauls = result.densities.merge(result.design, on=["year", "stratum"])
    count = hauls.groupby(["year", "stratum"])["density_t_km2"].transform("count")
    hauls["tonnes"] = hauls["density_t_km2"] * hauls["area_km2"] / count
    return hauls[hauls["weight_kg"] > 0]


def main() -> None:
    """Write both tables. About one small catch in fifty goes unmeasured."""
    rng, lengths, specimens = np.random.default_rng(SEED), [], []
    for year, hauls in hauls_with_catch(example_survey()).groupby("year"):
        catches = draw_catches(age2_lengths(year, hauls["age2_region"]), MIX, rng)
        animals = draw_samples(tuned(catches, hauls, year), hauls, curve_of(year), rng)
        skipped = hauls["haul_id"][(rng.random(len(hauls)) < 0.02) & (hauls["weight_kg"] < 20)]
        lengths.append(in_classes(animals[~animals["haul_id"].isin(skipped)]))
        specimens.append(draw_specimens(animals, year, rng))
    write(pd.concat(lengths), "lengths")
    write(pd.concat(specimens), "specimens")


if __name__ == "__main__":
    main()
