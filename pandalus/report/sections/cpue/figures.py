"""The figures of the CPUE section."""

import math
import re
from typing import Any

import matplotlib.figure
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from assessment.cpue import COMBINED
from pandalus.figures import style
from pandalus.report.blocks import Figure

MOST_LEVEL_LABELS = 12
LONGEST_LABEL = 12


def index_figure(index: pd.DataFrame, scale: str, errors: str) -> Figure:
    """The combined index and the nominal rate, and below them the fleets that were joined."""
    combined = _by_year(index[index["fleet"] == COMBINED])
    fleets = index[index["fleet"] != COMBINED]
    joined = fleets.dropna(subset="on_combined_scale")
    several = joined["fleet"].nunique() > 1

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(1 + several, height=2.8, sharex=True)
        _draw_combined(axes[0], combined)
        if several:
            axes[1].plot(combined["index"], color=style.GREY, linewidth=3, label="Combined")
            for position, (fleet, rows) in enumerate(joined.groupby("fleet")):
                look = style.series_style(position) | {"markersize": 3, "linewidth": 1}
                axes[1].plot(_by_year(rows)["on_combined_scale"], label=f"Fleet {fleet}", **look)
        for panel in axes:
            _finish(panel, f"CPUE ({scale})", columns=4)
            panel.set_ylim(bottom=0)
        axes[-1].set_xlabel("Year")
        return figure

    caption = "Standardised CPUE with its 95% interval, and the nominal rate (catch over hours)."
    below = " Below, each fleet's index on the same scale." if several else ""
    return Figure("cpue_index", f"{caption} {errors}{below}", draw)


def _draw_combined(axes: Axes, combined: pd.DataFrame) -> None:
    axes.plot(combined["nominal"], "s--", color=style.RED, markersize=3, label="Nominal")
    axes.vlines(combined.index, combined["lower"], combined["upper"], color=style.BLUE, lw=1)
    axes.plot(combined["index"], "o-", color=style.BLUE, label="Standardised")
    part = combined.loc[combined["part_year"].eq(True), "index"].dropna()
    if len(part):
        axes.plot(part, "o", color=style.BLUE, mfc="white", markersize=5, label="Part year")
    highest = combined[["index", "nominal"]].max(axis=None)
    axes.set_ylim(top=min(axes.get_ylim()[1], 3 * highest))


def term_figure(name: str, subject: str, steps: pd.DataFrame, influence: pd.DataFrame) -> Figure:
    """The step plot, and beside it the influence plot."""

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(1 + (not influence.empty), columns=2, sharex=True)
        order = steps["term"].unique().tolist()
        for position, (term, rows) in enumerate(steps.groupby("term", sort=False)):
            label = f"+ {_plain(str(term))}" if position else "year alone"
            axes[0].plot(_by_year(rows)["index"], label=label, **_thin(position))
        _finish(axes[0], "Index", columns=2)
        axes[0].set_ylim(bottom=0)
        for term, rows in influence.groupby("term", sort=False):
            last = str(term).split(" + ")[-1]
            look = _thin(order.index(last) if last in order else 0)
            label = _plain(last).replace(":", " × ") if last != term else _plain(last)
            axes[1].plot(_by_year(rows)["influence"], label=label, **look)
        if not influence.empty:
            axes[1].axhline(1, color=style.GREY, linewidth=0.8, zorder=1)
            _finish(axes[1], "Influence on the catch rate (ratio)", columns=2)
        for panel in axes:
            style.year_axis(panel, 5)
            panel.set_xlabel("Year")
        return figure

    caption = f"{subject}: the index as terms are added one by one."
    if not influence.empty:
        caption += (
            " On the right, each term's influence: above 1, that year's mix of its levels raised "
            "the catch rate, and the model takes this out."
        )
    return Figure(name, caption, draw)


def effect_figure(name: str, subject: str, effects: pd.DataFrame) -> Figure:
    """The fitted line or spline of each measurement."""

    def draw() -> matplotlib.figure.Figure:
        curves = effects.groupby("term", sort=False)
        figure, axes = style.panels(curves.ngroups, columns=min(curves.ngroups, 2), height=2.4)
        for panel, (term, rows) in zip(axes, curves, strict=True):
            panel.fill_between(rows["value"], rows["lower"], rows["upper"], color=style.SKY, lw=0)
            panel.plot(rows["value"], rows["ratio"], color=style.BLUE)
            panel.axhline(1, color=style.GREY, linewidth=0.8)
            panel.set(xlabel=_plain(str(term)), ylabel="Catch rate (ratio)")
            panel.set_ylim(0, min(panel.get_ylim()[1], 3 * rows["ratio"].max()))
        return figure

    caption = (
        f"{subject}: the catch rate along each measurement, over that at its median, with a 95% "
        "interval. It is of the records with a catch, and spans the middle 99% of the values."
    )
    return Figure(name, caption, draw)


def _plain(term: str) -> str:
    """A term short enough for an axis or a legend.

    >>> _plain("area:classes(depth_m, 200, 300)")
    'area:depth_m'
    """
    return re.sub(r"\b(?:linear|spline|classes)\((.+?)(?:, [-.\d]+)*\)(?=:|$)", r"\1", term)


def residual_figure(
    name: str, subject: str, residuals: pd.DataFrame, quantiles: pd.DataFrame
) -> Figure:
    """Residuals against the normal distribution, the fitted rate and each factor."""

    def draw() -> matplotlib.figure.Figure:
        groups = residuals.groupby("against", sort=False)
        columns = 2 if groups.ngroups == 3 else 3
        figure, axes = style.panels(1 + groups.ngroups, columns=columns, height=2.0)
        axes[0].plot(quantiles["expected"], quantiles["observed"], ".", markersize=2.5)
        axes[0].axline((0, 0), slope=1, color=style.GREY, linewidth=0.8)
        axes[0].set_xlabel("Normal quantile")
        for panel, (against, rows) in zip(axes[1:], groups, strict=True):
            _draw_spread(panel, str(against), rows)
        figure.supylabel("Quantile residual")
        return figure

    caption = (
        f"{subject}: residuals of the records with a catch, which are standard normal if the "
        "model is right. Dots are medians; bars span the middle 50% and 90%."
    )
    return Figure(name, caption, draw)


def _draw_spread(axes: Axes, against: str, rows: pd.DataFrame) -> None:
    curve, name = against.startswith(("linear(", "spline(")), _plain(against)
    numeric = curve or against in ("fitted_kg_h", "year", "month")
    places = rows["level"].astype(float) if numeric else np.arange(len(rows))
    width = min(3.0, max(70 / len(rows), 0.5))
    axes.axhline(0, color=style.GREY, linewidth=0.8)
    axes.vlines(places, rows["q05"], rows["q95"], color=style.SKY, linewidth=width / 3)
    axes.vlines(places, rows["q25"], rows["q75"], color=style.SKY, linewidth=width)
    axes.plot(places, rows["median"], ".", color=style.BLACK, markersize=1.5 + width)
    axes.set_xlabel(name[0].upper() + name[1:])
    if against == "fitted_kg_h":
        axes.set_xlabel("Fitted rate (kg/h)")
        if math.log10(places.max() / places.min()) > 1.5:
            style.log_axis(axes, "x")
    elif curve:
        axes.locator_params("x", nbins=4)
    elif numeric:
        style.year_axis(axes, 4)
    elif len(rows) > MOST_LEVEL_LABELS:
        axes.set(xticks=[], xlabel=f"{axes.get_xlabel()} ({len(rows):,} levels)")
    else:
        labels = rows["level"].astype(str).str.slice(0, LONGEST_LABEL)
        axes.set_xticks(places, labels, rotation=90 if labels.str.len().sum() > 16 else 0)
        axes.set_xlim(-0.5, len(rows) - 0.5)


def _by_year(rows: pd.DataFrame) -> pd.DataFrame:
    """With a row for every year in its span, so that a line breaks at a gap."""
    return rows.set_index("year").reindex(range(rows["year"].min(), rows["year"].max() + 1))


def _thin(position: int) -> dict[str, Any]:
    return style.series_style(position) | {"markersize": 2.5, "linewidth": 1}


def _finish(axes: Axes, label: str, columns: int) -> None:
    axes.set_ylabel(label)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2)
    style.year_axis(axes)
