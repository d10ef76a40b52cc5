"""Reading and checking 2 million simulated rows, beside ``pandas.read_csv``, which checks none."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from schemas import Inputs, conform

ROWS = 2_000_000


def simulated_tables() -> dict[str, pd.DataFrame]:
    """Lengths, whose values repeat, and logbooks, whose catches nearly all differ."""
    draw = np.random.default_rng(1)
    lengths = {
        "haul_id": np.sort(draw.integers(0, 5000, ROWS)),
        "sex": draw.choice(["male", "primiparous"], ROWS),
        "length_mm": draw.integers(80, 300, ROWS) / 10,
    }
    logbooks = {
        "year": draw.integers(1990, 2020, ROWS),
        "month": draw.integers(1, 13, ROWS),
        "vessel": draw.integers(1, 99, ROWS),
        "catch_kg": draw.lognormal(6, 1, ROWS).round(3),
        "effort_h": draw.lognormal(1, 0.3, ROWS).round(2),
    }
    return {"lengths": pd.DataFrame(lengths), "logbooks": pd.DataFrame(logbooks)}


def main() -> None:
    """Print the CPU time of each reader."""
    for name, table in simulated_tables().items():
        conform(table.head(), name)  # so that imports are not timed
        with tempfile.TemporaryDirectory() as folder:
            table.to_csv(path := Path(folder, f"{name}.csv"), index=False)
            start = time.process_time()
            pd.read_csv(path)
            middle = time.process_time()
            Inputs(folder).table(name)
            ours, peer = time.process_time() - middle, middle - start
        print(f"{name}: {ours:.1f} s, {ours / peer:.1f} times pandas.read_csv's {peer:.2f} s")


if __name__ == "__main__":
    main()
