"""Catches that were sorted into parts, and which part each length sample was taken from."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Problem
from schemas.wording import listed, of_species
from survey.arrays import Array, numbers

AMOUNTS = ["weight_kg", "count"]
SAME = 0.01
"""Counts or factors this close, as a fraction, differ by no more than their rounding."""


class Parts(NamedTuple):
    """One block's units: each haul's whole catch, in the hauls' order, and then the sorted parts.

    ``haul`` is a position among the block's hauls. The last two turn a catch into its density.
    """

    haul: NDArray[np.intp]
    part: NDArray[np.object_]
    weight_kg: Array
    number: Array
    raising_factor: Array
    weight_per_km2: Array
    count_per_km2: Array


@dataclass(frozen=True)
class Catches:
    """What samples can be raised to, for all years and species.

    ``units`` has a row for each haul's whole catch of each species, and after those a row for
    each part of the catches that have several. ``recorded`` has the catches' own rows. In both,
    ``catch`` is the position of the whole catch; ``unit`` is a recorded row's place in ``units``.
    """

    units: pd.DataFrame
    recorded: pd.DataFrame

    @classmethod
    def of(cls, hauls: pd.DataFrame, parts: pd.DataFrame) -> "Catches":
        """From a row for each haul and species, and the survey's table of parts."""
        keys = ["haul_id", "species"]
        known = pd.MultiIndex.from_frame(hauls[keys])
        catch = known.get_indexer(pd.MultiIndex.from_frame(parts[keys]))
        recorded = parts.assign(
            catch=catch,
            part=parts["part"].astype("str").fillna(""),
            weight_per_km2=numbers(parts, "weight_factor") / numbers(parts, "swept_area_km2"),
            count_per_km2=numbers(parts, "count_factor") / numbers(parts, "swept_area_km2"),
        )[catch >= 0].sort_values(["catch", "part"], ignore_index=True)
        by_catch = recorded.groupby("catch")
        factors = by_catch["raising_factor"]
        common = factors.min(skipna=False) == factors.max(skipna=False)
        whole = (
            by_catch[AMOUNTS]
            .sum(skipna=False)
            .join(by_catch[["weight_per_km2", "count_per_km2"]].first())
            .assign(raising_factor=factors.first().where(common))
            .reindex(range(len(hauls)))
            .assign(catch=np.arange(len(hauls)), part="")
        )
        several = recorded["catch"].duplicated(keep=False)
        unit = np.where(several, len(whole) + several.cumsum() - 1, recorded["catch"])
        units = pd.concat([whole, recorded.loc[several, whole.columns]], ignore_index=True)
        return cls(units, recorded.assign(unit=unit))


def match_parts(samples: pd.DataFrame, catches: Catches) -> pd.DataFrame:
    """Add each sample's ``unit``, or -1 if it belongs to none.

    A sample is the length rows of one ``catch`` and ``part``. It has the number ``measured``, how
    many of those are ``factored``, and what they are ``raised`` to by their own factors. Where
    only one table names parts, the samples stand for the whole catch if the sorting cannot matter.
    """
    recorded, keys = catches.recorded, ["catch", "part"]
    position = pd.MultiIndex.from_frame(recorded[keys]).get_indexer(
        pd.MultiIndex.from_frame(samples[keys])
    )
    by_name = np.append(recorded["unit"], -1)[position]
    of_catch, whole = samples.groupby("catch"), catches.units.iloc[samples["catch"]]
    measured = of_catch["measured"].transform("sum").to_numpy()
    one_sample = of_catch["measured"].transform("size").to_numpy() == 1
    one_part = ~samples["catch"].isin(recorded["catch"][recorded["catch"].duplicated()]).to_numpy()
    one_rate = (
        (one_sample & (one_part | whole["raising_factor"].notna().to_numpy()))
        | np.isclose(of_catch["factored"].transform("sum"), measured)
        | np.isclose(whole["count"], measured, rtol=SAME)
    )
    named = [
        samples["catch"].isin(table["catch"][table["part"] != ""]) for table in (samples, recorded)
    ]
    as_whole = one_rate & ~(named[0] & named[1]).to_numpy()
    return samples.assign(unit=np.where(as_whole, samples["catch"], by_name))


def part_problems(samples: pd.DataFrame, catches: Catches) -> list[tuple[str, Problem]]:
    """The matched samples that cannot be raised as they stand, each with its species."""
    units = catches.units.iloc[samples["unit"]].set_axis(samples.index)
    matched = samples["unit"] >= 0
    together = samples.groupby("unit")[["measured", "factored", "raised"]].transform("sum")
    factored, in_catches = together["factored"] > 0, units["raising_factor"].notna()
    in_lengths = together["raised"] / together["factored"].where(factored)
    every = np.isclose(together["factored"], together["measured"])
    empty = (units["weight_kg"] == 0) & ~(units["count"] > 0)
    twice = every & in_catches & ~np.isclose(in_lengths, units["raising_factor"], rtol=SAME)
    faults = [
        (
            empty,
            "part",
            "This part has lengths{}, but no catch.",
            "Give its weight or count in catches, or correct the part here.",
        ),
        (
            factored & ~every & ~in_catches,
            "raising_factor",
            "Only some rows of this sample{} have a raising factor.",
            "Give every row one, with 1 where all were measured, or give none.",
        ),
        (
            twice,
            "raising_factor",
            "This sample{} has another raising factor in catches.",
            "Keep one of the two. If it was subsampled twice, give their product.",
        ),
    ]
    problems = [
        (species, Problem(message.format(of_species(species)), remedy, "lengths", row, column))
        for wrong, column, message, remedy in faults
        for species, row in samples.loc[wrong & matched, ["species", "row"]].to_numpy()
    ]
    unmatched = samples[~matched]
    recorded = catches.recorded[catches.recorded["catch"].isin(unmatched["catch"])]
    names = recorded.groupby("catch")["part"].agg(list)
    return problems + [
        (species, _no_such_part(species, row, part, names.get(catch, [""])))
        for species, row, part, catch in unmatched[["species", "row", "part", "catch"]].to_numpy()
    ]


def _no_such_part(species: str, row: int, part: str, recorded: list[str]) -> Problem:
    parts = listed(repr(name) for name in recorded)
    if not part:
        message = f"These lengths name no part, but the catch{of_species(species)} has {parts}."
        remedy = (
            "Give each length its part, or its raising_factor. Only if the sample was taken "
            "before sorting, give the catch as one row."
        )
    elif recorded == [""]:
        message = f"This haul's lengths{of_species(species)} are in parts, but its catch is not."
        remedy = (
            "Give each part its own row in catches, or each length its raising_factor. Only if "
            "all were sampled at one rate, leave the part empty."
        )
    else:
        message = f"This haul's catch{of_species(species)} has no such part, only {parts}."
        remedy = "Correct the part here, or add its row to catches."
    return Problem(message, remedy, "lengths", row, "part", part or None)
