"""Faults that cost a cell or a row, and not the table.

They are those of a haul that does not count, and those in a column that a table can do without
and that a file may well use for something else, such as an age of ``10+``.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from schemas.findings import Findings
from schemas.tables.contracts import Contract
from schemas.wording import listed_rows


@dataclass
class Sparing(Findings):
    """Findings in which the faults of some rows and columns are marked, and not refused."""

    invalid_rows: np.ndarray = field(default_factory=lambda: np.zeros(0, bool))
    lenient_columns: frozenset[str] = frozenset()
    spared: dict[str, np.ndarray] = field(default_factory=dict)

    def cells(
        self, cells: pd.Series, bad: np.ndarray, message: str, remedy: str | Callable[[int], str]
    ) -> None:
        """Record a fault in each bad cell that is not spared."""
        name, counted = str(cells.name), bad & ~self.invalid_rows
        spared = bad if name in self.lenient_columns else bad & self.invalid_rows
        if spared.any():
            self.spared[name] = self.spared.get(name, False) | spared
        if name not in self.lenient_columns:
            super().cells(cells, counted, message, remedy)
        elif counted.any():
            at = int(counted.argmax())
            advice = remedy(at) if callable(remedy) else remedy
            rows = listed_rows(cells.index[counted])
            why = f"Cells such as {str(cells.iloc[at])!r} are not used ({rows}). {message} {advice}"
            self.notice("warning", "Cells not used", why, name)

    def cleared(self, frame: pd.DataFrame, contract: Contract) -> pd.DataFrame:
        """The frame with the spared cells emptied, less the rows that cannot do without them."""
        faulty, unusable = np.zeros((2, len(frame)), bool)
        for name, spared in self.spared.items():
            is_lenient = name in self.lenient_columns
            if is_lenient or (contract.name == "hauls" and contract.column(name).may_be_empty):
                frame[name] = frame[name].mask(spared)
            else:
                unusable |= spared
            faulty |= spared & (not is_lenient)
        why = "The haul is not valid, so what cannot be read is passed over"
        self.rows(pd.Series(faulty, frame.index), "left_out", "Faults in invalid hauls", why)
        if not unusable.any():
            return frame
        frame = frame[~unusable]
        for column in (c for c in contract.columns if c.kind == "integer" and not c.may_be_empty):
            if column.name in frame and frame[column.name].notna().all():
                frame[column.name] = frame[column.name].astype("int64")
        return frame
