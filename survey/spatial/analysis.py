"""From the survey's densities to the model-based index, its maps and its checks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas import Check, Notice
from schemas.problems import refuse
from schemas.wording import of_species
from survey.biomass.analysis import SurveyResult
from survey.spatial import checks, inputs, plausibility
from survey.spatial.given_mesh import CORNERS
from survey.spatial.ground import XY, Ground, lay_out
from survey.spatial.index import MODEL_COLUMNS, index_table, region_table, with_errors
from survey.spatial.residuals import SEED
from survey.spatial.settings import SpatialSettings
from survey.spatial.stock import Stock, fit_stock

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

PARAMETERS = ["range_km", "sd_spatial", "sd_yearly", "rho", "sd_smooth", "phi", "power"]
COLUMNS = {
    "regions": ["year", "species", "region", *MODEL_COLUMNS, "coverage", "status"],
    "distribution": ["year", "species", "lat", "lon", "area_occupied_km2", "status"],
    "density": [
        "year",
        "species",
        "cell",
        "stratum",
        "lat",
        "lon",
        "area_km2",
        "density_t_km2",
        "status",
    ],
    "depth": ["species", "depth_m", "depth_band", "effect", "lower", "upper"],
    "residuals": ["year", "species", "haul_id", "lat", "lon", "residual"],
    "fits": [
        *("species", "status", "hauls", "depth", "vertices", "spacing_km", "criterion"),
        *(*PARAMETERS, "stratified_ratio"),
    ],
}


@dataclass(frozen=True)
class SpatialResult:
    """The model's tables, as ``analyse`` gives them. The method page lists their columns."""

    index: pd.DataFrame
    regions: pd.DataFrame
    distribution: pd.DataFrame
    density: pd.DataFrame
    depth: pd.DataFrame
    residuals: pd.DataFrame
    fits: pd.DataFrame
    mesh_vertices: pd.DataFrame
    mesh_triangles: pd.DataFrame
    checks: tuple[Check, ...]
    notices: tuple[Notice, ...]
    seed: int


def check_inputs(
    survey: SurveyResult,
    settings: SpatialSettings | None = None,
    *,
    grid: pd.DataFrame | None = None,
    polygons: GeoDataFrame | None = None,
    mesh: tuple[pd.DataFrame, pd.DataFrame] | None = None,
) -> None:
    """Raise the problems that ``analyse`` would, without fitting.

    >>> import survey
    >>> strata = pd.DataFrame({"stratum": ["A"], "area_km2": [100]})
    >>> hauls = pd.DataFrame({"haul_id": ["1"], "year": 2012, "stratum": "A", "swept_area_km2": 1})
    >>> check_inputs(survey.estimate(strata, hauls, hauls[["haul_id"]].assign(weight_kg=4)))
    Traceback (most recent call last):
    schemas.problems.InputError: grid: The spatial model has nowhere to predict. Add grid.csv ...
    """
    settings = SpatialSettings.model_validate(settings or {})
    _catches(survey, lay_out(survey, settings, grid, polygons, mesh)[0], settings)


def analyse(
    survey: SurveyResult,
    settings: SpatialSettings | None = None,
    *,
    grid: pd.DataFrame | None = None,
    polygons: GeoDataFrame | None = None,
    mesh: tuple[pd.DataFrame, pd.DataFrame] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> SpatialResult:
    """Fit each species of a survey, as ``survey.estimate`` gives it, and check each fit.

    The model predicts on ``grid``, or else in the strata's ``polygons``. ``mesh`` is the pair of
    tables ``mesh_vertices`` and ``mesh_triangles``. ``progress`` gets the fits done and in all.

    >>> import survey
    >>> lat, lon = np.mgrid[60:61:8j, 4:6:8j].reshape(2, -1)
    >>> grid = pd.DataFrame({"lat": lat, "lon": lon, "area_km2": 200})
    >>> strata = pd.DataFrame({"stratum": ["A"], "area_km2": [64 * 200]})
    >>> hauls = pd.DataFrame({"haul_id": range(64), "start_lat": lat, "start_lon": lon})
    >>> hauls = hauls.assign(year=2012, stratum="A", swept_area_km2=0.02)
    >>> simulated = np.random.default_rng(1).gamma(2, 10 * np.exp(lon - 5))
    >>> result = survey.estimate(strata, hauls, hauls[["haul_id"]].assign(weight_kg=simulated))
    >>> analyse(result, SpatialSettings(vertices=60), grid=grid).index[["year", "status"]]
       year    status
    0  2012  complete
    """
    settings = SpatialSettings.model_validate(settings or {})
    ground, notices = lay_out(survey, settings, grid, polygons, mesh)
    catches = _catches(survey, ground, settings)
    notices += plausibility.ground_notices(ground, settings)
    stocks = _fit_all(ground, catches, settings, progress)
    parts: dict[str, list[pd.DataFrame]] = {name: [] for name in ("index", *COLUMNS)}
    all_checks: list[Check] = []
    for species, hauls in catches.items():
        stock, second = stocks.get(species, (None, None))
        index = index_table(survey, ground, species, hauls, (stock, second))
        notices += plausibility.stock_notices(species, index, hauls, ground)
        own_checks = _checks(stock, index, ground) if species in stocks else []
        all_checks += [replace(each, name=each.name + of_species(species)) for each in own_checks]
        rejected = not all(each.passed for each in own_checks)
        index = index.assign(status="rejected") if rejected else index
        tables = {"index": index}
        if species in stocks:
            tables["fits"] = _fit_row(stock, index, ground, rejected)
        if stock is not None:
            tables |= _details(stock, index, ground, hauls, survey.settings.interval_level)
        for name, table in tables.items():
            parts[name].append(table.assign(species=species))
    index = pd.concat(parts.pop("index")).sort_values(["year", "species"], ignore_index=True)
    index.insert(1, "species", index.pop("species"))
    joined = {name: _joined(tables, COLUMNS[name]) for name, tables in parts.items()}
    joined |= _mesh_tables(ground)
    return SpatialResult(
        index, **joined, checks=tuple(all_checks), notices=tuple(notices), seed=SEED
    )


def _catches(
    survey: SurveyResult, ground: Ground, settings: SpatialSettings
) -> dict[str, pd.DataFrame]:
    """Each chosen species' usable hauls, with what the standard gear would have caught."""
    rows = inputs.usable_catches(survey.densities, ground.hauls)
    known = sorted(survey.densities["species"].unique())
    counts = rows["species"][rows["catch_kg"] > 0].value_counts().reindex(known, fill_value=0)
    refuse(inputs.species_problems(settings, counts))
    chosen = sorted(set(settings.species)) or known
    fitted = int((counts[chosen] >= inputs.FEWEST_CATCHES).sum())
    sizes = len(ground.mesh.vertices), len(ground.years), len(ground.cells), fitted
    refuse(inputs.size_problems(*sizes))
    return {species: rows[rows["species"] == species] for species in chosen}


def _fit_all(
    ground: Ground,
    catches: dict[str, pd.DataFrame],
    settings: SpatialSettings,
    progress: Callable[[int, int], None] | None,
) -> dict[str, tuple[Stock | None, Stock | None]]:
    """The fits on both meshes, of each species that was caught often enough."""
    from joblib import Parallel, delayed

    names = [
        n for n, rows in catches.items() if (rows["catch_kg"] > 0).sum() >= inputs.FEWEST_CATCHES
    ]
    tasks = [
        delayed(fit_stock)(ground, catches[name], settings, second=second)
        for second in (False, True)
        for name in names
    ]
    report, stocks = progress or (lambda done, total: None), []
    report(0, len(tasks))
    for stock in Parallel(settings.jobs if len(names) > 1 else 1, return_as="generator")(tasks):
        stocks.append(stock)
        report(len(stocks), len(tasks))
    return {name: (stocks[at], stocks[len(names) + at]) for at, name in enumerate(names)}


def _checks(stock: Stock | None, index: pd.DataFrame, ground: Ground) -> list[Check]:
    if stock is None:
        return [checks.convergence(stock)]
    return [
        checks.convergence(stock),
        checks.range_against_mesh(stock.parameters, ground.spacing_km),
        checks.residual_shape(stock.residuals["residual"].to_numpy()),
        checks.second_mesh(index),
        checks.stratified_agreement(index),
    ]


def _fit_row(
    stock: Stock | None, index: pd.DataFrame, ground: Ground, rejected: bool
) -> pd.DataFrame:
    row = {
        "status": "rejected" if rejected else "complete",
        "hauls": index["hauls"].sum(),
        "depth": ground.depth,
        "vertices": len(ground.mesh.vertices),
        "spacing_km": ground.spacing_km,
        "stratified_ratio": checks.stratified_ratio(index),
    }
    return pd.DataFrame(
        [row | ({"criterion": stock.criterion, **stock.parameters} if stock else {})]
    )


def _details(
    stock: Stock, index: pd.DataFrame, ground: Ground, hauls: pd.DataFrame, level: float
) -> dict[str, pd.DataFrame]:
    """The tables beside the index. Each amount carries its year's status."""
    status = index[["year", "status"]]
    centres = ground.projection.positions(stock.distribution[XY].to_numpy())
    depth = with_errors(stock.depth.assign(biomass_t=stock.depth["effect"]), level)
    return {
        "regions": region_table(stock, index, ground, hauls, level),
        "distribution": stock.distribution.merge(status).join(centres),
        "density": stock.density.merge(status),
        "depth": depth.rename(columns={"lower_t": "lower", "upper_t": "upper"}),
        "residuals": stock.residuals,
    }


def _joined(tables: list[pd.DataFrame], columns: list[str]) -> pd.DataFrame:
    whole = pd.concat(tables or [pd.DataFrame()]).reindex(columns=columns)
    return whole.sort_values(columns[0], kind="stable", ignore_index=True)


def _mesh_tables(ground: Ground) -> dict[str, pd.DataFrame]:
    """The mesh, in the form in which one is given."""
    vertices = ground.projection.positions(ground.mesh.vertices)
    vertices.insert(0, "vertex", np.arange(1, len(vertices) + 1))
    triangles = pd.DataFrame(ground.mesh.triangles + 1, columns=CORNERS)
    return {"mesh_vertices": vertices, "mesh_triangles": triangles}
