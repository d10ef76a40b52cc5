"""The map and the plots, with no data yet: the page's script fills them for a year and species.

No text of the user's is given to Bokeh, which would read some of it as markup or mathematics.
"""

from typing import Any

import numpy as np
import shapely
from bokeh import models
from bokeh.plotting import figure

from pandalus.exploring.ground import Ground
from pandalus.figures.maps.shapes import Shapes

POINT_COLUMNS = ("x", "y", "size", "marker", "colour")
# A plot's name, its axes' labels, and whether they are logarithmic.
CHECKS = {
    "tow": ("Duration (min)", "Tow length (km)", False),
    "wingspread": ("Depth (m)", "Wingspread (m)", False),
    "doorspread": ("Depth (m)", "Doorspread (m)", False),
    "samples": ("Catch weight (kg)", "Weight of its lengths (kg)", True),
    "specimens": ("Length (mm)", "Weight (g)", True),
}
# Bokeh's own labels would turn to powers of ten, and a change of year can need any range.
PLAIN_NUMBER = "return Number(tick.toPrecision(6)).toLocaleString('en', {maximumFractionDigits: 9})"


def check_plot(name: str) -> Any:
    """One of the ``CHECKS``, with a line for what is expected."""
    across, up, logarithmic = CHECKS[name]
    scale = "log" if logarithmic else "linear"
    plot = _figure(350, x_axis_label=across, y_axis_label=up, x_axis_type=scale, y_axis_type=scale)
    plot.axis.axis_label_text_font_style = "normal"
    plot.axis.formatter = models.CustomJSTickFormatter(code=PLAIN_NUMBER)
    plot.grid.grid_line_color = "#eef1f3"
    plot.x_range.renderers = plot.y_range.renderers = [_points(plot, name)]
    guide = models.ColumnDataSource({"xs": [], "ys": []}, name="guide")
    plot.multi_line("xs", "ys", source=guide, color="#555555", line_dash="dashed")
    return plot


def map_plot(ground: Ground) -> Any:
    """The ground, with room for hauls and planned stations. Its units are km."""
    plot = _figure(660, match_aspect=True, x_axis_location=None, y_axis_location=None)
    plot.grid.visible = False
    plot.select_one(models.BoxZoomTool).match_aspect = True
    strata = _polygons(plot, list(ground.strata.values()), "#e6f0f7", "#8497a6")
    _polygons(plot, [ground.land], "#e4dfd3", "#9c9684")
    _outlines(plot, ground)
    left, bottom, right, top = ground.frame.box.bounds
    corners = plot.scatter([left, right], [bottom, top], alpha=0)
    planned = models.ColumnDataSource({"x": [], "y": []}, name="stations")
    look = {"marker": "triangle", "size": 8, "fill_alpha": 0, "line_color": "#1b7f3b"}
    stations = plot.scatter("x", "y", source=planned, **look)
    plot.x_range.renderers = plot.y_range.renderers = [corners, _points(plot, "map")]
    plot.x_range.range_padding = plot.y_range.range_padding = 0.02
    plot.add_tools(_hover(strata, "stratum"), _hover(stations, "station"))
    return plot


def _figure(height: int, **options: Any) -> Any:
    wheel = models.WheelZoomTool(zoom_on_axis=False)
    tools: list[Any] = ["pan", wheel, "box_zoom", "zoom_in", "zoom_out", "reset", "save"]
    plot: Any = figure(
        height=height,
        sizing_mode="stretch_width",
        tools=tools,
        toolbar_location="above",
        lod_threshold=None,
        name="plot",
        **options,
    )
    plot.toolbar.logo = None
    if options.get("match_aspect"):  # over the small plots, the wheel scrolls the page
        plot.toolbar.active_scroll = wheel
    return plot


def _points(plot: Any, name: str) -> Any:
    """Points that answer to the pointer, and rings for those of the chosen haul."""
    source = models.ColumnDataSource({column: [] for column in POINT_COLUMNS}, name="points")
    look = {"size": "size", "marker": "marker", "color": "colour", "fill_alpha": 0.4}
    points = plot.scatter("x", "y", source=source, **look)
    points.selection_glyph = points.nonselection_glyph = None
    chosen = models.ColumnDataSource({"x": [], "y": [], "size": []}, name="chosen")
    ring = {"size": "size", "fill_alpha": 0, "color": "black", "line_width": 2}
    plot.scatter("x", "y", source=chosen, level="overlay", **ring)
    tapped = _script(f"page.tap('{name}', cb_data.source.inspected.indices)")
    tap = models.TapTool(renderers=[points], behavior="inspect", callback=tapped, visible=False)
    plot.add_tools(_hover(points, name), tap)
    return points


def _hover(renderer: Any, name: str) -> models.HoverTool:
    callback = _script(f"page.hover('{name}', cb_data.index.indices)")
    return models.HoverTool(renderers=[renderer], tooltips=None, callback=callback, visible=False)


def _script(code: str) -> models.CustomJS:
    return models.CustomJS(code=code, module=False)


def _polygons(plot: Any, groups: list[Shapes], fill: str, line: str) -> Any:
    """One shape, with its holes, for each group."""
    rings = [
        [
            [shapely.get_coordinates(ring).round(3) for ring in shapely.get_rings(polygon)]
            for polygon in shapely.get_parts(group)
            if polygon.area > 0
        ]
        for group in groups
    ]
    xs, ys = (
        [[[ring[:, axis].tolist() for ring in polygon] for polygon in group] for group in rings]
        for axis in (0, 1)
    )
    source = models.ColumnDataSource({"xs": xs, "ys": ys})
    return plot.multi_polygons(
        "xs", "ys", source=source, fill_color=fill, line_color=line, line_width=0.6
    )


def _outlines(plot: Any, ground: Ground) -> None:
    """The graticule with its labels, and a coast that is given as lines."""
    shore = [shapely.get_coordinates(s).T for s in ground.land if shapely.get_dimensions(s) == 1]
    for lines, colour in ((list(ground.lines.values()), "#c4ccd2"), (shore, "#9c9684")):
        xs, ys = ([line[axis].astype(np.float32) for line in lines] for axis in (0, 1))
        plot.multi_line(xs, ys, color=colour, line_width=0.6)
    x, y = np.reshape([line[:, 0] for line in ground.lines.values()], (-1, 2)).T
    plot.text(x, y, list(ground.lines), text_font_size="11px", text_color="#555555")
