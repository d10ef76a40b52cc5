"""Figures by which the fit is judged."""

import matplotlib.figure
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from pandalus.figures import style
from pandalus.report.blocks import Figure
from pandalus.report.sections.assess.figures import BANDS, band, year_ticks
from pandalus.report.sections.assess.terms import Assessment

MOST_SERIES, MOST_PRIORS, MOST_CORRELATED = 8, 24, 14


def _first(names: pd.Series, most: int) -> tuple[list[str], str]:
    """As many names as a page holds, and what the caption must then say."""
    found = list(names.unique())
    return found[:most], f" The first {most} of {len(found)} are shown." * (len(found) > most)


def fit_figure(found: Assessment) -> Figure:
    """Each series against the model, with its residuals."""
    table = found.table("residuals")
    names, cut = _first(table["index"], MOST_SERIES)

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(2 * len(names), columns=2, height=1.8)
        for name, left, right in zip(names, axes[::2], axes[1::2], strict=True):
            rows = table[table["index"] == name].set_index("year")
            fitted = rows.filter(like="fitted_").rename(columns=lambda c: c.removeprefix("fitted_"))
            band(left, fitted)
            left.plot(rows.index, rows["observed"], "o", color=style.BLACK, markersize=3)
            left.set(ylabel=name[:24], ylim=(0, None))
            right.bar(rows.index, rows["standardised"], color=style.BLUE, width=0.7)
            right.axhline(0, color=style.BLACK, linewidth=0.8)
            reach = max(2.2, 1.1 * rows["standardised"].abs().max())
            right.set(ylabel="Residual / sd", ylim=(-reach, reach))
            year_ticks(right, 6)
        return figure

    caption = (
        f"Left: observations (points) and the model's fit, {BANDS}. Right: the log of observed "
        f"over fitted, in standard deviations.{cut}"
    )
    return Figure("model_fit", caption, draw)


def _plain_log_axis(axes: Axes, low: float, high: float) -> None:
    """A logarithmic x axis with two to four plain ticks, however narrow or wide its range."""
    axes.set(xscale="log", xlim=(low, high), yticks=[])
    steps = (1,) if high / low > 300 else (1, 3) if high / low > 25 else (1, 2, 5)
    locator = LogLocator(subs=steps, numticks=5) if high / low > 6 else MaxNLocator(4)
    axes.xaxis.set(major_locator=locator, minor_locator=NullLocator())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))


def prior_figure(found: Assessment) -> Figure:
    """Priors against posteriors."""
    table = found.table("densities")
    names, cut = _first(table["parameter"], MOST_PRIORS)

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(len(names), columns=3, height=1.35)
        for name, one in zip(names, axes, strict=True):
            rows = table[table["parameter"] == name]
            one.fill_between(rows["value"], rows["posterior"], alpha=0.45, label="Posterior")
            one.plot(rows["value"], rows["prior"], "--", color=style.BLACK, label="Prior")
            one.set(title=found.parameter(name)[:30], ylim=(0, None))
            _plain_log_axis(one, rows["value"].min(), rows["value"].max())
        style.legend_above(figure, axes[0])
        return figure

    caption = f"Prior and posterior densities on a log scale, around each posterior.{cut}"
    return Figure("priors_posteriors", caption, draw)


def correlation_figure(found: Assessment) -> Figure:
    """The correlation matrix of the parameters."""
    table = found.table("correlations")
    names, cut = _first(
        table.loc[~table["parameter"].isin(["Bmsy", "Fmsy"]), "parameter"], MOST_CORRELATED
    )
    matrix = table.pivot(index="parameter", columns="other", values="correlation").loc[names, names]

    def draw() -> matplotlib.figure.Figure:
        figure, (axes,) = style.panels(height=1.2 + 0.22 * len(names))
        axes.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1, aspect="auto")
        for (row, column), value in np.ndenumerate(matrix.to_numpy()):
            colour = "white" if abs(value) > 0.6 else "black"
            axes.text(column, row, f"{value:z.2f}", ha="center", va="center", size=7, color=colour)
        labels = [name[:22] for name in names]
        axes.set_xticks(range(len(names)), labels, rotation=40, ha="right", rotation_mode="anchor")
        axes.set_yticks(range(len(names)), labels)
        axes.grid(visible=False)
        return figure

    return Figure("model_correlations", f"Correlations between the parameters.{cut}", draw)


def trace_figure(found: Assessment) -> Figure:
    """Traces and autocorrelations."""
    traces, lags = found.table("traces"), found.table("autocorrelations")
    names = traces["parameter"].unique()

    def draw() -> matplotlib.figure.Figure:
        figure, axes = style.panels(
            2 * len(names), columns=2, height=1.3, sharex="col", width_ratios=(2, 1)
        )
        for name, left, right in zip(names, axes[::2], axes[1::2], strict=True):
            for _, chain in traces[traces["parameter"] == name].groupby("chain"):
                left.plot(chain["draw"], chain["value"], linewidth=0.4, alpha=0.8)
            left.set_ylabel(found.parameter(name))
            rows = lags[lags["parameter"] == name]
            right.bar(rows["lag"], rows["autocorrelation"], width=0.8)
            right.set_ylim(-0.3, 1)
        axes[-2].set_xlabel("Draw")
        axes[-1].set_xlabel("Lag")
        return figure

    caption = (
        "Left: evenly spaced draws, with a colour for each chain; they should overlap, with no "
        "drift. Right: the autocorrelation of all draws."
    )
    return Figure("model_traces", caption, draw)


def _compared(found: Assessment, table: pd.DataFrame, key: str) -> matplotlib.figure.Figure:
    """The medians of several fits, over the first one's 90% interval."""
    figure, axes = style.panels(2, height=2.4, sharex=True)
    for position, (name, rows) in enumerate(table.groupby(key, sort=False)):
        mortality = found.mortality if found.mortality in set(rows["quantity"]) else "f_over_fmsy"
        label = rows["year"].max() if key == "peel" else name[:30]
        look = style.series_style(position) | {"label": str(label), "markevery": [-1]}
        for one, quantity in zip(axes, ("b_over_bmsy", mortality), strict=True):
            path = rows[rows["quantity"] == quantity].set_index("year")
            one.plot(path.index, path["median"], **look)
            if position == 0:
                one.fill_between(path.index, path["q05"], path["q95"], alpha=0.12, linewidth=0)
                one.axhline(1, color=style.BLACK, linestyle="--", linewidth=0.8)
                one.set_ylabel(found.labels[quantity])
    observed = table[table["year"] >= found.first_observed]
    highest = observed.loc[observed["quantity"] != "b_over_bmsy", "median"].max()
    axes[0].set_ylim(bottom=0)
    axes[1].set_ylim(0, max(1.1, min(axes[1].get_ylim()[1], 2 * highest)))
    year_ticks(axes[1], 10)
    style.legend_above(figure, axes[0], 6 if key == "peel" else 3)
    return figure


def retrospective_figure(found: Assessment) -> Figure:
    """The fits with the last years peeled off."""
    caption = (
        "Retrospective: medians from the data up to each year shown, and the full fit's 90% "
        "interval."
    )
    return Figure("retrospective", caption, lambda: _compared(found, found.table("retro"), "peel"))


def sensitivity_figure(found: Assessment) -> Figure:
    """The sensitivity runs' trajectories."""
    table = found.table("sensitivity_trajectories")
    caption = "Medians of the sensitivity runs, and the base run's 90% interval."
    return Figure("sensitivity_runs", caption, lambda: _compared(found, table, "run"))
