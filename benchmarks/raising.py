"""Raising two million simulated length rows, beside the time that pandas takes to read them.

The work timed is all of ``analyse`` but the bootstrap and the modal analysis: checking the rows,
raising them, and the tables by stratum and region. Memory is the whole process's peak, with the
table in it, so the file is made in another process. Needs Linux or macOS for that figure.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import survey
from survey import sizes

ROWS, YEARS, HAULS, STRATA = 2_000_000, 13, 5000, 58
HAUL_IDS = np.array([f"H{n:04}" for n in range(HAULS)])


def write_lengths(path: Path) -> None:
    """A row for each shrimp, to 0.1 mm."""
    rng = np.random.default_rng(1)
    length = rng.normal(20, 3.5, ROWS).clip(5).round(1)
    stage = np.digitize(length + rng.normal(0, 1, ROWS), [22, 24])
    rows = {"haul_id": HAUL_IDS[np.sort(rng.integers(HAULS, size=ROWS))], "species": "shrimp"}
    rows |= {"sex": np.array(["male", "primiparous", "multiparous"])[stage], "length_mm": length}
    pd.DataFrame(rows).to_csv(path, index=False)


def simulated_survey() -> survey.SurveyResult:
    """The estimates of a survey with a catch in every haul."""
    rng, at = np.random.default_rng(2), np.arange(HAULS)
    names = np.array([f"S{n:02}" for n in range(STRATA)])
    strata = {"stratum": names, "area_km2": 2000.0, "region": [f"R{n % 7}" for n in range(STRATA)]}
    hauls = {"haul_id": HAUL_IDS, "year": 2000 + at * YEARS // HAULS, "stratum": names[at % STRATA]}
    catches = {
        "haul_id": HAUL_IDS,
        "species": "shrimp",
        "weight_kg": 3 + rng.lognormal(3, 1, HAULS),
    }
    tables = strata, hauls | {"swept_area_km2": 0.03}, catches
    return survey.estimate(*map(pd.DataFrame, tables))


def seconds(work: Callable[[], object]) -> float:
    """The CPU time of one call."""
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    """Time both in turn, five times, and compare the best of each."""
    result = simulated_survey()
    options = {
        "settings": sizes.LengthSettings(weight_length={"a_mg": 0.752, "z": 2.9177}),
        "age2": sizes.Age2Settings(enabled=False),
        "bootstrap": sizes.BootstrapSettings(replicates=0, jobs=1),
    }
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lengths.csv"
        writer = multiprocessing.get_context("spawn").Process(target=write_lengths, args=(path,))
        writer.start()
        writer.join()
        lengths = pd.read_csv(path)
        raised = sizes.analyse(result, lengths, **options).numbers_at_length["biomass_t"].sum()
        times = [
            (
                seconds(lambda: pd.read_csv(path)),
                seconds(lambda: sizes.analyse(result, lengths, **options)),
            )
            for _ in range(5)
        ]
    reading, raising = np.min(times, axis=0)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    print(f"{len(lengths):,} rows: read_csv {reading:.2f} s, raising {raising:.2f} s of CPU")
    print(f"ratio: {raising / reading:.2f} (target: at most 3)")
    print(f"peak memory: {peak / 1e9:.2f} GB (target: under 2)")
    print(f"classes over the survey's biomass: {raised / result.strata['biomass_t'].sum():.12f}")


if __name__ == "__main__":
    main()
