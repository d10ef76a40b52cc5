"""One cruise's stations, from the strata and the past surveys."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

import schemas
from schemas import InputError, Notice, Problem
from schemas.problems import refuse
from survey.planning.allocation import additions, allocate, in_proportion
from survey.planning.bounds import with_bounds
from survey.planning.fixed import COLUMNS, keep_fixed, no_stations, required_stations
from survey.planning.ground import Ground, lay_out
from survey.planning.history import History, earlier_densities, learn
from survey.planning.placing import Placing, kept_buffers
from survey.planning.plausibility import rate_expectations
from survey.planning.precision import precision_tables
from survey.planning.settings import PlanSettings
from survey.planning.space import cartesian

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


@dataclass(frozen=True)
class Plan:
    """A cruise's ``stations``, their ``allocation`` to strata, and the precision to expect.

    ``precision`` has each species' expected CV, ``curve`` the same against the number of
    stations, and ``history`` the smoothed variances behind them. ``method`` is the allocation
    that was used: ``optimal`` or ``proportional``.
    """

    year: int
    seed: int
    method: str
    stations: pd.DataFrame
    allocation: pd.DataFrame
    precision: pd.DataFrame
    curve: pd.DataFrame
    history: pd.DataFrame
    notices: tuple[Notice, ...]


def plan_stations(
    strata: pd.DataFrame,
    year: int,
    stations: int,
    settings: PlanSettings | None = None,
    *,
    polygons: GeoDataFrame | None = None,
    cells: pd.DataFrame | None = None,
    closed_areas: GeoDataFrame | None = None,
    densities: pd.DataFrame | None = None,
    previous: pd.DataFrame | None = None,
    fixed_stations: pd.DataFrame | None = None,
) -> Plan:
    """Allocate and place exactly ``stations`` fixed and new stations, and rank extra ones.

    Candidates are ``cells``, or else are cut from ``polygons``. ``densities`` is that table of
    ``survey.estimate``; only years before ``year`` are used. A share of ``previous`` (station,
    stratum, lat, lon) is kept as fixed, and all of ``fixed_stations``.

    >>> import geopandas, shapely
    >>> strata = pd.DataFrame({"stratum": ["Bank", "Deep"]})
    >>> boxes = [shapely.box(-54, 66, -53, 67), shapely.box(-56, 66, -54, 67)]
    >>> polygons = geopandas.GeoDataFrame(strata, geometry=boxes, crs=4326)
    >>> plan_stations(strata, 2013, 12, polygons=polygons).allocation["stations"].tolist()
    [4, 8]
    """
    settings = settings or PlanSettings()
    seed, rng = seeded(year, settings)
    ground = lay_out(strata, year, settings, polygons, cells, closed_areas)
    required = required_stations(fixed_stations, ground)
    table = with_bounds(ground.strata, stations, settings, required["stratum"])
    history = learn(earlier_densities(densities, year), table, settings)
    cost = history.cost * (settings.allocation == "optimal")
    table = _allocated(table, stations, cost)
    counts = table["stations"].to_numpy()
    fixed, notices = keep_fixed(_planned(previous, year), required, ground, counts, settings, rng)
    extras, too_few = _extra_strata(table, cost, settings.extra_share)
    listed, table = _placed(ground, table, fixed, extras, settings, rng)
    precision, curve = precision_tables(history, cost, table, settings.target_cv)
    statuses, doubts = rate_expectations(history, table, optimal=bool(cost.any()))
    notices = [*doubts, *_allocation_notices(history, table, settings), *notices, *too_few]
    return Plan(
        year,
        seed,
        "optimal" if cost.any() else "proportional",
        _named(listed, year),
        table,
        precision.assign(status=pd.Series(statuses, dtype="str")),
        curve,
        history.table,
        (*ground.notices, *notices),
    )


def seeded(year: int, settings: PlanSettings) -> tuple[int, np.random.Generator]:
    """The seed and its generator. One seed gives other draws in another year."""
    if not 1 <= year <= 9999:
        raise InputError([Problem(f"{year} is not a year.", "Give it in four digits.", "year")])
    seed = year if settings.seed is None else settings.seed
    return seed, np.random.default_rng([seed, year])


def _planned(previous: pd.DataFrame | None, year: int) -> pd.DataFrame:
    """The last survey's stations without its extra ones."""
    if previous is None or previous.empty:
        return no_stations()
    previous = schemas.conform(previous, "planned_stations")
    if "year" in previous and (previous["year"] >= year).any():
        message = f"The last survey's stations are of {previous['year'].max()}, not before {year}."
        refuse([Problem(message, "Give an earlier year's plan.", "planned_stations")])
    return previous.loc[~previous.reindex(columns=["kind"])["kind"].isin(["extra"]), COLUMNS]


def _allocated(strata: pd.DataFrame, total: int, cost: np.ndarray) -> pd.DataFrame:
    frame = [strata[column].to_numpy() for column in ("area_km2", "minimum", "maximum")]
    return strata.assign(
        stations=allocate(total, cost, *frame), stations_proportional=in_proportion(total, *frame)
    )


def _allocation_notices(
    history: History, strata: pd.DataFrame, settings: PlanSettings
) -> list[Notice]:
    notices = list(history.notices)
    if settings.allocation == "optimal" and not history.cost.any():
        why = "There are no past variances of the weighted species, so stations follow area."
        notices.append(Notice("assumed", "Proportional allocation", "plan", why))
    for row in strata[strata["stations"] >= strata["cells"]].itertuples():
        why = f"Its {row.stations} stations fill it. Smaller cells (plan.cell_nmi) give more room."
        notices.append(Notice("warning", "Stratum full", f"stratum {row.stratum}", why))
    for name in strata.loc[strata["stations"] == 0, "stratum"]:
        why = "Its minimum is 0 and it gets no station, so the survey will have a gap here."
        notices.append(Notice("warning", "Stratum without stations", f"stratum {name}", why))
    return notices


def _extra_strata(
    strata: pd.DataFrame, cost: np.ndarray, share: float
) -> tuple[np.ndarray, list[Notice]]:
    """The stratum of each extra station, in order of rank: the allocation simply goes on."""
    wanted = int(share * strata["stations"].sum() + 0.5)
    frame = [strata[column].to_numpy() for column in ("area_km2", "stations", "maximum")]
    extras = np.fromiter(islice(additions(cost, *frame), wanted), int)
    why = f"The strata's maximums and cells leave room for {len(extras)}, not {wanted}."
    notice = Notice("warning", "Fewer extra stations than asked", "plan", why)
    return extras, [notice] if len(extras) < wanted else []


def _placed(
    ground: Ground,
    strata: pd.DataFrame,
    fixed: pd.DataFrame,
    extras: np.ndarray,
    settings: PlanSettings,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """All the stations, and the strata with their counts and buffers."""
    placer = ground.placer(settings.packing if settings.placing == "buffered" else 0)
    counts = strata["stations"].to_numpy()
    owners = pd.Index(strata["stratum"]).get_indexer(fixed["stratum"])
    placing = placer.place(counts, rng, cartesian(fixed["lat"], fixed["lon"]), owners)
    kept = np.bincount(owners, minlength=len(strata))
    strata = strata.assign(
        fixed=kept,
        new=counts - kept,
        extra=np.bincount(extras, minlength=len(strata)),
        nominal_buffer_km=[placer.buffer(*each) for each in enumerate(counts)],
        buffer_km=placing.stratum_buffers.copy(),
    )
    fixed = fixed.assign(kind="fixed", buffer_km=placing.stratum_buffers[owners])
    main = _main(fixed.rename(columns={"station": "previous_station"}), _drawn(ground, placing))
    listed = pd.concat([main, _spare(ground, placing, extras)], ignore_index=True)
    points, drawn = cartesian(listed["lat"], listed["lon"]), (listed["kind"] != "fixed").to_numpy()
    listed["buffer_km"] = kept_buffers(points, listed["buffer_km"].to_numpy(), drawn)
    return listed, strata


def _main(fixed: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """The planned stations by stratum, from north to south."""
    main = pd.concat([fixed, new.assign(kind="new")], ignore_index=True)
    return main.sort_values(["stratum", "lat", "lon"], ascending=[True, False, True])


def _spare(ground: Ground, placing: Placing, extras: np.ndarray) -> pd.DataFrame:
    """The extra stations by rank. They go into the gaps that the planned ones leave."""
    planned = len(placing.cells)
    for stratum, count in enumerate(np.bincount(extras)):
        placing.add(stratum, count)
    rank = pd.array(np.argsort(extras, kind="stable") + 1, "Int64")
    return (
        _drawn(ground, placing).iloc[planned:].assign(kind="extra", rank=rank).sort_values("rank")
    )


def _drawn(ground: Ground, placing: Placing) -> pd.DataFrame:
    cells = ground.cells.table.iloc[placing.cells].drop(columns=["x", "y", "share"])
    return cells.assign(buffer_km=np.array(placing.buffers, float))


def _named(stations: pd.DataFrame, year: int) -> pd.DataFrame:
    """Names short enough for any plotter: S001 on, and X001 on for the extra stations."""
    extra = stations["kind"] == "extra"
    digits = max(3, len(str(len(stations))))
    number = (stations.groupby(extra).cumcount() + 1).astype("str").str.zfill(digits)
    lon = stations["lon"].mask(stations["lon"] > 180, stations["lon"] - 360)
    stations = stations.assign(station=np.where(extra, "X", "S") + number, year=year, lon=lon)
    columns = [*COLUMNS, "kind", "buffer_km", "rank", "year", "previous_station"]
    return stations[columns + ["cell"] * ("cell" in stations)]
