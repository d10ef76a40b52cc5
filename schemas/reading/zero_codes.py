"""A missing-value code of 0, which must not remove a true zero."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from schemas.files.cells import distinct_cells
from schemas.findings import Findings
from schemas.input_settings import ALL, Code

Missing = Mapping[str, tuple[Code, ...]]

# A catch's amounts, each with the other one, which shows whether anything was caught.
_EVIDENCE = {"weight_kg": "count", "count": "weight_kg"}
_MAY_BE_ZERO = ("catch_kg", "bottom_temp_c", "age", "depth_min_m")


def is_zero(code: Code) -> bool:
    """Whether a code is 0, however it is written.

    >>> is_zero("0.0"), is_zero(-9)
    (True, False)
    """
    return "0" in str(code) and not str(code).strip("0.,")


def guards(table: str, column: str) -> bool:
    """Whether a 0 in this column is kept until the rest of its row has been read."""
    return table in ("catches", "lengths") and column in _EVIDENCE


def apply(frame: pd.DataFrame, raw: pd.DataFrame, missing: Missing, found: Findings) -> None:
    """Empty a catch's weight of 0 beside a count, and its count of 0 beside a weight."""
    in_every_column = any(map(is_zero, missing.get(ALL, ())))
    for name, other in _EVIDENCE.items() if found.table == "catches" else ():
        if name not in raw or not (in_every_column or any(map(is_zero, missing.get(name, ())))):
            continue
        evidence = frame[other] if other in frame else pd.Series(np.nan, frame.index)
        zero = frame[name] == 0
        frame[name] = frame[name].mask(zero & (evidence > 0))
        why = f"A {name} of 0 is missing only beside a {other} above 0. Elsewhere it stays zero"
        unsupported = (zero & evidence.isna()).any()
        why += f": empty the cell if there was a catch, or write 0 as its {other}" * bool(
            unsupported
        )
        kept = zero & ~(evidence > 0)
        found.rows(kept, "warning" if unsupported else "assumed", "Zeros kept", why)
    for name in (name for name in _MAY_BE_ZERO if in_every_column and name in raw):
        cells = distinct_cells(raw[name])
        why = (
            f"The code 0 under [missing] also empties {name}, which can truly be 0. List it for "
            f"each column that it is meant for, under [missing.{found.table}]"
        )
        emptied = pd.Series(cells.rows(cells.equal_to(0)), raw.index)
        found.rows(emptied, "warning", "Zeros read as missing", why)
