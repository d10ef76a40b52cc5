"""Age 2 from lengths alone, against otoliths: NOAA's Pacific cod of the eastern Bering Sea.

The folder holds ``numbers_at_length.csv`` (year, length_mm, number) and ``age2_otoliths.csv``
(year, age2_share). They have no hauls, so 2,000 fish a year are dealt at random into ten.
"""

import argparse
import time
from pathlib import Path

import numpy as np
import pandas as pd

import survey
from survey import sizes

HAULS, FISH_PER_HAUL, RANGE_MM = 10, 200, (240, 360)


def deal(folder: Path, seed: int) -> tuple[survey.SurveyResult, pd.DataFrame]:
    """A survey of one stratum, and its lengths."""
    rng, samples = np.random.default_rng(seed), []
    for year, rows in pd.read_csv(folder / "numbers_at_length.csv").groupby("year"):
        for haul in range(HAULS):
            count = rng.multinomial(FISH_PER_HAUL, rows["number"] / rows["number"].sum())
            samples.append(rows.assign(haul_id=f"{year}-{haul}", count=count)[count > 0])
    lengths = pd.concat(samples, ignore_index=True)
    hauls = lengths[["haul_id", "year"]].drop_duplicates().assign(stratum="A", swept_area_km2=0.1)
    catches = hauls[["haul_id"]].assign(count=FISH_PER_HAUL, weight_kg=FISH_PER_HAUL)
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": [1000.0]})
    return survey.estimate(strata, hauls, catches), lengths[["haul_id", "length_mm", "count"]]


def against_otoliths(folder: Path, method: str, seed: int, replicates: int = 0) -> pd.DataFrame:
    """The total of each year that has otoliths, with its error and that of the plain count."""
    tables, start = deal(folder, seed), time.process_time()
    found = sizes.analyse(
        *tables,
        settings=sizes.LengthSettings(raise_by="count", class_width_mm=10),
        age2=sizes.Age2Settings(method=method, mean_range_mm=RANGE_MM),
        bootstrap=sizes.BootstrapSettings(replicates=replicates, jobs=1),
    )
    seconds = time.process_time() - start
    rows = found.age2.query("region == 'total'").merge(pd.read_csv(folder / "age2_otoliths.csv"))
    count = found.age2.query("region != 'total'").set_index("year")
    count_share = rows["year"].map(count["in_range_number"] / count["analysed_number"])
    return rows.assign(
        error=(rows["share"] / rows["age2_share"] - 1).abs(),
        count_error=(count_share / rows["age2_share"] - 1).abs(),
        seconds=seconds,
        seed=seed,
    )


def describe(name: str, error: pd.Series, seed: pd.Series) -> None:
    """Print the errors over all the deals, and their range from deal to deal."""
    medians, within = error.groupby(seed).median(), (error < 0.25).groupby(seed).mean()
    print(
        f"{name}: answers in {error.notna().mean():.0%}; median error {error.median():.0%} "
        f"({medians.min():.0%}-{medians.max():.0%}); within 25% in {within.mean():.0%} of all "
        f"years ({within.min():.0%}-{within.max():.0%})"
    )


def main() -> None:
    """Score the joint fit, the plain count and the yearly fit on the same deals."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--deals", type=int, default=10)
    parser.add_argument("--yearly-deals", type=int, default=2)
    options = parser.parse_args()
    joint, yearly = (
        pd.concat(
            [against_otoliths(options.folder, method, 100 + n, replicates) for n in range(deals)],
            ignore_index=True,
        )
        for method, deals, replicates in (
            ("joint", options.deals, 100),
            ("separate", options.yearly_deals, 0),
        )
    )
    describe("joint fit", joint["error"], joint["seed"])
    describe("plain count", joint["count_error"], joint["seed"])
    describe("yearly fit", yearly["error"], yearly["seed"])
    far, error = joint["far_from_count"], joint["error"]
    print(
        f"far from the plain count: {far.mean():.0%} of years, with a median error of "
        f"{error[far].median():.0%}, against {error[~far].median():.0%} in the others"
    )
    held = joint["age2_share"].between(joint["share_lower"], joint["share_upper"])
    print(f"the joint fit's 95% intervals hold the otoliths' share in {held.mean():.0%}")
    seconds = joint["seconds"].mean(), yearly["seconds"].mean()
    print(
        f"the joint fit with 100 replicates takes {seconds[0]:.1f} CPU-seconds, "
        f"{seconds[0] / seconds[1]:.2f} times the yearly fit with none"
    )


if __name__ == "__main__":
    main()
