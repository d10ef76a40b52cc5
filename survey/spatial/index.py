"""A species' index by year: the model's totals beside the stratified ones, with their status."""

import numpy as np
import pandas as pd

from survey.biomass.analysis import SurveyResult
from survey.hauls.swept_area import relative_years
from survey.settings import TOTAL
from survey.spatial.differences import KEYS, left_out_change, on_other_area
from survey.spatial.ground import Ground
from survey.spatial.stock import Stock
from survey.uncertainty.intervals import lognormal_interval
from survey.uncertainty.status import DOUBTFUL_CATCHES, DOUBTFUL_HAULS, status_of

LEAST_COVERAGE = 0.9
MODEL_COLUMNS = ["biomass_t", "cv", "lower_t", "upper_t", "se_log", "uncorrected_t", "area_km2"]


def with_errors(totals: pd.DataFrame, level: float) -> pd.DataFrame:
    """Totals with the CV and the lognormal interval that ``se_log`` gives."""
    cv = np.sqrt(np.expm1(totals["se_log"].clip(upper=20) ** 2))
    lower, upper = lognormal_interval(totals["biomass_t"], cv, level)
    return totals.assign(cv=cv, lower_t=lower, upper_t=upper)


def index_table(
    survey: SurveyResult,
    ground: Ground,
    species: str,
    hauls: pd.DataFrame,
    fits: tuple[Stock | None, Stock | None],
) -> pd.DataFrame:
    """A row for each of the survey's years. ``fits`` are those on the first and second meshes."""
    first, second = fits
    strata = survey.strata[survey.strata["species"] == species]
    sampled = strata[strata["hauls"] > 0]
    densities = survey.densities[survey.densities["species"] == species]
    stratified = _whole(survey.biomass[survey.biomass["species"] == species])
    table = pd.DataFrame(np.nan, pd.Index(ground.years, name="year"), MODEL_COLUMNS)
    if first is not None:
        totals = with_errors(_whole(first.totals), survey.settings.interval_level)
        table[MODEL_COLUMNS] = totals[MODEL_COLUMNS]
    table = table.assign(
        hauls=hauls["year"].value_counts().reindex(table.index, fill_value=0),
        coverage=_coverage(ground.design, hauls, ["year"]),
        second_mesh_t=np.nan if second is None else _whole(second.totals)["biomass_t"],
        stratified_t=stratified["biomass_t"],
        stratified_cv=stratified["cv"],
        stratified_lower_t=stratified["lower_t"],
        stratified_upper_t=stratified["upper_t"],
        stratified_status=stratified["status"],
        model_sampled_t=np.nan if first is None else _on_sampled_ground(first, strata, sampled),
        stratified_sampled_t=sampled.groupby("year")["biomass_t"].sum(),
        left_out_change=left_out_change(densities, ground),
    )
    uncaught = hauls.groupby("year")["catch_kg"].max().reindex(table.index) == 0
    table.loc[uncaught, ["biomass_t", "lower_t", "upper_t", "uncorrected_t"]] = 0.0
    status = _status(table, stratified, survey, ground)
    status = status.mask((status == "complete") & on_other_area(strata, ground), "other_area")
    status = status.mask(table["biomass_t"].isna(), "too_few_catches")
    status = status.mask(uncaught & (table["stratified_status"] != "unrecorded"), "no_catch")
    status = status.mask(table["hauls"] == 0, "too_few_hauls")
    table.insert(2, "status", status)
    return table.reset_index()


def region_table(
    stock: Stock, index: pd.DataFrame, ground: Ground, hauls: pd.DataFrame, level: float
) -> pd.DataFrame:
    """The totals by region. Each has its year's status, or ``filled`` if it was little fished."""
    regions = with_errors(stock.totals[stock.totals["region"] != TOTAL], level)
    coverage = _coverage(ground.design, hauls, ["year", "region"]).rename("coverage")
    regions = regions.merge(index[["year", "status"]]).join(coverage, ["year", "region"])
    filled = (regions["status"] == "complete") & (regions["coverage"] < LEAST_COVERAGE)
    return regions.assign(status=regions["status"].mask(filled, "filled"))


def _whole(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["region"] == TOTAL].set_index("year")


def _among(rows: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    """Which rows have the year and stratum of one of the others."""
    return pd.MultiIndex.from_frame(rows[KEYS]).isin(pd.MultiIndex.from_frame(others[KEYS]))


def _coverage(design: pd.DataFrame, hauls: pd.DataFrame, by: list[str]) -> pd.Series:
    """The share of the area that lies in strata with a haul."""
    areas = design.assign(fished=design["area_km2"] * _among(design, hauls)).groupby(by)
    return areas["fished"].sum() / areas["area_km2"].sum()


def _on_sampled_ground(stock: Stock, strata: pd.DataFrame, sampled: pd.DataFrame) -> pd.Series:
    """The model's total less the strata that were not sampled; by area, if cells have no strata."""
    cells = stock.density
    tonnes = cells["area_km2"] * cells["density_t_km2"]
    if cells["stratum"].isna().all():
        fished, whole = (rows.groupby("year")["area_km2"].sum() for rows in (sampled, strata))
        return tonnes.groupby(cells["year"]).sum() * fished / whole.max()
    inside = _among(cells, sampled) | cells["stratum"].isna()
    return tonnes.where(inside, 0).groupby(cells["year"]).sum()


def _status(
    table: pd.DataFrame, stratified: pd.DataFrame, survey: SurveyResult, ground: Ground
) -> pd.Series:
    """The survey's own words, since flaws in its catches are the model's too."""
    area, stratified = table["area_km2"].round(3), stratified.reindex(table.index)
    flaws = status_of(
        unsampled=np.zeros(len(table)),
        gaps=table.index.isin(ground.without_cells["year"]),
        filled=table["coverage"] < LEAST_COVERAGE,
        imputed_share=stratified["imputed_share"],
        left_out_change=np.fmax(*(t["left_out_change"].abs() for t in (stratified, table))),
        area_change=area / area.mode().min() - 1,
        unrecorded=stratified["status"] == "unrecorded",
    )
    relative = relative_years(survey.hauls["year"], survey.hauls["wingspread_rule"])
    status = pd.Series(flaws, table.index).mask(table.index.isin(relative), "relative")
    doubtful = stratified["status"].isin([DOUBTFUL_CATCHES, DOUBTFUL_HAULS])
    return status.mask(doubtful, stratified["status"])
