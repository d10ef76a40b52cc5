"""Bringing a frame to its contract's types."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas import limits
from schemas.files.cells import distinct_cells
from schemas.findings import Findings
from schemas.problems import refuse
from schemas.reading import dates, rules, zero_codes
from schemas.reading.column_types import Reading, flag_values, typed
from schemas.reading.sparing import Sparing
from schemas.tables import contract_of
from schemas.tables.contracts import Contract


def conform(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """The frame in the types of the table ``name``, or an InputError that lists every fault.

    The index and any further columns are kept. Text is ``str`` and numbers ``float64``, both with
    NaN for missing; whole numbers are ``int64``, or ``Int64`` where cells may be empty; flags are
    ``boolean``. A faulty cell of an invalid haul is left empty. So is one in a column such as
    ``age``, which a table can do without; that gives a Python warning.

    >>> conform(pd.DataFrame({"haul_id": [7], "weight_kg": [12]}), "catches").to_dict("list")
    {'haul_id': ['7'], 'weight_kg': [12.0], 'species': ['all']}
    """
    contract, found = contract_of(name), Findings(name)
    for repeated in frame.columns[frame.columns.duplicated()]:
        found.problem("Two columns have this name.", "Rename or remove one.", str(repeated))
    if len(frame) > limits.MAX_ROWS:
        found.problem(f"More than {limits.MAX_ROWS:,} rows.", "Use fewer years or species.")
    refuse(found.problems)
    for column in contract.columns:
        if contract.lacks(column.name, frame.columns):
            found.problem("This required column is missing.", "Add it.", column.name)
    result = examine(frame, contract, Reading(), found)
    refuse(found.problems)
    for notice in (notice for notice in found.notices if notice.kind == "warning"):
        warnings.warn(f"{notice.where}: {notice.why}", stacklevel=2)
    return result


def examine(
    raw: pd.DataFrame, contract: Contract, reading: Reading, found: Findings
) -> pd.DataFrame:
    """Type and check the columns that are there. An unreadable cell is recorded and left empty."""
    frame = examine_rows(raw, contract, reading, found)
    rules.check_key(frame, contract, found)
    return frame


def examine_rows(
    raw: pd.DataFrame,
    contract: Contract,
    reading: Reading,
    found: Findings,
    of_invalid_hauls: np.ndarray | None = None,
) -> pd.DataFrame:
    """As ``examine``, but each row by itself. Faults in the rows of invalid hauls are spared."""
    invalid = (
        _invalid_rows(raw, contract, reading) if of_invalid_hauls is None else of_invalid_hauls
    )
    lenient = frozenset(column.name for column in contract.columns if column.lenient)
    spare = Sparing(found.table, found.problems, found.notices, invalid, lenient - reading.strict)
    if "year" in contract.names:
        # A date that must give the year is needed, so its faults are not passed over.
        strict = replace(spare, lenient_columns=frozenset())
        has_date = "date" in contract.names
        raw = dates.with_year(raw, "year" in reading.strict, has_date, reading.format, strict)
    frame = typed(raw, contract, reading, spare)
    _add_defaults(frame, contract)
    zero_codes.apply(frame, raw, reading.missing, found)
    rules.check_ranges(frame, raw, contract, spare)
    if reading.from_file and "year" in contract.names and "year" in frame:
        rules.check_calendar(frame, spare)
    rules.check_order(frame, contract, spare)
    if "end_time" in contract.names:
        dates.add_durations(frame, raw, reading.format, spare)
        dates.one_fault_a_date(found)
    return spare.cleared(frame, contract)


def _invalid_rows(raw: pd.DataFrame, contract: Contract, reading: Reading) -> np.ndarray:
    if contract.name != "hauls" or "valid" not in contract.names or "valid" not in raw:
        return np.zeros(len(raw), bool)
    cells = distinct_cells(raw["valid"])
    cells.recode(reading.codes.get("valid", {}), reading.missing.get("valid", ()))
    return cells.rows(flag_values(cells)[1])


def _add_defaults(frame: pd.DataFrame, contract: Contract) -> None:
    for column in contract.columns:
        if column.default is not None and column.name not in frame:
            frame[column.name] = column.default
    if contract.needs_one_of and contract.needs_one_of[0] not in frame:
        frame[contract.needs_one_of[0]] = np.nan
