"""The stock by sex and size, summed over groups of strata."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import place
from survey.arrays import Array, Mask, ratio
from survey.settings import ONE_REGION, TOTAL
from survey.sizes import classes
from survey.sizes.raising.expansion import Raised, class_starts
from survey.sizes.raising.samples import Samples
from survey.uncertainty.bootstrap import Draws, errors

FEMALE_STAGES = ("primiparous", "multiparous")
BY_SEX = ("male", "female", *FEMALE_STAGES)
MOST_UNSEXED, MOSTLY = 0.05, 0.5
INDICES = {
    "fishable_biomass_t": ("fishable", "biomass_t", ["biomass_cv", "lower_t", "upper_t"]),
    "female_biomass_t": ("female", "biomass_t", ["biomass_cv", "lower_t", "upper_t"]),
    "male_biomass_t": ("male", "biomass_t", ["biomass_cv", "lower_t", "upper_t"]),
    "female_number": ("female", "number", ["number_cv", "number_lower", "number_upper"]),
    "male_number": ("male", "number", ["number_cv", "number_lower", "number_upper"]),
}


def parts_of_stock(samples: Samples) -> dict[str, Mask]:
    """The cells of each part of the stock that the samples can tell apart."""
    sex = samples.sex
    parts = {"all": np.ones(len(sex), dtype=bool)}
    if (sex != "unsexed").any():
        parts |= {"male": sex == "male", "female": np.isin(sex, ["female", *FEMALE_STAGES])}
    parts |= {name: sex == name for name in (*FEMALE_STAGES, "unsexed") if name in sex}
    return parts if samples.fishable is None else parts | {"fishable": samples.fishable}


class Totals:
    """Numbers and biomass of each part of the stock in each group, gathering replicates."""

    def __init__(self, raised: Raised, groupings: Sequence[str]) -> None:
        self.raised, samples = raised, raised.samples
        self.groups = {
            (grouping, name): group
            for grouping in dict.fromkeys([*groupings, TOTAL])
            for name, group in raised.block.groups(grouping).items()
            if grouping != "region" or name != ONE_REGION or not group.all()
        }
        self.parts = parts_of_stock(samples)
        cells = np.column_stack(list(self.parts.values())).astype(float)
        self.number = samples.number @ cells
        self.mass = self.number * np.nan if samples.mass_t is None else samples.mass_t @ cells
        self.estimate = self._sums(None)[0]
        self.replicates = [np.empty((0, *self.estimate.shape))]

    def _sums(self, draws: Draws | None) -> Array:
        """Replicates by (number, biomass) by groups by parts."""
        both = (self.raised.numbers(draws), self.number), (self.raised.biomass(draws), self.mass)
        sums = [
            [
                expansion.total(values, group) * (1 if expansion.known[group].any() else np.nan)
                for group in self.groups.values()
            ]
            for expansion, values in both
        ]
        return np.moveaxis(np.array(sums), 2, 0)

    def add(self, draws: Draws) -> None:
        """Work out a batch of replicates."""
        self.replicates.append(self._sums(draws))

    def rows(self, level: float) -> list[dict[str, Any]]:
        """A row for each group and part."""
        block, (number, mass) = self.raised.block, self.estimate
        cv, lower, upper = errors(self.estimate, np.concatenate(self.replicates), level)
        keys = [
            (block.year, block.species, *key, part, status)
            for key, statuses in zip(self.groups, self._statuses(), strict=True)
            for part, status in zip(self.parts, statuses, strict=True)
        ]
        borrowed = [self.raised.borrowed_share(group) for group in self.groups.values()]
        values = {
            "number": number,
            "number_cv": cv[0],
            "number_lower": lower[0],
            "number_upper": upper[0],
            "biomass_t": mass,
            "biomass_cv": cv[1],
            "lower_t": lower[1],
            "upper_t": upper[1],
            "number_share": ratio(number, number[:, :1]),
            "biomass_share": ratio(mass, mass[:, :1]),
            "mean_weight_g": ratio(1e6 * mass, number),
            "borrowed_share": np.repeat(borrowed, len(self.parts)),
        }
        names = ["year", "species", "grouping", "region", "part", "status"]
        numbers = zip(*(column.ravel().tolist() for column in values.values()), strict=True)
        pairs = zip(keys, numbers, strict=True)
        return [dict(zip([*names, *values], key + row, strict=True)) for key, row in pairs]

    def _statuses(self) -> Iterator[list[str]]:
        """For each group, how whole each part is. A sex lacks those that were not sexed."""
        known = self._known()
        for group, numbers in zip(self.groups.values(), self.estimate[0], strict=True):
            number = dict(zip(self.parts, numbers, strict=True))
            whole = self.raised.status(group, known)
            unsexed, many = number.get("unsexed", 0), MOST_UNSEXED * number["all"]
            yield [
                "partly_unsexed" if part in BY_SEX and unsexed > min(many, own) else whole
                for part, own in number.items()
            ]

    def _known(self) -> Mask:
        known = self.raised.numbers().known
        return known if self.raised.samples.mass_t is None else known & self.raised.biomass().known

    def indices(self, totals: list[dict[str, Any]]) -> tuple[list[tuple], list[Notice]]:
        """Rows of the survey's indices, and a notice of animals that were not sexed."""
        block = self.raised.block
        where = place(block.year, block.species)
        whole = {row["part"]: row for row in totals if row["grouping"] == TOTAL}
        unsexed = whole["unsexed"]["number_share"] if {"female", "unsexed"} <= set(whole) else 0
        unknown = unsexed > MOSTLY and not whole["unsexed"]["biomass_share"] <= MOSTLY
        if unknown:  # the few that were sexed would read as a stock with hardly any of either sex
            del whole["male"], whole["female"]
        unseen = [sex for sex in ("male", "female") if sex in whole and whole[sex]["number"] == 0]
        notices = []
        if unseen and (unsexed > 0 or whole["all"]["borrowed_share"] > 0):
            del whole[unseen[0]]
            why = f"Others were not sexed, so there is no index of {unseen[0]}s, not one of zero."
            notices.append(Notice("left_out", "One sex not seen", where, why))
        rows = []
        for index, (part, column, spread) in INDICES.items():
            if (row := whole.get(part)) and not np.isnan(row[column]):
                key = block.year, block.species, index
                rows.append((*key, row[column], *(row[name] for name in spread), row["status"]))
        if not unsexed > 0:
            return rows, notices
        why = f"{100 * unsexed:.2g}% of the numbers are unsexed, and count as neither sex."
        why += " That is most of the stock, so there are no indices by sex." * unknown
        return rows, [*notices, Notice("left_out", "Unsexed animals", where, why)]

    def frequencies(self) -> pd.DataFrame:
        """Numbers and biomass by group, sex and length class."""
        raised, samples = self.raised, self.raised.samples
        groups, first = np.array(list(self.groups.values()), dtype=float), class_starts(samples)
        number, mass = (groups @ values for values in raised.at_length)
        group, cell = np.nonzero(number > 0)
        grouping, region = (
            pd.array(names, dtype="str") for names in zip(*self.groups, strict=True)
        )
        return pd.DataFrame(
            {"year": raised.block.year, "species": raised.block.species}
            | {"grouping": grouping.take(group), "region": region.take(group)}
            | {
                "sex": pd.array(samples.sex[first], dtype="str").take(cell),
                "length_mm": classes.lower_bound(samples.class_number, samples.width_mm)[first][
                    cell
                ],
                "width_mm": samples.width_mm,
                "number": number[group, cell],
                "biomass_t": mass[group, cell],
            }
        )
