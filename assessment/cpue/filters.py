"""Which records a fleet's model uses, with a count of what each filter removed."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from assessment.cpue.settings import CpueSettings
from assessment.cpue.specification import find_column
from schemas import Notice
from schemas.wording import counted, listed, listed_rows


@dataclass
class Sieve:
    """A fleet's records as the filters go by, and the account of what was removed."""

    fleet: str
    records: pd.DataFrame
    counts: list[dict[str, Any]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._count("all records", self.records.iloc[:0])

    def remove(self, unwanted: pd.Series, reason: str) -> None:
        """Take records out under a filter's name."""
        removed = self.records[unwanted]
        if len(removed):
            self.records = self.records[~unwanted]
            why = f"Fleet {self.fleet}, {counted(len(removed), 'record')}: {reason}."
            self.notices.append(Notice("left_out", "Logbook filter", rows(removed.index), why))
        self._count(reason, removed)

    def _count(self, reason: str, removed: pd.DataFrame) -> None:
        left = self.records
        self.counts.append(
            {
                "fleet": self.fleet,
                "order": len(self.counts),
                "filter": reason,
                "records_removed": len(removed),
                "catch_removed_kg": float(removed["catch_kg"].sum()),
                "records_left": len(left),
                "catch_left_kg": float(left["catch_kg"].sum()),
                "vessels_left": left["vessel"].nunique() if "vessel" in left else None,
            }
        )


def filter_values(sieve: Sieve, settings: CpueSettings) -> None:
    """Apply ``keep`` and ``exclude``."""
    for name, values in settings.keep.items():
        sieve.remove(~_has(sieve.records, name, values), f"{name} is not {_either(values)}")
    for name, values in settings.exclude.items():
        sieve.remove(_has(sieve.records, name, values), f"{name} is {_either(values)}")


def filter_unusable(sieve: Sieve, factors: list[str], settings: CpueSettings) -> None:
    """Remove records with an empty cell that the model needs, and zeros if the settings say so."""
    before = sieve.records["year"].value_counts().sort_index()
    for name in ["catch_kg", "effort_h", *factors]:
        if (empty := sieve.records[name].isna()).any():
            sieve.remove(empty, f"{name} is empty")
    lost = before.sub(sieve.records["year"].value_counts(), fill_value=0)
    for year in before.index[lost[before.index] > before / 2]:
        why = f"{lost[year]:,.0f} of its {before[year]:,} records are left out for empty cells."
        sieve.notices.append(
            Notice("warning", "Year mostly lost", f"fleet {sieve.fleet}, {year}", why)
        )
    if settings.leave_out_zero_effort:
        sieve.remove(sieve.records["effort_h"] == 0, "zero effort")
    if settings.leave_out_zero_catch:
        sieve.remove(sieve.records["catch_kg"] == 0, "zero catch")


def filter_vessels(sieve: Sieve, settings: CpueSettings) -> None:
    """Remove vessels with too few years, then those with too few records."""
    least = {"year": settings.min_years_per_vessel, "record": settings.min_records_per_vessel}
    for unit, measure in (("year", "nunique"), ("record", "size")):
        if least[unit] > 1:
            seen = sieve.records.groupby("vessel")["year"].transform(measure)
            sieve.remove(~(seen >= least[unit]), f"vessel has under {least[unit]} {unit}s")


def unmatched_values(logbooks: pd.DataFrame, settings: CpueSettings) -> list[Notice]:
    """A warning for each value of a filter that no record has, since it may be misspelt."""
    return [
        Notice("warning", "Filter value not found", f"cpue.{key}", f"No {name} is {value!r}.")
        for key, chosen in (("keep", settings.keep), ("exclude", settings.exclude))
        for name, values in chosen.items()
        for value in values
        if not _has(logbooks, name, (value,)).any()
    ]


def _has(records: pd.DataFrame, name: str, values: tuple[str, ...]) -> pd.Series:
    column = records[find_column(name, records)]
    if pd.api.types.is_numeric_dtype(column):
        return column.isin(pd.to_numeric(pd.Series(values), errors="coerce").dropna())
    return column.astype("str").isin(values)


def _either(values: tuple[str, ...]) -> str:
    return values[0] if len(values) == 1 else f"one of {listed(values)}"


def rows(labels: pd.Index) -> str:
    """The place of some records."""
    return f"logbooks, {listed_rows(labels, most=20)}"
