"""What is said of catches and years that do not fit their lengths. Nothing is changed."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from schemas import Notice
from schemas.wording import listed, place
from survey.biomass.wrong_units import UNITS, WRONG_UNIT, figure, likely_unit, unit_remedy
from survey.uncertainty.status import LEFT_OUT_SHARE

MISFIT = "Catch weight does not fit its animals"
NEAR = 1.25  # the factor within which a ratio is taken for a power of ten
NAMED_IN_WARNING = 5
SLIPS = {
    "grams": ", as if it were in grams, or they in cm",
    "tonnes": ", as if it were in tonnes, or they ten times too long",
    "pounds": ", as if it were in pounds",
}
SUSPECTS = {
    "weights": "catch weights",
    "counts": "counts",
    "either": "catch weights or counts",
    "lengths": "lengths",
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
    if year["suspect"] != "weights":
        why = f"The catch weights are {figure(year['times'])} times {beside}."
        mended = year["biomass_t"] / _size_of_unit(year["times"]), year["times"]
        why += _which(year["suspect"], year["times"], year["biomass_t"], *mended)
        return Notice("warning", f"A year's {SUSPECTS[year['suspect']]} look wrong", where, why)
    why = unit_remedy(year["times"], beside, year["biomass_t"])
    if not year["off_curve"]:
        why += " Any specimens of the year may be in that unit too."
    why += " If they are in kg, check the counts, raising factors, lengths and curve."
    return Notice("warning", WRONG_UNIT, where, why)


def _size_of_unit(times: float) -> float:
    unit = likely_unit(times)
    return UNITS[unit][0] if unit else times


def _which(suspect: str, times: float, biomass_t: float, mended_t: float, number: float) -> str:
    """Which record is at fault. Mended weights give ``mended_t``, and counts ``number`` times."""
    unit = likely_unit(times)
    of_weights = (
        f"{f', as if in {unit}' if unit else ''}, the biomass would be about {figure(mended_t)} t, "
        f"not {figure(biomass_t)} t."
    )
    of_counts = f"the number would be {figure(number)} times what is given."
    if suspect == "weights":
        return f" If they are at fault{of_weights} Put them in kg, or else check the lengths."
    if suspect == "counts":
        return (
            " The catches that look to be measured whole weigh what their samples do, but their "
            f"counts are not the number measured. If so the weights stand, and {of_counts} "
            "Check the counts and raising factors."
        )
    return (
        f" The data cannot tell which is at fault. If the weights are{of_weights} If the counts or "
        f"raising factors are, the weights stand, and {of_counts} Check both, and the lengths."
    )


def vessel_notices(stakes: pd.DataFrame, totals: pd.DataFrame) -> Iterator[Notice]:
    """For each species of ``vessels_stakes``, a warning if it could move much, or a notice."""
    for (year, species, vessel), rows in stakes.groupby(["year", "species", "vessel"]):
        total, (suspect, times) = totals.loc[year, species], rows[["suspect", "times"]].iloc[0]
        change = rows[["biomass_t", "number"]].sum()
        much = (change.abs() > LEFT_OUT_SHARE * total).any()
        if suspect == "lengths":
            why = f"They are {figure(times)} times the other vessels', as if in centimetres. "
            if change["biomass_t"] > LEFT_OUT_SHARE * total["biomass_t"]:
                why += "The biomass is then too low, for catches were weighed by these lengths. "
            why += "Results by size, sex and age rest on them too. Put the vessel's lengths in mm."
        else:
            why = (
                f"Its catches weigh {figure(times)} times what their lengths give, unlike other "
                "vessels'."
            )
            number = 1 + change["number"] / total["number"] if total["number"] > 0 else times
            mended_t = total["biomass_t"] + change["biomass_t"]
            why += _which(suspect, times, total["biomass_t"], mended_t, number)
        yield Notice(
            "warning" if much or suspect == "lengths" else "assumed",
            f"A vessel's {SUSPECTS[suspect]} look wrong",
            place(year, species, f"vessel {vessel}"),
            why,
        )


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
