import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def stock():
    """A simulated survey of males. Each region, of two strata, has its (share, mean, SD) rows."""

    def make(*, hauls=8, sample=400, seed=0, **regions):
        rng, strata, tows, samples = np.random.default_rng(seed), [], [], []
        for region, parts in regions.items():
            share, mean, sd = np.transpose(parts)
            strata += [(f"{region}{n}", 100.0, region) for n in range(2)]
            for n in range(hauls):
                tows.append((f"{region}-{n}", 2012, f"{region}{n % 2}", 0.02))
                age = rng.choice(len(share), sample, p=share)
                length = rng.normal(mean[age], sd[age]).round(1)
                samples.append(pd.DataFrame({"haul_id": tows[-1][0], "length_mm": length}))
        tows = pd.DataFrame(tows, columns=["haul_id", "year", "stratum", "swept_area_km2"])
        return {
            "strata": pd.DataFrame(strata, columns=["stratum", "area_km2", "region"]),
            "hauls": tows,
            "catches": tows[["haul_id"]].assign(weight_kg=rng.lognormal(4, 0.4, len(tows))),
        }, pd.concat(samples, ignore_index=True).assign(sex="male")

    return make
