"""Simulated stocks: a true density, in t/km², at every candidate cell."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from schemas import InputError, Notice, Problem
from schemas.settings import suggestion
from survey.planning.ground import Ground
from survey.planning.history import History
from survey.planning.settings import TrialSettings
from survey.planning.space import cartesian

WAVES = 256
NEIGHBOURS = 4


def patchy_stock(
    points: np.ndarray, settings: TrialSettings, rng: np.random.Generator
) -> np.ndarray:
    """A lognormal field with the correlation exp(-(d / patch_km)²), empty where it is lowest.

    >>> points = np.random.default_rng(1).uniform(0, 300, (1000, 3))
    >>> float((patchy_stock(points, TrialSettings(), np.random.default_rng(2)) == 0).mean())
    0.2
    """
    field = np.zeros(len(points))
    for _ in range(WAVES):  # a sum of random waves needs no matrix of covariances
        wave = rng.normal(0, np.sqrt(2) / settings.patch_km, 3)
        field += np.sqrt(2 / WAVES) * np.cos(points @ wave + rng.uniform(0, 2 * np.pi))
    present = field >= np.quantile(field, settings.empty_share)
    return np.exp(settings.patchiness * field) * present


def surface_species(history: History, strata: pd.DataFrame, species: str | None) -> str:
    """The species asked for, or else the most abundant of those with the largest weight."""
    if not history.species:
        message = "There are no earlier catches to make a density surface from."
        raise InputError([Problem(message, "Use the patchy stock.", column="plan.trials.stock")])
    if species is None:
        density = history.table["density_t_km2"].to_numpy().reshape(len(history.species), -1)
        biomass = density @ strata["area_km2"].to_numpy()
        return history.species[np.lexsort([biomass, history.weights])[-1]]
    if species not in history.species:
        message, remedy = "It has no earlier catches.", suggestion(species, history.species)
        raise InputError([Problem(message, remedy, column="plan.trials.species", value=species)])
    return species


def stock_from_hauls(
    ground: Ground, densities: pd.DataFrame, levels: pd.Series
) -> tuple[np.ndarray, list[Notice]]:
    """Interpolate one species' hauls within each stratum, and scale to the stratum's level."""
    cells = ground.cells.table
    hauls = densities.reindex(columns=["year", "stratum", "lat", "lon", "density_t_km2"]).dropna()
    hauls = hauls.sort_values(list(hauls.columns))
    mean = hauls.groupby(["stratum", "year"])["density_t_km2"].transform("mean")
    hauls = hauls.assign(relative=hauls["density_t_km2"] / mean)[mean > 0]
    density, notices = np.zeros(len(cells)), []
    for stratum, rows in cells.groupby("stratum").indices.items():
        pattern = _inverse_distance(hauls[hauls["stratum"] == stratum], cells.iloc[rows])
        if not pattern.any():
            why = "No earlier catch here has a position, so the simulated density is even."
            notices.append(Notice("assumed", "Even density", f"stratum {stratum}", why))
            pattern = np.ones(len(rows))
        share = cells["share"].to_numpy()[rows]
        density[rows] = levels[stratum] * pattern / np.average(pattern, weights=share)
    return density, notices


def _inverse_distance(hauls: pd.DataFrame, cells: pd.DataFrame) -> np.ndarray:
    if hauls.empty:
        return np.zeros(len(cells))
    tree = KDTree(cartesian(hauls["lat"], hauls["lon"]))
    ranks = list(range(1, min(NEIGHBOURS, len(hauls)) + 1))
    distance, nearest = tree.query(cartesian(cells["lat"], cells["lon"]), k=ranks)
    weight = 1 / np.maximum(distance, 0.1) ** 2
    return np.average(hauls["relative"].to_numpy()[nearest], axis=1, weights=weight)
