"""Hauls from DATRAS HH records."""

import pandas as pd

from pandalus.importing.datras.records import MISSING
from schemas.findings import Findings

VALIDITIES = {
    "V": "valid",
    "I": "invalid",
    "A": "additional, outside the index",
    "C": "calibration",
    "M": "midwater",
    "N": "no oxygen",
    "P": "partly valid",
    "S": "standard",
}
_MEASURES = ["duration_min", "distance_km", "doorspread_m", "wingspread_m", "depth_m"]
_COLUMNS = [
    *("haul_id", "year", "stratum", "start_lat", "start_lon", "end_lat", "end_lon"),
    *(*_MEASURES, "bottom_temp_c", "gear", "valid", "haul_validity", "survey", "quarter"),
    *("country", "ship", "depth_stratum", "rectangle", "vessel"),
]


def check_hauls(hh: pd.DataFrame, hl: pd.DataFrame, found: Findings) -> None:
    """Record repeated hauls, and catches that belong to no haul."""
    ids = hh["haul_id"].rename(None)
    message = "A second HH record for this haul."
    found.cells(ids, ids.duplicated().to_numpy(), message, "Keep one, and one survey in a file.")
    orphans = ~hl["haul_id"].isin(ids) & ~hl["haul_id"].duplicated()
    message, remedy = "HL records of a haul with no HH record.", "Add it, or remove them."
    found.cells(hl["haul_id"].rename(None), orphans.to_numpy(), message, remedy)


def with_validity(hh: pd.DataFrame, valid: tuple[str, ...], found: Findings) -> pd.DataFrame:
    """HH records with ``valid``, true for the accepted HaulVal codes."""
    codes = hh["haul_validity"].str.upper().fillna("missing")
    for code in sorted(set(codes) - set(valid)):
        why = f"HaulVal {code} ({VALIDITIES.get(code, 'unknown')}) is marked not valid"
        found.rows(codes == code, "left_out", "Hauls not valid", why)
    if "N" not in valid:
        why = (
            "Stations without oxygen are left out. The Baltic survey counts them as zero catches, "
            "and without them biomass is too high. To count them, import with --valid V,N"
        )
        found.rows(codes == "N", "warning", "No oxygen", why)
    return hh.assign(valid=codes.isin(valid))


def hauls(hh: pd.DataFrame, hl: pd.DataFrame, design: str, found: Findings) -> pd.DataFrame:
    """The ``hauls`` table."""
    table = hh.assign(stratum=_strata(hh, design), distance_km=hh["distance_m"] / 1000)
    for end in ("start", "end"):
        absent = table[f"{end}_lat"].isna() & (table[f"{end}_lon"] == MISSING)
        table[f"{end}_lon"] = table[f"{end}_lon"].mask(absent)
    zeros = table[_MEASURES] == 0
    why = "A duration, distance, spread or depth of 0 is read as missing"
    found.rows(zeros.any(axis=1) & table["valid"], "assumed", "Zero measurements", why)
    table[_MEASURES] = table[_MEASURES].mask(zeros)
    table["distance_km"] = _with_unfished_stations(table, hl, found)
    _warn(table[table["valid"]], found)
    return table.assign(vessel=table["ship"])[_COLUMNS]


def _strata(hh: pd.DataFrame, design: str) -> pd.Series:
    if design == "polygons":
        return pd.Series(index=hh.index, dtype="str")
    return hh["depth_stratum" if design == "depth" else "rectangle"]


def _with_unfished_stations(table: pd.DataFrame, hl: pd.DataFrame, found: Findings) -> pd.Series:
    """Tow lengths, with one made up for stations that count as zero without being fished."""
    unfished = (table["haul_validity"] == "N") & ~table["haul_id"].isin(hl["haul_id"])
    unfished &= table["valid"] & table["distance_km"].isna()
    usual = table["distance_km"][table["valid"]].median()
    why = "Empty no-oxygen stations get the median tow length; their density is zero with any"
    found.rows(unfished & pd.notna(usual), "imputed", "No oxygen", why)
    return table["distance_km"].mask(unfished, usual)


def _warn(valid: pd.DataFrame, found: Findings) -> None:
    recorded = valid[["standard_species", "bycatch_species"]].fillna("1")
    why = (
        "These hauls did not record every species, yet a species with no record counts as zero. "
        "For such a species, add rows with an empty weight and count to catches.csv"
    )
    found.rows((recorded != "1").any(axis=1), "warning", "Species not all recorded", why)
    if (valid.groupby("year")["quarter"].nunique() > 1).any():
        why = "A year's quarters are pooled as one survey. Use --quarter to import one."
        found.notice("warning", "Several quarters", why)
    if valid["survey"].nunique() > 1:
        why = f"{' and '.join(sorted(valid['survey'].dropna().unique()))} are pooled as one."
        found.notice("warning", "Several surveys", why)
    if valid.empty:
        found.notice("warning", "No valid haul", "No HaulVal is among those of --valid.")
