"""The CPU time of ``explore`` beside ``survey``, on 20,000 simulated hauls of three species."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from pandalus.steps import chain, explore, survey

HAULS, YEARS, STRATA = 20_000, 20, 40


def simulate(folder: Path) -> None:
    """Write the project. One catch in a hundred of one species is not weighed."""
    random, number = np.random.default_rng(1), np.arange(HAULS)
    depth, minutes = random.uniform(100, 600, HAULS), random.normal(30, 2, HAULS)
    columns = {
        "haul_id": number,
        "year": 2000 + number % YEARS,
        "stratum": random.integers(STRATA, size=HAULS),
        "start_lat": random.uniform(-48, -42, HAULS),
        "start_lon": (random.uniform(174, 186, HAULS) + 180) % 360 - 180,
        "depth_m": depth,
        "duration_min": minutes,
        "distance_km": minutes * random.normal(0.08, 0.004, HAULS),
        "wingspread_m": 5 * depth**0.2 * random.normal(1, 0.04, HAULS),
    }
    catches = pd.DataFrame({"haul_id": np.tile(number, 3), "species": np.repeat([*"abc"], HAULS)})
    catches["weight_kg"] = random.lognormal(2, 1.5, len(catches))
    catches.loc[random.choice(HAULS, HAULS // 100), "weight_kg"] = np.nan
    strata = pd.DataFrame({"stratum": range(STRATA), "area_km2": 5000})
    for name, table in {
        "hauls": pd.DataFrame(columns),
        "catches": catches,
        "strata": strata,
    }.items():
        table.round(4).to_csv(folder / f"{name}.csv", index=False)
    (folder / "pandalus.toml").write_text('[project]\nsimulated = "All data are simulated."\n')


def main() -> None:
    """Time both. A folder named on the command line keeps the project and its page."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, seconds = Path(sys.argv[1] if sys.argv[1:] else scratch), {}
        folder.mkdir(exist_ok=True)
        simulate(folder)
        for name, step in {"survey": survey, "explore": explore}.items():
            start = time.process_time()
            chain.run_one(folder, None, name, step.run)
            seconds[name] = time.process_time() - start
        megabytes = (folder / "derived" / explore.PAGE).stat().st_size / 1e6
    print(f"explore {seconds['explore']:.1f} s, survey {seconds['survey']:.1f} s: ", end="")
    print(f"ratio {seconds['explore'] / seconds['survey']:.2f}. The page has {megabytes:.1f} MB.")


if __name__ == "__main__":
    main()
