"""How often the 95% intervals of the amounts by size and age hold the truth, in simulated shrimp.

The surveys are those of ``age2.py``, taken as the years of a series. The first four of each
series are not scored. With ``changing``, year classes differ in strength and growth, and age 2
is scored by both methods. Usage: intervals_sizes.py [SERIES] [separate|joint|changing]
"""

import sys
from dataclasses import replace

import pandas as pd
from age2 import CURVE, World, compare_methods, make_world, simulate
from intervals import show

import survey
from survey import sizes
from survey.uncertainty.intervals import lognormal_interval

YEARS = range(1981, 2025)
AMOUNTS = ["fishable_biomass_t", "female_biomass_t", "age2_number"]
HAULS = ["haul_id", "stratum", "swept_area_km2"]


def one_series(world: World, number: int, method: str) -> pd.DataFrame:
    """The indices of each year that has four before it, with both intervals and the truth."""
    years = []
    for year in YEARS:
        result, lengths = simulate(world, 10_000 * (number + 1) + year)
        caught = result.densities.query("weight_kg > 0")[["haul_id", "species", "weight_kg"]]
        tables = result.hauls[HAULS].assign(year=year), caught, lengths
        years.append([each.assign(haul_id=each["haul_id"] + f"/{year}") for each in tables])
    hauls, catches, lengths = (pd.concat(x, ignore_index=True) for x in zip(*years, strict=True))
    strata = result.design[["stratum", "area_km2", "region", "age2_region"]]
    found = sizes.analyse(
        survey.estimate(strata, hauls, catches),
        lengths,
        settings=sizes.LengthSettings(weight_length=CURVE),
        age2=sizes.Age2Settings(group_by="age2_region", method=method),
        bootstrap=sizes.BootstrapSettings(replicates=100, seed=number, jobs=1),
    ).indices
    found = found[found["index"].isin(AMOUNTS) & (found["year"] >= YEARS[4])]
    lower, upper = lognormal_interval(found["value"], found["cv"])
    truth = found["index"].map(world.truth).astype(float)
    return found.assign(truth=truth, old_lower=lower, old_upper=upper)


def changing_series(world: World, number: int) -> pd.DataFrame:
    """Age 2 by both methods, in the last 20 of 24 years with unlike year classes."""
    rows = compare_methods(replace(world, interval="patchy"), number, 24, "age2_region", 100)
    rows = rows[rows["year"] >= rows["year"].min() + 4]
    lower, upper = lognormal_interval(rows["number"], rows["cv"])
    return rows.assign(truth=rows["age2_number"], old_lower=lower, old_upper=upper)


def main(series: int = 5, method: str = "separate") -> None:
    """Print the coverage of each amount."""
    world = make_world()
    if method == "changing":
        rows = pd.concat(changing_series(world, number) for number in range(series))
        show(f"{len(rows) // 2} simulated surveys, with unlike year classes", rows, ["method"])
        return
    rows = pd.concat(one_series(world, number, method) for number in range(series))
    show(f"{len(rows) // len(AMOUNTS)} simulated surveys, age 2 {method}", rows, ["index"])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]), *sys.argv[2:])
