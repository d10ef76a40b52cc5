"""Hauls from NMD stations, and the filter that chooses among them."""

import pandas as pd

from pandalus.importing.nmd.notices import Teller
from pandalus.importing.nmd.records import faults
from schemas.findings import Findings
from schemas.wording import counted, listed

KM_PER_NMI = 1.852
# The hauls that StoX's swept-area estimates of the Barents Sea winter survey use.
USUAL_CODES = {
    "gear": ("3270", "3271", "3293"),
    "gearcondition": ("1", "2"),
    "samplequality": ("1", "3"),
}
_RENAMED = {
    "latitudestart": "start_lat",
    "longitudestart": "start_lon",
    "latitudeend": "end_lat",
    "longitudeend": "end_lon",
    "fishingdepthtemperature": "bottom_temp_c",
    "vesselspeed": "speed_kn",
    "trawldoorspread": "doorspread_m",
    "wingspread": "wingspread_m",
}
_MEASURES = ["duration_min", "distance_km", "speed_kn", "doorspread_m", "wingspread_m", "depth_m"]
_ALWAYS = ["haul_id", "year", "start_lat", "start_lon", "wingspread_m", *USUAL_CODES]
_COLUMNS = [
    *("haul_id", "year", "start_lat", "start_lon", "end_lat", "end_lon", *_MEASURES),
    *("bottom_temp_c", *USUAL_CODES, "stationtype", "haulvalidity", "cruise", "vessel"),
    *("serialnumber", "stationstartdate"),
]


def check_stations(stations: pd.DataFrame, found: Findings) -> None:
    """Record stations that cannot be told apart, or have no year."""
    unnumbered = stations["serialnumber"].isna()
    repeated = stations["haul_id"].duplicated() & ~unnumbered
    undated = ~stations["startyear"].isin(range(1800, 10_000))
    twice = "Give each cruise once, and each of its stations a number of its own."
    for which, column, message, remedy in (
        (unnumbered, "serialnumber", "The station has no serial number.", "Add it."),
        (repeated, "serialnumber", "A second station of this cruise has this number.", twice),
        (undated, "startyear", "The station's mission has no year.", "Add it."),
    ):
        found.problems += faults(stations[which], column, message, remedy)


def hauls(stations: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """The ``hauls`` table, with every station. A haul's year is that of its cruise's start."""
    tell = Teller(stations, "station", found)
    depths = stations[["bottomdepthstart", "bottomdepthstop"]]
    start, stop = _moments(stations, "start", tell), _moments(stations, "stop", tell)
    table = stations.rename(columns=_RENAMED).assign(
        year=stations["startyear"].astype(int),
        vessel=stations["catchplatform"].fillna(stations["platform"]),
        distance_km=(stations["distance"] * KM_PER_NMI).round(12),
        duration_min=(stop - start).dt.total_seconds() / 60,
        depth_m=stations["bottomdepthmean"].fillna(depths.where(depths > 0).mean(axis=1)),
        stationstartdate=stations["stationstartdate"].str[:10],
    )
    impossible = table[_MEASURES] <= 0
    why = "A duration, distance, speed, spread or depth that is not above 0 is read as missing"
    tell(impossible.any(axis=1), "assumed", "Zero measurements", why)
    table[_MEASURES] = table[_MEASURES].mask(impossible)
    why = "The station counts in the year in which its cruise started"
    tell(start.notna() & (start.dt.year != table["year"]), "assumed", "Another year", why)
    return table[[name for name in _COLUMNS if name in _ALWAYS or table[name].notna().any()]]


def haul_filter(hauls: pd.DataFrame, found: Findings) -> dict[str, list[str]]:
    """By column, all the usual codes, which then also hold for hauls added or corrected later.

    A column with none of them filters nothing.
    """
    kept = {}
    for column, usual in USUAL_CODES.items():
        codes = hauls[column].fillna("missing")
        others = codes[~codes.isin(usual)].value_counts()
        tally = listed(f"{code} ({counted(n, 'haul')})" for code, n in others.items())
        rule = f"The Barents Sea winter survey counts {column} {listed(usual)}"
        if not codes.isin(usual).any():
            why = f"{rule}, which no haul has, so all count: {tally}. Choose under [keep.hauls]."
            found.notice("warning", "Hauls not filtered", why)
            continue
        kept[column] = list(usual)
        if len(others):
            why = (
                f"[keep.hauls] leaves out {others.sum():,} of {counted(len(hauls), 'haul')}, with "
                f"{column} {tally}. {rule}; add any other that yours counts."
            )
            found.notice("warning", "Hauls filtered", why)
    return kept


def chosen(hauls: pd.DataFrame, codes: dict[str, list[str]]) -> pd.DataFrame:
    """The hauls that pass the filter."""
    return hauls[hauls[list(codes)].isin(codes).all(axis=1)]


def warn_of_pooled_cruises(hauls: pd.DataFrame, found: Findings) -> None:
    """Several ships may share a survey, but so may a winter and a summer survey share a year."""
    for year, cruises in hauls.groupby("year")["cruise"].unique().items():
        if len(cruises) > 1:
            why = (
                f"Cruises {listed(cruises)} are pooled as the survey of {year}. "
                "If they are not one survey, list its own as cruise under [keep.hauls]."
            )
            found.notice("warning", "Several cruises", why)


def _moments(stations: pd.DataFrame, end: str, tell: Teller) -> pd.Series:
    text = stations[f"station{end}date"].str[:10] + "T" + stations[f"station{end}time"]
    moments = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce")
    why = f"The {end} date or time cannot be read, so the duration is unknown"
    tell(text.notna() & moments.isna(), "left_out", "No duration", why)
    return moments
