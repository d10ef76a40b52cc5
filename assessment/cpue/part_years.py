"""Years whose logbooks are not complete."""

from collections.abc import Sequence

import pandas as pd

from assessment.cpue.inputs import Fleet
from assessment.cpue.settings import CpueSettings
from schemas import Notice

# The last year "ends" in the month that brings it to this share of its records, so that a
# stray late record does not hide a part year.
ENDING_SHARE = 0.99
# It is a part year if the later months hold more than this share of the other years' records.
MISSING_SHARE = 0.05
# With a handful of records an early end may be chance; it must be less likely than this.
BY_CHANCE = 0.05


def find_part_years(
    fleets: Sequence[Fleet], settings: CpueSettings
) -> tuple[set[tuple[str, int]], list[Notice]]:
    """The fleets and years to mark: those in the settings, or else a last year that ends early."""
    if settings.part_years is not None:
        return _as_set(fleets, settings.part_years)
    last = int(max(fleet.records["year"].max() for fleet in fleets))
    marked, notices = set(), []
    for fleet in fleets:
        if (month := early_end(fleet.records, last)) is not None:
            marked.add((fleet.name, last))
            why = (
                f"The records all but stop after month {month}, earlier than in other years, so "
                "it is marked as a part year. Set part_years under [cpue] to say otherwise."
            )
            notices.append(Notice("assumed", "Part year", f"fleet {fleet.name}, {last}", why))
    return marked, notices


def early_end(records: pd.DataFrame, year: int) -> int | None:
    """The month in which a year's records end, if the season usually goes on after it."""
    if "month" not in records:
        return None
    in_year = records["year"] == year
    months, usual = records["month"][in_year].dropna(), records["month"][~in_year].dropna()
    if months.empty or usual.empty:
        return None
    end = int(months.quantile(ENDING_SHARE, interpolation="higher"))
    later = (usual > end).mean()
    return end if later > MISSING_SHARE and (1 - later) ** len(months) < BY_CHANCE else None


def _as_set(
    fleets: Sequence[Fleet], years: Sequence[int]
) -> tuple[set[tuple[str, int]], list[Notice]]:
    notices = [
        Notice("warning", "Part year", "cpue.part_years", f"No record that is used is of {year}.")
        for year in years
        if not any((fleet.records["year"] == year).any() for fleet in fleets)
    ]
    return {(fleet.name, year) for fleet in fleets for year in years}, notices
