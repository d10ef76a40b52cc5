"""The spatial model's tables."""

from dataclasses import replace

import pandas as pd

from pandalus.project.results import Results
from pandalus.report.blocks import Table
from pandalus.report.numbers import Unit, mass_unit
from pandalus.report.sections.survey.stock import Stock, placed, year_table

PREDICTED = "*"
PREDICTED_KEY = f" {PREDICTED}\xa0Much of the area had no haul, and is predicted."


def unit_of(index: pd.DataFrame) -> Unit:
    """The unit that the survey's sections use for this species."""
    return mass_unit(index["stratified_t"])


def fit_table(results: Results, fits: pd.DataFrame) -> Table:
    """Each species' parameters, and how its fit ended."""
    headings = {
        "range_km": "Range (km)",
        "sd_spatial": "SD, lasting field",
        "sd_yearly": "SD, yearly fields",
        "rho": "Correlation of years",
        "power": "Tweedie power",
        "stratified_ratio": "Model over stratified",
    }
    frame = fits[list(headings)].rename(columns=headings).dropna(axis=1, how="all")
    frame.insert(0, "Fit", fits["status"].map({"complete": "passed", "rejected": "REJECTED"}))
    if len(fits) > 1:
        frame.insert(0, "Species", fits["species"].map(results.species_name))
    caption = "Fits of the spatial model. The range is the distance at which correlation is 0.14."
    decimals = {heading: 2 for heading in headings.values() if heading in frame} | {"Range (km)": 0}
    return Table("spatial_fits", caption, frame, {k: v for k, v in decimals.items() if k in frame})


def index_table(stock: Stock, index: pd.DataFrame) -> Table:
    """Both indices, and where the stock lay."""
    unit, where = unit_of(index), stock.rows("spatial_distribution").set_index("year")
    columns = {
        f"Model ({unit.name})": index["biomass_t"] / unit.size,
        "Model's CV (%)": 100 * index["cv"],
        f"Coarser mesh ({unit.name})": index["second_mesh_t"] / unit.size,
        f"Stratified ({unit.name})": index["stratified_t"] / unit.size,
        "Stratified CV (%)": 100 * index["stratified_cv"],
        "Centre (°N)": where["lat"],
        "Centre (°E)": where["lon"],
        "Area occupied (km²)": where["area_occupied_km2"],
    }
    frame = pd.DataFrame(columns, index.index)
    if (index["status"] != "complete").any():
        frame["Status"] = index["status"].str.replace("_", " ")
    marks = placed(index["stratified_status"].map({"gaps": "†"}), 4)
    caption = (
        "the spatial model beside the stratified estimate, with the stock's centre of gravity and "
        "the area that it occupied. West and south are negative."
    ) + " †\xa0Part of the area was not surveyed, and is left out." * bool(marks)
    decimals = {"Model's CV (%)": 1, "Stratified CV (%)": 1, "Centre (°N)": 2, "Centre (°E)": 2}
    frame = frame.rename_axis("Year").reset_index()
    return Table(stock.name("spatial_index"), stock.title(caption), frame, decimals, marks)


def region_table(stock: Stock, index: pd.DataFrame) -> Table:
    """The model's biomass by region."""
    regions, unit = stock.rows("spatial_regions"), unit_of(index)
    wide = regions.pivot(index="year", columns="region", values="biomass_t") / unit.size
    filled = regions.pivot(index="year", columns="region", values="status") == "filled"
    caption = stock.title(f"the spatial model's biomass by region ({unit.name}).")
    signs = filled.map({True: PREDICTED, False: ""}.get)
    table = year_table(stock.name("spatial_regions"), caption, wide, signs, 1)
    return replace(table, caption=caption + PREDICTED_KEY * bool(table.marks))
