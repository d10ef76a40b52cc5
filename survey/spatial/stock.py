"""One species on one mesh: its model, and all that is predicted from it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from survey.arrays import Array
from survey.settings import ONE_REGION, TOTAL
from survey.spatial import totals
from survey.spatial.depth import DepthEffect
from survey.spatial.fields import Prior
from survey.spatial.fit import Fit, fit_model
from survey.spatial.ground import XY, Ground
from survey.spatial.inputs import KG_PER_T
from survey.spatial.likelihood import Model
from survey.spatial.mesh import Mesh
from survey.spatial.residuals import quantile_residuals
from survey.spatial.settings import SpatialSettings


@dataclass(frozen=True)
class Stock:
    """A fit's results. The tables have the years with hauls; one without a catch has zeros."""

    parameters: dict[str, float]
    criterion: float
    shortfall: float
    totals: pd.DataFrame
    density: pd.DataFrame
    distribution: pd.DataFrame
    depth: pd.DataFrame
    residuals: pd.DataFrame


def fit_stock(
    ground: Ground, hauls: pd.DataFrame, settings: SpatialSettings, *, second: bool = False
) -> Stock | None:
    """Fit hauls that have ``catch_kg`` and ``swept_area_km2``; None if the fit breaks down.

    A year or a depth band with no catch would have an effect of minus infinity. Its hauls say
    nothing of the rest, so they are set aside, and its density is zero.
    """
    effect = DepthEffect.of(ground.depth, hauls)
    caught = np.unique(hauls["year"][hauls["catch_kg"] > 0])
    used = hauls[hauls["year"].isin(caught) & effect.inhabited(hauls)]
    model = _model(ground.second_mesh if second else ground.mesh, used, effect, settings)
    with np.errstate(all="ignore"):  # a fit that runs away overflows; the checks then reject it
        try:
            fit = fit_model(model, errors=not second)
        except np.linalg.LinAlgError:
            return None
        weights = model.prior.mesh.interpolation(ground.cells[XY].to_numpy())
        yearly = [_predict(fit, effect, ground, weights, year) for year in hauls["year"].unique()]
        sums, density, distribution = (pd.concat(parts) for parts in zip(*yearly, strict=True))
        residuals = used[["year", "haul_id", "lat", "lon"]].assign(residual=quantile_residuals(fit))
        depth = _depth_table(fit, effect)
    figures = fit.parameters, fit.laplace.criterion, fit.shortfall
    return Stock(*figures, sums, density, distribution, depth, residuals)


def _model(
    mesh: Mesh, hauls: pd.DataFrame, effect: DepthEffect, settings: SpatialSettings
) -> Model:
    """With one year there is one field, since a lasting one could not be told from it."""
    years, year = np.unique(hauls["year"], return_inverse=True)
    several = len(years) > 1
    prior = Prior(
        mesh, years, effect.penalised, several, several and settings.yearly_fields == "ar1"
    )
    effects = np.column_stack([np.eye(len(years))[year], effect.columns(hauls)])
    return Model(
        hauls["catch_kg"].to_numpy(),
        np.log(hauls["swept_area_km2"].to_numpy()),
        prior.design(effects, mesh.interpolation(hauls[XY].to_numpy()), year),
        effects.shape[1] - effect.penalised,
        prior,
        maximised=settings.criterion == "ml",
    )


def _predict(
    fit: Fit, effect: DepthEffect, ground: Ground, weights: sparse.csr_array, year: int
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """A year's totals, its densities by cell, and its distribution."""
    cells = ground.cells_in(year)
    area = cells["area_km2"].to_numpy()
    regions = sorted(set(cells["region"]) - {ONE_REGION}) if cells["stratum"].notna().any() else []
    areas = area * np.array([*(cells["region"] == name for name in regions), [True] * len(cells)])
    at_mode, density = np.zeros((2, len(cells)))
    se_log = np.full(len(areas), np.nan)
    if year in fit.model.prior.years:
        own_weights = weights[cells["cell"].to_numpy() - 1]
        at_mode, density, se_log = _in_cells(fit, effect, cells, own_weights, year, areas)
    sums = {
        "region": [*regions, TOTAL],
        "biomass_t": areas @ density,
        "uncorrected_t": areas @ at_mode,
        "se_log": np.where(areas @ at_mode > 0, se_log, np.nan),
        "area_km2": areas.sum(axis=1),
    }
    by_cell = cells[["cell", "stratum", "lat", "lon", "area_km2"]].assign(density_t_km2=density)
    x, y = totals.centre_of_gravity(cells[XY].to_numpy(), area, density)
    where = {"x_km": [x], "y_km": [y], "area_occupied_km2": [totals.area_occupied(area, density)]}
    return (
        pd.DataFrame(sums).assign(year=year),
        by_cell.assign(year=year),
        pd.DataFrame(where).assign(year=year),
    )


def _in_cells(
    fit: Fit,
    effect: DepthEffect,
    cells: pd.DataFrame,
    weights: sparse.csr_array,
    year: int,
    areas: Array,
) -> tuple[Array, Array, Array]:
    """Densities in t/km², at the mode and corrected; and the SE of the log of each region's total.

    A cell that stands for several depths has a row of the design for each, and gets their mean.
    """
    prior, layers = fit.model.prior, effect.at_cells(cells)
    position = np.full(len(layers) * len(cells), np.searchsorted(prior.years, year))
    year_effects = sparse.eye_array(len(prior.years), format="csr")[position]
    effects = sparse.hstack([year_effects, sparse.csr_array(np.vstack(layers))])
    design = prior.design(effects, sparse.vstack([weights] * len(layers), "csr"), position)
    inhabited = np.tile(effect.inhabited(cells), len(layers))
    at_mode, corrected = (inhabited * kg / KG_PER_T for kg in totals.densities(fit, design))
    gradients = totals.log_total_gradients(design, at_mode, np.tile(areas, len(layers)))
    at_mode, corrected = np.reshape([at_mode, corrected], (2, len(layers), -1)).mean(axis=1)
    return at_mode, corrected, np.sqrt(fit.variances(gradients))


def _depth_table(fit: Fit, effect: DepthEffect) -> pd.DataFrame:
    """The effect as a factor on the density at the best depth, with the SE of its logarithm."""
    shown, first = effect.shown_at(), len(fit.model.prior.years)
    columns = effect.columns(shown)
    rows = np.zeros((len(shown), len(fit.laplace.coefficients)))
    rows[:, first : first + columns.shape[1]] = columns
    inhabited = effect.inhabited(shown)
    if len(shown):
        rows -= rows[np.where(inhabited, rows @ fit.laplace.coefficients, -np.inf).argmax()]
    factor = np.where(inhabited, np.exp(rows @ fit.laplace.coefficients), 0)
    se_log = np.where(inhabited, np.sqrt(fit.variances(rows)), np.nan)
    return shown.assign(effect=factor, se_log=se_log)
