"""Strata for DATRAS hauls, with areas from the ICES statistical rectangles."""

import numpy as np
import pandas as pd
from pyproj import Proj

from schemas.findings import Findings

_LETTERS = "BCDEFGHJKLM"  # ten degrees each, from 40 W; A has only the four degrees before
_RECTANGLE = r"(?:0[1-9]|[1-9][0-9])(?:A[0-3]|[B-HJ-L][0-9]|M[0-8])"
_LAND = (
    "The strata's areas are those of whole ICES rectangles, and include land and ground that "
    "cannot be trawled, so totals are too high along coasts. Put the areas of sea in strata.csv."
)
_SHARED = (
    "DATRAS has no areas of depth strata. Those in strata.csv are rough: each fished ICES "
    "rectangle is shared among the strata as its hauls are. They include land, and no rectangle "
    "that was not fished. Replace them with the survey's own."
)


def rectangle_areas_km2(codes: pd.Series) -> pd.Series:
    """Areas on the WGS84 ellipsoid. Rows are half a degree high from 36 N, and a degree wide.

    >>> rectangle_areas_km2(pd.Series(["43E8", "none"])).round().tolist()
    [3361.0, nan]
    """
    rows = codes.where(codes.str.fullmatch(_RECTANGLE)).str[:2].astype(float).to_numpy()
    south, equal_area = 35.5 + rows / 2, Proj(proj="cea", ellps="WGS84")
    width, top = equal_area(np.ones(len(rows)), south + 0.5)
    _, bottom = equal_area(np.ones(len(rows)), south)
    return pd.Series(width * (top - bottom) / 1e6, codes.index).where(~np.isnan(rows))


def rectangle_at(lat: float, lon: float) -> str | None:
    """The rectangle of a position, if it has one.

    >>> rectangle_at(57.2, -1.5), rectangle_at(60, -42.5), rectangle_at(20, 0)
    ('43E8', '49A1', None)
    """
    if not (36 <= lat < 85.5 and -44 <= lon < 69):
        return None
    tens, units = divmod(int((lon + 40) // 1), 10)
    column = f"A{units - 6}" if tens < 0 else f"{_LETTERS[tens]}{units}"
    return f"{int((lat - 36) * 2) + 1:02d}{column}"


def with_rectangles(hh: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """HH records in which a missing rectangle is that of the shooting position."""
    recorded = hh["rectangle"].str.upper()
    positions = map(rectangle_at, hh["start_lat"], hh["start_lon"])
    rectangles = recorded.fillna(pd.Series(positions, hh.index, dtype="str"))
    why = "StatRec is missing, and is taken from the shooting position"
    found.rows(recorded.isna() & rectangles.notna(), "imputed", "No rectangle", why)
    return hh.assign(rectangle=rectangles)


def design(hh: pd.DataFrame, choice: str, found: Findings) -> str:
    """What the strata are: ``depth``, ``rectangle`` or ``polygons``."""
    if choice == "auto":
        choice = "depth" if hh["depth_stratum"][hh["valid"]].notna().all() else "rectangle"
        source = "Stratum field" if choice == "depth" else "rectangle, as some have no Stratum"
        why = f"Each haul's stratum is its {source}. Use --stratum for another design."
        found.notice("assumed", "Strata", why)
    return choice


def strata(hauls: pd.DataFrame) -> pd.DataFrame:
    """The valid hauls' strata. Each rectangle's area is shared equally among its hauls."""
    valid = hauls[hauls["valid"] & hauls["stratum"].notna()]
    hauls_in_rectangle = valid.groupby("rectangle")["haul_id"].transform("size")
    shares = rectangle_areas_km2(valid["rectangle"]) / hauls_in_rectangle
    areas = shares.groupby(valid["stratum"]).sum(min_count=1).round(3)
    return template(valid)[["stratum"]].join(areas.rename("area_km2"), on="stratum")


def template(hauls: pd.DataFrame) -> pd.DataFrame:
    """Every stratum that a haul names, with empty columns for the survey's own figures."""
    names = sorted(hauls["stratum"].dropna().unique(), key=lambda name: (len(name), name))
    return pd.DataFrame(
        {"stratum": pd.Series(names, dtype="str"), "area_km2": None, "region": None}
    )


def area_caveat(choice: str) -> str:
    """What a reader must know of the areas that ``strata`` gives."""
    return _LAND if choice == "rectangle" else _SHARED
