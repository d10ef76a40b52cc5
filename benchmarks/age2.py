"""Age 2 from simulated surveys of the example's size: errors, and the intervals' coverage.

Each survey has the example's strata and 193 hauls of 2012. Catches are lognormal, with each
stratum's mean and CV of that year. Males are of ages 1 to 4, as in the example's generator:
age 2 is about 8% of them, at the paper's means and SDs, and lies on the flank of age 3. The
analysis has its default settings, so it is told neither the number of ages nor their spread.
"""

import argparse
import time
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

import survey
from survey import sizes
from tools.west_greenland import lengths as simulation

YEAR = 2012
CURVE = simulation.curve_of(YEAR)
QUANTITIES = ["age2_share", "age2_mean_mm", "age2_number", "fishable_biomass_t", "female_biomass_t"]
QUANTITIES += ["spread_index", "lat_index", "depth_index_m"]


@dataclass(frozen=True)
class World:
    """The strata with their true biomass, the hauls, and the true value of each quantity."""

    strata: pd.DataFrame
    hauls: pd.DataFrame
    settings: survey.SurveySettings
    truth: pd.Series


def make_world() -> World:
    """The example's last year, taken as the truth."""
    result = simulation.example_survey()
    found = result.strata[["year", "stratum", "hauls", "density_t_km2", "biomass_t", "cv"]]
    strata = result.design.merge(found).query("year == @YEAR").drop(columns="year")
    hauls = result.hauls.query("year == @YEAR")[["haul_id", "year", "stratum", "swept_area_km2"]]
    truth = _composition(strata.dropna(subset="biomass_t"))
    truth |= result.distribution.query("year == @YEAR").iloc[0].to_dict()
    return World(strata, hauls.merge(strata), result.settings, pd.Series(truth)[QUANTITIES])


def _composition(strata: pd.DataFrame) -> dict[str, float]:
    """The stock's composition, from 4,000 catches in every stratum."""
    rows = strata.loc[strata.index.repeat(4000)]
    age2 = simulation.age2_lengths(YEAR, rows["age2_region"])
    catches = simulation.draw_catches(age2, simulation.MIX, np.random.default_rng(0))
    grams = simulation.mean_weights(catches, CURVE)
    per_gram = catches.share / (catches.share * grams).sum(axis=1, keepdims=True)
    number = 1e6 * rows["biomass_t"].to_numpy()[:, None] / 4000 * per_gram
    bounds = np.arange(4.05, 17, 0.1)  # what is recorded as 17.0 mm starts at 16.95
    small = sum(
        (
            number
            * (ndtr((x + 0.1 - catches.mean) / catches.sd) - ndtr((x - catches.mean) / catches.sd))
        ).sum()
        * sizes.weight_at_length(x + 0.05, **CURVE)
        for x in bounds[:-1]
    )
    return {
        "age2_share": number[:, 1].sum() / number[:, :4].sum(),
        "age2_mean_mm": np.average(catches.mean[:, 1], weights=number[:, 1]),
        "age2_number": number[:, 1].sum(),
        "fishable_biomass_t": strata["biomass_t"].sum() - small / 1e6,
        "female_biomass_t": (number * grams)[:, 4:].sum() / 1e6,
    }


def simulate(world: World, seed: int) -> tuple[survey.SurveyResult, pd.DataFrame]:
    """One survey's estimates, and its lengths to the nearest 0.1 mm."""
    rng, hauls = np.random.default_rng(seed), world.hauls
    variance = np.log1p(hauls["cv"].fillna(0) ** 2 * hauls["hauls"])
    density = hauls["density_t_km2"] * rng.lognormal(-variance / 2, np.sqrt(variance))
    caught = hauls.assign(species="shrimp", weight_kg=1000 * density * hauls["swept_area_km2"])
    caught = caught[caught["weight_kg"] > 0]
    age2 = simulation.age2_lengths(YEAR, caught["age2_region"])
    catches = simulation.draw_catches(age2, simulation.MIX, rng)
    animals = simulation.draw_samples(catches, caught, CURVE, rng).round(1)
    tables = (
        world.strata.drop(columns=["hauls", "density_t_km2", "biomass_t", "cv"]),
        hauls[["haul_id", "year", "stratum", "swept_area_km2"]],
        caught[["haul_id", "species", "weight_kg"]],
    )
    return survey.estimate(*tables, world.settings), animals


def analyse(world: World, seed: int, age2: sizes.Age2Settings, replicates: int) -> pd.DataFrame:
    """One survey's estimate and interval of each quantity."""
    found = sizes.analyse(
        *simulate(world, seed),
        settings=sizes.LengthSettings(weight_length=CURVE),
        age2=age2,
        bootstrap=sizes.BootstrapSettings(replicates=replicates, seed=seed, jobs=1),
    )
    total = found.age2.iloc[-1]
    table = pd.concat([found.indices, found.distribution_errors]).set_index("index")
    table = table.reindex(QUANTITIES)[["value", "lower", "upper"]]
    table.loc["age2_share"] = total[["share", "share_lower", "share_upper"]].astype(float).tolist()
    failed = (found.age2["status"] == "not_converged").sum()
    marked = total["status"] == "incomplete"
    return table.assign(
        truth=world.truth, marked=marked, identified=total["identified"], failed=failed
    )


def report(runs: pd.DataFrame) -> None:
    """Print the errors and the coverage. A survey with no estimate counts as wholly wrong."""
    error, truth = runs["value"] - runs["truth"], runs["truth"].astype(float)
    share, mean = (error / truth).loc["age2_share"], error.loc["age2_mean_mm"]
    off_share, off_mean = (x.astype(float).abs().fillna(np.inf).median() for x in (share, mean))
    print(f"median error of the age-2 share: {off_share:.1%} (target: under 10%)")
    print(f"  bias {share.median():+.1%}; 90% of surveys within {share.abs().quantile(0.9):.0%}")
    print(f"median error of its mean length: {off_mean:.3f} mm (target: under 0.2 mm)")
    each = runs.loc["age2_share"]
    print(
        f"totals marked: {each['marked'].mean():.0%}; males in regions with age 2 identified: "
        f"{each['identified'].mean():.1%}; fits that did not converge: {each['failed'].sum()}"
    )
    covered = (runs["lower"] <= truth) & (truth <= runs["upper"])
    for name in QUANTITIES if runs["lower"].notna().any() else ():
        print(f"coverage of the 95% interval of {name}: {covered.loc[name].mean():.1%}")


def main() -> None:
    """Run the surveys. An exception in any of them ends the benchmark."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=1000)
    parser.add_argument("--replicates", type=int, default=250)
    parser.add_argument("--likelihood", default="multinomial")
    parser.add_argument("--as-hauls")
    parser.add_argument("--components", type=int)
    options = parser.parse_args()
    chosen = {name: getattr(options, name) for name in ("likelihood", "as_hauls", "components")}
    world, age2 = make_world(), sizes.Age2Settings(group_by="age2_region", **chosen)
    seeds, start = options.first_seed + np.arange(options.surveys), time.process_time()
    runs = [analyse(world, seed, age2, options.replicates) for seed in seeds.tolist()]
    seconds = (time.process_time() - start) / len(runs)
    print(f"{len(runs)} simulated surveys, no crash, {seconds:.2f} CPU-seconds each; {chosen}")
    report(pd.concat(runs))


if __name__ == "__main__":
    main()
