"""A contract's ranges and keys."""

import datetime
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas.files.cells import distinct_cells
from schemas.files.spreadsheet_marks import is_total
from schemas.findings import Findings
from schemas.tables.contracts import Column, Contract
from schemas.wording import listed_rows

if TYPE_CHECKING:
    import pandera.pandas as pa

FIRST_YEAR = 1800
YEARS_AHEAD = 50  # room for a simulated survey
_RECORDS = ("hauls", "specimens", "logbooks")
_BOUNDS = {"latitude": 90, "longitude": 180}


@cache
def pandera_schema(contract: Contract) -> "pa.DataFrameSchema":
    """The contract's ranges and choices. Each check's title is the message for the user."""
    import pandera.pandas as pa

    checks = {column.name: _checks(column) for column in contract.columns}
    columns = {
        name: pa.Column(checks=own, nullable=True, required=False)
        for name, own in checks.items()
        if own
    }
    return pa.DataFrameSchema(columns, name=contract.name)


def _checks(column: Column) -> list["pa.Check"]:
    from pandera.pandas import Check

    rules: list[tuple[Callable[..., pa.Check], object, str]] = []
    if (bound := _BOUNDS.get(column.kind)) is not None:
        title = f"Impossible {column.kind}: outside -{bound} to {bound}."
        rules += [(Check.ge, -bound, title), (Check.le, bound, title)]
    if (least := column.minimum) is not None:
        rules.append((Check.ge, least, f"Below {least:g}." if least else "Negative."))
    if column.above is not None:
        rules.append((Check.gt, column.above, f"Must be above {column.above:g}."))
    if column.maximum is not None:
        rules.append((Check.le, column.maximum, f"Above {column.maximum:g}."))
    if column.choices:
        rules.append((Check.isin, column.choices, f"Not one of {', '.join(column.choices)}."))
    return [make(limit, title=title, n_failure_cases=1) for make, limit, title in rules]


def check_ranges(
    frame: pd.DataFrame, raw: pd.DataFrame, contract: Contract, found: Findings
) -> None:
    """Record each value that is out of range, as it stood in ``raw``."""
    from pandera.errors import SchemaErrors

    schema = pandera_schema(contract)
    checked = frame[[name for name in schema.columns if name in frame]].reset_index(drop=True)
    try:
        schema.validate(checked, lazy=True, inplace=True)
    except SchemaErrors as errors:
        for error in errors.schema_errors:
            column = contract.column(error.schema.name)
            passed = error.check_output.reindex(checked.index, fill_value=True).fillna(True)
            bad = ~passed.to_numpy(bool) & ~_zero_in_failed_haul(frame, column, contract)
            remedy = _remedy(column, contract.name, checked[column.name][bad])
            found.cells(raw[column.name], bad, error.check.title, remedy)


def _zero_in_failed_haul(frame: pd.DataFrame, column: Column, contract: Contract) -> np.ndarray:
    """A haul marked invalid may well have lasted no time and swept nothing."""
    if contract.name != "hauls" or "valid" not in frame or column.above is None:
        return np.zeros(len(frame), bool)
    return (frame[column.name] == 0).to_numpy(bool) & ~frame["valid"].to_numpy(bool, na_value=True)


def _remedy(column: Column, table: str, values: pd.Series) -> str:
    if column.choices:
        return f"Correct it, or map the code under [codes.{table}.{column.name}]."
    remedy = "Correct it."
    if column.may_be_empty:
        remedy = f"Correct it or, if it means missing, list it under [missing.{table}]."
    if column.kind == "longitude" and values.between(180, 360).all():
        remedy += f' If longitudes run to 360, set longitude = "0-360" under [formats.{table}].'
    if column.kind in _BOUNDS and (values.abs() % 100 < 60).any():
        remedy += f' If 6834.5 means 68°34.5\', set positions = "ddmm" under [formats.{table}].'
    if column.name == "length_mm" and not column.may_be_empty:
        remedy += f" To leave out rows with no length, list their code under [drop.{table}]."
    return remedy


def check_order(frame: pd.DataFrame, contract: Contract, found: Findings) -> None:
    """Record the rows in which an upper limit lies below its lower one."""
    for column in contract.columns:
        if column.name in frame and column.not_below in frame:
            bad = (frame[column.name] < frame[column.not_below]).to_numpy(bool, na_value=False)
            found.cells(frame[column.name], bad, f"Below {column.not_below}.", "Correct or swap.")


def check_key(frame: pd.DataFrame, contract: Contract, found: Findings, remedy: str = "") -> None:
    """Record each row whose key an earlier row has."""
    key = [name for name in contract.key if name in frame]
    if not key or any(contract.column(name).required for name in set(contract.key) - set(key)):
        return
    repeated = frame.duplicated(key).to_numpy()
    if not repeated.any():
        return
    needed = [name for name in key if not contract.column(name).may_be_empty]
    groups = frame.groupby(key, dropna=False, sort=False).ngroup().to_numpy()
    remedy = remedy or _KEY_REMEDIES.get(contract.name, "Keep one.")
    first = frame.index[np.unique(groups, return_index=True)[1]]
    found.cells(
        frame[key[0]],
        repeated & frame[needed].notna().all(axis=1).to_numpy(),
        f"Duplicate: an earlier row has the same {' and '.join(key)}.",
        lambda at: f"See {listed_rows([first[groups[at]]])}. {remedy}",
    )


_KEY_REMEDIES = {
    "hauls": "Keep one or, if haul numbers start anew each year, join columns into one key: "
    'haul_id = ["year", "haul"] under [columns.hauls], and likewise for each table that names '
    "hauls. If the file has a row for each species, name it for catches too under [files].",
    "catches": "Keep one or, if they are sorted parts of one catch, name each in a column `part`, "
    'here and in the lengths: part = "THEIR NAME" under [columns.catches] and [columns.lengths].',
    "strata": "Keep one, or give each its own first_year and last_year.",
}


def check_calendar(frame: pd.DataFrame, found: Findings) -> None:
    """Record years that are not written in full, such as 12 for 2012, or that are no years."""
    early = (frame["year"].between(0, FIRST_YEAR - 1)).to_numpy(bool, na_value=False)
    found.cells(frame["year"], early, f"Before {FIRST_YEAR}.", "Write the year in full.")
    if found.table in _RECORDS:
        last = datetime.date.today().year + YEARS_AHEAD
        late = frame["year"].between(last + 1, 9999).to_numpy(bool, na_value=False)
        remedy = "Correct it. If this is a cruise's code, map year to a date or a year instead."
        found.cells(frame["year"], late, "A year far in the future.", remedy)


def check_parts(catches: pd.DataFrame, found: Findings) -> None:
    """Record a part that is named as a total and stands beside other parts of its catch."""
    if {"haul_id", "species", "part"} <= set(catches.columns):
        parts = distinct_cells(catches["part"])
        beside_others = catches.duplicated(["haul_id", "species"], keep=False).to_numpy()
        totals = parts.rows(is_total(parts)) & beside_others
        remedy = "Leave it out: list its name as part = [...] under [drop.catches]."
        found.cells(catches["part"], totals, "A total beside its parts would count twice.", remedy)
