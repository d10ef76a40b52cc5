"""The columns of a long table of lengths as codes, which are quick to check and to tally."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import InputError, Notice
from survey.sizes.plausibility import with_species

COLUMNS = ("haul_id", "species", "sex", "length_mm", "count")
OPTIONAL = ("part", "raising_factor")
Integers = NDArray[np.intp]


@dataclass(frozen=True)
class Coded:
    """A column as its distinct values, and each row's position among them."""

    codes: Integers
    values: pd.Index


def coded(lengths: pd.DataFrame, caught: Collection[str]) -> tuple[dict[str, Coded], list[Notice]]:
    """The table's columns in their contract's types.

    The contract speaks of single cells, so one row for each distinct value proves them all.
    Only a table with faults is gone through whole, so that each is named by its row.

    >>> table = pd.DataFrame({"haul_id": [7, 7, 8], "length_mm": [17, 18, 17]})
    >>> hauls = coded(table, ["all"])[0]["haul_id"]
    >>> hauls.values[hauls.codes].tolist()
    ['7', '7', '8']
    """
    codes, witnesses = {}, dict.fromkeys(COLUMNS, np.arange(min(len(lengths), 1)))
    unique = lengths.columns.is_unique
    for name in (name for name in (*COLUMNS, *OPTIONAL) if name in lengths and unique):
        codes[name], witnesses[name] = _factorize(lengths[name])
    rows = np.unique(np.concatenate(list(witnesses.values())))
    try:
        few, notices = with_species(lengths.iloc[rows], "lengths", caught)
    except InputError:
        with_species(lengths, "lengths", caught)
        raise
    columns = {}
    for name in (name for name in witnesses if name in few):
        distinct = few[name].iloc[rows.searchsorted(witnesses[name])]
        merged, values = pd.factorize(distinct, use_na_sentinel=False)
        raw = codes.get(name, np.zeros(len(lengths), dtype=np.intp))
        columns[name] = Coded(raw if len(values) == len(merged) else merged[raw], values)
    return columns, notices


def _factorize(column: pd.Series) -> tuple[Integers, Integers]:
    """Each row's code, and a row for each code. Text in long runs is looked up once a run."""
    starts, values = np.arange(len(column)), column.array
    if isinstance(column.dtype, pd.StringDtype) and column.dtype.na_value is not pd.NA:
        changes = np.flatnonzero(values[1:] != values[:-1]) + 1
        if len(changes) < len(column) // 8:
            starts = np.append(0, changes)
            values = values.take(starts)
    codes, distinct = pd.Series(values).factorize(use_na_sentinel=False)
    witnesses = np.empty(len(distinct), dtype=np.intp)
    witnesses[codes] = starts
    if len(starts) < len(column):
        codes = np.repeat(codes, np.diff(starts, append=len(column)))
    return codes, witnesses
