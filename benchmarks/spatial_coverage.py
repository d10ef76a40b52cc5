"""How often the spatial model's 95% intervals hold the true biomass of simulated stocks.

The stocks are drawn on the grid from exact Matérn covariances, not from the model's mesh.
"""

import sys

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist
from scipy.special import k1

import survey
from survey.spatial import SpatialSettings, analyse

SIDE, CELL_KM, YEARS, HAULS_IN_STRATUM, SWEPT_KM2 = 30, 5.0, 5, 20, 0.02
PHI, POWER = 3.0, 1.5
# The fields' range in km, the SD of each field, and the SD of a haul's own lognormal error.
STOCKS = {
    "broad patches": (60, 0.7, 0.0),
    "small, dense patches": (20, 1.2, 0.0),
    "broad patches, rare huge catches": (60, 0.7, 1.2),
}


def ground() -> tuple[pd.DataFrame, np.ndarray]:
    """A square of cells on a slope, in four depth strata; and the distances between them."""
    x, y = CELL_KM * np.indices((SIDE, SIDE)).reshape(2, -1)
    depth = 100 + 400 * (x + CELL_KM / 2) / (SIDE * CELL_KM)
    grid = pd.DataFrame({"lat": y / 110.57, "lon": x / 111.32, "area_km2": CELL_KM**2})
    places = np.column_stack([x, y])
    return grid.assign(depth_m=depth, stratum=(depth // 100).astype(int)), cdist(places, places)


def field_root(distances: np.ndarray, range_km: float) -> np.ndarray:
    """The Cholesky factor of a Matérn correlation of smoothness 1."""
    scaled = np.maximum(np.sqrt(8) * distances / range_km, 1e-9)
    return np.linalg.cholesky(scaled * k1(scaled))


def one_survey(
    grid: pd.DataFrame, root: np.ndarray, haul_sd: float, random: np.random.Generator
) -> pd.DataFrame:
    """The index of a simulated stock, with the truth beside it."""
    lasting, *yearly = (root @ random.normal(size=(len(grid), YEARS + 1))).T
    by_depth = -2 * np.log(grid["depth_m"].to_numpy() / 250) ** 2
    kg_km2 = 500 * np.exp(by_depth + lasting + np.array(yearly))
    strata = grid.groupby("stratum", as_index=False)["area_km2"].sum()
    hauls = pd.concat(
        grid.groupby("stratum").sample(HAULS_IN_STRATUM, random_state=random).assign(year=year)
        for year in range(YEARS)
    )
    mean = SWEPT_KM2 * kg_km2[hauls["year"], hauls.index]
    mean *= random.lognormal(-(haul_sd**2) / 2, haul_sd, len(mean))
    lumps = random.poisson(mean ** (2 - POWER) / (PHI * (2 - POWER)))
    caught = random.gamma(
        lumps * (2 - POWER) / (POWER - 1), PHI * (POWER - 1) * mean ** (POWER - 1)
    )
    hauls = hauls.drop(columns="area_km2").rename(columns={"lat": "start_lat", "lon": "start_lon"})
    hauls = hauls.assign(haul_id=range(len(hauls)), swept_area_km2=SWEPT_KM2).reset_index(drop=True)
    result = survey.estimate(strata, hauls, hauls[["haul_id"]].assign(weight_kg=caught))
    index = analyse(result, SpatialSettings(vertices=150), grid=grid).index
    return index.assign(truth=kg_km2.sum(axis=1) * CELL_KM**2 / 1000)


def summary(rows: pd.DataFrame, value: str, prefix: str) -> str:
    """One estimator's coverage, bias and error."""
    covered = rows["truth"].between(rows[f"{prefix}lower_t"], rows[f"{prefix}upper_t"]).mean()
    error = rows[value] / rows["truth"] - 1
    return f"covers {covered:.1%}, bias {error.mean():+.1%}, mean error {error.abs().mean():.1%}"


def main(replicates: str = "40") -> None:
    """Print each stock's figures."""
    grid, distances = ground()
    for name, (range_km, sd, haul_sd) in STOCKS.items():
        root, random = sd * field_root(distances, range_km), np.random.default_rng(1)
        rows = pd.concat(one_survey(grid, root, haul_sd, random) for _ in range(int(replicates)))
        passed = rows[rows["status"] != "rejected"]
        print(f"Simulated, {name}: {len(passed) // YEARS} of {replicates} fits passed")
        print("  model, all fits:   ", summary(rows, "biomass_t", ""))
        print("  model, those passed:", summary(passed, "biomass_t", ""))
        print("  stratified:        ", summary(rows, "stratified_t", "stratified_"), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
