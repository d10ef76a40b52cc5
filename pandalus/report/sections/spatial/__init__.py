"""The report's section on the model-based index."""

from collections.abc import Iterator

import pandas as pd

from pandalus.project.results import Results
from pandalus.report.blocks import Block, Paragraph, Section
from pandalus.report.numbers import listing, number, percent
from pandalus.report.sections.spatial import figures, maps, tables
from pandalus.report.sections.survey.stock import Stock
from pandalus.report.species import modelled_species

DEPTH = {
    "smooth": "a smooth effect of depth, ",
    "quadratic": "a quadratic effect of log depth, ",
    "bands": "an effect of each depth band, ",
    "none": "",
}
ERRORS = (
    "The model's errors take the model as true. They leave out the choice of mesh and of depth "
    "effect, patches smaller than the mesh, errors in the cells' areas and depths, and changes in "
    "catchability, so they are too small: a narrower interval than the stratified one does not "
    "show that the model is nearer the truth."
)


def sections(results: Results) -> list[Section]:
    """What the model is, then each species' index, maps and depth effect."""
    if not results.has("spatial_index"):
        return []
    fits = results.table("spatial_fits")
    stocks = [Stock(results, code) for code in modelled_species(results, fits["species"])]
    notices = results.notices.query("step == 'spatial' and kind == 'warning'")
    warnings = [f"{row.topic} ({row.where}). {row.why}" for row in notices.itertuples()]
    blocks: list[Block] = [Paragraph(_method(results, fits)), Paragraph(ERRORS)]
    blocks += [Paragraph(text, warning=True) for text in warnings[:8]]
    blocks.append(tables.fit_table(results, fits))
    for stock in stocks:
        blocks += _stock_blocks(stock)
    summary = [_summary(stock) for stock in stocks]
    if warnings:
        topics = listing(notices["topic"].str.lower().unique())
        summary.append(f"Warnings on the spatial model: {topics}.")
    return [Section("The spatial model: a second opinion", blocks, summary)]


def _method(results: Results, fits: pd.DataFrame) -> str:
    linked = results.settings("spatial")["spatial"]["yearly_fields"] == "ar1"
    fit = fits.iloc[0]
    return (
        f"Catches were fitted by a Tweedie model with swept area as offset, an effect of each "
        f"year, {DEPTH[fit['depth']]}a lasting spatial field, and a field for each year that is "
        f"{'linked to the one before' if linked else 'independent of the others'}. The mesh has "
        f"{fit['vertices']} vertices, {number(fit['spacing_km'], figures=2)} km apart. Totals are "
        "corrected for bias. The model changes no stratified estimate."
    )


def _stock_blocks(stock: Stock) -> Iterator[Block]:
    """A rejected fit is drawn beside the stratified index, to show why, but is not mapped."""
    index = stock.rows("spatial_index").set_index("year")
    rejected = _rejected(stock)
    yield Paragraph(_summary(stock), warning=rejected)
    yield figures.index_figure(stock, index, rejected)
    if rejected:
        return
    yield tables.index_table(stock, index)
    if len(stock.rows("spatial_regions")):
        yield tables.region_table(stock, index)
    yield from maps.density_maps(stock)
    if len(depth := stock.rows("spatial_depth")):
        yield figures.depth_figure(stock, depth)


def _rejected(stock: Stock) -> bool:
    return bool((stock.rows("spatial_fits")["status"] == "rejected").any())


def _summary(stock: Stock) -> str:
    if _rejected(stock):
        return stock.title("the spatial model failed its checks, and its index is rejected.")
    index = stock.rows("spatial_index")
    last, unit = index.iloc[-1], tables.unit_of(index)
    ratio = stock.rows("spatial_fits")["stratified_ratio"].iloc[0]
    overall = f"Over all years it gives {ratio:.2f} times the stratified total."
    if last["status"] != "complete":
        overall += f" The status of {last['year']} is '{last['status'].replace('_', ' ')}'."
    if pd.isna(last["cv"]):
        return stock.title(f"the spatial model has no estimate for {last['year']}. {overall}")
    return stock.title(
        f"the spatial model gives {unit.text(last['biomass_t'])} in {last['year']} "
        f"(CV {percent(last['cv'], 1)}), beside the stratified {unit.text(last['stratified_t'])}. "
        f"{overall}"
    )
