"""After the cruise: planned against fished, as the survey paper reports it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import schemas
from schemas import InputError, Notice, Problem
from survey.hauls.geodesy import distance_km
from survey.planning.settings import NAUTICAL_MILE_KM, PlanSettings
from survey.planning.space import cartesian

_HAUL_COLUMNS = {
    "haul_id": "str",
    "stratum": "str",
    "station": "str",
    "moved_because": "str",
    "start_lat": float,
    "start_lon": float,
    "valid": "boolean",
}


@dataclass(frozen=True)
class Fished:
    """``stations`` has a row for each planned station and each further haul; ``summary`` one.

    A row's ``status`` is ``fished``, ``moved``, ``missed``, ``unused`` (an extra station),
    ``added`` (a haul off the plan) or ``repeat`` (a further haul at a station).
    """

    stations: pd.DataFrame
    summary: pd.DataFrame
    notices: tuple[Notice, ...]


def compare_fished(
    planned: pd.DataFrame, hauls: pd.DataFrame, year: int, settings: PlanSettings | None = None
) -> Fished:
    """Match a year's hauls to its plan: by the hauls' column ``station``, or else by position.

    >>> planned = pd.DataFrame({"station": ["1", "2"], "stratum": "A", "lat": [66, 67], "lon": -55})
    >>> haul = {"haul_id": "7", "year": 2013, "stratum": "A", "start_lat": 66.1, "start_lon": -55}
    >>> compare_fished(planned, pd.DataFrame([haul]), 2013).stations["status"].tolist()
    ['moved', 'missed']
    """
    settings = settings or PlanSettings()
    planned, hauls = _plan_of(planned, year), _hauls_of(hauls, year)
    named = hauls["station"].isin(planned["station"])
    unnamed = hauls["station"].isna() | (not named.any())
    names = hauls["station"].where(named)
    names = names.fillna(_by_position(planned, hauls[unnamed], set(names[named]), settings))
    table = _joined(planned, hauls.assign(station=names), settings.moved_nmi)
    table["matched_by"] = np.where(
        table["haul_id"].isin(hauls["haul_id"][named]), "name", "position"
    )
    table["matched_by"] = table["matched_by"].where(
        table[["station", "haul_id"]].notna().all(axis=1)
    )
    table.insert(0, "year", year)
    summary = pd.DataFrame([{"year": year, **_summary(table), "moved_nmi": settings.moved_nmi}])
    notices = [
        *_notices(hauls, unnamed, year, settings),
        *_doubts(hauls[~named & ~unnamed], table, settings),
    ]
    return Fished(table, summary, tuple(notices))


def _plan_of(planned: pd.DataFrame, year: int) -> pd.DataFrame:
    planned = schemas.conform(planned, "planned_stations")
    if "year" in planned and (planned["year"].dropna() != year).any():
        message = f"The plan has stations of another year than {year}."
        raise InputError([Problem(message, "Give that year's plan.", "planned_stations")])
    planned = planned.reindex(columns=["station", "stratum", "kind", "lat", "lon"])
    return planned.assign(kind=planned["kind"].astype("str").fillna("new")).reset_index(drop=True)


def _hauls_of(hauls: pd.DataFrame, year: int) -> pd.DataFrame:
    hauls = schemas.conform(hauls, "hauls")
    hauls = hauls[hauls["year"] == year].reindex(columns=list(_HAUL_COLUMNS)).astype(_HAUL_COLUMNS)
    if hauls.empty:
        remedy = "Add the cruise's hauls, or give another year."
        raise InputError([Problem(f"There are no hauls of {year}.", remedy, "hauls")])
    if hauls[["station", "start_lat"]].isna().all(axis=None):
        message = f"The hauls of {year} have neither positions nor station names."
        raise InputError([Problem(message, "Add start_lat and start_lon, or station.", "hauls")])
    hauls["valid"] = hauls["valid"].fillna(True).astype(bool)
    return hauls.sort_values("haul_id", ignore_index=True)


def _by_position(
    planned: pd.DataFrame, hauls: pd.DataFrame, taken: set[str], settings: PlanSettings
) -> pd.Series:
    """Each haul's station. The nearest pairs go first, and a move stays within its stratum."""
    found: dict[int, str] = {}
    pairs = _near_pairs(
        planned, hauls.dropna(subset=["start_lat", "start_lon"]), settings.match_nmi
    )
    close = pairs[pairs["nmi"] <= settings.moved_nmi]
    moves = pairs[(pairs["nmi"] > settings.moved_nmi) & pairs["same_stratum"]]
    for candidates, repeats in ((close, False), (close, True), (moves, False)):
        for haul, station in zip(candidates["haul"], candidates["station"], strict=True):
            if haul not in found and (repeats or station not in taken):
                found[haul] = station
                taken.add(station)
    return pd.Series(found, dtype="str")


def _near_pairs(planned: pd.DataFrame, hauls: pd.DataFrame, within_nmi: float) -> pd.DataFrame:
    tree = KDTree(cartesian(planned["lat"], planned["lon"]))
    near = KDTree(cartesian(hauls["start_lat"], hauls["start_lon"])).sparse_distance_matrix(
        tree, within_nmi * NAUTICAL_MILE_KM, output_type="ndarray"
    )
    haul, station = hauls.iloc[near["i"]], planned.iloc[near["j"]]
    same = haul["stratum"].to_numpy() == station["stratum"].to_numpy()
    pairs = {
        "haul": haul.index,
        "station": station["station"].to_numpy(),
        "nmi": near["v"] / NAUTICAL_MILE_KM,
        "same_stratum": same | haul["stratum"].isna().to_numpy(),
    }
    return pd.DataFrame(pairs).sort_values(["nmi", "haul", "station"])


def _joined(planned: pd.DataFrame, hauls: pd.DataFrame, moved_nmi: float) -> pd.DataFrame:
    hauls = hauls.rename(columns={"stratum": "haul_stratum"})
    table = planned.merge(hauls, on="station", how="outer")
    ends = [table[column] for column in ("lat", "lon", "start_lat", "start_lon")]
    table["distance_nmi"] = distance_km(*ends) / NAUTICAL_MILE_KM
    table["valid"] = table["valid"].astype("boolean")
    order = ["station", "valid", "distance_nmi", "haul_id"]
    table = table.sort_values(order, ascending=[True, False, True, True], ignore_index=True)
    cases = {
        "added": table["station"].isna(),
        "unused": table["haul_id"].isna() & (table["kind"] == "extra"),
        "missed": table["haul_id"].isna(),
        "repeat": table["station"].duplicated(),
        "moved": table["distance_nmi"] > moved_nmi,
    }
    return table.assign(status=np.select(list(cases.values()), list(cases), "fished"))


def _summary(table: pd.DataFrame) -> dict[str, float]:
    table = table[table["status"] != "repeat"]
    status, extra = table["status"], table["kind"] == "extra"
    main, fished = table["kind"].isin(["fixed", "new"]), table["haul_id"].notna()
    return {
        "planned": main.sum(),
        "extra": extra.sum(),
        "planned_fished": (main & fished).sum(),
        "missed": (status == "missed").sum(),
        "extra_fished": (extra & fished).sum(),
        "added": (status == "added").sum(),
        "fished": fished.sum(),
        "usable": table["valid"].sum(),
        "moved": (status == "moved").sum(),
        "mean_move_nmi": table["distance_nmi"][status == "moved"].mean(),
    }


def _notices(
    hauls: pd.DataFrame, unnamed: pd.Series, year: int, settings: PlanSettings
) -> list[Notice]:
    why = "It can be matched only by name, and its distance from the plan is unknown."
    unplaced = hauls["haul_id"][hauls[["start_lat", "start_lon"]].isna().any(axis=1)]
    notices = [Notice("warning", "No start position", f"haul {haul}", why) for haul in unplaced]
    if unnamed.any():
        why = (
            f"{unnamed.sum()} hauls name no planned station. Each is matched to the nearest free "
            f"one within {settings.match_nmi:g} nautical miles, which may take an added haul for "
            "a moved station. A column `station` in the hauls settles it."
        )
        notices.append(Notice("assumed", "Hauls matched by position", f"year {year}", why))
    return notices


def _doubts(strangers: pd.DataFrame, table: pd.DataFrame, settings: PlanSettings) -> list[Notice]:
    """Names that may be slips of the pen."""
    notices = []
    for row in strangers.itertuples():
        why = f"The plan has no station {row.station}, so the haul counts as added."
        notices.append(Notice("assumed", "Station not in the plan", f"haul {row.haul_id}", why))
    for row in table[table["distance_nmi"] > settings.match_nmi].itertuples():
        why = f"It lies {row.distance_nmi:.0f} nautical miles from {row.station}. Check the name."
        notices.append(Notice("warning", "Far from its station", f"haul {row.haul_id}", why))
    return notices
