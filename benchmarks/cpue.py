"""CPUE standardisation beside R's glm, and its memory on two million simulated records.

Needs Rscript, and Linux or macOS. Our time covers all that ``standardise`` does: checking the
table, a fit for each added term, and the diagnostics. R's covers one glm and its summary, or its
clustered errors from the package sandwich.
"""

import importlib
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from assessment.cpue import CpueSettings, standardise

LEVELS = {"year": 25, "month": 12, "vessel": 105, "area": 11}  # 150 coefficients
TRIPS_AND_DEPTH = 'cluster = ["trip"]\nterms = ["month", "vessel", "area", "spline(depth_m)"]\n'
R_FITS = """
d <- read.csv(commandArgs(TRUE)[1])
for (name in c("year", "month", "vessel", "area")) d[[name]] <- factor(d[[name]])
d$rate <- d$catch_kg / d$effort_h
plain <- function(fit) coef(summary(fit))
by_trip <- function(fit) cbind(coef(fit), sqrt(diag(sandwich::vcovCL(fit, d$trip, type = "HC1"))))
timed <- function(formula, family, errors = plain) {
  spent <- system.time(s <- errors(glm(formula, family, d)))
  cat(spent[[1]] + spent[[2]], sprintf("%.12g", t(s[grep("year", rownames(s)), 1:2])), "\\n")
}
timed(log(rate) ~ year + month + vessel + area, gaussian)
timed(rate ~ year + month + vessel + area, Gamma("log"))
timed(rate ~ year + month + vessel + area, Gamma("log"), by_trip)
"""


def logbooks(records: int, zeros: float = 0.0) -> pd.DataFrame:
    """Simulated records with random effects of each factor."""
    random = np.random.RandomState(1)
    codes = {name: random.randint(count, size=records) for name, count in LEVELS.items()}
    effects = sum(random.normal(0, 0.3, LEVELS[name])[code] for name, code in codes.items())
    effort = random.uniform(1, 8, records)
    catch = 200 * effort * np.exp(effects + random.normal(0, 0.6, records))
    return pd.DataFrame(
        {
            "year": 1990 + codes["year"],
            "month": 1 + codes["month"],
            "vessel": np.array([f"v{n:03}" for n in range(LEVELS["vessel"])])[codes["vessel"]],
            "area": np.array([f"a{n:02}" for n in range(LEVELS["area"])])[codes["area"]],
            "effort_h": effort,
            "catch_kg": catch * (random.uniform(size=records) >= zeros),
        }
    )


def with_trips(table: pd.DataFrame) -> pd.DataFrame:
    """Add a depth, and trips of ten of a vessel's records."""
    trip = table.sort_values(["year", "vessel"]).assign(trip=np.arange(len(table)) // 10)["trip"]
    return table.assign(trip=trip, depth_m=np.random.RandomState(2).randint(150, 600, len(table)))


def speed(folder: Path) -> None:
    """CPU time beside R's, and the largest difference in year effects and their errors."""
    table = with_trips(logbooks(200_000))
    table.to_csv(folder / "logbooks.csv", index=False)
    (folder / "fits.R").write_text(R_FITS)
    command = ["Rscript", folder / "fits.R", folder / "logbooks.csv"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    for library in ("sklearn.linear_model", "statsmodels.api"):  # start-up is not timed in R either
        importlib.import_module(library)
    standardise(logbooks(1000))
    cases = [("lognormal", None), ("gamma", None), ("gamma", ["trip"])]
    for (family, cluster), line in zip(cases, lines, strict=True):
        theirs, *values = map(float, line.split())
        start = time.process_time()
        result = standardise(table, CpueSettings(family=family, cluster=cluster))
        ours = time.process_time() - start
        years = result.coefficients.query("term == 'year'")[["estimate", "se"]].to_numpy()
        print(
            f"{family}{' by trip' if cluster else ''}, 200,000 records, "
            f"{len(result.coefficients)} coefficients: {ours:.2f} s, "
            f"R {theirs:.2f} s, {theirs / ours:.1f} times faster (target 5); "
            f"year effects and errors within {np.abs(years.ravel() - values).max():.0e}"
        )


def memory(folder: Path) -> None:
    """The peak memory of the whole command, from reading the file to storing the results."""
    cases = [("lognormal", 0.0, ""), ("gamma", 0.0, ""), ("delta_gamma", 0.2, "")]
    for family, zeros, more in [*cases, ("delta_gamma", 0.2, TRIPS_AND_DEPTH)]:
        (folder / "pandalus.toml").write_text(f'[cpue]\nfamily = "{family}"\n{more}')
        for task in (["write", folder, str(zeros)], ["peak", folder]):
            subprocess.run([sys.executable, __file__, *task], check=True)


def peak(folder: str) -> None:
    """Run the command as this process's only child, and print what it took."""
    command = [sys.executable, "-m", "pandalus", "cpue", folder]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    gigabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    settings = Path(folder, "pandalus.toml").read_text()
    family = settings.split('"')[1] + " by trip, with a spline" * (TRIPS_AND_DEPTH in settings)
    seconds = usage.ru_utime + usage.ru_stime
    print(f"{family}, 2,000,000 records: {gigabytes:.2f} GB (target under 2), {seconds:.0f} s")


def main(task: str = "all", folder: str = "", zeros: str = "0") -> None:
    """Run ``speed``, ``memory`` or both. The other tasks keep large tables out of this process."""
    if task == "write":
        table = logbooks(2_000_000, float(zeros)).round(2)
        if TRIPS_AND_DEPTH in Path(folder, "pandalus.toml").read_text():
            table = with_trips(table)
        table.to_csv(Path(folder, "logbooks.csv"), index=False)
    elif task == "peak":
        peak(folder)
    for name, measure in (("memory", memory), ("speed", speed)):
        if task in ("all", name):
            with tempfile.TemporaryDirectory() as scratch:
                measure(Path(scratch))


if __name__ == "__main__":
    main(*sys.argv[1:])
