"""Age 2 from simulated surveys of the example's size: errors, and the intervals' coverage.

Each survey has the example's strata and 193 hauls of 2012. Catches are lognormal, with each
stratum's mean and CV of that year. Males are of ages 1 to 4, as in the example's generator:
age 2 is about 8% of them, at the paper's means and SDs, and lies on the flank of age 3. The
analysis has its default settings, so it is told neither the number of ages nor their spread.

With ``--years``, the surveys come in series, and the joint fit is set beside the yearly fit and
the plain count. Year classes then differ in strength, and age 2 takes the paper's lengths of
2005 to 2012 in turn.
"""

import argparse
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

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
METHODS = ("joint", "separate")
YEAR_CLASS_LOG_SD = 0.6
GROWTH_YEARS = range(2005, 2013)


@dataclass(frozen=True)
class World:
    """The strata with their true biomass, the hauls, and the true value of each quantity."""

    strata: pd.DataFrame
    hauls: pd.DataFrame
    settings: survey.SurveySettings
    truth: pd.Series
    interval: str = "lognormal"


def make_world() -> World:
    """The example's last year, taken as the truth."""
    result = simulation.example_survey()
    found = result.strata[["year", "stratum", "hauls", "density_t_km2", "biomass_t", "cv"]]
    strata = result.design.merge(found).query("year == @YEAR").drop(columns="year")
    hauls = result.hauls.query("year == @YEAR")[["haul_id", "year", "stratum", "swept_area_km2"]]
    truth = _composition(strata.dropna(subset="biomass_t"))
    truth |= result.distribution.query("year == @YEAR").iloc[0].to_dict()
    return World(strata, hauls.merge(strata), result.settings, pd.Series(truth)[QUANTITIES])


def _stock(
    strata: pd.DataFrame, year: int, mix: np.ndarray, draws: int
) -> tuple[simulation.Catches, np.ndarray]:
    """So many catches in every stratum, and the numbers in the stock that each stands for."""
    rows = strata.loc[strata.index.repeat(draws)]
    age2 = simulation.age2_lengths(year, rows["age2_region"])
    catches = simulation.draw_catches(age2, mix, np.random.default_rng(0))
    grams = simulation.mean_weights(catches, CURVE)
    per_gram = catches.share / (catches.share * grams).sum(axis=1, keepdims=True)
    return catches, 1e6 * rows["biomass_t"].to_numpy()[:, None] / draws * per_gram


def _age2(catches: simulation.Catches, number: np.ndarray) -> dict[str, float]:
    return {
        "age2_share": number[:, 1].sum() / number[:, :4].sum(),
        "age2_mean_mm": np.average(catches.mean[:, 1], weights=number[:, 1]),
        "age2_number": number[:, 1].sum(),
    }


def _composition(strata: pd.DataFrame) -> dict[str, float]:
    """The stock's composition, from 4,000 catches in every stratum."""
    catches, number = _stock(strata, YEAR, simulation.MIX, 4000)
    grams = simulation.mean_weights(catches, CURVE)
    bounds = np.arange(4.05, 17, 0.1)  # what is recorded as 17.0 mm starts at 16.95
    small = sum(
        (
            number
            * (ndtr((x + 0.1 - catches.mean) / catches.sd) - ndtr((x - catches.mean) / catches.sd))
        ).sum()
        * sizes.weight_at_length(x + 0.05, **CURVE)
        for x in bounds[:-1]
    )
    return _age2(catches, number) | {
        "fishable_biomass_t": strata["biomass_t"].sum() - small / 1e6,
        "female_biomass_t": (number * grams)[:, 4:].sum() / 1e6,
    }


def _haul(
    world: World, year: int, mix: np.ndarray, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One survey's catches, and its lengths to the nearest 0.1 mm."""
    hauls = world.hauls
    variance = np.log1p(hauls["cv"].fillna(0) ** 2 * hauls["hauls"])
    density = hauls["density_t_km2"] * rng.lognormal(-variance / 2, np.sqrt(variance))
    caught = hauls.assign(species="shrimp", weight_kg=1000 * density * hauls["swept_area_km2"])
    caught = caught[caught["weight_kg"] > 0]
    catches = simulation.draw_catches(
        simulation.age2_lengths(year, caught["age2_region"]), mix, rng
    )
    animals = simulation.draw_samples(catches, caught, CURVE, rng).round(1)
    return caught[["haul_id", "species", "weight_kg"]], animals


def _estimate(world: World, hauls: pd.DataFrame, catches: pd.DataFrame) -> survey.SurveyResult:
    strata = world.strata.drop(columns=["hauls", "density_t_km2", "biomass_t", "cv"])
    hauls = hauls[["haul_id", "year", "stratum", "swept_area_km2"]]
    settings = world.settings.model_copy(update={"interval": world.interval})
    return survey.estimate(strata, hauls, catches, settings)


def simulate(world: World, seed: int) -> tuple[survey.SurveyResult, pd.DataFrame]:
    """One survey's estimates, and its lengths."""
    catches, animals = _haul(world, YEAR, simulation.MIX, np.random.default_rng(seed))
    return _estimate(world, world.hauls, catches), animals


def simulate_series(
    world: World, seed: int, years: int
) -> tuple[survey.SurveyResult, pd.DataFrame, pd.DataFrame]:
    """A series' estimates, its lengths, and the truth by year. A year class keeps its strength."""
    rng, tables, truth = np.random.default_rng(seed), [], {}
    strength = rng.lognormal(0, YEAR_CLASS_LOG_SD, years + 3)
    for n, year in enumerate(range(YEAR + 1 - years, YEAR + 1)):
        mix = simulation.MIX * np.append(strength[n : n + 4][::-1], [1, 1])
        growth = GROWTH_YEARS[n % len(GROWTH_YEARS)]
        truth[year] = _age2(*_stock(world.strata.dropna(subset="biomass_t"), growth, mix, 400))
        of_year = world.hauls.assign(year=year), *_haul(world, growth, mix, rng)
        tables.append([t.assign(haul_id=t["haul_id"].astype(str) + f"/{n}") for t in of_year])
    hauls, catches, animals = (pd.concat(t, ignore_index=True) for t in zip(*tables, strict=True))
    return _estimate(world, hauls, catches), animals, pd.DataFrame(truth).T


def compare_methods(
    world: World,
    seed: int,
    years: int,
    group_by: str,
    replicates: int,
    methods: Sequence[str] = METHODS,
) -> pd.DataFrame:
    """One series' yearly totals by each method, beside the truth."""
    result, animals, truth = simulate_series(world, seed, years)
    lengths, totals = sizes.LengthSettings(weight_length=CURVE), []
    bootstrap = sizes.BootstrapSettings(replicates=replicates, seed=seed, jobs=1)
    for method in methods:
        age2, start = sizes.Age2Settings(group_by=group_by, method=method), time.process_time()
        found = sizes.analyse(result, animals, None, lengths, age2=age2, bootstrap=bootstrap)
        total = found.age2.query("region == 'total'").join(truth, on="year")
        far = found.age2.query("region != 'total'").groupby("year")["far_from_count"].mean()
        total["regions_far"] = total["year"].map(far)
        totals.append(total.assign(method=method, seconds=time.process_time() - start))
    return pd.concat(totals, ignore_index=True)


def report_methods(runs: pd.DataFrame) -> None:
    """Print each method's errors, coverage and time. No estimate counts as wholly wrong."""
    intervals = {
        "age2_share": ("share_lower", "share_upper"),
        "age2_mean_mm": ("mean_lower_mm", "mean_upper_mm"),
        "age2_number": ("lower", "upper"),
    }
    figures = {}
    for method, rows in runs.groupby("method"):
        error = (rows["share"] / rows["age2_share"] - 1).fillna(np.inf)
        count = rows["in_range_number"] / rows["analysed_number"] / rows["age2_share"] - 1
        figures[method] = {
            "median error of the share": error.abs().median(),
            "  its median bias": error.median(),
            "  90% of surveys within": error.abs().quantile(0.9),
            "  where far from the plain count": error[rows["far_from_count"]].abs().median(),
            "  of the plain count": count.abs().median(),
            "median error of the number": (rows["number"] / rows["age2_number"] - 1).abs().median(),
            "median error of the mean, mm": (rows["mean_mm"] - rows["age2_mean_mm"]).abs().median(),
            "totals marked incomplete": (rows["status"] == "incomplete").mean(),
            "totals far from the plain count": rows["far_from_count"].mean(),
            "regions far from the plain count": rows["regions_far"].mean(),
            "CPU-seconds for a series": rows["seconds"].mean(),
        } | {
            f"coverage of {name}": rows[name].between(rows[lower], rows[upper]).mean()
            for name, (lower, upper) in intervals.items()
            if rows[lower].notna().any()
        }
    table = pd.DataFrame(figures)
    print(table.round(3).to_string())
    if len(figures) == len(METHODS):
        joint, yearly = table.loc["CPU-seconds for a series"]
        print(f"the joint fit takes {joint / yearly:.2f} times the yearly fit's time")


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
    parser.add_argument("--minor-share", type=float, default=sizes.Age2Settings().minor_share)
    parser.add_argument("--years", type=int, help="Compare the methods on series of this length.")
    parser.add_argument("--group-by", default="age2_region")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--interval", choices=["lognormal", "patchy"], default="lognormal")
    options = parser.parse_args()
    world = replace(make_world(), interval=options.interval)
    if options.years:
        series = max(options.surveys // options.years, 1)
        print(f"{series} simulated series of {options.years} years")
        design = options.years, options.group_by, options.replicates, options.methods
        runs = [compare_methods(world, options.first_seed + n, *design) for n in range(series)]
        report_methods(pd.concat(runs, ignore_index=True))
        return
    names = ("likelihood", "as_hauls", "components", "minor_share")
    chosen = {name: getattr(options, name) for name in names}
    age2 = sizes.Age2Settings(group_by=options.group_by, **chosen)
    seeds, start = options.first_seed + np.arange(options.surveys), time.process_time()
    runs = [analyse(world, seed, age2, options.replicates) for seed in seeds.tolist()]
    seconds = (time.process_time() - start) / len(runs)
    print(f"{len(runs)} simulated surveys, no crash, {seconds:.2f} CPU-seconds each; {chosen}")
    report(pd.concat(runs))


if __name__ == "__main__":
    main()
