"""Try designs before sailing: bias, true CV and interval coverage over simulated surveys."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas import Notice, Problem
from schemas.limits import MAX_SIMULATED_SURVEYS
from schemas.problems import refuse
from survey.planning.bounds import with_bounds
from survey.planning.ground import Ground, lay_out
from survey.planning.history import earlier_densities, learn
from survey.planning.plans import seeded
from survey.planning.replicates import Design, World, run_surveys
from survey.planning.settings import PlanSettings
from survey.planning.space import cartesian
from survey.planning.stocks import patchy_stock, stock_from_hauls, surface_species
from survey.uncertainty.intervals import coefficient_of_variation, lognormal_interval

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

BATCH = 50


@dataclass(frozen=True)
class Trials:
    """``designs`` has a row for each design. All its figures come from simulated surveys."""

    designs: pd.DataFrame
    seed: int
    notices: tuple[Notice, ...]


def try_designs(
    strata: pd.DataFrame,
    year: int,
    stations: Sequence[int],
    settings: PlanSettings | None = None,
    *,
    polygons: GeoDataFrame | None = None,
    cells: pd.DataFrame | None = None,
    closed_areas: GeoDataFrame | None = None,
    densities: pd.DataFrame | None = None,
    jobs: int = -1,
    progress: Callable[[int, int], None] | None = None,
) -> Trials:
    """Survey one simulated stock many times with each number of stations, allocation and placing.

    Replicates run through joblib on ``jobs`` cores (-1: all), or on the backend that
    ``joblib.parallel_config`` names. The results are the same wherever they run.

    >>> import geopandas, shapely
    >>> strata = pd.DataFrame({"stratum": ["Bank"]})
    >>> polygons = geopandas.GeoDataFrame(strata, geometry=[shapely.box(5, 66, 7, 67)], crs=4326)
    >>> settings = PlanSettings(trials={"replicates": 5, "allocations": ["proportional"]})
    >>> trials = try_designs(strata, 2013, [10], settings, polygons=polygons, jobs=1)
    >>> trials.designs["placing"].tolist()
    ['buffered', 'random']
    """
    settings = settings or PlanSettings()
    trials = settings.trials
    designs = sorted({Design(*d) for d in product(stations, trials.allocations, trials.placings)})
    _refuse_size(len(designs), trials.replicates)
    seed, rng = seeded(year, settings)
    ground = lay_out(strata, year, settings, polygons, cells, closed_areas)
    bounds = _bounds(ground, stations, settings)
    density, species, notices = _stock(ground, earlier_densities(densities, year), settings, rng)
    world = World(ground, density, *bounds, settings, seed)
    results = _run(world, designs, jobs, progress)
    scores = [score(each[:, 0], each[:, 1], world.biomass, trials.level) for each in results]
    about = {"stock": f"simulated_{trials.stock}", "species": species, "level": trials.level}
    about["interval"] = "lognormal"
    table = pd.DataFrame(designs).join(pd.DataFrame(scores)).assign(year=year, **about)
    return Trials(table, seed, (*ground.notices, *notices))


def score(
    estimate: np.ndarray, variance: np.ndarray, truth: float, level: float
) -> dict[str, float]:
    """How well replicate estimates, and their own lognormal intervals, found the truth.

    >>> found = score(np.array([80.0, 100, 150]), np.array([400.0, 400, 100]), 100, 0.95)
    >>> [round(found[name], 2) for name in ("bias", "true_cv", "coverage")]
    [0.1, 0.36, 0.67]
    """
    lower, upper = lognormal_interval(estimate, coefficient_of_variation(estimate, variance), level)
    true_cv = float(estimate.std(ddof=1) / truth)
    squares = ((estimate - estimate.mean()) / truth) ** 2
    return {
        "replicates": len(estimate),
        "true_biomass_t": truth,
        "bias": float(estimate.mean() / truth - 1),
        "bias_se": true_cv / len(estimate) ** 0.5,
        "true_cv": true_cv,
        "true_cv_se": float(squares.std() / len(estimate) ** 0.5 / (2 * true_cv or 1)),
        "estimated_cv": float(np.sqrt(variance.mean()) / truth),
        "coverage": float(((lower <= truth) & (truth <= upper)).mean()),
    }


def _refuse_size(designs: int, replicates: int) -> None:
    if not designs:
        refuse([Problem("No number of stations is given.", "Give one or more.", "stations")])
    if (surveys := designs * replicates) > MAX_SIMULATED_SURVEYS:
        message = f"{surveys:,} simulated surveys; the limit is {MAX_SIMULATED_SURVEYS:,}."
        refuse([Problem(message, "Try fewer designs or replicates.", column="plan.trials")])


def _bounds(
    ground: Ground, totals: Sequence[int], settings: PlanSettings
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    table = [with_bounds(ground.strata, total, settings) for total in totals][0]
    remedy = "Set plan.min_stations, and the stratum's own minimum, to 2 or more."
    refuse(
        Problem(f"Stratum {name} could get too few stations to give a variance.", remedy)
        for name in table.loc[table["minimum"] < 2, "stratum"]
    )
    return table["area_km2"].to_numpy(), table["minimum"].to_numpy(), table["maximum"].to_numpy()


def _stock(
    ground: Ground, densities: pd.DataFrame, settings: PlanSettings, rng: np.random.Generator
) -> tuple[np.ndarray, str | None, list[Notice]]:
    if settings.trials.stock == "patchy":
        points = cartesian(ground.cells.table["lat"], ground.cells.table["lon"])
        return patchy_stock(points, settings.trials, rng), None, []
    history = learn(densities, ground.strata, settings)
    species = surface_species(history, ground.strata, settings.trials.species)
    own = history.table[history.table["species"] == species].set_index("stratum")
    hauls = densities[densities["species"] == species]
    density, notices = stock_from_hauls(ground, hauls, own["density_t_km2"])
    fallbacks = [n for n in history.notices if n.where.endswith(f"species {species}")]
    return density, species, fallbacks + notices


def _run(
    world: World, designs: list[Design], jobs: int, progress: Callable[[int, int], None] | None
) -> np.ndarray:
    """Estimates and variances, by design and replicate."""
    from joblib import Parallel, delayed

    replicates = range(world.settings.trials.replicates)
    batches = [replicates[start : start + BATCH] for start in replicates[::BATCH]]
    tasks = [delayed(run_surveys)(world, *task) for task in product(designs, batches)]
    done = []
    for result in Parallel(n_jobs=jobs, batch_size=1, return_as="generator")(tasks):
        done.append(result)
        if progress:
            progress(len(done), len(tasks))
    return np.concatenate(done).reshape(len(designs), len(replicates), 2)
