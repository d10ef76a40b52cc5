"""The one figure style: colours safe for the colour-blind, and sizes legible on an A4 page."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter
from matplotlib.transforms import Bbox
from PIL import Image

from pandalus.figures.names import printable
from pandalus.figures.shortcuts import Panel, take_shortcuts

# Okabe and Ito's palette. Markers and dashes keep the series apart in black and white.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
    "#000000",
    "#888888",
)
MARKERS = "os^DvPX*"
DASHES = ("-", "--", "-.", ":")
WIDTH_IN = 6.5
MAX_HEIGHT_IN = 8.2
DPI = 170

STYLE: dict[Any, Any] = {
    "axes.formatter.limits": (-5, 9),
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 9,
    "axes.titley": 1.0,  # else every draw measures all the ticks to place the title
    "figure.facecolor": "white",
    "figure.labelsize": 9,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.size": 9,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "hatch.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "savefig.bbox": None,
    "svg.hashsalt": "pandalus",
    "text.parse_math": False,  # a "$" in a user's label stays a "$"
    "text.usetex": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}


def panels(
    count: int = 1, *, columns: int = 1, height: float = 3.0, **shared: Any
) -> tuple[Figure, list[Axes]]:
    """A page-wide figure of ``count`` panels, each row ``height`` inches if the page allows."""
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(WIDTH_IN, min(rows * height, MAX_HEIGHT_IN)), layout="constrained")
    shared["subplot_kw"] = {"axes_class": Panel} | shared.get("subplot_kw", {})
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for position in range(count, len(axes)):
        axes[position].remove()
        axes[position - columns].tick_params(labelbottom=True)
    return figure, axes[:count]


def series_style(position: int) -> dict[str, Any]:
    """Colour, marker and dash of a figure's n-th series."""
    return {
        "color": COLOURS[position % len(COLOURS)],
        "marker": MARKERS[(position + position // len(COLOURS)) % len(MARKERS)],
        "linestyle": DASHES[position % len(DASHES)],
    }


def year_axis(axes: Axes, ticks: int = 8) -> None:
    """Put whole years on the x axis."""
    axes.xaxis.set_major_locator(MaxNLocator(ticks, integer=True, min_n_ticks=1))


def log_axis(axes: Axes, which: str = "y") -> None:
    """Make an axis logarithmic, with plain numbers on its ticks."""
    axes.set(**{f"{which}scale": "log"})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def legend_above(figure: Figure, axes: Axes, columns: int = 4) -> None:
    """Give the figure one legend, from one panel's labels, clear of the data."""
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=columns)


def render(
    draw: Callable[[], Figure], formats: Sequence[str] = ("png", "svg"), *, stamp: str = ""
) -> dict[str, bytes]:
    """Draw a figure in the house style, with ``stamp`` under it, as a file in each format."""
    # A notebook's own style is set aside, since the other processes that draw do not have it.
    installed = {name: mpl.rcParamsOrig[name] for name in mpl.rcParamsOrig if name != "backend"}
    with mpl.rc_context(installed | STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the reader sees a box
        figure = draw()
        if stamp:
            _stamp(figure, stamp)
        _settle(figure)
        return {name: _saved(figure, name) for name in formats}


def _settle(figure: Figure) -> None:
    """Lay the figure out once. With an engine in place, every save would draw it twice."""
    FigureCanvasAgg(figure)
    figure.set_dpi(DPI)
    take_shortcuts(figure)
    if (engine := figure.get_layout_engine()) is not None:
        engine.execute(figure)
        figure.set_layout_engine(None)
        for axes in figure.axes:  # the solver's last digits vary, and would show in the SVG
            axes.set_position(Bbox(axes.get_position(original=True).get_points().round(9)))


def _saved(figure: Figure, name: str) -> bytes:
    buffer = io.BytesIO()
    if name == "png":  # with no transparency, the quickest packing gives a small file
        canvas: Any = figure.canvas
        canvas.draw()
        picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        picture.save(buffer, name, dpi=(DPI, DPI), compress_level=1)
        return buffer.getvalue()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    figure.savefig(buffer, format=name, dpi=DPI, metadata=undated.get(name))
    if name == "svg":  # labels are repeated in comments, where a control character is not XML
        return printable(buffer.getvalue().decode()).encode()
    return buffer.getvalue()


def _stamp(figure: Figure, text: str) -> None:
    strip = 0.14 / figure.get_figheight()
    engine: Any = figure.get_layout_engine()
    if engine is not None:
        engine.set(rect=(0, strip, 1, 1 - strip))
    figure.text(0.995, strip / 2, text, ha="right", va="center", fontsize=7, color=RED)
