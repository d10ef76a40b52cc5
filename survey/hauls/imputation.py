"""Weights and counts that were not recorded, from the best evidence at hand.

Only a haul with a catch can lack a weight. To leave it out while the empty hauls stay would
bias every total down.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import InputError, Notice, Problem
from survey.arrays import Array, Mask, numbers, ratio

RECORDED = "recorded"
MEAN_CATCH = "stratum_mean_catch"
AT_LEAST = "sample_at_least"
EXACT = (RECORDED, "none_caught", "raising_factor")  # rules that guess nothing
ONE_DONOR_CV = 0.95  # of a value taken from a single catch, whose scatter is unknown
CURVE_CV = 0.2  # of a value from lengths, where no known catch shows how good such values are
SUBSAMPLED = 1.5  # a catch this many times its length sample was surely not measured whole

FACTORS = {"weight_kg": "weight_factor", "count": "count_factor"}
RULES = {"weight_kg": "weight_rule", "count": "count_rule"}
TOPICS = {"weight_kg": "Catch not weighed", "count": "Catch not counted"}
SOURCES = {
    "raising_factor": "its length sample and raising factor",
    "lengths": "its length sample and the weight-length curve",
    "whole_sample": "its length sample, which is too small to be a subsample",
    "stratum_mean_weight": "the mean weight of an animal in its stratum",
    "year_mean_weight": "the mean weight of an animal in its year",
    "other_years_mean_weight": "the mean weight of an animal in other years",
    MEAN_CATCH: "the mean of its stratum's other catches above zero",
    AT_LEAST: "its length sample, which may have been only a part of it",
}
NAMES = ("", RECORDED, "none_caught", *SOURCES)
Codes = NDArray[np.intp]


@dataclass
class Imputed:
    """One amount of each part, as caught, with the rule that gave it ("" if none could).

    ``cv`` is the error of a value. Values of one ``pool`` rest on the same known catches, whose
    effective number is ``donors``, and so share the error of those catches' mean.
    """

    value: Array
    rule: NDArray[np.int8]  # a place in NAMES
    cv: Array
    donors: Array
    pool: Codes

    @classmethod
    def recorded(cls, value: Array) -> "Imputed":
        """The values as they stand, with nothing imputed."""
        rule = np.where(np.isnan(value), NAMES.index(""), NAMES.index(RECORDED)).astype(np.int8)
        size = len(value)
        return cls(value.copy(), rule, np.zeros(size), np.ones(size), np.full(size, -1))

    @property
    def rules(self) -> pd.api.extensions.ExtensionArray:
        """The name of each value's rule."""
        return pd.array(NAMES, dtype="str").take(self.rule)

    @property
    def guessed(self) -> Mask:
        """The values that are estimates."""
        return self.pool >= 0

    def offer(self, rule: str, guess: "_Guess") -> None:
        """Take a rule's values where there are none yet."""
        taken = np.isnan(self.value) & ~np.isnan(guess.value)
        self.value[taken], self.rule[taken] = guess.value[taken], NAMES.index(rule)
        if rule not in EXACT and taken.any():
            self.cv[taken], self.donors[taken] = guess.cv[taken], guess.donors[taken]
            self.pool[taken] = self.pool.max() + 1 + guess.pool[taken]


@dataclass(frozen=True)
class _Guess:
    """What one rule makes of every part; the fields are those of ``Imputed``."""

    value: Array
    cv: Array
    donors: Array
    pool: Codes

    def times(self, factor: Array) -> "_Guess":
        return _Guess(self.value * factor, self.cv, self.donors, self.pool)

    def or_scatter_of(self, wider: "_Guess") -> "_Guess":
        """Where one donor shows no scatter, take that of a wider pool."""
        cv = np.where(np.isnan(self.cv), wider.cv, self.cv)
        return _Guess(self.value, cv, self.donors, self.pool)


def impute(parts: pd.DataFrame, samples: pd.DataFrame | None) -> dict[str, Imputed]:
    """The ``weight_kg`` and ``count`` of every part. A species that is never counted stays so.

    ``samples`` is what the length samples say, as ``survey.sizes.sample_evidence`` gives it.
    """
    amounts = {name: Imputed.recorded(numbers(parts, name)) for name in FACTORS}
    weight, count = amounts.values()
    counted = count.value > 0
    if counted.any():
        counted = pd.Series(counted).groupby(parts["species"]).transform("any").to_numpy(bool)
    if not (np.isnan(weight.value) | (counted & np.isnan(count.value))).any():
        return amounts
    evidence, known_weight = _Evidence(parts, samples), weight.value.copy()
    known_count = np.where(np.isnan(count.value), evidence.raised_count, count.value)
    count.offer("raising_factor", evidence.exactly(np.where(counted, known_count, np.nan)))
    evidence.fill(weight, "weight_kg", known_count, np.ones(len(parts), dtype=bool))
    evidence.fill(count, "count", known_weight, counted)
    return amounts


class _Evidence:
    """The parts' length samples, and the groups within which one catch speaks for another."""

    def __init__(self, parts: pd.DataFrame, samples: pd.DataFrame | None) -> None:
        self.parts = parts.assign(part=parts["part"].fillna(""))
        self.species, self.year = self._codes(), self._codes("year")
        self.stratum, self.catch = self._codes("year", "stratum"), self._codes("haul_id")
        self.parts_in_catch = np.bincount(self.catch)[self.catch]
        sample = pd.DataFrame(index=parts.index)
        if samples is not None and len(samples):
            sample = _samples_of(self.parts, samples, self.parts_in_catch == 1)
        self.measured = numbers(sample, "measured")
        self.raised_count = numbers(sample, "raised_count")
        self.mean_kg = numbers(sample, "mean_weight_g") / 1000

    def _codes(self, *columns: str) -> Codes:
        """The groups within a species, numbered as they first appear."""
        codes = np.zeros(len(self.parts), dtype=np.intp)
        for column in ("species", *columns):
            within, distinct = pd.factorize(self.parts[column])
            codes = pd.factorize(codes * len(distinct) + within)[0]
        return codes

    def exactly(self, value: Array) -> _Guess:
        """Values that share nothing but their species."""
        return _Guess(value, np.zeros(len(value)), np.ones(len(value)), self.species)

    def fill(self, amount: Imputed, name: str, other: Array, wanted: Mask) -> None:
        """Go down the ladder for one amount. ``other`` has the known values of the other."""
        if not np.isnan(amount.value[wanted]).any():
            return
        mean = self.mean_kg if name == "weight_kg" else 1
        sample = np.where(wanted, self.measured * mean, np.nan)
        for rule, guess in self._ladder(amount, name, np.where(wanted, other, np.nan), sample):
            amount.offer(rule, guess)
            if not np.isnan(amount.value[wanted]).any():
                break
        amount.cv[np.isnan(amount.cv) | (amount.rule == NAMES.index(AT_LEAST))] = ONE_DONOR_CV
        amount.value = np.where(amount.guessed, np.fmax(amount.value, sample), amount.value)

    def _ladder(
        self, amount: Imputed, name: str, other: Array, sample: Array
    ) -> Iterator[tuple[str, _Guess]]:
        """Each rule's values, the best rule first. One with nothing to go by is passed over."""
        own, is_weight = amount.value.copy(), name == "weight_kg"
        empty = (other == 0) & ~(self.measured > 0)
        yield "none_caught", self.exactly(np.where(empty, 0.0, np.nan))
        other = np.where(other > 0, other, np.nan)
        if (other > 0).any():
            by_curve = other * self.mean_kg if is_weight else ratio(other, self.mean_kg)
            yield "lengths", self._from_lengths(by_curve, own)
            yield from self._by_mean_weight(name, own, other)
        if not np.isnan(self.measured).all():
            whole = self._measured_whole()
            yield "whole_sample", self._from_lengths(np.where(whole, sample, np.nan), own)
            for _, guess in self._by_mean_weight(name, own, other, whole) if is_weight else ():
                yield "whole_sample", guess
        for guess in self._by_mean_catch(name, own):
            yield MEAN_CATCH, guess
        yield AT_LEAST, self.exactly(sample)
        for guess in self._by_mean_catch(name, amount.value.copy()):  # none is known: take imputed
            yield MEAN_CATCH, guess

    def _from_lengths(self, predicted: Array, known: Array) -> _Guess:
        """Values from the curve, whose error is how far such values lie from the known ones."""
        fit = _ratio_within(self.species, known, predicted)
        cv = np.hypot(fit.cv * fit.value, fit.value - 1)
        return _Guess(predicted, np.nan_to_num(cv, nan=CURVE_CV), np.ones(len(cv)), self.year)

    def _by_mean_weight(
        self, name: str, own: Array, other: Array, whole: Mask | None = None
    ) -> Iterator[tuple[str, _Guess]]:
        """The other amount times the known catches' ratio: nearest first, and like parts first.

        With ``whole``, the number measured stands for the count of the marked parts.
        """
        [other_name] = set(FACTORS) - {name}
        factor, other_factor = (numbers(self.parts, FACTORS[n]) for n in (name, other_name))
        base = other if whole is None else np.where(whole, self.measured, np.nan)

        def within(group: Codes) -> _Guess:
            fit = _ratio_within(group, own * factor, other * other_factor)
            return fit.times(base * other_factor / factor)

        any_year = within(self.species)
        year = within(self.year).or_scatter_of(any_year)
        if (self.parts_in_catch > 1).any():
            is_part = np.where(self.parts_in_catch > 1, 1.0, np.nan)
            for rule, columns in (("stratum", ["year", "stratum"]), ("year", ["year"])):
                alike = within(self._codes(*columns, "part")).or_scatter_of(year)
                yield f"{rule}_mean_weight", alike.times(is_part)
        yield "stratum_mean_weight", within(self.stratum).or_scatter_of(year)
        yield "year_mean_weight", year
        yield "other_years_mean_weight", any_year

    def _by_mean_catch(self, name: str, known: Array) -> Iterator[_Guess]:
        """The stratum's mean density above zero: of whole catches, and for a part, of parts."""
        per_km2 = numbers(self.parts, FACTORS[name]) / numbers(self.parts, "swept_area_km2")
        density, ones = known * per_km2, np.ones(len(known))
        first = np.zeros(len(known), dtype=bool)
        first[np.unique(self.catch, return_index=True)[1]] = True
        of_catch = np.where(first, np.bincount(self.catch, density)[self.catch], np.nan)
        whole = _ratio_within(self.stratum, of_catch, ones).times(1 / per_km2 / self.parts_in_catch)
        none_known = np.bincount(self.catch, ~np.isnan(known))[self.catch] == 0
        yield whole.times(np.where(none_known, 1.0, np.nan))
        of_part = np.where(self.parts_in_catch > 1, density, np.nan)
        yield _ratio_within(self.stratum, of_part, ones).times(1 / per_km2)
        yield whole

    def _measured_whole(self) -> Mask:
        """Samples under half the size of the species' usual subsample, as its known catches show.

        If none of those was subsampled, any sample up to the size of theirs is taken as whole.
        """
        count, weight = numbers(self.parts, "count"), numbers(self.parts, "weight_kg")
        by_weight = ratio(weight, self.measured * self.mean_kg)
        times = pd.Series(np.where(count > 0, ratio(count, self.measured), by_weight))
        measured = pd.Series(self.measured)
        usual = measured.where(times > SUBSAMPLED).groupby(self.species).transform("median")
        largest = measured.where(times > 0).groupby(self.species).transform("max")
        return np.where(usual.notna(), measured < usual / 2, measured <= largest)


def _samples_of(parts: pd.DataFrame, samples: pd.DataFrame, unsorted: Mask) -> pd.DataFrame:
    """Each part's sample. One that names no part serves only a catch that is in one piece."""
    keys = ["haul_id", "species", "part"]
    if "measured" not in samples:
        remedy = "Give it what survey.sizes.sample_evidence makes of the lengths."
        raise InputError([Problem("The table has no column 'measured'.", remedy, "evidence")])
    samples = samples.fillna({"part": ""}).astype(dict.fromkeys(keys, "str"))
    own = parts[keys].merge(samples, on=keys, how="left", validate="1:1")
    pooled = parts[keys].assign(part="").merge(samples, on=keys, how="left")
    return own.mask(own["measured"].isna() & unsorted, pooled, axis=0)


def _ratio_within(group: Codes, above: Array, below: Array) -> _Guess:
    """For each row, sum(above) / sum(below) over its group's rows in which both are above zero.

    The CV is the scatter of single rows' ratios, weighted by ``below``; NaN with one row.
    """
    donor = (above > 0) & (below > 0)
    above, below, of_donor = above[donor], below[donor], group[donor]

    def total(values: Array) -> Array:
        return np.bincount(of_donor, values, minlength=group.max() + 1).astype(float)

    mean = ratio(total(above), total(below))
    donors = ratio(total(below) ** 2, total(below**2))
    squares = ratio(total(below * (ratio(above, below * mean[of_donor]) - 1) ** 2), total(below))
    spare = np.where(total(np.ones(len(below))) > 1, 1 - 1 / donors, 0.0)
    cv = np.sqrt(ratio(squares, np.maximum(spare, 0)))
    return _Guess(mean[group], cv[group], donors[group], group)


def imputation_notices(parts: pd.DataFrame) -> Iterator[Notice]:
    """Each value that was imputed, and a warning for each that is only a lower bound."""
    for name, topic in TOPICS.items():
        imputed = np.flatnonzero(parts[RULES[name]].isin(list(SOURCES)))
        columns = ("haul_id", "species", "part", name, RULES[name])
        cells = (parts[column].array.take(imputed) for column in columns)
        for haul, species, part, value, rule in zip(*cells, strict=True):
            where = f"haul {haul}, species {species}" + ("" if pd.isna(part) else f", part {part}")
            amount = f"{value:,.3f} kg" if name == "weight_kg" else f"A count of {value:,.1f}"
            why = f"{amount} is imputed from {SOURCES[rule]}."
            if rule == AT_LEAST:
                why += " Give the part's raising_factor, which is 1 if all were measured."
                yield Notice("warning", "Catch known only from its sample", where, why)
            else:
                yield Notice("imputed", topic, where, why)
