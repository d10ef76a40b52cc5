"""Stratified estimation beside R's ``survey`` package, and how its cost grows.

Both get the same simulated hauls and catches, in memory, and make totals and variances by
stratum, by region and for the whole survey. Needs R with ``survey`` (Debian: r-cran-survey).
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import survey

YEARS, SPECIES, STRATA = 13, 10, 58

R_CODE = """
suppressMessages(library(survey))
setwd(commandArgs(TRUE)[1])
strata <- read.csv("strata.csv"); hauls <- read.csv("hauls.csv"); catches <- read.csv("catches.csv")
once <- function() {
  caught <- xtabs(weight_kg ~ factor(haul_id, hauls$haul_id) + species, catches)
  d <- cbind(hauls, as.data.frame.matrix(caught / hauls$swept_area_km2 / 1000))
  d <- merge(d, strata)
  d$w <- d$area_km2 / ave(d$area_km2, d$year, d$stratum, FUN = length)
  f <- reformulate(colnames(caught))
  clock <- function(x) sum(system.time(x)[1:2])
  seconds <- c(design = 0, total = 0, region = 0, stratum = 0); out <- NULL
  for (one in split(d, d$year)) {
    seconds <- seconds + c(
      clock(design <- svydesign(~1, strata = ~stratum, weights = ~w, data = one)),
      clock(total <- svytotal(f, design)),
      clock(svyby(f, ~region, design, svytotal)),
      clock(svyby(f, ~stratum, design, svytotal)))
    out <- rbind(out, data.frame(biomass_t = coef(total), variance_t2 = SE(total)^2))
  }
  write.csv(setNames(out, c("biomass_t", "variance_t2")), "r.csv")
  seconds
}
cat(once())
"""


def simulated_survey(hauls_a_year: int) -> dict[str, pd.DataFrame]:
    """Strata, hauls and catches, with at least two hauls in each stratum."""
    rng = np.random.default_rng(1)
    names = np.array([f"S{n:02}" for n in range(STRATA)])
    regions = [f"R{n % 7}" for n in range(STRATA)]
    strata = {"stratum": names, "area_km2": rng.uniform(300, 8000, STRATA), "region": regions}
    count = hauls_a_year * YEARS
    hauls = pd.DataFrame(
        {
            "haul_id": [f"H{n}" for n in range(count)],
            "year": 2000 + np.arange(count) // hauls_a_year,
            "stratum": names[np.arange(count) % hauls_a_year % STRATA],
            "swept_area_km2": rng.uniform(0.025, 0.04, count),
        }
    )
    catches = hauls[["haul_id"]].merge(
        pd.DataFrame({"species": [f"species{n}" for n in range(SPECIES)]}), how="cross"
    )
    catches = catches.assign(weight_kg=rng.lognormal(2, 1.5, len(catches)))
    kept = catches.sample(frac=0.7, random_state=1)
    return {"strata": pd.DataFrame(strata), "hauls": hauls, "catches": kept}


def least_seconds(work: Callable[[], object], clock: Callable[[], float]) -> float:
    """The best of seven runs."""
    times = []
    for _ in range(7):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def run_r(tables: dict[str, pd.DataFrame]) -> tuple[list[float], pd.DataFrame]:
    """R's CPU seconds for the design, totals, regions and strata; and its totals."""
    with tempfile.TemporaryDirectory() as folder:
        for name, table in tables.items():
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        Path(folder, "peer.R").write_text(R_CODE)
        printed = subprocess.check_output(["Rscript", Path(folder, "peer.R"), folder], text=True)
        return list(map(float, printed.split())), pd.read_csv(Path(folder, "r.csv"))


def main() -> None:
    """Print each figure beside its target."""
    small, large = simulated_survey(385), simulated_survey(3850)
    ours = least_seconds(lambda: survey.estimate(**small), time.process_time)
    tenfold = least_seconds(lambda: survey.estimate(**large), time.process_time)
    parts, theirs = run_r(small)
    total = survey.estimate(**small).biomass.query("region == 'total'")
    columns = ["biomass_t", "variance_t2"]
    gap = np.abs(total[columns].to_numpy() / theirs[columns].to_numpy() - 1).max()
    print(f"{len(small['hauls'])} simulated hauls, {SPECIES} species, {YEARS} years")
    print(f"Pandalus, with its input checks and all its tables: {ours:.3f} CPU s")
    print(f"R survey: {sum(parts):.2f} CPU s, of which {parts[3]:.2f} by stratum")
    print(f"R over Pandalus: {sum(parts) / ours:.1f} (target: at least 20)")
    print(f"The same, if R leaves out the strata's own table: {sum(parts[:3]) / ours:.1f}")
    print(f"Largest relative difference of totals and variances: {gap:.1e}")
    print(f"Ten times the hauls: {tenfold / ours:.1f} times the time (target: at most 12)")
    command = [sys.executable, "-m", "pandalus", "--help"]
    seconds = least_seconds(lambda: subprocess.check_output(command), time.perf_counter)
    print(f"pandalus --help: {seconds:.2f} s (target: well under 1)")


if __name__ == "__main__":
    main()
