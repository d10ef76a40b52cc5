"""A contract's ranges and keys, and the references between tables."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from schemas.files.cells import distinct_cells, loosely
from schemas.findings import Findings
from schemas.settings import suggestion
from schemas.tables.contracts import Column, Contract

if TYPE_CHECKING:
    import pandera.pandas as pa

FIRST_YEAR = 1800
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
            found.cells(raw[column.name], bad, error.check.title, _remedy(column, contract.name))


def _zero_in_failed_haul(frame: pd.DataFrame, column: Column, contract: Contract) -> np.ndarray:
    """A haul marked invalid may well have lasted no time and swept nothing."""
    if contract.name != "hauls" or "valid" not in frame or column.above is None:
        return np.zeros(len(frame), bool)
    return (frame[column.name] == 0).to_numpy(bool) & ~frame["valid"].to_numpy(bool, na_value=True)


def _remedy(column: Column, table: str) -> str:
    if column.choices:
        return f"Correct it, or map the code under [codes.{table}.{column.name}]."
    remedy = "Correct it."
    if column.may_be_empty:
        remedy = f"Correct it or, if it means missing, list it under [missing.{table}]."
    if column.kind == "longitude":
        remedy += f' If longitudes run to 360, set longitude = "0-360" under [formats.{table}].'
    return remedy


def check_order(frame: pd.DataFrame, contract: Contract, found: Findings) -> None:
    """Record the rows in which an upper limit lies below its lower one."""
    for column in contract.columns:
        if column.name in frame and column.not_below in frame:
            bad = (frame[column.name] < frame[column.not_below]).to_numpy(bool, na_value=False)
            found.cells(frame[column.name], bad, f"Below {column.not_below}.", "Correct or swap.")


def check_key(frame: pd.DataFrame, contract: Contract, found: Findings) -> None:
    """Record each row whose key an earlier row has."""
    key = [name for name in contract.key if name in frame]
    if not key or any(contract.column(name).required for name in set(contract.key) - set(key)):
        return
    repeated = frame.duplicated(key).to_numpy()
    if not repeated.any():
        return
    needed = [name for name in key if not contract.column(name).may_be_empty]
    groups = frame.groupby(key, dropna=False, sort=False).ngroup().to_numpy()
    first = frame.index[np.unique(groups, return_index=True)[1]]
    found.cells(
        frame[key[0]],
        repeated & frame[needed].notna().all(axis=1).to_numpy(),
        f"Duplicate: an earlier row has the same {' and '.join(key)}.",
        lambda at: f"See row {first[groups[at]]}. {_KEY_REMEDIES.get(contract.name, 'Keep one.')}",
    )


_KEY_REMEDIES = {
    "hauls": "Keep one or, if haul numbers start anew each year, join columns into one key: "
    'haul_id = ["year", "haul"] under [columns.hauls].',
    "catches": "Keep one or, if they are sorted parts of one catch, name each in a column `part`, "
    'here and in the lengths: part = "THEIR NAME" under [columns.catches] and [columns.lengths].',
    "strata": "Keep one, or give each its own first_year and last_year.",
}


def check_references(
    frame: pd.DataFrame, contract: Contract, others: Mapping[str, pd.DataFrame], found: Findings
) -> None:
    """Record each haul or stratum that the table it refers to does not list."""
    for column in contract.columns:
        target = others.get(column.refers_to or "")
        if target is not None and column.name in frame and column.name in target:
            values, listed = frame[column.name], target[column.name]
            if contract.name == "hauls":
                values = _misspelt_strata(frame, listed)
            _check_listed(values, listed, str(column.refers_to), found)
        if target is not None and column.refers_to == "hauls":
            _check_years(frame, target, found)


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


def check_calendar(frame: pd.DataFrame, found: Findings) -> None:
    """Record years that are not written in full, such as 12 for 2012."""
    early = (frame["year"].between(0, FIRST_YEAR - 1)).to_numpy(bool, na_value=False)
    found.cells(frame["year"], early, f"Before {FIRST_YEAR}.", "Write the year in full.")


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
        return f"Correct it, or add it to {table}.{hint}"

    noun = str(values.name).removesuffix("_id")
    found.cells(values, unknown, f"Unknown {noun}: it is not in {table}.", remedy)
