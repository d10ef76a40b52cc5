"""Catches in terms of the standard gear: factors for weight, for count and by length."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from schemas import Notice, Problem
from schemas.settings import unknown_names
from schemas.wording import listed, listed_years
from survey.arrays import Array, numbers, texts
from survey.hauls.gear import gear_of_hauls
from survey.hauls.selection import haul_problems
from survey.settings import Gear, LengthFactor, SweepWidth


def flat_factors(
    gears: Sequence[Gear], gear: NDArray[np.intp], species: pd.Index
) -> tuple[Array, Array]:
    """What multiplies weights, and what multiplies counts, as hauls by species."""
    factors = np.array([[one.factors(name) for name in species] for one in gears])[gear]
    return factors[..., 0], factors[..., 1]


def sweep_width_m(length_mm: ArrayLike, sweep: SweepWidth) -> Array:
    """The width from which fish of a length are herded: a L^b, with L in cm and within limits.

    >>> sweep_width_m([40, 250, 900], SweepWidth(a=4, b=0.5, min_mm=160, max_mm=640)).tolist()
    [16.0, 20.0, 32.0]
    """
    held = np.clip(np.asarray(length_mm, dtype=float), sweep.min_mm, sweep.max_mm)
    return sweep.a * (held / 10) ** sweep.b


def length_factors(
    hauls: pd.DataFrame,
    listed_gear: Sequence[Gear],
    species: str,
    haul_ids: ArrayLike,
    length_mm: ArrayLike,
) -> Array | None:
    """What multiplies an animal of each true length, on top of its haul's flat factors.

    ``hauls`` is the survey's table of swept areas. The result has a row for each of ``haul_ids``
    and a column for each length. It is None if no factor by length applies.
    """
    if not any(gear.length_factor(species) for gear in listed_gear):
        return None
    chosen = hauls.set_index("haul_id").loc[np.asarray(haul_ids)]
    gears, gear = gear_of_hauls(chosen, listed_gear)
    rules = [one.length_factor(species) for one in gears]
    if not any(rules):
        return None
    lengths, widths = np.asarray(length_mm, dtype=float), _swept_width_m(chosen)
    factors = np.ones((len(chosen), len(lengths)))
    for code, rule in enumerate(rules):
        if rule:
            factors[gear == code] = _by_rule(rule, lengths, widths[gear == code])
    return factors


def _by_rule(rule: LengthFactor, length_mm: Array, width_m: Array) -> Array:
    if rule.sweep_width:
        return width_m[:, None] / sweep_width_m(length_mm, rule.sweep_width)
    return np.interp(length_mm, rule.lengths_mm, rule.factors)


def _swept_width_m(hauls: pd.DataFrame) -> Array:
    """The width that went into each swept area, which a sweep width takes the place of."""
    km = numbers(hauls, "distance_km") + numbers(hauls, "end_effect_km")
    return np.where(km > 0, 1e3 * numbers(hauls, "swept_area_km2") / km, hauls["wingspread_m"])


def sweep_problems(
    hauls: pd.DataFrame, gears: Sequence[Gear], gear: NDArray[np.intp]
) -> list[Problem]:
    """Hauls whose gear has a sweep width, but whose swept area is not a length times a width."""
    swept = np.array([any(rule.sweep_width for rule in one.by_length) for one in gears])[gear]
    message = "The sweep width of haul {} needs its tow length, but it has only a swept area."
    which = swept & np.isnan(_swept_width_m(hauls))
    return haul_problems(hauls, which, "distance_km", message, "Give distance_km or wingspread_m.")


def unknown_species(gears: Sequence[Gear], species: pd.Series) -> Iterator[Problem]:
    """Factors for a species that no catch names."""
    known, message = set(species.unique()), "The catches have no such species."
    for gear in gears:
        for setting, names in (
            ("species_factors", gear.species_factors),
            ("species_count_factors", gear.species_count_factors),
            ("by_length", [rule.species for rule in gear.by_length if rule.species]),
        ):
            yield from unknown_names(names, known, message, f"survey.gear.{setting}")


def conversion_notices(
    hauls: pd.DataFrame, gears: Sequence[Gear], gear: NDArray[np.intp], listed_gear: Sequence[Gear]
) -> Iterator[Notice]:
    """The years whose catches are converted to the standard gear's, and those that are not."""
    years = hauls["year"].to_numpy()[np.unique(gear, return_index=True)[1]]
    for one, year in zip(gears, years, strict=True):
        where = " ".join(filter(None, [str(year), one.name, one.vessel]))
        if one.converts:
            yield Notice("assumed", "Catches converted", where, _factors_in_words(one))
        if one not in listed_gear and any(g.converts or g.by_length for g in listed_gear):
            why = "No entry of [[survey.gear]] covers these hauls, so they are not converted."
            yield Notice("warning", "No gear for a year", where, why)
    if by_length := [year for one, year in zip(gears, years, strict=True) if one.by_length]:
        why = (
            "They act on the results by size, sex and age alone. Total biomass and numbers rest on "
            "the wingspread and the flat factors, so they differ from the sums over lengths."
        )
        yield Notice("warning", "Totals lack the factors by length", listed_years(by_length), why)


def _factors_in_words(gear: Gear) -> str:
    def in_words(weight: float, count: float) -> str:
        return f"{weight:g}" if weight == count else f"{weight:g} (weights) and {count:g} (counts)"

    names = dict.fromkeys([*gear.species_factors, *gear.species_count_factors])
    others = "".join(f"; {name} by {in_words(*gear.factors(name))}" for name in names)
    return f"They are multiplied by {in_words(*gear.factors(''))}{others}."


def unconverted_changes(
    hauls: pd.DataFrame, swept: pd.DataFrame, gears: Sequence[Gear], gear: NDArray[np.intp]
) -> Iterator[Notice]:
    """Gears, and vessels, whose catches are treated alike though no setting says that they are.

    ``hauls`` is the input table, and ``swept`` has its wingspreads, row for row.
    """
    if "gear" not in hauls and "vessel" not in hauls and len({one.name for one in gears}) < 2:
        return
    treatments = [_treatment(one) for one in gears]
    table = pd.DataFrame(
        {
            "year": hauls["year"].to_numpy(),
            "gear": texts(hauls, "gear")
            .fillna(pd.Series([gears[code].name or None for code in gear], hauls.index))
            .array,
            "vessel": texts(hauls, "vessel").array,
            "treatment": pd.array(treatments, dtype="str").take(gear),
            "spread_m": swept["wingspread_m"]
            .where(swept["wingspread_rule"].isin(["given", "doorspread"]))
            .array,
        }
    )
    for _, alike in table.groupby("treatment"):
        yield from _change(alike, "gear", minor=False)
        yield from _change(alike, "vessel", minor=_one_monitored_trawl(alike))


def _treatment(gear: Gear) -> str | None:
    """The same text for gears with the same factors; None for one declared to be the standard."""
    if gear.converts or gear.by_length:
        names = {"species_factors", "species_count_factors", "by_length"}
        return f"{gear.factors('')} {gear.model_dump(include=names)}"
    return None if "conversion_factor" in gear.model_fields_set else ""


def _one_monitored_trawl(hauls: pd.DataFrame) -> bool:
    """Whether all towed one named gear, and every vessel measured its spread tow by tow."""
    one_gear = hauls["gear"].notna().all() and hauls["gear"].nunique() == 1
    return bool(one_gear and (hauls.groupby("vessel")["spread_m"].nunique() > 2).all())


def _change(hauls: pd.DataFrame, column: str, *, minor: bool) -> Iterator[Notice]:
    used = hauls.dropna(subset=column).drop_duplicates([column, "year"])
    by_name = used.groupby(used[column].astype("str").str.casefold())
    if by_name.ngroups < 2:
        return
    uses = {rows[column].iloc[0]: listed_years(rows["year"]) for _, rows in by_name}
    names = listed((f"{name} ({years})" for name, years in uses.items()), 8)
    why = f"The catches of {names} are taken to be comparable."
    where = listed_years(used["year"])
    if minor or len(set(uses.values())) == 1:
        yield Notice("assumed", f"Several {column}s", where, why)
        return
    why += (
        f" A change in the index may be a change of {column}. Give each a [[survey.gear]] entry "
        f"with its {'name' if column == 'gear' else column} and conversion_factor, 1 for the "
        "standard and for any that fishes like it."
    )
    yield Notice("warning", f"Change of {column} with no conversion", where, why)
