"""Long-term results over effort and over mesh size, and the efforts that give most."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from assessment.economics.fishery import Fishery
from assessment.economics.growth import Array
from assessment.economics.scenarios import strengths_of, summaries
from assessment.economics.selection import meshes_in_use, retention_lengths
from schemas import Notice

POINTS = 61
OBJECTIVES = ("landings_t", "revenue", "rent")


def f_grid(fishery: Fishery) -> Array:
    """F from zero to the highest that is explored."""
    settings = fishery.settings
    return np.linspace(0, settings.max_effort_ratio * settings.fishing_mortality, POINTS)


def mesh_grid(fishery: Fishery) -> tuple[list[float], list[Notice]]:
    """The mesh sizes of the curve, as far as the animals grow to be selected by them."""
    settings, in_use = fishery.settings, list(meshes_in_use(fishery.settings))
    low, high = settings.mesh_range_mm or (0.8 * in_use[0], 1.2 * in_use[-1])
    wanted = sorted({*np.linspace(low, high, POINTS).round(9).tolist(), *in_use})
    reach = fishery.growth.l_inf_mm
    beyond = [mesh for mesh in wanted if retention_lengths(mesh, settings.selection)[1] >= reach]
    notices = [
        Notice("left_out", "Mesh too large", f"from {mesh:.3g} mm", "L75 is above L-infinity.")
        for mesh in beyond[:1]
    ]
    return [mesh for mesh in wanted if mesh not in beyond], notices


def curve(fishery: Fishery, points: Iterable[tuple[float, float]]) -> pd.DataFrame:
    """Every quantity's summary at each pair of F and mesh size."""
    variation = fishery.settings.variation
    strengths = strengths_of(fishery, variation)
    return pd.DataFrame(
        {"quantity": row["quantity"]} | _place(fishery, f, mesh) | row
        for f, mesh in points
        for row in summaries(fishery.accounts(f, mesh), variation, strengths)
    )


def _place(fishery: Fishery, f: float, mesh_mm: float) -> dict[str, object]:
    return {"mesh_mm": mesh_mm, "fishing_mortality": f, "effort_days": fishery.effort_days(f)}


def peak(value: Callable[[float], float], grid: Array) -> tuple[float, str]:
    """Where a curve is highest, and whether that is a true peak or an end of the grid.

    >>> best, status = peak(lambda f: f * np.exp(-f / 0.33), np.linspace(0, 1, 11))
    >>> round(best, 6), status
    (0.33, 'peak')
    """
    from scipy.optimize import minimize_scalar

    at = int(np.argmax([value(x) for x in grid]))
    around = grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
    found = minimize_scalar(lambda x: -value(x), bounds=around, options={"xatol": 1e-10})
    if value(grid[0]) >= -found.fun and at == 0:
        return float(grid[0]), "no_fishing"
    if value(grid[-1]) >= -found.fun and at == len(grid) - 1:
        return float(grid[-1]), "still_rising"
    return float(found.x), "peak"


def optima(fishery: Fishery) -> pd.DataFrame:
    """For each mesh in use, the efforts that give most landings, revenue and rent."""
    meshes = meshes_in_use(fishery.settings)
    return pd.DataFrame(_optimum(fishery, mesh, aim) for mesh in meshes for aim in OBJECTIVES)


def _optimum(fishery: Fishery, mesh_mm: float, objective: str) -> dict[str, object]:
    f, status = peak(lambda f: fishery.accounts(f, mesh_mm)[objective].mean, f_grid(fishery))
    means = {name: total.mean for name, total in fishery.accounts(f, mesh_mm).items()}
    return {"objective": objective, **_place(fishery, f, mesh_mm), "status": status, **means}


def optimum_notices(table: pd.DataFrame) -> Iterator[Notice]:
    """Optima that are only the end of the range."""
    for row in table[table["status"] != "peak"].itertuples():
        why = (
            f"It still rises at {row.effort_days:,.0f} days. Raise max_effort_ratio to look on."
            if row.status == "still_rising"
            else "It is highest with no fishing at all."
        )
        where = f"{row.objective.removesuffix('_t')}, {row.mesh_mm:g} mm mesh"
        yield Notice("warning", "No peak over effort", where, why)
