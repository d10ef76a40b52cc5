"""Bias and coverage of numbers at age, in simulated surveys whose hauls differ in their ages.

Each of 40 hauls in four strata measures up to 100 fish, and ages one of each 5 cm class.
"""

import sys

import numpy as np
import pandas as pd

import survey
from survey import sizes

HAULS, STRATA, AREA_KM2, SWEPT_KM2 = 40, 4, 1000, 0.05
AGES = np.arange(1, 9)
MEAN_CATCH = 150 * np.exp(-0.5 * (AGES - 1))
HAUL_SD, AGE_SD = 0.6, 0.6  # on the log scale: of a haul's whole catch, and of each age in it


def one_survey(seed: int) -> pd.DataFrame:
    """The totals at age of one simulated survey."""
    rng, catches, samples = np.random.default_rng(seed), [], []
    for haul in range(HAULS):
        noise = rng.normal(0, HAUL_SD) + rng.normal(0, AGE_SD, len(AGES))
        caught = rng.poisson(MEAN_CATCH * np.exp(noise - (HAUL_SD**2 + AGE_SD**2) / 2))
        age = rng.permutation(np.repeat(AGES, caught))[:100]
        length = 1000 * (1 - np.exp(-0.2 * age)) * rng.normal(1, 0.1, len(age))
        catches.append({"haul_id": haul, "weight_kg": caught.sum() / 2, "count": caught.sum()})
        samples.append(pd.DataFrame({"haul_id": haul, "length_mm": length.round(-1), "age": age}))
    fish, at = pd.concat(samples, ignore_index=True), np.arange(HAULS)
    aged = fish.groupby(["haul_id", fish["length_mm"] // 50]).head(1)
    strata = pd.DataFrame({"stratum": range(STRATA), "area_km2": AREA_KM2})
    hauls = {"haul_id": at, "year": 2020, "stratum": at % STRATA, "swept_area_km2": SWEPT_KM2}
    return sizes.analyse(
        survey.estimate(
            strata,
            pd.DataFrame(hauls),
            pd.DataFrame(catches),
            survey.SurveySettings(interval="lognormal"),
        ),
        fish.drop(columns="age"),
        aged,
        sizes.LengthSettings(class_width_mm=10),
        age2=sizes.Age2Settings(enabled=False),
        bootstrap=sizes.BootstrapSettings(replicates=200, jobs=1, seed=seed),
    ).ages.totals.dropna(subset="age")


def main(surveys: int = 200) -> None:
    """By age: the bias, the true CV beside the bootstrap's, and the 95% intervals' coverage."""
    found = pd.concat(map(one_survey, range(surveys)), ignore_index=True)
    truth = (MEAN_CATCH * STRATA * AREA_KM2 / SWEPT_KM2)[found["age"].to_numpy(int) - 1]
    relative = found["number"] / truth
    covered = (found["lower"] <= truth) & (truth <= found["upper"])
    summary = {
        "bias": relative.groupby(found["age"]).mean() - 1,
        "true_cv": relative.groupby(found["age"]).std(),
        "bootstrap_cv": ((found["cv"] * relative) ** 2).groupby(found["age"]).mean() ** 0.5,
        "coverage": covered.groupby(found["age"]).mean(),
    }
    print(f"{surveys} simulated surveys\n{pd.DataFrame(summary).round(3)}")
    print(f"coverage over all ages: {covered.mean():.3f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
