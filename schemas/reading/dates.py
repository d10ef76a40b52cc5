"""Dates, which give a haul its year, and times of day, which give it its duration."""

import datetime
import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from schemas.files.cells import Cells, distinct_cells
from schemas.files.spreadsheet_marks import MONTHS
from schemas.findings import Findings
from schemas.input_settings import FormatSettings

LONGEST_TOW_MIN = 360  # an end that seems later than this is a slip, not a tow past midnight
FAR_FROM_MIDYEAR_DAYS = 300
FAR_FROM_SURVEY_DAYS = 180  # for a date in another calendar year, from the year's median date
DATED = ("date", "start_time")  # the columns that may name a haul's day
MISDATED = "Date and year disagree"
_LAST_DAY_ZERO = np.datetime64("1904-01-02")  # spreadsheets give a bare time a day up to this
_DAY_MIN = 1440
_TIMES = ("start_time", "end_time")
_CLOCK = re.compile(
    r"(?:^|[T\s,]+)(?P<h>[0-9]{1,2}):(?P<m>[0-5][0-9])(?::(?P<s>[0-5][0-9](?:\.[0-9]+)?))?"
    r"\s*(?P<half>[ap]m)?\s*(?:z|utc|gmt|[-+][0-9]{2}:?[0-9]{2})?$",
    re.IGNORECASE,
)


def possible_dates(text: str, form: str | None = None) -> list[datetime.date]:
    """The days that a cell may mean: none, one, or two where day and month could be swapped.

    >>> [str(day) for day in possible_dates("11/07/2024 10:00")], possible_dates("11/07/24")
    (['2024-07-11', '2024-11-07'], [])
    """
    day_text = _CLOCK.sub("", text)
    if form is not None:
        for candidate in (text, day_text):
            with suppress(ValueError):
                return [datetime.datetime.strptime(candidate, form).date()]
    if re.fullmatch("[0-9]{8}", day_text):
        day_text = f"{day_text[:4]}-{day_text[4:6]}-{day_text[6:]}"
    parts = re.findall(r"[0-9]+|[^\W\d_]{3,}", day_text.lower())
    if len(parts) != 3:
        return []
    if len(parts[0]) == 4 and parts[0].isdecimal():
        orders = [(parts[0], parts[1], parts[2])]
    else:
        orders = [(parts[2], parts[1], parts[0]), (parts[2], parts[0], parts[1])]
    days = []
    for year, month, day in orders:
        named = (n for n, pattern in enumerate(MONTHS.split("|"), 1) if re.match(pattern, month))
        with suppress(ValueError, OverflowError):
            days.append(datetime.date(int(year), next(named, 0) or int(month), int(day)))
    return [day for day in dict.fromkeys(days) if day.year >= 1000]


def days_of(column: pd.Series, form: str | None = None) -> np.ndarray:
    """The day of each cell, read day first and month first: two rows, with NaT for no date.

    Programs lend a bare time of day some date. A ``start_time`` of one day throughout has none.
    """
    codes, cells = pd.factorize(column.astype("str").str.replace(r"[T ]\d\d:.*", "", regex=True))
    iso = pd.to_datetime(cells, format="%Y-%m-%d", errors="coerce").to_numpy("datetime64[D]")
    days = np.full((2, len(cells) + 1), np.datetime64("NaT", "D"))
    if form is None:
        days[:, :-1] = iso
    whole = column.to_numpy()[np.unique(codes, return_index=True)[1][int((codes < 0).any()) :]]
    for at in np.flatnonzero(np.isnat(days[0, :-1])):
        if each := possible_dates(str(whole[at]), form):
            days[:, at] = each[0], each[-1]
    if column.name == "start_time":
        days[(days <= _LAST_DAY_ZERO) | (len(cells) == 1)] = np.datetime64("NaT")
    return days[:, codes]


def far_from_year(days: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Which hauls are not of their year, on both readings of ``days_of``."""
    readings = []
    for day in days:
        number = np.where(np.isnat(day), np.nan, day.astype(float))
        calendar_year = day.astype("datetime64[Y]").astype(float) + 1970
        midyear = (years - 1969.5) * 365.2425
        survey = pd.Series(number).groupby(years).transform("median").to_numpy()
        strays = (calendar_year != years) & (np.abs(number - survey) > FAR_FROM_SURVEY_DAYS)
        readings.append(strays | (np.abs(number - midyear) > FAR_FROM_MIDYEAR_DAYS))
    return np.all(readings, axis=0)


def years_of(cells: Cells, form: FormatSettings) -> np.ndarray:
    """The year of each distinct cell that is a date; NaN for the others."""
    days = (possible_dates(text, form.date_format) for text in cells.text)
    return np.array([each[0].year if each else np.nan for each in days])


def with_year(
    raw: pd.DataFrame, year_is_mapped: bool, has_date: bool, form: FormatSettings, found: Findings
) -> pd.DataFrame:
    """The cells with a year in place of a date that is mapped to it, and where none is given."""
    if "year" in raw and year_is_mapped:
        cells = distinct_cells(raw["year"])
        raw = _put_years(raw, cells.rows(years_of(cells, form)))
    if not has_date or "date" not in raw:
        return raw
    raw = raw if "year" in raw else raw.assign(year=pd.Series(None, raw.index, object))
    given, dates = distinct_cells(raw["year"]), distinct_cells(raw["date"])
    absent = given.rows(given.text == "")
    if not absent.any():
        return raw
    years = np.where(absent, dates.rows(years_of(dates, form)), np.nan)
    remedy = (
        'Write it as 2024-07-11, or state its form, such as date_format = "%d/%m/%y" under '
        f"[formats.{found.table}]."
    )
    unread = absent & np.isnan(years) & dates.rows(dates.text != "")
    found.cells(raw["date"], unread, "The year cannot be told from this date.", remedy)
    taken = pd.Series(~np.isnan(years), raw.index)
    found.rows(taken, "assumed", "Year from the date", "The year is that of the date")
    return _put_years(raw, years)


def one_fault_a_date(found: Findings) -> None:
    """Where a date gave no year, do not also say that the year is missing."""
    told = {problem.row for problem in found.problems if problem.column == "date"}
    found.problems[:] = [p for p in found.problems if p.column != "year" or p.row not in told]


def _put_years(raw: pd.DataFrame, years: np.ndarray) -> pd.DataFrame:
    if np.isnan(years).all():
        return raw
    return raw.assign(year=np.where(np.isnan(years), raw["year"].astype(object), years))


@dataclass(frozen=True)
class _Times:
    """For each row: minutes after midnight, and the dates that the cell may name."""

    minutes: np.ndarray
    days: list[list[datetime.date]]
    is_given: np.ndarray

    @classmethod
    def of(cls, cells: Cells, style: str | None, form: FormatSettings) -> "_Times":
        minutes = np.array([minutes_of_day(text, style) for text in cells.text])
        minutes[cells.is_date & np.isnan(minutes)] = 0  # a stored midnight is spelt as a date
        days = [possible_dates(text, form.date_format) for text in cells.text]
        by_row = [days[code] for code in cells.codes]
        return cls(cells.rows(minutes), by_row, cells.rows(cells.text != ""))


def minutes_of_day(text: str, style: str | None = None) -> float:
    """A time of day in minutes after midnight; NaN if the text is none.

    >>> minutes_of_day("2024-07-11 1:30 PM"), minutes_of_day("10.3", "hh.mm")
    (810.0, 630.0)
    """
    if clock := _CLOCK.search(text):
        hours, minutes = float(clock["h"]), float(clock["m"]) + float(clock["s"] or 0) / 60
        if clock["half"]:
            hours = hours % 12 + 12 * (clock["half"].lower() == "pm")
    elif style and re.fullmatch("[0-9]{1,4}" if style == "hhmm" else "[0-9]+([.,][0-9]*)?", text):
        number = float(text.replace(",", "."))
        hours, minutes = divmod(round(number * 100, 6) if style == "hh.mm" else number, 100)
        hours, minutes = (number, 0) if style == "hours" else (hours, minutes)
    else:
        return np.nan
    return 60 * hours + minutes if minutes < 60 and 60 * hours + minutes <= _DAY_MIN else np.nan


def add_durations(
    hauls: pd.DataFrame, raw: pd.DataFrame, form: FormatSettings, found: Findings
) -> None:
    """Give the hauls that have no duration the time from their start to their end."""
    if not all(name in hauls for name in _TIMES):
        return
    given = hauls["duration_min"] if "duration_min" in hauls else pd.Series(np.nan, hauls.index)
    if given.notna().all():
        return
    columns = [distinct_cells(raw[name].where(hauls[name].notna())) for name in _TIMES]
    is_packed = any(cells.matching("[0-9]{3,4}").any() for cells in columns)
    style = form.times or ("hhmm" if is_packed else None)
    start, end = (_Times.of(cells, style, form) for cells in columns)
    wanted = given.isna().to_numpy() & start.is_given & end.is_given
    minutes = np.round((end.minutes - start.minutes) % _DAY_MIN, 9)
    days_apart = (end.minutes < start.minutes).tolist()
    dates_agree = [
        not (first and last) or any((b - a).days == apart for a in first for b in last)
        for first, last, apart in zip(start.days, end.days, days_apart, strict=True)
    ]
    usable = wanted & (minutes > 0) & (minutes <= LONGEST_TOW_MIN) & np.array(dates_agree, bool)
    remedy = (
        f'Write times as 10:30, or set times = "hh.mm" or "hours" under [formats.{found.table}].'
    )
    message = "The start and the end are not both times of day."
    found.cells(hauls["end_time"], wanted & np.isnan(minutes), message, remedy)
    message = f"The end is not within {LONGEST_TOW_MIN // 60} hours after the start."
    found.cells(hauls["end_time"], wanted & ~np.isnan(minutes) & ~usable, message, "Correct it.")
    if usable.any():
        hauls["duration_min"] = np.where(usable, minutes, given)
        why = "The duration is from start_time to end_time"
        found.rows(pd.Series(usable, hauls.index), "assumed", "Duration from the times", why)
