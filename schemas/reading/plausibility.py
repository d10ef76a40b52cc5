"""Warnings of what a file holds, and the reader does not use, but which may change a result."""

import re
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from schemas.files.cells import distinct_cells
from schemas.findings import Findings
from schemas.input_settings import FormatSettings
from schemas.reading.dates import DATED, MISDATED, days_of, far_from_year
from schemas.reading.references import CRUISE_COLUMNS, is_invalid
from schemas.wording import listed, listed_years

UNUSED = "Column not used"
SEASONS_APART_DAYS = 75
FEW_FRACTIONS = 20  # by chance, this many all fall below .60 once in 27,000 surveys

_SEASON = re.compile(r"(.*_)?(season|saison|sesong|quarter|kvartal|semester)(_.*)?|survey")
_FACTOR = re.compile(
    r".*(factor|faktor|raising|subsampl|sub_sampl|expansion|multiplier|fraction).*"
)
_QUALITY = re.compile(
    r".*(quality|kvalitet|performance|valid|gyldig|success|usable|gear_?condition).*|"
    r"(.*_)?(flag|status|qc|ok|exclude|excluded|haul_?type|haul_?val)"
)
_PART = re.compile(r"(.*_)?(category|sorting|grade|size_?class|catch_?part\w*|cat_?identifier)")
# Numbers that describe an animal or its haul, and so are no count.
_NO_COUNT = re.compile(
    r".*(weight|wgt|age|matur|stage|year|month|day|date|time|depth|station|haul|stratum|species|"
    r"sex|length|_id|code|specimen|individual_?n|total).*|sum|id|lat\w*|lon\w*"
)
_NUMBER = r"[0-9]+(?:[.,][0-9]*)?"


def unused_columns(frame: pd.DataFrame, unused: Mapping[str, str], found: Findings) -> None:
    """Warn of the ``unused`` columns (by our name, with their headers) that may matter."""
    table = found.table
    if table not in ("hauls", "catches", "lengths"):
        return
    counted = frame[~is_invalid(frame)] if table == "hauls" else frame
    for name, header in unused.items():
        if name in counted and (why := next(_reasons(counted, name, header, table), None)):
            ignore = f'If it does not matter, set "{header}" = [] under [columns.{table}].'
            found.notice("warning", UNUSED, f"{why} {ignore}", header)


def _reasons(frame: pd.DataFrame, name: str, header: str, table: str) -> Iterator[str]:
    values = frame[name].dropna().unique()
    shown = listed(sorted(values), 5)
    choose = f'"{header}" = [...] under [keep.{table}]'
    if table == "hauls" and _SEASON.fullmatch(name) and _varies(frame, name, ["year"]):
        yield f"A year's hauls are pooled whatever it says ({shown}). To choose, set {choose}."
    if _QUALITY.fullmatch(name) and len(values) > 1 and "valid" not in frame:
        yield f"Every row counts, whatever it says ({shown}). To choose, set {choose}."
    cells = distinct_cells(pd.Series(values, dtype="str"))
    numbers = cells.matching(_NUMBER)
    if _FACTOR.fullmatch(name) and (numbers & ~cells.equal_to(1)).any():
        if table == "hauls":
            yield "Catches are not multiplied by it. A gear's factor goes in [[survey.gear]]."
        elif "raising_factor" not in frame:
            setting = f'raising_factor = "{header}" under [columns.{table}]'
            yield f"If it is what a length sample is multiplied by, set {setting}."
    is_pooled = table == "lengths" and not {"part", "raising_factor"} & {*frame}
    if is_pooled and _PART.fullmatch(name) and _varies(frame, name, ["haul_id", "species"]):
        setting = f'part = "{header}" under [columns.lengths] and [columns.catches]'
        yield f"A catch's samples are pooled. If each has its own rate, set {setting}."


def uncounted_lengths(frame: pd.DataFrame, unused: Mapping[str, str], found: Findings) -> None:
    """For lengths with no count: say how they are read, and warn of numbers that may be one."""
    found.notice("assumed", "No count", "Each row is taken as one animal.")
    for header in _numbers_among(frame, unused, found):
        why = (
            f'Each row is taken as one animal. If this is their number, set count = "{header}" '
            f'under [columns.lengths]; if not, "{header}" = [].'
        )
        found.notice("warning", UNUSED, why, header)


def unturned_numbers(frame: pd.DataFrame, unused: Mapping[str, str], found: Findings) -> None:
    """For wide lengths: warn of numbers under a header that is no length."""
    for header in _numbers_among(frame, unused, found):
        why = f'If it holds counts, head it with their length; if not, set "{header}" = []'
        found.notice("warning", UNUSED, f"{why} under [columns.lengths].", header)


def unnamed_species(frame: pd.DataFrame, unused: Mapping[str, str], found: Findings) -> None:
    """For catches with no species: warn of numbers that may be other species' weights."""
    if headers := list(_numbers_among(frame, unused, found)):
        why = (
            f"The catches are read as one species. If each column is one ({listed(headers, 5)}), "
            'set wide = "species" and, where an empty cell is no catch, blank = "zero" under '
            "[formats.catches], and map no column to weight_kg. If not, set "
            f'"{headers[0]}" = [] under [columns.catches].'
        )
        found.notice("warning", UNUSED, why, headers[0])


def _numbers_among(
    frame: pd.DataFrame, unused: Mapping[str, str], found: Findings
) -> Iterator[str]:
    """The unused columns of numbers that nothing else accounts for."""
    warned = {notice.where for notice in found.notices if notice.kind == "warning"}
    for name, header in unused.items():
        is_count = re.search("(^|_)(n|no|num|number|count|freq)_(at|per|by)_", name)
        explained = name in CRUISE_COLUMNS or (_NO_COUNT.fullmatch(name) and not is_count)
        if name in frame and not explained and f"{found.table}, column {header}" not in warned:
            cells = distinct_cells(frame[name])
            numbers = cells.matching(_NUMBER)
            if numbers.sum() >= 0.8 * (len(numbers) - 1) and (numbers & ~cells.equal_to(1)).any():
                yield header


def _varies(frame: pd.DataFrame, name: str, within: list[str]) -> bool:
    return set(within) <= {*frame} and bool((frame.groupby(within)[name].nunique() > 1).any())


def minutes_as_decimals(hauls: pd.DataFrame, found: Findings) -> None:
    """Warn where many positions spread over the fractions .00 to .59, and none goes beyond."""
    axes = [
        np.abs(hauls.filter([f"start_{axis}", f"end_{axis}"]).stack().dropna().to_numpy(float))
        for axis in ("lat", "lon")
    ]
    if not all(map(len, axes)) or any((np.round(axis % 1, 9) >= 0.6).any() for axis in axes):
        return
    fractions = sum(len(np.unique(np.round(axis % 1, 2))) for axis in axes)
    if fractions >= FEW_FRACTIONS and min(map(np.ptp, axes)) >= 0.3:
        why = (
            "No latitude or longitude has a fraction of .60 or more. If 68.345 means 68°34.5', "
            'set positions = "dd.mm" under [formats.hauls]: tows are otherwise read two fifths '
            'too short. If they are decimal degrees, set positions = "degrees".'
        )
        found.notice("warning", "Minutes typed as decimals", why)


def odd_dates(hauls: pd.DataFrame, form: FormatSettings, found: Findings) -> None:
    """Warn of surveys that the years split or pool, and of dates that are not of their year.

    The survey warns of the latter haul by haul, unless only ``date_format`` can read them.
    """
    hauls = hauls[~is_invalid(hauls)].dropna(subset="year")
    years = hauls["year"].to_numpy(float)
    for name in hauls.filter(DATED) if form.date_format else ():
        far = far_from_year(days_of(hauls[name], form.date_format), years)
        far &= ~far_from_year(days_of(hauls[name]), years)
        why = f"The {name} lies far outside the haul's year, which is used as it stands"
        found.rows(pd.Series(far, hauls.index), "warning", MISDATED, why)
    if "date" not in hauls:
        return
    # Day first and month first. A warning must hold for each reading that the dates allow.
    readings = days_of(hauls["date"], form.date_format)
    if len(unread := hauls["date"][np.isnat(readings[0])].dropna()):
        why = (
            f"Cells such as {unread.iloc[0]!r} are not read as dates. The year is used as it "
            "stands."
        )
        found.notice("left_out", "Cells not used", why, "date")
    sound = ~np.isnat(readings[0]) & ~far_from_year(readings, years)
    breaks = (_breaks(dates[sound], years[sound]) for dates in readings)
    split, pooled = zip(*breaks, strict=True)
    if years_split := set.intersection(*split):
        why = (
            f"Fishing runs on over New Year into {listed_years(years_split)}, and is split into "
            "two surveys. If it is one, give its hauls one year in a column year."
        )
        found.notice("warning", "Survey over New Year", why, "date")
    if years_pooled := set.intersection(*pooled):
        why = (
            f"In {listed_years(years_pooled)}, hauls more than {SEASONS_APART_DAYS} days apart "
            "are pooled as one survey. To choose a season, use [keep.hauls]. If they are one, "
            "and the hauls have a year, set date = [] under [columns.hauls]."
        )
        found.notice("warning", "Seasons pooled", why, "date")


def _breaks(dates: np.ndarray, years: np.ndarray) -> tuple[set[int], set[int]]:
    """The years that begin within days of the one before, and those with a long pause in them."""
    hauls = pd.DataFrame({"date": dates, "year": years}).sort_values(["year", "date"])
    pause, is_new = hauls["date"].diff().dt.days, hauls["year"].diff() != 0
    split, pooled = is_new & pause.between(0, 14), ~is_new & (pause > SEASONS_APART_DAYS)
    return set(hauls["year"][split.fillna(False)]), set(hauls["year"][pooled.fillna(False)])
