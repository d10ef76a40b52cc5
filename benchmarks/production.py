"""The production model's sampler beside JAGS, on the Barents Sea assessment.

The measure is the least bulk effective sample size, over all parameters and states, per
CPU-second of sampling. Needs JAGS and R with rjags (Debian: jags, r-cran-rjags).
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

from assessment import production
from assessment.production import sampling
from assessment.production.convergence import diagnose

HERE = Path(__file__).parent
EXAMPLE = HERE.parent / "data" / "raw" / "barents-2010"
TARGETS = {"barents.jags": 5, "barents_literal.jags": 1000}
CHAINS = 2

R_CODE = """
suppressMessages(library(rjags))
given <- commandArgs(TRUE); steps <- as.integer(given[4]); thin <- as.integer(given[5])
d <- read.csv(given[2]); n <- nrow(d); data <- list(S = n + 1, Cs = d$catch_kt)
columns <- c(C = "cpue", R = "survey1_kt", E = "survey2_kt")
for (key in names(columns)) {
  seen <- which(!is.na(d[[columns[key]]]))
  data[[paste0("i", key)]] <- seen; data[[paste0("y", key)]] <- log(d[[columns[key]]][seen])
}
start <- function(chain) {
  K <- 1500 + 1000 * chain
  shared <- list(MSY = 200, K = K, P0 = 1.5, precP = 25,
                 .RNG.name = "base::Mersenne-Twister", .RNG.seed = chain)
  if (grepl("literal", given[1]))
    c(shared, list(lqC = -log(K), lqR = log(280 / K), lqE = log(400 / K), P = c(NA, rep(1.8, n))))
  else c(shared, list(a = -0.6, dR = 5.6, dE = 6, x = c(NA, rep(0, n))))
}
model <- jags.model(given[1], data, lapply(1:2, start), n.chains = 2, n.adapt = 1000, quiet = TRUE)
update(model, 2000, progress.bar = "none")
watched <- c("MSY", "K", "qC", "qR", "qE", "precC", "precR", "precE", "precP", "P")
before <- sum(proc.time()[1:2])
draws <- coda.samples(model, watched, steps, thin = thin, progress.bar = "none")
cat(before, sum(proc.time()[1:2]) - before)
writeBin(unlist(lapply(draws, as.vector)), given[3])
"""


def jags(model: str, steps: int, thin: int) -> tuple[float, float, float]:
    """The least effective size, and the CPU-seconds before and in sampling."""
    with tempfile.TemporaryDirectory() as folder:
        script, out = Path(folder, "run.R"), Path(folder, "draws")
        script.write_text(R_CODE)
        words = [
            script,
            HERE / "production_models" / model,
            EXAMPLE / "series.csv",
            out,
            steps,
            thin,
        ]
        done = subprocess.run(["Rscript", *map(str, words)], capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        draws = np.fromfile(out).reshape(CHAINS, -1, steps // thin)
    setup, seconds = map(float, done.stdout.split())
    return min(diagnose(draws[:, i])["ess"] for i in range(draws.shape[1])), setup, seconds


def ours() -> tuple[production.ProductionFit, float, float]:
    """The example's fit, and the CPU-seconds before and in sampling."""
    settings = tomllib.loads((EXAMPLE / "pandalus.toml").read_text(encoding="utf-8"))["assess"]
    settings = production.ProductionSettings(**settings)
    clock: list[tuple[int, float]] = []
    start = time.process_time()
    fit = production.fit(
        pd.read_csv(EXAMPLE / "series.csv"),
        settings,
        progress=lambda done, total: clock.append((total - done, time.process_time())),
    )
    kept = settings.sampler.chains * settings.sampler.draws
    warm = next(now for left, now in clock if left <= kept)
    return fit, warm - start, clock[-1][1] - warm


def cold_start() -> tuple[float, float]:
    """The CPU and clock seconds of ``pandalus assess`` on the example, in a new process."""
    before, start = os.times(), time.perf_counter()
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-c", "from pandalus.cli import main; main()"]
        subprocess.run([*command, "assess", EXAMPLE, "--out", out], check=True, capture_output=True)
    return sum(os.times()[2:4]) - sum(before[2:4]), time.perf_counter() - start


def main() -> None:
    """Print each figure beside its target."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--literal-steps", type=int, default=100_000, help="in each JAGS chain")
    literal_steps = parser.parse_args().literal_steps
    fit, setup, seconds = ours()
    rate = (ess := fit.convergence["ess"].min()) / seconds
    line = "{:22}least ESS {:7,.0f} in {:5.1f} CPU-s (set-up {:4.1f}): {:7,.1f} a second"
    print(line.format("pandalus", ess, seconds, setup, rate), flush=True)
    for (model, target), run in zip(
        TARGETS.items(), ((20_000, 1), (literal_steps, 10)), strict=True
    ):
        ess, setup, seconds = jags(model, *run)
        ratio = f"; ours is {rate * seconds / ess:,.1f} times that (target {target:,})"
        print(line.format(model, ess, seconds, setup, ess / seconds) + ratio, flush=True)
    production.retrospective(fit, 3)
    print(f"Compilations for a fit and 3 peels: {sampling.compiled.cache_info().misses} (target 1)")
    print(
        "Cold start of the command, to stored results: {:.0f} CPU-s, {:.0f} s".format(*cold_start())
    )


if __name__ == "__main__":
    main()
