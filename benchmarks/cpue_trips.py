"""Whether the CPUE index's 95% intervals hold the truth when the tows of a trip share their luck.

The stock is constant for six years. Simulated trips have 5 to 25 tows, with a log SD of 0.4
between trips and 0.3 within. In the delta families, a poor trip also has more empty tows.
"""

import numpy as np
import pandas as pd

from assessment.cpue import CpueSettings, glm, standardise

YEARS, VESSELS, REPLICATES = np.arange(2015, 2021), 8, 100
CASES = [  # family, trips a year, fleets, cluster
    ("lognormal", 24, 1, []),
    ("lognormal", 24, 1, ["vessel", "trip"]),
    ("gamma", 24, 1, ["vessel", "trip"]),
    ("delta_lognormal", 24, 1, ["vessel", "trip"]),
    ("delta_gamma", 24, 1, ["vessel", "trip"]),
    ("lognormal", 24, 2, ["vessel", "trip"]),
    ("lognormal", 24, 1, ["vessel"]),
    ("lognormal", 8, 1, ["vessel", "trip"]),
]


def fleet(
    family: str, a_year: int, years: np.ndarray, random: np.random.RandomState
) -> pd.DataFrame:
    """One fleet's tows."""
    trips = a_year * len(years)
    trip = np.repeat(np.arange(trips), random.randint(5, 26, trips))
    vessel, luck = random.randint(VESSELS, size=trips)[trip], random.normal(0, 0.4, trips)[trip]
    rate = np.exp(0.1 * vessel + luck + random.normal(0, 0.3, len(trip)))
    if family.startswith("delta"):
        rate *= random.logistic(1 + 2 * luck) > 0
    table = {"year": years[trip // a_year], "vessel": vessel.astype(str), "trip": trip}
    return pd.DataFrame(table).assign(catch_kg=rate, effort_h=1.0)


def held(
    family: str, a_year: int, fleets: int, cluster: list[str], random: np.random.RandomState
) -> float:
    """The share of years whose interval holds the truth. Two fleets overlap in two years."""
    spans = [YEARS] if fleets == 1 else [YEARS[:4], YEARS[2:]]
    parts = [
        fleet(family, a_year, span, random).assign(fleet=f"f{n}") for n, span in enumerate(spans)
    ]
    settings = CpueSettings(family=family, cluster=cluster)
    index = standardise(pd.concat(parts, ignore_index=True), settings).index
    index = index[index["fleet"] == "combined"]
    truth = np.exp(np.log(index["index"]).mean())
    return float(np.mean((index["lower"] < truth) & (truth < index["upper"])))


def main() -> None:
    """Print the means over the replicates, with their standard errors."""
    glm.DENSE_CELLS = 0  # the sparse solvers give the same fits sooner
    for family, a_year, fleets, cluster in CASES:
        random = np.random.RandomState(1)
        shares = [held(family, a_year, fleets, cluster, random) for _ in range(REPLICATES)]
        print(
            f"{family}, {fleets} fleet(s), {a_year} trips a year, cluster = {cluster}: "
            f"{np.mean(shares):.1%} ± {np.std(shares) / REPLICATES**0.5:.1%} (target 92-97%)",
            flush=True,
        )


if __name__ == "__main__":
    main()
