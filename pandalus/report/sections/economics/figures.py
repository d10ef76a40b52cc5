"""Figures of the bioeconomic section."""

from typing import Any

import matplotlib.figure
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pandalus.figures import style
from pandalus.report.blocks import Figure
from pandalus.report.sections.economics.view import NAMES, View, scenario_name

MOST_SCENARIOS = len(style.COLOURS)
MOST_MESHES = 4
PANELS = (("landings_t", "discards_t"), ("revenue", "cost", "rent"))
LINES = {name: style.series_style(at) | {"marker": ""} for at, name in enumerate(NAMES)}


def distributions(view: View) -> Figure:
    """The equivalent of the paper's Figures 4-7."""
    table = view.table("distributions")
    names = table["scenario"].unique()

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(2, columns=2, height=3.4, sharey=True)
        for panel, quantity in zip(axes, ("landings_t", "revenue"), strict=True):
            rows = table[table["quantity"] == quantity]
            rows = rows.assign(value=rows["value"] / view.unit(quantity).size)
            for at, name in enumerate(names[:MOST_SCENARIOS]):
                one, look = rows[rows["scenario"] == name], style.series_style(at)
                look |= {"label": scenario_name(name), "markevery": (10 + 4 * at, 45)}
                panel.plot(one["value"], one["probability"], **look)
            right = min(rows["value"].max(), 1.5 * rows.query("probability == 0.75")["value"].max())
            panel.set(xlabel=view.heading(quantity), xlim=(0, 1.05 * right or 1))
        axes[0].set(ylabel="Probability of this or less", ylim=(0, 1))
        style.legend_above(figure, axes[0])
        return figure

    which = "each scenario" if len(names) <= MOST_SCENARIOS else "the first scenarios"
    caption = f"Distribution of one year's landings and revenue in {which}."
    return Figure("economics_distributions", caption, draw)


def effort(view: View) -> Figure:
    """The equivalent of the paper's Figures 8-10."""
    table, optima = view.table("effort_curve"), view.table("optima")
    meshes = sorted(table["mesh_mm"].unique(), key=lambda mesh: (mesh != view.mesh_mm, mesh))
    shown = meshes[:MOST_MESHES]

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(2 * len(shown), columns=2, height=2.7, sharey="col")
        for mesh, pair in zip(shown, zip(axes[::2], axes[1::2], strict=True), strict=True):
            _curves(view, pair, table[table["mesh_mm"] == mesh], "effort_days", "Effort (days)")
            peaks = optima[(optima["mesh_mm"] == mesh) & (optima["status"] == "peak")]
            for _, peak in peaks.iterrows():
                aim = peak["objective"]
                point = peak["effort_days"], peak[aim] / view.unit(aim).size
                pair[aim != "landings_t"].plot(*point, "o", color=LINES[aim]["color"], ms=6)
            for panel in pair:
                panel.set_title(f"{mesh:g} mm mesh")
        _legend(figure, axes)
        return figure

    caption = (
        "Long-term means against effort. Bands hold 95% of years, dots mark the peaks, "
        "and the upright line is the present effort."
    )
    if len(shown) < len(meshes):
        caption += f" {len(shown)} of the {len(meshes)} mesh sizes are shown."
    return Figure("economics_effort", caption, draw)


def mesh(view: View) -> Figure:
    """Results against mesh size."""

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(2, columns=2)
        _curves(view, axes, view.table("mesh_curve"), "mesh_mm", "Mesh size (mm)")
        _legend(figure, axes)
        return figure

    caption = (
        "Long-term means against mesh size, at the present effort. Bands hold 95% of years, and "
        "the upright line is the present mesh. Selection is inferred from the meshes given."
    )
    return Figure("economics_mesh", caption, draw)


def _curves(view: View, pair: Any, table: pd.DataFrame, x: str, label: str) -> None:
    for panel, quantities, kind in zip(pair, PANELS, ("Weight", "Value"), strict=True):
        for quantity in quantities:
            rows, size = table[table["quantity"] == quantity], view.unit(quantity).size
            panel.plot(rows[x], rows["mean"] / size, label=NAMES[quantity], **LINES[quantity])
            if quantity == quantities[0]:
                band = rows["lower"] / size, rows["upper"] / size
                panel.fill_between(rows[x], *band, color=LINES[quantity]["color"], alpha=0.15, lw=0)
        panel.axvline(view.base[x].iloc[0], color=style.GREY, lw=0.8)
        panel.axhline(0, color=style.BLACK, lw=0.6)
        panel.set(xlabel=label, ylabel=view.heading(quantities[0], kind))
        panel.xaxis.set_major_locator(MaxNLocator(5))


def _legend(figure: matplotlib.figure.Figure, axes: list[Axes]) -> None:
    lines = [line for panel in axes[:2] for line in panel.get_legend_handles_labels()[0]]
    figure.legend(handles=lines, loc="outside upper center", ncols=len(lines))


def growth(view: View) -> Figure:
    """Length and selection at age."""
    ages, values = view.table("ages"), view.table("parameters").set_index("parameter")

    def draw() -> matplotlib.figure.Figure:
        figure, (lengths, selection) = style.panels(2, columns=2, height=2.7)
        one = ages.drop_duplicates("age")
        lengths.plot(one["age"], one["length_mm"], label="Curve, over the model's ages")
        if view.results.has("economics_lengths"):
            seen = view.table("lengths")
            lengths.plot(seen["age"], seen["length_mm"], "o", color=style.RED, label="Observed")
        for at, (size, rows) in enumerate(ages.groupby("mesh_mm")):
            look = style.series_style(at)
            selection.plot(rows["age"], rows["selection"], label=f"{size:g} mm", **look)
        lengths.set(ylabel="Length (mm)", ylim=(0, None))
        selection.set(ylabel="Proportion retained")
        for panel in (lengths, selection):
            panel.set(xlabel="Age (years)")
            panel.legend(loc="lower right")
            style.year_axis(panel)
        return figure

    source = "given" if values["se"].isna().all() else "fitted"
    l_inf, k, t0 = values["value"][["l_inf_mm", "k", "t0"]]
    caption = (
        f"Growth ({source}: L-infinity {l_inf:.4g} mm, k {k:.3g} per year, t0 {t0:.2g} years), "
        "and selection by mesh size."
    )
    return Figure("economics_growth", caption, draw)


def strengths(view: View) -> Figure:
    """Fitted year-class strengths, with all that fit as well."""
    table = view.table("year_classes")

    def draw() -> matplotlib.figure.Figure:
        figure, (axes,) = style.panels(height=2.6)
        top = 1.6 * max(table["strength"].max(), 1.5)
        most = table["most"].fillna(top).clip(upper=top)
        axes.vlines(table["age"], table["least"], most, color=style.SKY, lw=5, label="Fits as well")
        axes.plot(table["age"], table["strength"], "o", color=style.BLACK, label="Most even fit")
        axes.axhline(1, color=style.GREY, lw=0.8)
        axes.set(xlabel="Age (years)", ylabel="Strength (mean = 1)", ylim=(-0.03 * top, top))
        style.year_axis(axes, 12)
        style.legend_above(figure, axes)
        return figure

    caption = "Fitted year-class strengths. A bar that reaches the top goes on beyond it."
    return Figure("economics_year_classes", caption, draw)
