"""What the spatial model refuses, and the hauls that it must do without."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyproj
from scipy.spatial import KDTree

from schemas import Notice, Problem, limits
from schemas.findings import Kind
from schemas.problems import refuse
from schemas.settings import suggestion
from schemas.wording import counted, listed, listed_rows
from survey.arrays import Array
from survey.planning.space import cartesian
from survey.spatial.depth import CURVES
from survey.spatial.projection import Projection
from survey.spatial.settings import DepthForm, SpatialSettings

FEWEST_HAULS, FEWEST_IN_YEAR, FEWEST_CATCHES = 50, 5, 20
FEWEST_PLACES, FEWEST_DEPTHS = 10, 5
FAR = 0.15  # from the nearest haul, as a share of the hauls' extent
MUCH_FAR_AREA, MOST_FAR_AREA = 0.02, 0.25
MOST_STRETCH = 1.1
KG_PER_T = 1000


def placed_hauls(
    hauls: pd.DataFrame, form: DepthForm, instead: str
) -> tuple[pd.DataFrame, list[Notice]]:
    """The hauls that have what the model needs, and a warning that names the others.

    ``instead`` is the setting to offer where the depths allow no curve.
    """
    no_position = hauls["lat"].isna() | hauls["lon"].isna()
    no_depth = ~(hauls["depth_m"] > 0) & (form in CURVES)
    faults = [
        (no_position, "position", "Enter start_lat and start_lon."),
        (no_depth, "depth", f"Enter a depth_m above 0, or set {instead}."),
    ]
    usable, problems, notices = hauls[~no_position & ~no_depth], [], []
    for which, lack, remedy in faults:
        if which.any():
            count, names = counted(which.sum(), "haul"), listed(hauls["haul_id"][which], 10)
            problems.append(Problem(f"There is no {lack} for {count}: {names}.", remedy, "hauls"))
            why = f"The spatial model leaves out {count}. {remedy}"
            notices += _leaving_out(hauls["haul_id"][which], f"No {lack}", why)
    if len(usable) < len(hauls) / 2:
        refuse(problems)
    if too_few := list(_too_few(usable, form, instead)):
        refuse(problems + too_few)
    return usable, notices


def hauls_near(
    hauls: pd.DataFrame, cells: pd.DataFrame, source: str
) -> tuple[pd.DataFrame, list[Notice]]:
    """Refuse cells far from the hauls, and leave out hauls that lie far from the cells."""
    fished, predicted = (cartesian(table["lat"], table["lon"]) for table in (hauls, cells))
    distance, far_km = KDTree(fished).query(predicted)[0], FAR * _extent_km(fished)
    far, notices = distance > far_km, []
    share = np.average(far, weights=cells["area_km2"])
    if far.any():
        strata = f"strata {listed(cells['stratum'][far].unique(), 5)}"
        where = listed_rows(cells.index[far]) if source == "grid" else strata
        finding = (
            f"Ground over {far_km:,.0f} km from the nearest haul, and up to {distance.max():,.0f} "
            f"km, is {share:.1%} of the area: {counted(far.sum(), 'cell')} ({where})."
        )
        remedy = (
            "Check that latitude and longitude are not swapped and that west is negative, here "
            "and in the hauls. Keep to the ground that the survey fishes."
        )
        if share > MOST_FAR_AREA or distance.max() > _extent_km(fished):
            refuse([Problem(finding, remedy, source)])
        kind: Kind = "warning" if share > MUCH_FAR_AREA else "assumed"
        notices.append(Notice(kind, "Cells far from the hauls", source, f"{finding} {remedy}"))
    stray = KDTree(predicted).query(fished)[0] > max(_extent_km(fished), _extent_km(predicted))
    why = f"The spatial model leaves out {counted(stray.sum(), 'haul')}. Check the positions."
    return hauls[~stray], notices + _leaving_out(
        hauls["haul_id"][stray], "Far from the survey", why
    )


def usable_catches(densities: pd.DataFrame, hauls: pd.DataFrame) -> pd.DataFrame:
    """These hauls by species, with ``catch_kg`` as the standard gear would have taken it.

    A species' year goes if it has too few hauls, or if its only catches were in other hauls:
    the rest would give a false zero.
    """
    keys, weighed = ["species", "year"], densities.dropna(subset="density_t_km2")
    weighed = weighed.assign(
        catch_kg=KG_PER_T * weighed["density_t_km2"] * weighed["swept_area_km2"],
        in_any_haul=weighed.groupby(keys)["density_t_km2"].transform("max") > 0,
    )
    columns = ["haul_id", "species", "catch_kg", "swept_area_km2", "weight_imputed", "in_any_haul"]
    rows = hauls.merge(weighed[columns])
    by_year = rows.groupby(keys)["catch_kg"]
    lost = rows["in_any_haul"] & (by_year.transform("max") == 0)
    return rows[(by_year.transform("size") >= FEWEST_IN_YEAR) & ~lost]


def distortion(projection: Projection, cells: pd.DataFrame) -> Iterator[Problem]:
    """A projection that is not meant for this part of the Earth."""
    lat, lon = cells["lat"].tolist(), cells["lon"].tolist()
    factors = pyproj.Proj(projection.crs).get_factors(lon, lat)
    scales = np.array([factors.tissot_semimajor, factors.tissot_semiminor])
    if not np.abs(np.log(scales)).max() < np.log(MOST_STRETCH):
        message = f"The projection changes distances in the survey by over {MOST_STRETCH - 1:.0%}."
        remedy = "Name one that suits the area, or remove the setting; or model a smaller area."
        yield Problem(message, remedy, column="spatial.crs")


def species_problems(settings: SpatialSettings, catches: pd.Series) -> Iterator[Problem]:
    """Named species that cannot be fitted. ``catches`` counts each one's hauls with a catch."""
    needed = f"The model needs {FEWEST_CATCHES}."
    for name in settings.species:
        if name not in catches.index:
            message, remedy = "The catches have no such species.", suggestion(name, catches.index)
        elif catches[name] < FEWEST_CATCHES:
            message = f"It was caught in {counted(catches[name], 'usable haul')}. {needed}"
            remedy = "Remove it from the list, and use its stratified estimate."
        else:
            continue
        yield Problem(message, remedy, column="spatial.species", value=name)
    if not settings.species and catches.max() < FEWEST_CATCHES:
        most = f"more than {counted(catches.max(), 'haul')}" if catches.any() else "a usable haul"
        remedy = "Remove [spatial], and use the stratified estimate."
        yield Problem(f"No species was caught in {most}. {needed}", remedy, "catches")


def size_problems(vertices: int, years: int, cells: int, species: int) -> Iterator[Problem]:
    """A model that would not fit in memory."""
    most = min(limits.MAX_MESH_VERTICES, int(np.sqrt(limits.MAX_FIELD_ENTRIES / years)))
    if vertices > most:
        message = f"The mesh has {vertices:,} vertices, and the limit for this survey is {most:,}."
        yield Problem(
            message, "Use a coarser mesh: 150 to 300 suit most surveys.", column="spatial"
        )
    if cells * years * species > limits.MAX_ROWS:
        message = (
            f"{cells:,} cells in {years} years for {species} species give more densities than "
            f"the limit of {limits.MAX_ROWS:,}."
        )
        yield Problem(message, "Use larger cells, or name fewer species.", column="spatial")


def _too_few(hauls: pd.DataFrame, form: DepthForm, instead: str) -> Iterator[Problem]:
    by_year, places = hauls["year"].value_counts(), len(hauls[["lat", "lon"]].drop_duplicates())
    count = by_year[by_year >= FEWEST_IN_YEAR].sum()
    if count < FEWEST_HAULS or places < FEWEST_PLACES:
        message = (
            f"The spatial model needs {FEWEST_HAULS} hauls at {FEWEST_PLACES} or more places, in "
            f"years with at least {FEWEST_IN_YEAR}. It has {count} at {counted(places, 'place')}."
        )
        yield Problem(message, "Add years, or remove [spatial].", "hauls")
    elif form in CURVES and (depths := hauls["depth_m"].nunique()) < FEWEST_DEPTHS:
        message = f"The hauls have {counted(depths, 'distinct depth')}, too few for a curve."
        yield Problem(message, f"Set {instead}.", "hauls")


def _leaving_out(names: pd.Series, topic: str, why: str) -> list[Notice]:
    """One warning for all these hauls, and a notice for each."""
    each = [
        Notice("left_out", topic, f"haul {name}", "The spatial model omits it.") for name in names
    ]
    where = f"haul{'s' * (len(names) > 1)} {listed(names, 10)}"
    return [Notice("warning", topic, where, why), *each] if each else []


def _extent_km(points: Array) -> float:
    """The breadth of a cloud of points, which a few strays do not change."""
    return 2 * float(np.quantile(np.linalg.norm(points - np.median(points, axis=0), axis=1), 0.9))
