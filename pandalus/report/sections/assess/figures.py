"""Figures of the stock's past and its possible futures."""

import matplotlib.figure
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from pandalus.figures import style
from pandalus.report.blocks import Figure
from pandalus.report.sections.assess.terms import Assessment

BANDS = "the median, with its 50% and 90% intervals"
SHOWN_PAST = 15  # years before a projection
QUADRANTS = {(0, 0): "#fdf3d0", (0, 1): "#f8dccb", (1, 0): "#d9efe8", (1, 1): "#fdf3d0"}


def year_ticks(axes: Axes, most: int) -> None:
    """Round years on the x axis."""
    axes.xaxis.set_major_locator(
        MaxNLocator(most, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    )


def band(axes: Axes, rows: pd.DataFrame, colour: str = style.BLUE) -> None:
    """A median by year, within its 50% and 90% intervals."""
    for low, high, alpha in (("q05", "q95", 0.15), ("q25", "q75", 0.25)):
        axes.fill_between(rows.index, rows[low], rows[high], color=colour, alpha=alpha, linewidth=0)
    axes.plot(rows.index, rows["median"], color=colour)
    year_ticks(axes, 6)


def references(axes: Axes, found: Assessment, quantity: str) -> None:
    """The reference points of a ratio, as level lines."""
    limits = found.settings
    lines = [(1, "--"), (limits["btrigger"], "-."), (limits["blim"], ":")]
    for level, dashes in lines if quantity == "b_over_bmsy" else [(1, "--"), (limits["flim"], ":")]:
        axes.axhline(level, color=style.BLACK, linestyle=dashes, linewidth=0.8)


def _lines(found: Assessment, quantity: str) -> str:
    if quantity == "b_over_bmsy":
        return f"Bmsy (dashed), Btrigger ({found.btrigger}, dash-dotted) and Blim (dotted)"
    return f"{found.letter}msy (dashed) and {found.settings['flim']:g} {found.letter}msy (dotted)"


def _mortality_top(rows: pd.DataFrame, found: Assessment) -> float:
    """An axis limit that draws in which nearly all is taken cannot stretch."""
    observed = found.path(found.mortality).loc[found.first_observed :, "median"]
    return 1.08 * max(found.settings["flim"], min(rows["q95"].max(), 4), observed.max())


def ratio_panel(axes: Axes, found: Assessment, quantity: str) -> None:
    """Relative biomass or mortality by year, with its reference points."""
    rows = found.path(quantity)
    band(axes, rows)
    references(axes, found, quantity)
    top = _mortality_top(rows, found) if quantity == found.mortality else None
    axes.set(ylabel=found.labels[quantity], ylim=(0, top))


def history_figure(found: Assessment) -> Figure:
    """Biomass, mortality, removals and production by year."""

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(4, columns=2, height=2.4, sharex=True)
        for one, name in zip(axes, ("b_over_bmsy", found.mortality), strict=False):
            ratio_panel(one, found, name)
        catch = found.table("status")
        axes[2].bar(catch["year"], catch["catch"], color=style.GREY, alpha=0.6, label="Catch")
        if found.has_predator:
            band(axes[2], found.path("predation"), style.RED)
            axes[2].lines[-1].set_label("Predation")
            axes[2].legend()
            highest = max(catch["catch"].max(), found.path("predation")["median"].max())
            axes[2].set_ylim(0, 1.15 * highest)
        axes[2].set_ylabel(f"{'Removals' if found.has_predator else 'Catch'}{found.in_unit}")
        band(axes[3], found.path("productivity"))
        lowest = min(found.path("productivity")["median"].min(), -0.9)
        axes[3].set(ylabel=found.labels["productivity"], ylim=(lowest - 0.1, 1.1))
        return figure

    caption = (
        f"The stock by year: {BANDS}. Biomass and production are at the year's end. Level lines "
        f"are {_lines(found, 'b_over_bmsy')}; and {_lines(found, found.mortality)}. "
        "Extreme values may run off the scale."
    )
    return Figure("stock_history", caption, draw)


def kobe_figure(found: Assessment) -> Figure:
    """Mortality against biomass."""
    biomass, mortality = (
        found.path(name).loc[found.first_observed :] for name in ("b_over_bmsy", found.mortality)
    )

    def draw() -> matplotlib.figure.Figure:
        figure, (axes,) = style.panels(height=4.0)
        x, y, b, f = biomass["median"], mortality["median"], biomass.iloc[-1], mortality.iloc[-1]
        right, top = 1.08 * max(1.5, x.max(), b["q95"]), 1.08 * max(1.3, y.max(), min(f["q95"], 4))
        for (across, up), colour in QUADRANTS.items():
            edges = ((0, 1), (1, right))[across], *((0, 1), (1, top))[up]
            axes.fill_between(*edges, color=colour, linewidth=0, zorder=0)
        references(axes, found, found.mortality)
        for level, dashes in (
            (1, "--"),
            (found.settings["btrigger"], "-."),
            (found.settings["blim"], ":"),
        ):
            axes.axvline(level, color=style.BLACK, linestyle=dashes, linewidth=0.8)
        axes.plot(x, y, color=style.GREY, linewidth=0.8)
        points = axes.scatter(x, y, c=x.index, cmap="viridis_r", s=18, zorder=3)
        axes.hlines(f["median"], b["q05"], b["q95"], color=style.BLACK, linewidth=1)
        axes.vlines(b["median"], f["q05"], f["q95"], color=style.BLACK, linewidth=1)
        for year, marker in ((x.index[0], "s"), (x.index[-1], "D")):
            axes.plot(x[year], y[year], f"k{marker}", mfc="white", ms=7, zorder=4, label=str(year))
        axes.set(xlim=(0, right), ylim=(0, top), xlabel="B/Bmsy at the year's end")
        axes.set_ylabel(found.labels[found.mortality])
        axes.legend(loc="upper right")
        figure.colorbar(points, label="Year", format="%d", ticks=MaxNLocator(6, integer=True))
        return figure

    caption = (
        "Mortality against biomass (the Kobe plot): yearly medians since the first index, with "
        f"the 90% intervals of {found.last_year}. Upright lines are {_lines(found, 'b_over_bmsy')}."
    )
    return Figure("kobe", caption, draw)


def projection_figure(found: Assessment, quantity: str) -> Figure:
    """The recent past and the projection, in a panel for each catch."""
    past, options = found.path(quantity).tail(SHOWN_PAST), found.options(6)
    table = found.table("projections")
    table = table[(table["quantity"] == quantity) & table["catch"].isin(options)]

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(len(options), columns=3, height=1.9, sharex=True, sharey=True)
        for one, (catch, rows) in zip(axes, table.groupby("catch"), strict=True):
            band(one, past)
            band(one, pd.concat([past.tail(1), rows.set_index("year")]), style.RED)
            references(one, found, quantity)
            year_ticks(one, 4)
            one.set_title(f"{found.amount(catch)} a year")
        top = None if quantity == "b_over_bmsy" else _mortality_top(pd.concat([past, table]), found)
        axes[0].set_ylim(0, top)
        figure.supylabel(found.labels[quantity])
        return figure

    caption = (
        f"{found.labels[quantity]} to {found.last_year}, and then projected at each catch: "
        f"{BANDS}. Level lines are {_lines(found, quantity)}."
        + " Biomass is at the year's end."
        * (quantity == "b_over_bmsy")
    )
    return Figure(f"projected_{quantity}", caption, draw)


def risk_figure(found: Assessment) -> Figure:
    """Each risk by year, with a line for each catch."""
    table = found.table("risk")

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(4, columns=2, height=2.3, sharex=True)
        for one, (name, label) in zip(axes, found.criteria.items(), strict=False):
            for position, catch in enumerate(found.options()):
                rows, look = table[table["catch"] == catch], style.series_style(position)
                one.plot(rows["year"], 100 * rows[f"p_{name}"], label=found.amount(catch), **look)
            one.set(title=label, ylim=(0, max(one.get_ylim()[1], 1)))
            year_ticks(one, 6)
        figure.supylabel("Risk (%)")
        style.legend_above(figure, axes[0], 6)
        return figure

    caption = "Risks by year, for each yearly catch. Biomass is at the year's end. Scales differ."
    return Figure("risk_by_catch", caption, draw)
