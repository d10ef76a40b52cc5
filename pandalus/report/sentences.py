"""Summary sentences: the latest year against the one before, and against the series.

A series is a ``pandas.Series`` indexed by year. Its last year is "this year", even where the
value is missing; the median and quartiles are those of the years before it.
"""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from pandalus.report.numbers import (
    Unit,
    count_unit,
    listing,
    mass_unit,
    number,
    percent,
    year_span,
)

__all__ = [
    "Unit",
    "against_last_year",
    "against_series",
    "count_unit",
    "coverage_caveat",
    "mass_unit",
    "number",
    "percent",
    "summarise",
]

FEWEST_FOR_MEDIAN = 2
FEWEST_FOR_QUARTILES = 4
PLAIN = Unit()


def summarise(
    subject: str,
    series: pd.Series,
    unit: Unit = PLAIN,
    *,
    cv: pd.Series | None = None,
    coverage: pd.Series | None = None,
    relative: bool = True,
    limits: pd.DataFrame | None = None,
) -> str:
    """All that there is to say of a series' last year, as one short paragraph.

    ``subject`` opens the first sentence. ``cv`` and ``coverage`` are fractions by year. Give
    ``relative=False`` where a change in per cent means nothing, as for a temperature.
    ``limits`` has each year's lower and upper limit, by which the last change is judged.

    >>> biomass = pd.Series({2010: 300e3, 2011: 250e3, 2012: 200e3})
    >>> print(summarise("Biomass", biomass, mass_unit(biomass)))
    Biomass in 2012 was 200.0 kt, 20% lower than in 2011 (250.0 kt). It was the lowest of the 3
    years with an estimate, and below the median of 2010–2011 (275.0 kt).
    """
    parts = [against_last_year(subject, series, unit, cv=cv, relative=relative, limits=limits)]
    parts.append(against_series(series, unit))
    if coverage is not None and _has_latest(series):
        parts.append(coverage_caveat(coverage.reindex(series.dropna().index)))
    return " ".join(filter(None, parts))


def against_last_year(
    subject: str,
    series: pd.Series,
    unit: Unit = PLAIN,
    *,
    cv: pd.Series | None = None,
    relative: bool = True,
    limits: pd.DataFrame | None = None,
) -> str:
    """The last year's value, and its change from the latest earlier year that has one.

    >>> against_last_year("Depth", pd.Series({2008: 280.0, 2012: 267.0}), Unit("m"), relative=False)
    'Depth in 2012 was 267 m, down from 280 m in 2008.'
    """
    known = series.dropna().sort_index()
    if not _has_latest(series):
        return _no_estimate(subject, series, unit)
    year, errors = known.index[-1], {} if cv is None else cv.dropna().to_dict()
    error = f" (CV {percent(errors[year], 1)})" if year in errors else ""
    opening = f"{subject} in {year:.0f} was {unit.text(known.iloc[-1])}{error}"
    if len(known) == 1:
        return f"{opening}; there is no earlier estimate to compare it with."
    doubt = _within_error(known, _from_cv(known, errors) if limits is None else limits)
    return f"{opening}, {_change(known, unit, relative)}{doubt}."


def against_series(series: pd.Series, unit: Unit = PLAIN) -> str:
    """Where the last year stands among the earlier ones; empty if they are too few.

    >>> against_series(pd.Series([10.0, 20, 30, 40, 50, 25], index=range(2007, 2013)))
    'It was between the lower quartile (20.0) and the median (30.0) of 2007–2011.'
    """
    known = series.dropna().sort_index()
    if not _has_latest(series) or len(known) <= FEWEST_FOR_MEDIAN:
        return ""
    value, earlier = known.iloc[-1], known.iloc[:-1]
    if (earlier == value).all():
        return f"It was the same in all {len(known)} years with an estimate."
    record = "lowest" if value < earlier.min() else "highest" if value > earlier.max() else ""
    rank = f"the {record} of the {len(known)} years with an estimate, and " if record else ""
    return f"It was {rank}{_position(value, earlier, unit)}."


def coverage_caveat(coverage: pd.Series) -> str:
    """A caution if this year, the one before or earlier ones missed part of the area.

    >>> coverage_caveat(pd.Series({2011: 1.0, 2012: 0.969}))
    'The survey covered 96.9% of its area in 2012, so the years are not strictly comparable.'
    """
    known = coverage.dropna().sort_index()
    short = known[known < 1 - 1e-9]
    recent = short[short.index.isin(known.index[-2:])]
    if short.empty:
        return ""
    if recent.empty:
        years = listing((f"{year:.0f}" for year in short.index), most=4)
        return f"Part of the area was not surveyed in {years}."
    shares = [
        f"{percent(share, 1)}{' of its area' if position == 0 else ''} in {year:.0f}"
        for position, (year, share) in enumerate(recent[::-1].items())
    ]
    ending = ", so the years are not strictly comparable" if len(known) > 1 else ""
    return f"The survey covered {listing(shares)}{ending}."


def _has_latest(series: pd.Series) -> bool:
    return len(series) > 0 and bool(pd.notna(series.sort_index().iloc[-1]))


def _no_estimate(subject: str, series: pd.Series, unit: Unit) -> str:
    known = series.dropna().sort_index()
    if known.empty:
        return f"{subject} could not be estimated in any year."
    return (
        f"{subject} could not be estimated in {series.index.max():.0f}; "
        f"the latest estimate is {unit.text(known.iloc[-1])}, in {known.index[-1]:.0f}."
    )


def _change(known: pd.Series, unit: Unit, relative: bool) -> str:
    (before, now), year = known.iloc[-2:], f"{known.index[-2]:.0f}"
    if now == before:
        return f"the same as in {year}"
    if unit.text(now) == unit.text(before):
        return f"about the same as in {year}"
    if not relative or min(now, before) <= 0:
        return f"{'up' if now > before else 'down'} from {unit.text(before)} in {year}"
    if now >= 3 * before:
        return f"{number(now / before, figures=2)} times that of {year} ({unit.text(before)})"
    way = "higher" if now > before else "lower"
    return f"{percent(abs(now / before - 1))} {way} than in {year} ({unit.text(before)})"


def _from_cv(known: pd.Series, cv: Mapping[int, float]) -> pd.DataFrame:
    """The 95% lognormal limits of a series that comes with none."""
    factor = np.exp(1.96 * np.sqrt(np.log1p(pd.Series(cv, dtype=float) ** 2)))
    return pd.DataFrame({"lower": known / factor, "upper": known * factor})


def _within_error(known: pd.Series, limits: pd.DataFrame) -> str:
    """Say so if the last change could be sampling error, taking the years as independent.

    The change is set against the two arms of the intervals that face each other, added in
    quadrature: on logarithms, unless one of the numbers is zero.
    """
    pair = known.iloc[-2:].sort_values()
    (_, reach_up), (reach_down, _) = limits.reindex(pair.index).to_numpy(dtype=float)
    points = np.array([*pair, reach_up, reach_down])
    low, high, reach_up, reach_down = np.log(points) if (points > 0).all() else points
    small = 0 < high - low < math.hypot(reach_up - low, high - reach_down)
    return ", a change that could be sampling error" if small else ""


def _position(value: float, earlier: pd.Series, unit: Unit) -> str:
    span = year_span(earlier.index)
    lower, median, upper = earlier.quantile([0.25, 0.5, 0.75])
    shown, low, middle, high = (unit.text(each) for each in (value, lower, median, upper))
    if shown == middle or len(earlier) < FEWEST_FOR_QUARTILES:
        side = "at" if shown == middle else "above" if value > median else "below"
        return f"{side} the median of {span} ({middle})"
    if shown in (low, high):  # the reader sees no difference
        side = "lower" if shown == low else "upper"
        return f"at the {side} quartile of {span} ({shown}; median {middle})"
    if value < lower:
        return f"below the lower quartile of {span} ({low}; median {middle})"
    if value > upper:
        return f"above the upper quartile of {span} ({high}; median {middle})"
    if value < median:
        return f"between the lower quartile ({low}) and the median ({middle}) of {span}"
    return f"between the median ({middle}) and the upper quartile ({high}) of {span}"
