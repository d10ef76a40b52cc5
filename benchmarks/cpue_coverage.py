"""Whether the CPUE index finds a known trend, and its 95% intervals hold it, in simulated fleets.

The stock falls by 5% a year over twelve years, while each new vessel is better than the last.
"""

import numpy as np
import pandas as pd

from assessment.cpue import CpueSettings, standardise

YEARS, RECORDS, REPLICATES, TREND = np.arange(12), 1200, 100, -0.05


def fleet(family: str, years: np.ndarray, random: np.random.RandomState) -> pd.DataFrame:
    """One fleet's records. With the delta family, half of the fall is in the chance of a catch."""
    year = random.choice(years, RECORDS)
    vessel, month = year + random.randint(5, size=RECORDS), random.randint(1, 13, RECORDS)
    rate = np.exp(TREND * year + 0.1 * vessel + 0.2 * np.cos(month / 2))
    if family == "gamma":
        rate *= random.gamma(3, size=RECORDS)
    else:
        rate *= random.lognormal(0, 0.5, RECORDS)
    if family == "delta_lognormal":
        chance = 0.75 * np.exp(TREND / 2 * year)
        rate *= random.binomial(1, chance) / chance
    table = {"year": 2000 + year, "month": month, "vessel": vessel.astype(str), "catch_kg": rate}
    return pd.DataFrame(table).assign(effort_h=1.0)


def trial(family: str, spans: list[np.ndarray], random: np.random.RandomState) -> list[float]:
    """The standardised and nominal trends, and the share of years whose interval holds truth."""
    parts = [fleet(family, span, random).assign(fleet=f"f{n}") for n, span in enumerate(spans)]
    result = standardise(pd.concat(parts, ignore_index=True), CpueSettings(family=family))
    index = result.index.query("fleet == 'combined'")
    truth = np.exp(TREND * (YEARS - YEARS.mean()) + np.log(index["index"]).mean())
    slopes = np.polyfit(YEARS, np.log(index[["index", "nominal"]]), 1)[0]
    return [*slopes, np.mean((index["lower"] < truth) & (truth < index["upper"]))]


def main() -> None:
    """Print the means over the replicates."""
    cases = [(family, [YEARS]) for family in ("lognormal", "gamma", "delta_lognormal")]
    for family, spans in [*cases, ("lognormal", [YEARS[:8], YEARS[4:]])]:
        random = np.random.RandomState(1)
        ours, nominal, held = np.mean([trial(family, spans, random) for _ in range(REPLICATES)], 0)
        print(
            f"{family}, {len(spans)} fleet(s): trend {ours:+.4f} a year (true {TREND:+.4f}), "
            f"nominal {nominal:+.4f}; intervals hold the truth in {held:.1%} (target 95%)"
        )


if __name__ == "__main__":
    main()
