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
def trips():
    """Simulated: a constant stock, 6 vessels and 15 tows a trip; log SD 0.4 by trip, 0.3 by tow."""

    def simulate(a_year=24, years=6, zeros=0.0, seed=1):
        random = np.random.RandomState(seed)
        trip = np.repeat(np.arange(a_year * years), 15)
        luck = random.normal(0, 0.4, a_year * years)[trip]
        effort = random.uniform(1, 4, len(trip))
        rate = np.exp(0.1 * (trip % 6) + luck + random.normal(0, 0.3, len(trip)))
        caught = random.uniform(size=len(trip)) >= zeros * np.exp(-luck)
        return pd.DataFrame(
            {
                "year": 2015 + trip // a_year,
                "vessel": [f"v{number}" for number in trip % 6],
                "trip": trip,
                "effort_h": effort,
                "catch_kg": 100 * effort * rate * caught,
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


@pytest.fixture
def redfish(real, run):
    """The Norwegian logbooks' bottom trawls in subareas 1 and 2, with any further terms."""
    raw = pd.read_csv(real("norway-ers-redfish-logbook") / "logbook.csv")
    logbooks = raw.assign(
        catch_kg=raw["weight"],
        effort_h=raw["fishTime"] / 60,
        target=np.where(raw["targetSp"] == "Snabeluer", "yes", "no"),
        depth=raw["depth"].where(raw["depth"] > 0),
    )
    return lambda *more, **settings: run(
        logbooks,
        terms=["month", "vessel", "icesarea", "target", *more],
        keep={"gear": "Bunntrål", "ICESArea": ["27_1_B", "27_2_A_1", "27_2_A_2", "27_2_B_2"]},
        leave_out_zero_effort=True,
        base_year=2011,
        **settings,
    )
