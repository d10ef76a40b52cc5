"""One year's and species' stock at age: by stratum, and in total with its errors."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import counted, place
from survey.arrays import Array, Mask, ratio
from survey.sizes.ages.plausibility import (
    far_off_notice,
    remedy_for_holes,
    share_notices,
    status_of_ages,
)
from survey.sizes.ages.pools import Keys
from survey.sizes.ages.settings import AgeSettings
from survey.sizes.ages.specimens import Aged
from survey.sizes.classes import median_length
from survey.sizes.raising.expansion import Raised
from survey.uncertainty.bootstrap import Draws, errors
from survey.uncertainty.intervals import lognormal_interval


class AtAge:
    """Numbers at length turned into numbers at age, gathering replicates.

    ``sums`` is (number, its summed mm, its grams, number borrowed) by strata by sexes by ages.
    The last age is for the unassigned. Replicates are kept for the totals alone. For the strata,
    ``deviations`` sums their distances from the estimate, and the squares of those.
    """

    def __init__(self, raised: Raised, aged: Aged, settings: AgeSettings) -> None:
        self.raised, self.keys = raised, Keys(raised, aged, settings)
        self.plus = settings.plus(raised.block.species)
        self.aged = int(aged.fish["age"].notna().sum())
        self.sexes = sorted(set(raised.samples.sex.tolist()))
        self.pools = {
            (name, sex): self.keys.pool(region, sex)
            for name, region in self.keys.regions.items()
            for sex in sorted({self.keys.sex_of(sex) for sex in self.sexes})
        }
        self.sums = self._by_stratum()
        self.replicates = [np.empty((0, self.sums.shape[-1]))]
        self.deviations = np.zeros((2, *self.sums[0].shape))

    def _by_stratum(self) -> Array:
        samples, expansion = self.raised.samples, self.raised.numbers()
        number = expansion.by_stratum(samples.number)
        grams = 0 * number if samples.mass_t is None else 1e6 * expansion.by_stratum(samples.mass_t)
        by_cell = np.stack([number, number * samples.mean_mm, grams])
        sums = np.zeros((4, len(number), len(self.sexes), len(self.keys.ages) + 1))
        for column, sex in enumerate(self.sexes):
            cells = samples.sex == sex
            at_length = by_cell[..., cells] @ self.keys.of_cells[cells]
            for name, region in self.keys.regions.items():
                pool, rows = self.pools[name, self.keys.sex_of(sex)], at_length[:, region]
                at_age, borrowed = pool.at_age(rows)
                sums[:, region, column] = *at_age, borrowed[0]
        return sums

    def add(self, draws: Draws) -> None:
        """Raise a batch of replicates, each with the keys of the hauls that it drew."""
        samples, expansion = self.raised.samples, self.raised.numbers(draws)
        times, strata = self.keys.times(draws), np.arange(self.sums.shape[1])
        batch = np.zeros((len(times), self.sums.shape[-1]))
        for column, sex in enumerate(self.sexes):
            cells = samples.sex == sex
            measured = samples.number[:, cells] @ self.keys.of_cells[cells]
            found = self.sums[0, :, column].any(axis=1)
            for name, region in self.keys.regions.items():
                if not len(here := strata[region & found]):
                    continue
                pool = self.pools[name, self.keys.sex_of(sex)]
                at_age = pool.replicates(expansion.in_strata(measured, here), times)
                off = at_age - self.sums[0, here, column]
                self.deviations[:, :, column][:, here] += off.sum(axis=0), (off**2).sum(axis=0)
                batch += at_age.sum(axis=1)
        self.replicates.append(batch)

    def by_stratum(self, level: float) -> pd.DataFrame:
        """``numbers_at_age``: a row for each stratum, sex and age that has any."""
        stratum, sex, age = np.nonzero(self.sums[0] > 0)
        number, length, grams, _ = self.sums[:, stratum, sex, age]
        labels = {
            "stratum": self.raised.block.design["stratum"].array.take(stratum),
            "sex": pd.array(self.sexes, dtype="str").take(sex),
        }
        cv = self._stratum_sd()[stratum, sex, age] / number
        lower, upper = lognormal_interval(number, cv, level)
        values = {"number": number} | self._means(number, length, grams)
        values |= {"cv": cv, "lower": lower, "upper": upper}
        return pd.DataFrame(self._key() | labels | self._ages(age) | values)

    def _stratum_sd(self) -> Array:
        drawn, (summed, squares) = sum(map(len, self.replicates)), self.deviations
        if drawn < 2:
            return np.full(summed.shape, np.nan)
        return np.sqrt(np.maximum(squares - summed**2 / drawn, 0) / (drawn - 1))

    def totals(self, level: float) -> pd.DataFrame:
        """``ages_totals``: a row for every age and the unassigned, or only those with no ages."""
        number, length, grams, borrowed = self.sums.sum(axis=(1, 2))
        cv, lower, upper = errors(number, np.concatenate(self.replicates), level)
        age = np.arange(len(number))
        aged = np.bincount(self._age_columns(), minlength=len(number))
        table = pd.DataFrame(
            self._key()
            | self._ages(age)
            | {"number": number, "cv": cv, "lower": lower, "upper": upper}
            | {"share": ratio(number, number.sum())}
            | self._means(number, length, grams)
            | {"aged": aged, "borrowed_share": ratio(borrowed, number)}
        )
        everywhere = np.ones(len(self.raised.block.design), dtype=bool)
        far_off = self._stand_for(self.keys.fish["far_off"].to_numpy(dtype=bool))
        table["status"] = status_of_ages(*self._shares(), far_off) or self.raised.status(everywhere)
        return table if self.aged else table[-1:]

    def key_table(self) -> pd.DataFrame:
        """``ages_keys``: the aged fish of each key, by length and age. Nothing here is borrowed."""
        tables = []
        for (region, sex), pool in self.pools.items():
            cells, aged = np.unique([pool.own.length, pool.own.age], axis=1, return_counts=True)
            length, age = cells
            labels = {"region": region, "sex": sex, "length_mm": self.keys.lower_mm[length]}
            values = {"aged": aged, "share": aged / np.bincount(length, aged)[length]}
            values["width_mm"] = np.full(len(aged), self.keys.width_mm)
            tables.append(pd.DataFrame(self._key() | labels | self._ages(age) | values))
        return pd.concat(tables, ignore_index=True)

    def notices(self) -> Iterator[Notice]:
        """The shares borrowed and unassigned, and aged fish that are used otherwise than most."""
        keys, where = self.keys, place(self.raised.block.year, self.raised.block.species)
        samples = self.raised.samples
        median_mm = median_length(samples.mean_mm, samples.number.sum(axis=0))
        remedy = remedy_for_holes(keys.settings, keys.width_mm, median_mm)
        yield from share_notices(where, remedy, *self._shares())
        if (odd := keys.fish["far_off"].to_numpy(dtype=bool)).any():
            yield far_off_notice(where, keys.fish[odd].sort_values("row"), self._stand_for(odd))
        if self.aged and keys.settings.by_sex and not keys.by_sex and self.sexes != ["unsexed"]:
            why = "No aged fish is sexed, so both sexes have one key."
            yield Notice("assumed", "Aged fish not sexed", where, why)
        if strays := int((keys.haul < 0).sum()):
            use = "only where a region borrows" if len(keys.regions) > 1 else "in the key"
            why = f"{counted(strays, 'aged fish', 'aged fish')} of no valid haul: used {use}."
            yield Notice("assumed", "Aged fish with no haul", where, why)

    def _stand_for(self, fish: Mask) -> float:
        """The share of the numbers that some aged fish stand for, in a key of all the year's."""
        everywhere, keys = np.ones(len(self.raised.block.design), dtype=bool), self.keys
        [at_length] = self.raised.numbers().total(self.raised.samples.number, everywhere)
        each = (at_length @ keys.of_cells)[keys.length] / np.bincount(keys.length)[keys.length]
        return float(ratio(each[fish].sum(), at_length.sum(), at_zero=0))

    def _shares(self) -> tuple[int, float, float]:
        """The number aged, and the shares of the stock that are unassigned and borrowed."""
        number, _, _, borrowed = self.sums.sum(axis=(1, 2))
        unassigned, lent = ratio([number[-1], borrowed.sum()], number.sum(), at_zero=0)
        return self.aged, float(unassigned), float(lent)

    def _age_columns(self) -> np.ndarray:
        return self.keys.fish["age"].dropna().to_numpy(dtype=np.intp) - self.keys.ages[0]

    def _key(self) -> dict[str, object]:
        return {"year": self.raised.block.year, "species": self.raised.block.species}

    def _ages(self, column: np.ndarray) -> dict[str, object]:
        age = pd.array([*self.keys.ages, None], dtype="Int64").take(column)
        is_plus = (column == len(self.keys.ages) - 1) & (self.plus is not None)
        return {"age": age, "plus_group": is_plus}

    def _means(self, number: Array, length: Array, grams: Array) -> dict[str, Array]:
        weighed = np.nan if self.raised.samples.mass_t is None else grams
        return {"mean_length_mm": ratio(length, number), "mean_weight_g": ratio(weighed, number)}
