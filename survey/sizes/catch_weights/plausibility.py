"""What is said of catches and years that do not fit their lengths. Nothing is changed."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from schemas import Notice
from schemas.wording import listed, place
from survey.biomass.wrong_units import WRONG_UNIT, figure, likely_unit, unit_remedy
from survey.uncertainty.status import LEFT_OUT_SHARE

MISFIT = "Catch weight does not fit its animals"
NEAR = 1.25  # the factor within which a ratio is taken for a power of ten
NAMED_IN_WARNING = 5
SLIPS = {
    "grams": ", as if it were in grams, or they in cm",
    "tonnes": ", as if it were in tonnes, or they ten times too long",
    "pounds": ", as if it were in pounds",
}


def year_warning(year: dict[Any, Any]) -> Notice:
    """The warning for a row of ``odd_years``, which has gained its ``biomass_t``."""
    where = place(year["year"], year["species"])
    if year["suspect"] == "lengths":
        return Notice("warning", "A year's lengths look wrong", where, _of_lengths(year))
    if year["suspect"] == "specimens":
        unit = likely_unit(year["times"])
        why = (
            f"Its weight-length curve gives {figure(1 / year['times'])} times what the catches "
            f"weigh{', as if the specimens were in kg' * (unit == 'grams')}. The catches agree "
            "with other years'. Check that its specimens, or its published curve, are in g and mm."
        )
        return Notice("warning", "A year's weight-length curve looks wrong", where, why)
    beside = "what their lengths give" + " in other years" * (not year["off_curve"])
    why = unit_remedy(year["times"], beside, year["biomass_t"])
    if not year["off_curve"]:
        why += " Any specimens of the year may be in that unit too."
    why += " If they are in kg, check the counts, raising factors, lengths and curve."
    return Notice("warning", WRONG_UNIT, where, why)


def _of_lengths(year: dict[Any, Any]) -> str:
    short = year["length_mm"] < year["usual_mm"]
    return (
        f"They are about {figure(year['length_mm'])} mm, where {figure(year['usual_mm'])} mm is "
        f"usual, as if in {'centimetres' if short else 'tenths of a millimetre'}. The year's "
        "results by size, sex and age are then wrong, as is any catch imputed from them. Put its "
        "lengths in mm; [units.lengths] does so if all years share the unit. If they are in mm, "
        "check the lengths of the specimens and of other years."
    )


def misfit_notices(misfits: pd.DataFrame, totals: pd.DataFrame) -> Iterator[Notice]:
    """For each year and species, a warning if its misfits could move a total much, or a notice.

    ``misfits`` have the changes to ``biomass_t`` if the weight is the slip, and to ``number`` if
    the count is. ``totals`` has those two by year and species.
    """
    for stock, rows in misfits.groupby(["year", "species"]):
        total = totals.loc[stock]
        shares = (rows[["biomass_t", "number"]].abs() / total).fillna(0)
        rows = rows.loc[shares.max(axis=1).sort_values(ascending=False, kind="stable").index]
        much = (shares.sum() > LEFT_OUT_SHARE).any()
        named = zip(rows["haul_id"], rows["part"], strict=True)
        hauls = [f"{haul} (part {part})" if part else haul for haul, part in named]
        names = listed(hauls, NAMED_IN_WARNING if much else len(hauls))
        why = f"{_worst(hauls[0], rows.iloc[0])} {_effects(rows, total)}"
        yield Notice("warning" if much else "assumed", MISFIT, place(*stock, f"haul {names}"), why)


def _worst(haul: str, catch: pd.Series) -> str:
    """The catch that matters most, and the slip that would explain it."""
    has, expected = f"Haul {haul} has {figure(catch['weight_kg'])} kg", figure(catch["expected_kg"])
    if catch["at_least"]:
        return f"{has}, but its sample alone weighs {expected} kg."
    if not catch["measured"]:
        return f"{has}, but so many of the year's usual animals weigh {expected} kg."
    slip = _slip(catch["weight_kg"] / catch["expected_kg"])
    if 1 / NEAR < catch["weight_kg"] / catch["sample_kg"] < NEAR:
        slip = ", as if only the sample was weighed"
    return f"{has}, but its raised lengths weigh {expected} kg{slip}."


def _slip(times: float) -> str:
    if any(1 / NEAR < times / power < NEAR for power in (0.01, 0.1, 10, 100)):
        return ", as if a decimal point slipped"
    return SLIPS.get(likely_unit(times) or "", "")


def _effects(rows: pd.DataFrame, total: pd.Series) -> str:
    biomass, number = total["biomass_t"], total["number"]
    about = "at least" if rows["at_least"].all() else "about"
    said = (
        f"If weights are at fault, the biomass would be {about} "
        f"{figure(biomass + rows['biomass_t'].sum())} t, not {figure(biomass)} t."
    )
    if number > 0 and rows["number"].notna().any():
        times = 1 + rows["number"].sum() / number
        said += f" If counts are, the number would be {figure(times)} times what is given."
    if not rows["measured"].any():
        return f"{said} Check both; lengths from the haul would show if they are right."
    return f"{said} All is used as recorded: check the weight, count, raising factor and lengths."
