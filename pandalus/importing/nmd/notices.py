"""Notices about NMD records, which name stations since XML has no rows."""

from dataclasses import dataclass

import pandas as pd

from schemas.findings import Findings, Kind
from schemas.wording import counted, listed


@dataclass(frozen=True)
class Teller:
    """Tells of some of these records, each of which is a ``noun``."""

    records: pd.DataFrame
    noun: str
    found: Findings

    def __call__(self, which: pd.Series, kind: Kind, topic: str, why: str) -> None:
        """Record one notice about the records that are marked, if any is."""
        if which.any():
            hauls = listed(self.records["haul_id"][which].unique(), 5)
            how_many = counted(int(which.sum()), self.noun)
            self.found.notice(kind, topic, f"{why} ({how_many}: {hauls}).")
