"""What the spatial model warns of, and what it assumes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import counted, listed, listed_years, place
from survey.settings import UNASSIGNED
from survey.spatial.depth import CURVES, DepthEffect
from survey.spatial.differences import MOST_AREA_CHANGE, areas
from survey.spatial.ground import Ground
from survey.spatial.index import LEAST_COVERAGE
from survey.spatial.inputs import FEWEST_CATCHES, FEWEST_IN_YEAR
from survey.spatial.settings import SpatialSettings
from survey.uncertainty.status import LEFT_OUT_SHARE

MUCH_AREA = 0.1
YEAR_FACTOR, YEAR_ERRORS = 1.5, 2
MOST_CORRECTION = 1.7
OF_STATUS = {
    "no_catch": ("No catch to model", "The index is zero, with no CV. Check that it was recorded."),
    "too_few_hauls": (
        "Too few hauls to model",
        f"A year needs {FEWEST_IN_YEAR} usable hauls, with a catch among them if it had any. "
        "Add the hauls' positions, depths and weights.",
    ),
    "filled": (
        "Index rests on unfished ground",
        f"Over {1 - LEAST_COVERAGE:.0%} of the area had no haul, and the model predicts there.",
    ),
    "unrecorded": (
        "Index lacks catch records",
        "Hauls with none count as empty. Add their catches.",
    ),
    "doubtful_catches": (
        "Index rests on doubtful catches",
        "The model takes them as recorded. The survey's warnings name them.",
    ),
    "doubtful_hauls": (
        "Index rests on doubtful hauls or areas",
        "The model takes them as recorded. The survey's warnings name them.",
    ),
    "imputed": ("Index rests on imputed catches", "The model takes them as if they were weighed."),
    "catches_left_out": (
        "Index lacks catches",
        "Leaving out unweighed catches, or hauls that the model cannot use, biases it.",
    ),
    "other_area": (
        "Index is not of the strata's area",
        f"The cells' area is over {MOST_AREA_CHANGE:.0%} from the strata's, in all or where the "
        "stock lies. Compare the two, stratum by stratum.",
    ),
    "area_changed": ("Index covers another area", "It is not the area of most years."),
    "relative": ("Index has no true scale", "A wingspread is a placeholder."),
}


def ground_notices(ground: Ground, settings: SpatialSettings) -> Iterator[Notice]:
    """What the cells lack, and how they differ from the strata and the hauls."""
    cells = ground.cells_in(ground.years[-1])
    area = areas(ground)
    worst = area.loc[year := area["change"].abs().idxmax()]
    if abs(worst["change"]) > MOST_AREA_CHANGE:
        why = (
            f"In {year} the cells cover {worst['cells']:,.0f} km², and the strata "
            f"{worst['strata']:,.0f} km², so the two totals are of different ground. Check the "
            "cells' areas and unit."
        )
        yield Notice("warning", "Grid and strata differ", "grid", why)
    if (unnamed := cells["stratum"].isna()).all():
        why = "The total is over all cells in every year, and there is none by region. Add stratum."
        yield Notice("assumed", "No stratum in the grid", "grid", why)
    elif unnamed.any():
        why = f"The region '{UNASSIGNED}' takes {counted(unnamed.sum(), 'cell')} with none."
        yield Notice("assumed", "No stratum in the grid", "grid", why)
    elif missing := sorted(set(ground.without_cells["stratum"])):
        why = "No cell lies there, so the model's total leaves them out. Add their cells."
        yield Notice("warning", "Strata without cells", f"strata {listed(missing)}", why)
    yield from _depth_notices(ground, cells, settings)


def _depth_notices(
    ground: Ground, cells: pd.DataFrame, settings: SpatialSettings
) -> Iterator[Notice]:
    depths = ground.hauls["depth_m"]
    if ground.depth == "none" and settings.depth is None:
        why = (
            "The cells have neither depths nor depth bands, and on a slope a model without depth "
            'can be several times too high. Add depth_m to the grid, or set depth = "none".'
        )
        yield Notice("warning", "No depth effect", "spatial", why)
    if ground.depth == "bands" and depths.isna().any():
        names = listed(ground.hauls["haul_id"][depths.isna()])
        yield Notice("assumed", "No depth", f"hauls {names}", "The stratum's depth band is used.")
    if ground.depth not in CURVES:
        return
    if unknown := int(cells["depth_m"].isna().sum()):
        why = f"Four depths within the stratum's limits stand for it in {counted(unknown, 'cell')}."
        yield Notice("imputed", "No depth in a cell", "spatial", why)
    beyond = (cells["depth_m"] < depths.min()) | (cells["depth_m"] > depths.max())
    if share := np.average(beyond, weights=cells["area_km2"]):
        why = (
            f"{share:.1%} of the area lies outside the {depths.min():g} to {depths.max():g} m "
            "that were fished. It gets the effect of the nearest fished depth."
        )
        yield Notice(
            "warning" if share > MUCH_AREA else "assumed", "Depths not fished", "grid", why
        )


def stock_notices(
    species: str, index: pd.DataFrame, hauls: pd.DataFrame, ground: Ground
) -> Iterator[Notice]:
    """The years that are not plain estimates, and the parts of the model that were dropped."""
    everywhere, catches = place("all years", species), (hauls["catch_kg"] > 0).sum()
    if catches < FEWEST_CATCHES:
        why = (
            f"It was caught in {counted(catches, 'usable haul')}, and the model needs "
            f"{FEWEST_CATCHES}. Use its stratified estimate, and list the others under species."
        )
        yield Notice("warning", "Species not modelled", everywhere, why)
        return
    yield from _year_warnings(species, index)
    if imputed := int(hauls["weight_imputed"].sum()):
        why = f"The model takes the survey's value for {counted(imputed, 'catch', 'catches')}."
        yield Notice("imputed", "Catch not weighed", everywhere, why)
    if hauls["year"][hauls["catch_kg"] > 0].nunique() == 1:
        why = "The model has that year's field alone: no lasting field, and no link between years."
        yield Notice("assumed", "One year with a catch", everywhere, why)
    effect = DepthEffect.of(ground.depth, hauls)
    if empty := [band for band in effect.fished_bands if band not in effect.bands]:
        why = f"The density is zero in {listed(empty)}, where it was never caught."
        yield Notice("assumed", "Depth bands with no catch", everywhere, why)


def _year_warnings(species: str, index: pd.DataFrame) -> Iterator[Notice]:
    def in_years(which: pd.Series) -> str:
        return place(listed_years(index["year"][which]), species)

    for status, (topic, why) in OF_STATUS.items():
        if (marked := index["status"] == status).any():
            yield Notice("warning", topic, in_years(marked), why)
    index = index[index["biomass_t"] > 0]
    if (moved := index["left_out_change"].abs() > LEFT_OUT_SHARE).any():
        changes = listed(f"{change:+.0%}" for change in index["left_out_change"][moved])
        why = (
            f"Without the hauls that the model leaves out, the stratified total would move by "
            f"{changes}. Mend their positions and depths."
        )
        yield Notice("warning", "Hauls left out matter", in_years(moved), why)
    if (slight := index["coverage"].between(LEAST_COVERAGE, 1 - 1e-9)).any():
        why = "A small part of the area had no haul, and the model predicts there."
        yield Notice("assumed", "Unfished ground", in_years(slight), why)
    apart = np.abs(np.log(index["model_sampled_t"] / index["stratified_sampled_t"]))
    if (far := apart > np.fmax(np.log(YEAR_FACTOR), YEAR_ERRORS * index["stratified_cv"])).any():
        why = "They are further apart than sampling explains. Look at the largest catches."
        yield Notice("warning", "Model and stratified totals differ", in_years(far), why)
    if (raised := index["biomass_t"] > MOST_CORRECTION * index["uncorrected_t"]).any():
        why = (
            f"It raises the total more than {MOST_CORRECTION:g} times, and is itself an "
            "approximation. The stock is patchy for so few hauls: prefer the stratified estimate."
        )
        yield Notice("warning", "Large bias correction", in_years(raised), why)
