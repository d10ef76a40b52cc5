"""The two indices together, and the depth effect."""

import matplotlib.figure
import numpy as np
import pandas as pd

from pandalus.figures import style
from pandalus.report.blocks import Figure
from pandalus.report.numbers import percent
from pandalus.report.sections.spatial.tables import unit_of
from pandalus.report.sections.survey.plots import broken, short, years_on
from pandalus.report.sections.survey.stock import Stock


def index_figure(stock: Stock, index: pd.DataFrame, rejected: bool) -> Figure:
    """The stratified and the model's totals, side by side in each year."""
    unit, model = unit_of(index), "Spatial model (REJECTED)" if rejected else "Spatial model"
    series = {
        "Stratified": [
            "stratified_t",
            "stratified_lower_t",
            "stratified_upper_t",
            "stratified_status",
        ],
        model: ["biomass_t", "lower_t", "upper_t", "status"],
    }
    flawed = ~index[["stratified_status", "status"]].isin(["complete", "rejected"])
    highest = 1.05 * index[["stratified_upper_t", "biomass_t"]].max().max() / unit.size
    cut = (index["upper_t"] / unit.size > 2 * highest).any()

    def draw() -> matplotlib.figure.Figure:
        figure, [axes] = style.panels(height=3.2)
        aside = 0.08 * min(np.diff(index.index), default=1)
        for position, (label, (*amounts, status)) in enumerate(series.items()):
            rows = index.set_axis(index.index + aside * (2 * position - 1))
            value, lower, upper = (rows[name] / unit.size for name in amounts)
            look, line = style.series_style(position), broken(index[amounts[0]] / unit.size)
            axes.vlines(rows.index, lower, upper, color=look["color"], linewidth=1, alpha=0.7)
            axes.plot(line.index + aside * (2 * position - 1), line, label=label, **look)
            hollow = look | {"linestyle": "none", "markerfacecolor": "white"}
            axes.plot(value[flawed[status].to_numpy()], **hollow)
        axes.set(ylabel=f"Biomass ({unit.name})", ylim=(0, 2 * highest if cut else None))
        years_on(axes, index.index)
        style.legend_above(figure, axes)
        return figure

    caption = f"the stratified and the model-based index, with {_level(stock)} intervals."
    caption += " The model's intervals run off the top." * bool(cut)
    caption += " Open markers: an estimate whose status is not complete." * bool(
        flawed.any(axis=None)
    )
    return Figure(stock.name("spatial_index"), stock.title(caption), draw)


def depth_figure(stock: Stock, depth: pd.DataFrame) -> Figure:
    """The depth effect, as a curve or by band."""

    def draw() -> matplotlib.figure.Figure:
        figure, [axes] = style.panels(height=2.6)
        if depth["depth_m"].notna().all():
            limits = depth["lower"], depth["upper"]
            axes.fill_between(depth["depth_m"], *limits, color=style.BLUE, alpha=0.2, linewidth=0)
            axes.plot(depth["depth_m"], depth["effect"], color=style.BLUE)
            axes.set_xlabel("Depth (m)")
        else:
            places = np.arange(len(depth))
            axes.vlines(places, depth["lower"], depth["upper"], color=style.BLUE, linewidth=1)
            axes.plot(places, depth["effect"], "o", color=style.BLUE, clip_on=False)
            labels = [short(band, 12) for band in depth["depth_band"]]
            axes.set_xticks(places, labels, rotation=90 * (len(depth) > 8))
            axes.set(xlabel="Depth band (m)", xlim=(-0.5, len(depth) - 0.5))
        axes.set(ylabel="Relative density", ylim=(0, 1.05 * min(depth["upper"].max(), 2)))
        return figure

    caption = (
        "the effect of depth: density as a share of that at the best depth, at one place and in "
        f"one year, with {_level(stock)} intervals."
    )
    return Figure(stock.name("spatial_depth"), stock.title(caption), draw)


def _level(stock: Stock) -> str:
    return percent(stock.results.settings("spatial")["survey"]["interval_level"], 0)
