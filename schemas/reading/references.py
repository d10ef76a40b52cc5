"""The references between tables: a row's haul or stratum must be one that is listed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from schemas.files.cells import distinct_cells, loosely
from schemas.findings import Findings
from schemas.settings import suggestion
from schemas.tables.contracts import Contract

# Columns that say which cruise a haul is of. Haul numbers often start anew with each.
CRUISE_COLUMNS = (
    *(
        f"{name}{ending}"
        for name in ("cruise", "survey", "trip", "vessel", "ship")
        for ending in ("", "_id", "_no", "_number", "_code", "_name")
    ),
    *("cruiseid", "cruisejoin", "tokt", "togt", "leg", "country", "season", "quarter"),
)


def check_references(
    frame: pd.DataFrame, contract: Contract, others: Mapping[str, pd.DataFrame], found: Findings
) -> None:
    """Record each haul or stratum that the table it refers to does not list."""
    hauls = others.get("hauls")
    if contract.name != "hauls" and hauls is not None and "haul_id" in frame and "haul_id" in hauls:
        frame = frame[~frame["haul_id"].isin(hauls["haul_id"][is_invalid(hauls)].dropna())]
    for column in contract.columns:
        target = others.get(column.refers_to or "")
        if target is not None and column.name in frame and column.name in target:
            values, listed = frame[column.name], target[column.name]
            if contract.name == "hauls":
                values = _misspelt_strata(frame, listed)
            _check_listed(values, listed, str(column.refers_to), found)
        if target is not None and column.refers_to == "hauls":
            _check_years(frame, target, found)
            _check_cruises(frame, target, found)


def check_strata(hauls: pd.DataFrame, strata: pd.DataFrame, found: Findings) -> None:
    """Record each valid haul whose stratum is not listed."""
    if "stratum" in hauls and "stratum" in strata:
        _check_listed(hauls["stratum"][~is_invalid(hauls)], strata["stratum"], "strata", found)


def _misspelt_strata(hauls: pd.DataFrame, listed: pd.Series) -> pd.Series:
    """The valid hauls' strata that are listed in some spelling.

    What becomes of a haul in any other stratum is for the survey's settings to say.
    """
    known = {loosely(name) for name in listed.dropna()}
    alike = [name for name in hauls["stratum"].dropna().unique() if loosely(name) in known]
    return hauls["stratum"][hauls["stratum"].isin(alike) & ~is_invalid(hauls)]


def is_invalid(hauls: pd.DataFrame) -> np.ndarray:
    """Which hauls are marked as not valid."""
    if "valid" not in hauls:
        return np.zeros(len(hauls), bool)
    return ~hauls["valid"].to_numpy(bool, na_value=True)


def _check_years(frame: pd.DataFrame, hauls: pd.DataFrame, found: Findings) -> None:
    """A row's own year must be its haul's, or a haul number from another year would pass."""
    if not all({"haul_id", "year"} <= set(table.columns) for table in (frame, hauls)):
        return
    years = hauls.drop_duplicates("haul_id", keep=False).set_index("haul_id")["year"]
    theirs = frame["haul_id"].map(years.astype(float)).to_numpy(float)
    cells = distinct_cells(frame["year"])
    own = cells.rows(pd.to_numeric(cells.text, errors="coerce").astype(float))
    remedy = (
        'If haul numbers start anew each year, set haul_id = ["year", "haul_id"] under [columns] '
        f"for each table. If this is another year, set year = [] under [columns.{found.table}]."
    )
    found.cells(frame["year"], np.abs(own - theirs) > 0, "Not the year of its haul.", remedy)


def _check_cruises(frame: pd.DataFrame, hauls: pd.DataFrame, found: Findings) -> None:
    """A row's own cruise must be its haul's, or a haul number from another cruise would pass."""
    if "haul_id" not in frame or "haul_id" not in hauls:
        return
    by_name = hauls.drop_duplicates("haul_id", keep=False).set_index("haul_id")
    for name in (name for name in CRUISE_COLUMNS if name in frame and name in hauls):
        own = frame[name].map({text: loosely(text) for text in frame[name].dropna().unique()})
        theirs = frame["haul_id"].map(by_name[name].map(loosely, na_action="ignore"))
        differs = own.notna() & theirs.notna() & (own.astype(object) != theirs.astype(object))
        remedy = (
            f'To use some only, set {name} = ["..."] under [keep.{found.table}]. If haul numbers '
            f'start anew with each, set haul_id = ["{name}", "haul_id"] under [columns] for each '
            f"table. If it means another thing here, set {name} = [] under [columns.{found.table}]."
        )
        found.cells(frame[name], differs.to_numpy(bool), f"Not the {name} of its haul.", remedy)


def _check_listed(values: pd.Series, listed: pd.Series, table: str, found: Findings) -> None:
    unknown = (values.notna() & ~values.isin(listed)).to_numpy(bool)
    if not unknown.any():
        return
    known = listed.dropna().unique().tolist()
    alike = {loosely(name): name for name in known}

    def remedy(at: int) -> str:
        value = values.iloc[at]
        if loosely(value) in alike:
            return f"Names are compared as typed, and {table} has {alike[loosely(value)]!r}."
        hint = f" {suggestion(value, known)}" if table == "strata" and known else ""
        leave_out = f"list it as {values.name} = [...] under [drop.{found.table}]"
        return f"Correct it, add it to {table}, or {leave_out}.{hint}"

    noun = str(values.name).removesuffix("_id")
    found.cells(values, unknown, f"Unknown {noun}: it is not in {table}.", remedy)
