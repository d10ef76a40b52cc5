"""The commands on the clock, beside release 0.1 and on its examples; and a fit beside JAGS.

Each command is a new process, so start-up counts. Release 0.1 is taken from git. The first ``run``
has an empty cache of compiled samplers. Run it on an idle machine: other work spoils the ratios.
The part ``fit`` needs JAGS and R with rjags.
"""

import argparse
import io
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

ROOT = Path(__file__).parents[1]
RELEASE = "72e2767"
YEARS, SPECIES, STRATA, HAULS_A_YEAR = 30, 50, 40, 200
EFFECTIVE_SIZE = 2000


@dataclass(frozen=True)
class Time:
    """Seconds on the clock, and of all cores together."""

    clock: float
    cpu: float

    def __str__(self) -> str:
        return f"{self.clock:6.1f} s ({self.cpu:5.1f} CPU-s)"


@dataclass(frozen=True)
class Bench:
    """A scratch folder, with release 0.1 in it."""

    folder: Path

    @property
    def release(self) -> Path:
        """The code and examples of release 0.1."""
        path = self.folder / "release"
        if not path.exists():
            archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(path, filter="data")
            for code in (path, ROOT):  # as an installation does
                packages = [code / name for name in ("schemas", "survey", "assessment", "pandalus")]
                subprocess.run([sys.executable, "-m", "compileall", "-q", *packages], check=True)
        return path

    def timed(self, code: Path, command: str, project: Path, out: str) -> Time:
        """One command of the release or of this checkout."""
        words = [sys.executable, "-m", "pandalus", command, project, "--out", self.folder / out]
        settings = {"PYTHONPATH": str(code), "PANDALUS_CACHE": str(self.folder / "cache")}
        before, start = os.times(), time.perf_counter()
        done = subprocess.run(words, cwd=code, env=os.environ | settings, capture_output=True)
        if done.returncode not in (0, 3):
            sys.exit(done.stderr.decode())
        return Time(time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4]))


class Comparison(NamedTuple):
    """One command beside its peer, in one pass."""

    label: str
    ours: Time
    peer: Time
    target: str

    @property
    def ratio(self) -> float:
        """Of the times on the clock."""
        return self.ours.clock / self.peer.clock

    def __str__(self) -> str:
        return f"{self.label:30}{self.ours}  beside {self.peer}  ratio {self.ratio:.2f}"


def example(bench: Bench, name: str) -> Iterator[Comparison]:
    """The first run, an unchanged one, and the report with and without its figures kept."""
    project = bench.release / "data" / "raw" / name
    ours = partial(bench.timed, ROOT, project=project)
    first = bench.timed(bench.release, "run", project, "old")
    yield Comparison("run", ours("run", out="new"), first, "0.67")
    yield Comparison("run, unchanged", ours("run", out="new"), first, "0.10")
    yield Comparison("run, sampler in the cache", ours("run", out="again"), first, "0.67")
    for out in ("old", "new"):
        shutil.rmtree(bench.folder / out / "figures")
    report = bench.timed(bench.release, "report", project, "old")
    yield Comparison("report, no figures kept", ours("report", out="new"), report, "about 0.5")
    yield Comparison("report, figures kept", ours("report", out="new"), report, "none")


def write_simulated_survey(folder: Path, species: int) -> None:
    """Thirty years of hauls with positions and depths, and catches of common and rare species."""
    random, count = np.random.default_rng(1), YEARS * HAULS_A_YEAR
    number = np.arange(STRATA)
    strata = pd.DataFrame({"stratum": [f"S{n:02}" for n in number], "region": number // 4})
    strata["region"] = "R" + strata["region"].astype(str)
    strata["area_km2"] = random.uniform(500, 6000, STRATA).round()
    strata["depth_min_m"] = 100 + 100 * (number % 4)
    strata["depth_max_m"] = strata["depth_min_m"] + 100
    at = np.arange(count) % STRATA
    hauls = pd.DataFrame({"haul_id": [f"H{n}" for n in range(count)]})
    hauls["year"] = 1990 + np.arange(count) // HAULS_A_YEAR
    hauls["stratum"] = strata["stratum"].to_numpy()[at]
    hauls["start_lat"] = (60 + at // 4 + random.random(count)).round(3)
    hauls["start_lon"] = (-50 - at % 4 - random.random(count)).round(3)
    hauls["depth_m"] = 100 + 100 * (at % 4) + random.integers(1, 100, count)
    hauls["swept_area_km2"] = random.uniform(0.025, 0.04, count).round(4)
    codes = pd.DataFrame({"species": [f"species{n:02}" for n in range(species)]})
    catches = hauls[["haul_id"]].merge(codes, how="cross")
    catches["weight_kg"] = (0.01 + random.lognormal(2, 1.5, len(catches))).round(2)
    is_caught = random.random(len(catches)) < np.tile(np.linspace(0.9, 0.1, species), count)
    folder.mkdir()
    for name, table in {"strata": strata, "hauls": hauls, "catches": catches[is_caught]}.items():
        table.to_csv(folder / f"{name}.csv", index=False)
    (folder / "pandalus.toml").write_text('[project]\nsimulated = "All of it is simulated."\n')


def many_species(bench: Bench, species: int) -> Iterator[Comparison]:
    """The survey step at each release's defaults."""
    write_simulated_survey(project := bench.folder / "survey", species)
    old = bench.timed(bench.release, "survey", project, "survey-old")
    new = bench.timed(ROOT, "survey", project, "survey-new")
    yield Comparison(f"survey, {YEARS} years, {species} species", new, old, "0.5")


def second_fit(bench: Bench) -> Iterator[Comparison]:
    """The Barents fit with the sampler compiled before, and JAGS, each as long as the size needs.

    A first fit by each gives the effective size of a step, and so the length of the timed one.
    """
    from production import EXAMPLE, jags

    def ours(draws: int) -> tuple[Time, float]:
        project = shutil.copytree(EXAMPLE, bench.folder / f"barents-{draws}")
        settings = project / "pandalus.toml"
        text = re.sub(r"(?m)^draws = \d+", f"draws = {draws}", settings.read_text("utf-8"))
        settings.write_text(text, "utf-8")
        taken = bench.timed(ROOT, "assess", project, f"fit-{draws}")
        return taken, pd.read_csv(bench.folder / f"fit-{draws}/assess_convergence.csv")["ess"].min()

    def theirs(steps: int) -> tuple[Time, float]:
        before, start = os.times(), time.perf_counter()
        size = jags("barents.jags", steps, 1)[0]
        cpu = sum(os.times()[2:4]) - sum(before[2:4])
        return Time(min(time.perf_counter() - start, cpu), cpu), size  # R uses one core

    found = []
    for fit, length in ((ours, 1000), (theirs, 20_000)):
        size, is_first = fit(length)[1], True
        while is_first or size < EFFECTIVE_SIZE:
            length = int(1.05 * length * EFFECTIVE_SIZE / size) + 1
            (taken, size), is_first = fit(length), False
        found.append((taken, size))
    (taken, size), (peer, peer_size) = found
    yield Comparison("second Barents fit, JAGS", taken, peer, "below 1")
    print(f"{'':30}least effective sizes {size:,.0f} and {peer_size:,.0f}")


def main() -> None:
    """Print each time beside its peer's, pass by pass, since a machine's speed wanders."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("example", "survey", "fit"))
    parser.add_argument("--example", default="west-greenland", help="one of release 0.1's")
    parser.add_argument("--species", type=int, default=SPECIES)
    parser.add_argument("--passes", type=int, default=3)
    given = parser.parse_args()
    parts = {
        "example": partial(example, name=given.example),
        "survey": partial(many_species, species=given.species),
        "fit": second_fit,
    }
    print(f"{os.cpu_count()} cores. Ratios are of the time on the clock.")
    passes: dict[str, list[Comparison]] = {}
    for name in ([given.only] if given.only else list(parts)) * given.passes:
        with tempfile.TemporaryDirectory() as folder:
            for found in parts[name](Bench(Path(folder))):
                print(found, flush=True)
                passes.setdefault(found.label, []).append(found)
    print("\nThe pass with the middle ratio, and the range of all:")
    for found in passes.values():
        found.sort(key=lambda each: each.ratio)
        least, middle, most = found[0], found[len(found) // 2], found[-1]
        print(f"{middle} ({least.ratio:.2f} to {most.ratio:.2f}; target {middle.target})")


if __name__ == "__main__":
    main()
