"""Fixed stations: those that every plan must have, and a share of the last survey's."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

import schemas
from schemas import Notice, Problem
from schemas.problems import refuse
from survey.planning.allocation import in_proportion
from survey.planning.ground import Ground
from survey.planning.settings import PlanSettings
from survey.planning.space import cartesian

COLUMNS = ["station", "stratum", "lat", "lon"]
SAME_PLACE_KM = 0.2
MOSTLY_FIXED = 0.75


def no_stations() -> pd.DataFrame:
    """An empty list of stations."""
    types = {"station": "str", "stratum": "str", "lat": float, "lon": float}
    return pd.DataFrame(columns=COLUMNS).astype(types)


def required_stations(stations: pd.DataFrame | None, ground: Ground) -> pd.DataFrame:
    """The stations that the plan must have. One that lies outside its stratum is refused."""
    if stations is None:
        return no_stations()
    stations = schemas.conform(stations, "fixed_stations")[COLUMNS]
    remedy = "Correct its position or its stratum, or take it off the list."
    refuse(
        Problem(
            f"Fixed station {row.station} lies outside the open area of stratum {row.stratum}.",
            remedy,
            "fixed_stations",
            row.Index,
        )
        for row in stations[~ground.holds(stations)].itertuples()
    )
    return stations.sort_values("station", ignore_index=True)


def keep_fixed(
    previous: pd.DataFrame,
    required: pd.DataFrame,
    ground: Ground,
    allocation: np.ndarray,
    settings: PlanSettings,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, list[Notice]]:
    """The required stations, and a random ``fixed_share`` of the last survey's.

    Strata give in proportion to what they had. What one cannot give, because its allocation
    has shrunk or its stations lie outside it, the others make up.
    """
    if previous.empty or not settings.fixed_share:
        return required, []
    previous = previous[~previous["stratum"].isin(settings.skip_strata)]
    previous, notices = _restratified(previous.sort_values("station", ignore_index=True), ground)
    held = ground.holds(previous)
    wanted = int(settings.fixed_share * len(previous) + 0.5)
    usable, repeated = _distinct(previous[held], required)
    names = ground.strata["stratum"]
    already = _counts(repeated, names)
    room = np.minimum(_counts(usable, names), allocation - _counts(required, names))
    total = int(np.clip(wanted, already.sum(), (already + room).sum()))
    counts = in_proportion(total, _counts(previous, names), already, already + room) - already
    shuffled = usable.iloc[rng.permutation(len(usable))]
    quota = shuffled["stratum"].map(dict(zip(names, counts, strict=True)))
    kept = pd.concat([required, shuffled[shuffled.groupby("stratum").cumcount() < quota]])
    notices += _outside_notices(previous[~held])
    return kept, notices + _share_notices(wanted, total, len(kept), int(allocation.sum()))


def _counts(stations: pd.DataFrame, names: pd.Series) -> np.ndarray:
    return stations["stratum"].value_counts().reindex(names, fill_value=0).to_numpy()


def _restratified(previous: pd.DataFrame, ground: Ground) -> tuple[pd.DataFrame, list[Notice]]:
    """Give a station whose stratum no longer exists the stratum that now holds it."""
    lost = previous[~previous["stratum"].isin(ground.strata["stratum"])]
    previous, notices = previous.copy(), []
    for stratum in ground.strata["stratum"] if len(lost) else ():
        found = lost[ground.holds(lost.assign(stratum=stratum))]
        previous.loc[found.index, "stratum"] = stratum
        for old, count in found["stratum"].value_counts().sort_index().items():
            why = f"{count} of the last survey's stations lie here; their stratum was {old}."
            notices.append(
                Notice("assumed", "Stations in a new stratum", f"stratum {stratum}", why)
            )
    return previous, notices


def _distinct(stations: pd.DataFrame, required: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One station for each place that is not required, and the required ones that are repeats."""
    both = pd.concat([required, stations], ignore_index=True)
    pairs = KDTree(cartesian(both["lat"], both["lon"])).query_pairs(SAME_PLACE_KM)
    again = {second for _, second in pairs}
    repeats = {first for first, second in pairs if first < len(required) <= second}
    others = both.iloc[len(required) :]
    return others[~others.index.isin(again)], both.loc[sorted(repeats)]


def _outside_notices(outside: pd.DataFrame) -> list[Notice]:
    return [
        Notice(
            "warning",
            "Last survey's stations outside their stratum",
            f"stratum {stratum}",
            f"Not on the stratum's open ground, so not kept as fixed: {', '.join(names)}. To keep "
            "one, correct its position, the polygon or the closed areas.",
        )
        for stratum, names in outside.groupby("stratum")["station"]
    ]


def _share_notices(wanted: int, repeated: int, fixed: int, planned: int) -> list[Notice]:
    notices = []
    if repeated < wanted:
        why = (
            f"{repeated} of the last survey's stations are kept, not {wanted}: the others lie "
            "outside their strata, or their strata have no room. Plan more stations, or lower "
            "plan.fixed_share."
        )
        notices.append(Notice("warning", "Fewer fixed stations than asked", "plan", why))
    if fixed > MOSTLY_FIXED * planned:
        why = f"{fixed} of the {planned} stations are fixed. For fewer, lower plan.fixed_share."
        notices.append(Notice("warning", "Few new stations", "plan", why))
    return notices
