"""Whether a fitted weight-length curve is used far beyond the specimens that made it."""

from collections.abc import Iterable, Iterator

import pandas as pd

from schemas import Notice
from schemas.wording import place
from survey.sizes.raising.length_rows import Measured
from survey.sizes.settings import how_to_give_curve
from survey.sizes.weight_length.analysis import WeightLength

MARGIN = 1.1
MOST_BEYOND = 0.05


def extrapolated(measured: Iterable[Measured], fit: WeightLength) -> Iterator[Notice]:
    """A warning for each year in which many of the measured animals lie beyond its curve's."""
    fitted = fit.curves[(fit.curves["sex"] == "all") & fit.curves["n"].notna()]
    lenders = fitted.set_index(["year", "species"])["from_year"].to_dict()
    for rows in measured:
        if (key := (rows.block.year, rows.block.species)) not in lenders:
            continue
        low, high = _span(fit.residuals, rows.block.species, lenders[key])
        outside = (rows.lengths_mm < low / MARGIN) | (rows.lengths_mm > high * MARGIN)
        share = rows.count[outside[rows.length]].sum() / rows.count.sum()
        if share > MOST_BEYOND:
            why = (
                f"Its specimens are of {low:g}-{high:g} mm, and {share:.0%} of those measured lie "
                "well outside that. Their weights may be far out. Add specimens, or set "
                '[lengths.fit] by_year = false or form = "power", or give '
                f"{how_to_give_curve(rows.block.species)}."
            )
            yield Notice("warning", "Weight-length curve extrapolated", place(*key), why)


def _span(specimens: pd.DataFrame, species: str, year: int | None) -> tuple[float, float]:
    """The shortest and longest specimen used, in one year or in all."""
    used = specimens[(specimens["species"] == species) & specimens["used"]]
    length = used["length_mm"] if pd.isna(year) else used["length_mm"][used["year"] == year]
    return length.min(), length.max()
