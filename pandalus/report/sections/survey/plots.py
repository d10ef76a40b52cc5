"""Ways of drawing a survey's series that keep its gaps in sight."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator, MaxNLocator

from pandalus.figures import style
from pandalus.report.sections.survey.stock import FILLED, REASONS, SIGNS, marks_of

MOST_SERIES = 8
FEWEST_SMOOTHED = 5
STACKED = (*style.COLOURS[:6], "#F0E442", style.GREY)
HATCHES = ("", "///", "", "\\\\\\", "", "---", "", "xxx")


def short(label: object, width: int = 28) -> str:
    """A user's label, cut to leave room for the plot. A legend would hide a leading "_"."""
    text = " ".join(str(label).split())
    text = text if len(text) <= width else text[: width - 1] + "…"
    return f" {text}" if text.startswith("_") else text


def broken(series: pd.Series) -> pd.Series:
    """A series with NaN wherever a survey was skipped, so that its line breaks there.

    >>> broken(pd.Series([1.0, 2, 3, 4], [2002, 2004, 2008, 2010])).isna().tolist()
    [False, False, True, False, False]
    """
    years = series.index.to_numpy(dtype=float)
    steps = np.diff(years)
    skipped = years[:-1][steps > np.sort(steps)[(len(steps) - 1) // 2]] if len(steps) else []
    return series.set_axis(years).reindex(np.sort(np.append(years, np.add(skipped, 0.5))))


def years_on(axes: Axes, years: pd.Index, ticks: int = 10) -> None:
    """Span the survey's years, with a tick at each if they are few."""
    first, last = years.min(), years.max()
    step = min(np.diff(years), default=1)
    margin = max(0.6 * step, 0.03 * (last - first))
    axes.set_xlim(first - margin, last + margin)
    if step * ticks >= last - first + 1:
        axes.xaxis.set_major_locator(FixedLocator(list(years)))
    elif step > 1:
        stride = step * -(-(last - first + 1) // (step * ticks))
        axes.xaxis.set_major_locator(FixedLocator(list(range(last, first - 1, -stride))[::-1]))
    else:
        axes.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 3, 4, 5, 10]))


def estimates(axes: Axes, rows: pd.DataFrame, scale: Any, *, joined: bool = True) -> None:
    """Biomass by year times ``scale``, with intervals. Incomplete estimates get other markers."""
    value, lower, upper = (rows[name] * scale for name in ("biomass_t", "lower_t", "upper_t"))
    signs, colour = marks_of(rows), style.BLUE
    filled, marked = signs.str.contains(FILLED, regex=False), signs != ""
    axes.vlines(rows.index, lower, upper, color=colour, linewidth=1, alpha=0.7)
    if joined:
        axes.plot(broken(value), color=colour, linewidth=1.1)
    for chosen, marker, face in (
        (~marked, "o", colour),
        (marked & ~filled, "o", "white"),
        (filled, "D", style.ORANGE),
    ):
        if (shown := value[chosen].dropna()).size:
            axes.plot(shown, marker, color=colour, markerfacecolor=face, clip_on=False)
    axes.set_ylim(0, None if (value > 0).any() else 1)


def marker_key(rows: pd.DataFrame) -> str:
    """What ``estimates``' markers mean, for a caption."""
    signs = set(marks_of(rows))
    circled = "".join(sign for sign in signs if FILLED not in sign)
    reasons = [why for status, why in REASONS.items() if SIGNS[status] in circled]
    key = f" Open circles: {', or '.join(reasons)}." if reasons else ""
    if any(FILLED in sign for sign in signs):
        key += " Diamonds: filled in, wholly or partly, from other years."
    return key


def smoothed(axes: Axes, values: pd.Series, smooth: pd.Series, **look: Any) -> None:
    """Each year as a point and the moving average as a line; a short series is just joined."""
    look = style.series_style(0) | look
    if len(values) < FEWEST_SMOOTHED:
        axes.plot(broken(values), **look)
        return
    axes.plot(values, linestyle="none", marker=look["marker"], color=look["color"], markersize=3.5)
    axes.plot(smooth, **look, markevery=[])  # so the legend shows the marker too


def smoothing_key(years: int) -> str:
    """What ``smoothed`` drew, for a caption."""
    key = " Points are single surveys; lines are moving averages of three."
    return key if years >= FEWEST_SMOOTHED else ""


def largest(wide: pd.DataFrame, most: int = MOST_SERIES) -> pd.DataFrame:
    """The columns with the largest means, in their own order."""
    return wide.loc[:, wide.mean().fillna(0).rank(method="first", ascending=False) <= most]


def named_groups(biomass: pd.DataFrame) -> pd.DataFrame:
    """The groups that get a colour of their own: all, unless the rest need the last one."""
    return biomass if biomass.shape[1] <= MOST_SERIES else largest(biomass, MOST_SERIES - 1)


def shares(axes: Axes, biomass: pd.DataFrame) -> None:
    """Each year's biomass as a bar of percentages. Beyond eight groups, the least are pooled."""
    if (kept := named_groups(biomass)).shape != biomass.shape:
        rest = biomass.drop(columns=kept.columns).sum(axis=1).rename("All others")
        biomass = pd.concat([kept, rest], axis=1)
    percent = 100 * biomass.div(biomass.sum(axis=1), axis=0).fillna(0)
    bottoms = percent.cumsum(axis=1) - percent
    width = 0.8 * min(np.diff(percent.index), default=0.5)
    for position, name in enumerate(percent):
        bars: dict[str, Any] = {
            "color": STACKED[position],
            "hatch": HATCHES[position],
            "label": short(name),
        }
        heights, bottom = percent.iloc[:, position], bottoms.iloc[:, position]
        axes.bar(percent.index, heights, width, bottom, edgecolor="white", linewidth=0.4, **bars)
    axes.set(ylim=(0, 100), ylabel="Share of biomass (%)")
    axes.grid(False)


def legend_beside(axes: Axes, title: str = "", reverse: bool = False) -> None:
    """A legend to the right of a panel."""
    axes.legend(
        title="\n".join(textwrap.wrap(short(title), 16)) or None,
        loc="center left",
        bbox_to_anchor=(1.0, 0.5),
        reverse=reverse,
        title_fontsize=8,
        alignment="left",
        labelspacing=0.35,
    )


def label_points(axes: Axes, points: pd.DataFrame) -> None:
    """Write each (x, y) row's index beside it, on the side with most room."""
    axes.autoscale_view()
    spots = axes.transLimits.transform(points.to_numpy()) * [1, 0.45]  # in widths of the panel
    sides = np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])
    place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center"}
    taken = list(spots)
    for position, (label, x, y) in enumerate(points.itertuples()):
        choices = spots[position] + sides * [0.035, 0.02]
        others = np.delete(taken, position, axis=0)
        room = (np.abs(choices[:, None] - others) / [0.06, 0.025]).max(axis=2).min(axis=1)
        best = int(np.minimum(room, 1).argmax())
        taken.append(choices[best])
        axes.annotate(str(label), (x, y), tuple(sides[best] * [14, 8]), fontsize=7, **place)
