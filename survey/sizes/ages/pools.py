"""Which aged fish make each sex's and region's key, and from which it may borrow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survey.arrays import Array, Mask
from survey.sizes import classes
from survey.sizes.ages.keys import Key, borrow
from survey.sizes.ages.settings import AgeSettings
from survey.sizes.ages.specimens import Aged
from survey.sizes.raising.expansion import Raised
from survey.sizes.weight_length.analysis import SEX_GROUPS
from survey.uncertainty.bootstrap import Draws

BOTH_SEXES = "all"
KEY_CELLS = 250_000
"""Replicates' keys are made this many cells at a time, so that fine classes need little memory."""


@dataclass(frozen=True)
class Pool:
    """One sex's key in one region, and those that it borrows from, in order."""

    own: Key
    lenders: list[list[Key]]
    borrows: bool

    def at_age(self, numbers: Array) -> tuple[Array, Array]:
        """Numbers at age, with the unassigned last; and how many of each were borrowed."""
        own, left = self.own.apply(numbers, self._once, nearby=False)
        borrowed, left = borrow(left, self.lenders if self.borrows else [], self._once)
        at_age = own + borrowed
        at_age[..., -1] += left.sum(axis=-1)
        return at_age, borrowed + 0 * own

    def replicates(self, numbers: Array, times: Array) -> Array:
        """The same when the aged fish count ``times``.

        A class whose aged fish were all in hauls not drawn borrows, whatever the rule: it is
        their ages that are in doubt, not whether it has any. Failing that, it keeps its key.
        """
        at_once = max(KEY_CELLS // (numbers.shape[-1] * (self.own.ages + 1)), 1)
        parts = (slice(start, start + at_once) for start in range(0, len(times), at_once))
        return np.concatenate([self._replicates(numbers[part], times[part]) for part in parts])

    def _replicates(self, numbers: Array, times: Array) -> Array:
        own, left = self.own.apply(numbers, times, nearby=False)
        borrowed, kept = borrow(left * self._assigned, self.lenders, times)
        return own + borrowed + self.at_age(kept + left * ~self._assigned)[0]

    @cached_property
    def _once(self) -> Array:
        keys = [self.own, *(key for keys in self.lenders for key in keys)]
        return np.ones((1, 1 + max(key.fish.max(initial=0) for key in keys)))

    @cached_property
    def _assigned(self) -> Mask:
        left = self.own.apply(np.ones((1, 1, len(self.own.length_mm))), self._once, nearby=False)[1]
        return borrow(left, self.lenders if self.borrows else [], self._once)[1] == 0


class Keys:
    """One year's and species' keys, on classes that the samples and the aged fish share.

    ``of_cells`` has a row for each cell of the samples, with a 1 in the column of its class.
    """

    def __init__(self, raised: Raised, aged: Aged, settings: AgeSettings) -> None:
        self.block, self.fish, self.settings = raised.block, aged.fish, settings
        self.ages = aged.ages
        self.width_mm, of_cells, of_fish = _classes(raised, aged.fish["length_mm"], settings)
        number, position = np.unique(np.append(of_cells, of_fish), return_inverse=True)
        self.lower_mm = classes.lower_bound(number, self.width_mm)
        self.of_cells = (position[: len(of_cells), None] == np.arange(len(number))).astype(float)
        self.length = position[len(of_cells) :]
        self.haul = pd.Index(self.block.hauls["haul_id"]).get_indexer(self.fish["haul_id"])
        self.regions = self.block.groups(settings.group_by)
        self.by_sex = settings.by_sex and bool((self.fish["sex"] != "unsexed").any())

    def sex_of(self, sex: str) -> str:
        """The sex of the key that serves a sex or stage of the length samples."""
        return SEX_GROUPS.get(sex, BOTH_SEXES) if self.by_sex else BOTH_SEXES

    def pool(self, region: Mask, sex: str) -> Pool:
        """A region's key for a sex. It borrows from the whole survey, and then from both sexes."""
        everyone = np.ones(len(self.fish), dtype=bool)
        of_sex = everyone if sex == BOTH_SEXES else (self.fish["sex"] == sex).to_numpy(dtype=bool)
        here = np.append(region[self.block.stratum_of], len(self.regions) == 1)[self.haul]
        readable = self.fish["age"].notna().to_numpy()
        borrows = self.settings.borrow != "none"
        areas = [everyone] if here.all() else [here, everyone]
        lenders = [
            [self._key(fish & area & readable) for area in areas]
            for fish in ([everyone] if sex == BOTH_SEXES else [of_sex, everyone])
        ]
        # With no borrowing, a fish of impossible age keeps its share, which goes unassigned.
        return Pool(self._key(of_sex & here & (readable | (not borrows))), lenders, borrows)

    def _key(self, chosen: Mask) -> Key:
        age = self.fish["age"].to_numpy()[chosen] - self.ages[0]
        column = np.nan_to_num(age, nan=len(self.ages)).astype(np.intp)
        middle = self.lower_mm + self.width_mm / 2
        return Key(np.flatnonzero(chosen), self.length[chosen], column, middle, len(self.ages))

    def times(self, draws: Draws) -> Array:
        """How often each aged fish counts in each replicate: as often as its haul was drawn.

        A haul that is not resampled, and a fish with no haul, get a random weight of mean and
        variance one, or their ages would seem free of error.
        """
        resampled = np.append((draws.hauls != 1).any(axis=0), False)[self.haul]
        haul, names = pd.factorize(self.fish["haul_id"])
        unit = np.where(haul < 0, len(names) + np.arange(len(haul)), haul)
        others, unit = np.unique(unit[~resampled], return_inverse=True)
        times = draws.hauls[:, self.haul]
        weights = draws.stream("ages").exponential(size=(len(times), len(others)))
        times[:, ~resampled] = weights[:, unit]
        return times


def _classes(
    raised: Raised, specimens_mm: pd.Series, settings: AgeSettings
) -> tuple[float, NDArray[np.int64], NDArray[np.int64]]:
    """The keys' class width, and the classes of the samples' cells and of the aged fish.

    An aged fish is first rounded as it would have been recorded in a length sample.
    """
    samples, length = raised.samples, specimens_mm.to_numpy(dtype=float)
    (recorded, _, added), narrowest = samples.lattice, int(classes.micrometres(samples.width_mm))
    step = int(classes.micrometres(samples.unit_mm))
    aged_to = classes.recording_unit(length)
    wanted = int(classes.micrometres(max(samples.unit_mm, aged_to, settings.class_width_mm or 0)))
    merged = -(-wanted // narrowest)
    start = classes.micrometres(recorded)
    to_nearest = 0 if added else step // 2
    as_recorded = start + (classes.micrometres(length) - start + to_nearest) // step * step
    width = merged * narrowest
    return width / 1000, samples.class_number // merged, as_recorded // width
