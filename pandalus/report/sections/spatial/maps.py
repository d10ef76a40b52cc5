"""The model's density in each year, as small maps on one scale."""

from collections.abc import Iterator
from functools import partial

import matplotlib.figure
import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.ticker import FuncFormatter
from scipy.spatial import KDTree

from pandalus.figures.maps import Map, map_panels
from pandalus.report.blocks import Figure
from pandalus.report.numbers import year_span
from pandalus.report.sections.survey.stock import Stock

MOST_PANELS = 12
PIXELS = 400  # along a map's longer side
SPAN = 1000  # from the colour scale's top to its bottom, at most


def density_maps(stock: Stock) -> Iterator[Figure]:
    """All years, in figures of about equal size."""
    density = stock.rows("spatial_density")
    years, caught = density["year"].unique(), density["density_t_km2"][density["density_t_km2"] > 0]
    lowest, highest = caught.quantile([0.01, 0.998])
    scale = min(max(lowest, highest / SPAN), highest / 10), highest
    pages = np.array_split(years, -(-len(years) // MOST_PANELS))
    for page in pages:
        caption = (
            f"density by the spatial model in {year_span(page)}, on a logarithmic scale. "
            "A cross marks the centre of gravity."
        )
        if stock.results.about.schematic_polygons:
            caption += " The strata's outlines are schematic."
        name = stock.name("spatial_density" + f"_{page[0]}" * (len(pages) > 1))
        yield Figure(name, stock.title(caption), partial(_draw, stock, density, page, scale))


def _draw(
    stock: Stock, density: pd.DataFrame, years: np.ndarray, scale: tuple[float, float]
) -> matplotlib.figure.Figure:
    results, everywhere = stock.results, density.drop_duplicates("cell")
    land = results.layer("land") if results.has_layer("land") else None
    figure, charts = map_panels((everywhere["lon"], everywhere["lat"]), len(years), land=land)
    centres, colours = stock.rows("spatial_distribution").set_index("year"), LogNorm(*scale)
    laid: dict[bytes, np.ndarray] = {}  # years with the same cells share their pixels
    for year, chart in zip(years, charts, strict=True):
        cells = density[density["year"] == year]
        if (key := cells["cell"].to_numpy().tobytes()) not in laid:
            laid[key] = _cell_of_each_pixel(chart, cells)
        values = np.append(cells["density_t_km2"].clip(lower=scale[0] / 2), np.nan)[laid[key]]
        left, bottom, right, top = chart.frame.box.bounds
        image = chart.axes.imshow(
            values,
            "viridis",
            colours,
            extent=(left, right, bottom, top),
            origin="lower",
            interpolation="nearest",
            zorder=1,
        )
        centre = chart.xy(centres.loc[year, "lon"], centres.loc[year, "lat"])
        chart.axes.plot(
            *centre, "P", color="white", markeredgecolor="black", markeredgewidth=0.6, markersize=6
        )
        chart.axes.set_title(str(year))
    figure.colorbar(
        image,
        ax=[chart.axes for chart in charts],
        location="bottom",
        extend="both",
        shrink=0.6,
        aspect=35,
        pad=0.02,
        label="Density (t/km²)",
        format=FuncFormatter(lambda value, _: f"{value:,g}"),
    )
    return figure


def _cell_of_each_pixel(chart: Map, cells: pd.DataFrame) -> np.ndarray:
    """The row of the nearest cell, or −1 where no cell reaches the pixel."""
    left, bottom, right, top = chart.frame.box.bounds
    pixel_km = max(right - left, top - bottom) / PIXELS
    x, y = (
        np.arange(low + pixel_km / 2, high, pixel_km)
        for low, high in ((left, right), (bottom, top))
    )
    tree = KDTree(np.column_stack(chart.xy(cells["lon"], cells["lat"])))
    side = np.sqrt(cells["area_km2"].to_numpy())
    reach = 0.75 * np.maximum(
        np.clip(tree.query(tree.data, k=2)[0][:, 1], side, 3 * side), pixel_km
    )
    pixels = np.dstack(np.meshgrid(x, y))
    distance, nearest = tree.query(pixels, k=6, distance_upper_bound=reach.max())
    reached = (distance <= np.append(reach, -1)[nearest]).any(axis=-1)
    return np.where(reached, nearest[..., 0], -1)
