"""Simulated and hand-made logbooks."""

import numpy as np
import pandas as pd
import pytest

from assessment.cpue import CpueSettings, standardise


@pytest.fixture
def fleet():
    """Simulated: the stock falls by 8% a year, while vessels are replaced by better ones."""

    def simulate(records=600, years=5, seed=1, sd=0.4):
        random = np.random.RandomState(seed)
        year = random.randint(years, size=records)
        vessel = year + random.randint(4, size=records)
        month, area = random.randint(1, 5, records), random.randint(3, size=records)
        effort = random.uniform(1, 9, records)
        rate = -0.08 * year + 0.15 * vessel + 0.1 * month - 0.2 * area
        return pd.DataFrame(
            {
                "year": 2000 + year,
                "month": month,
                "vessel": [f"v{number:02}" for number in vessel],
                "area": np.array(["A", "B", "C"])[area],
                "effort_h": effort,
                "catch_kg": 100 * effort * np.exp(rate + random.normal(0, sd, records)),
            }
        )

    return simulate


@pytest.fixture
def by_hand():
    """Logbooks of one-hour records from rows of (year, factors..., catch)."""
    return lambda factors, rows: pd.DataFrame(
        rows, columns=["year", *factors.split(), "catch_kg"]
    ).assign(effort_h=1.0)


@pytest.fixture
def run():
    return lambda logbooks, **settings: standardise(logbooks, CpueSettings(**settings))


@pytest.fixture
def combined(run):
    def index(logbooks, **settings):
        return run(logbooks, **settings).index.query("fleet == 'combined'").set_index("year")

    return index
