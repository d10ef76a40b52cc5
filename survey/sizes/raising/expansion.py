"""From length samples to the stock: the paper's "area expansion"."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schemas import Notice
from schemas.wording import listed, place
from survey.arrays import Array, Mask, ratio
from survey.sizes import classes
from survey.sizes.raising.samples import Samples
from survey.uncertainty.blocks import Block
from survey.uncertainty.bootstrap import Draws

Basis = Literal["weight", "count"]
TOTALS = {"weight": "biomass_t", "count": "number"}


def raising_factor(catch_per_km2: Array, sample: Array) -> Array:
    """Catch / (sample x swept area), by weight or by count; zero where either is lacking.

    >>> raising_factor(np.array([2.0, 2.0, np.nan]), np.array([0.001, 0.0, 0.001])).tolist()
    [2000.0, 0.0, 0.0]
    """
    return ratio(np.nan_to_num(catch_per_km2), sample, at_zero=0)


@dataclass(frozen=True)
class Expansion:
    """How much of the stock each sample stands for, with a row for each replicate.

    ``weights`` multiplies each haul's sample. ``borrowed`` is, for a stratum with no sample,
    its multiple of all the sampled strata together. ``known`` marks strata with an estimate.
    """

    weights: Array
    borrowed: Array
    stratum_of: NDArray[np.intp]
    known: Mask

    def own(self, group: Mask) -> Array:
        """The weights of the group's own hauls, and zero for the others."""
        return self.weights * group[self.stratum_of]

    def total(self, samples: Array, group: Mask) -> Array:
        """Raise ``samples`` (hauls by anything) to a group of strata."""
        share = self.borrowed[:, group].sum(axis=1, keepdims=True)
        return (self.own(group) + share * self.weights) @ samples

    def by_stratum(self, samples: Array) -> Array:
        """Raise ``samples`` to each stratum, by the first row of weights."""
        own = (np.eye(len(self.known))[:, self.stratum_of] * self.weights[0]) @ samples
        return own + np.outer(self.borrowed[0], own.sum(axis=0))


@dataclass(frozen=True)
class Raised:
    """One block's samples with their raising factors."""

    block: Block
    samples: Samples
    basis: Basis
    factor: Array

    @classmethod
    def of(cls, block: Block, samples: Samples, basis: Basis) -> "Raised":
        """Raise by the sample's weight, computed from the curve, or by its count."""
        catch = block.of_hauls("density_t_km2" if basis == "weight" else "number_km2")
        return cls(block, samples, basis, raising_factor(catch, _sample_size(samples, basis)))

    def numbers(self, draws: Draws | None = None) -> Expansion:
        """The expansion of the numbers measured."""
        return self._expansion(self.basis, draws)

    def biomass(self, draws: Draws | None = None) -> Expansion:
        """The expansion of the samples' weights, which parts each stratum's biomass exactly."""
        return self._expansion("weight", draws)

    @cached_property
    def at_length(self) -> tuple[Array, Array]:
        """Numbers and tonnes, as strata by sexes and classes; zero in a stratum with none known."""
        samples, first = self.samples, class_starts(self.samples)
        number = self.numbers().by_stratum(samples.number)
        mass = (
            number * np.nan if samples.mass_t is None else self.biomass().by_stratum(samples.mass_t)
        )
        return np.add.reduceat(number, first, axis=1), np.add.reduceat(mass, first, axis=1)

    def _expansion(self, basis: Basis, draws: Draws | None) -> Expansion:
        stratum_of, estimate = self.block.stratum_of, self.block.of_strata(TOTALS[basis])
        totals = np.nan_to_num(estimate[None] if draws is None else draws.totals(TOTALS[basis]))
        in_stratum = np.eye(len(estimate))[stratum_of]  # hauls by strata
        sample = _sample_size(self.samples, basis)
        factor = self.factor[None] if draws is None else self.factor * draws.hauls
        # A replicate that drew only unmeasured catches keeps the stratum's own distribution.
        drew_a_sample = ((factor * sample) @ in_stratum)[:, stratum_of] > 0
        factor = np.where(drew_a_sample, factor, self.factor)
        # The raised samples of a stratum are scaled to add up to its estimate.
        raised = (factor * sample) @ in_stratum
        measured_totals = np.where(raised > 0, totals, 0)
        weights = factor * ratio(measured_totals, raised, at_zero=0)[:, stratum_of]
        all_measured = measured_totals.sum(axis=1, keepdims=True)
        borrowed = ratio(totals - measured_totals, all_measured, at_zero=0)
        return Expansion(weights, borrowed, stratum_of, ~np.isnan(estimate))


def _sample_size(samples: Samples, basis: Basis) -> Array:
    table = samples.mass_t if basis == "weight" else samples.number
    return np.zeros(samples.number.shape[0]) if table is None else table.sum(axis=1)


def numbers_at_length(raised: Raised) -> pd.DataFrame:
    """Numbers and biomass by stratum, sex and length class."""
    block, samples = raised.block, raised.samples
    number, mass = (
        np.where(np.isnan(block.of_strata(total))[:, None], np.nan, values)
        for total, values in zip((TOTALS[raised.basis], "biomass_t"), raised.at_length, strict=True)
    )
    first, (stratum, cell) = class_starts(samples), np.nonzero((number > 0) | (mass > 0))
    return pd.DataFrame(
        {
            "year": block.year,
            "species": block.species,
            "stratum": block.design["stratum"].array.take(stratum),
            "sex": pd.array(samples.sex[first], dtype="str").take(cell),
            "length_mm": classes.lower_bound(samples.class_number[first], samples.width_mm)[cell],
            "number": number[stratum, cell],
            "biomass_t": mass[stratum, cell],
        }
    )


def class_starts(samples: Samples) -> NDArray[np.intp]:
    """The first cell of each sex and class; a fishable limit inside a class makes two cells."""
    new = (np.diff(samples.class_number) != 0) | (samples.sex[1:] != samples.sex[:-1])
    return np.flatnonzero(np.append(True, new))


def raising_notices(raised: Raised) -> list[Notice]:
    """What was borrowed or left out, and samples that look to be in the wrong unit."""
    return [*_unmeasured(raised), *_unraised(raised), *_oversized(raised), *_dwarfed(raised)]


def _unmeasured(raised: Raised) -> list[Notice]:
    block, basis = raised.block, raised.basis
    catch = block.of_hauls("weight_kg" if basis == "weight" else "count")
    totals = block.of_strata(TOTALS[basis])
    sampled = np.bincount(block.stratum_of, raised.factor, len(totals)) > 0
    unmeasured = (catch > 0) & (raised.factor == 0)
    hauls, notices = block.hauls["haul_id"].to_numpy(), []
    strata = block.design["stratum"].tolist()
    for position in np.union1d(block.stratum_of[unmeasured], np.flatnonzero(~sampled)):
        stratum = strata[position]
        where = place(block.year, block.species, f"stratum {stratum}")
        unmeasured_hauls = hauls[unmeasured & (block.stratum_of == position)].tolist()
        if unmeasured_hauls and sampled[position]:
            names = listed(unmeasured_hauls, 30)
            why = f"No lengths from haul {names}: the stratum's distribution is used."
            notices.append(Notice("imputed", "Catch with no length sample", where, why))
        elif totals[position] > 0 and not sampled[position]:
            why = "No length sample: the distribution of the whole survey is used."
            notices.append(Notice("imputed", "Stratum with no length sample", where, why))
        elif np.isnan(totals[position]) and block.of_strata("biomass_t")[position] > 0:
            why = "It has a biomass but no counts, so it has no numbers at length."
            notices.append(Notice("left_out", "Stratum with no counts", where, why))
    return notices


def _unraised(raised: Raised) -> list[Notice]:
    idle = (raised.samples.number.sum(axis=1) > 0) & (raised.factor == 0)
    why = f"The catch has no {raised.basis} to raise its lengths by, so they are not used."
    return _of_hauls(raised.block, idle, "left_out", "Lengths that cannot be raised", why)


def _oversized(raised: Raised) -> list[Notice]:
    block = raised.block
    if raised.basis == "count":
        over = _sample_size(raised.samples, "count") > 1.001 * block.of_hauls("count")
        why = "More were measured than were counted. Check the catch's count."
    else:
        over = 1000 * _sample_size(raised.samples, "weight") > 2 * block.of_hauls("weight_kg") + 0.1
        why = "By the curve, the sample weighs over twice the catch. Check the units of both."
    return _of_hauls(block, over & (raised.factor > 0), "warning", "Sample larger than catch", why)


def _dwarfed(raised: Raised) -> list[Notice]:
    """Centimetres for millimetres make a sample light, and so its raising factor huge."""
    samples = raised.samples
    upper = classes.lower_bound(samples.class_number + 1, samples.width_mm)
    median = classes.median_length(upper, samples.number.sum(axis=0))
    longest = np.where(samples.number > 0, upper, 0).max(axis=1)
    dwarfed = (longest < median / 5) & (samples.number.sum(axis=1) >= 5) & (raised.factor > 0)
    why = "Even its longest is under a fifth of the year's median length. Check the unit."
    return _of_hauls(raised.block, dwarfed, "warning", "Sample of very short lengths", why)


def _of_hauls(block: Block, which: Mask, kind: Any, topic: str, why: str) -> list[Notice]:
    if not which.any():
        return []
    hauls = listed(block.hauls["haul_id"][which].tolist(), 30)
    return [Notice(kind, topic, place(block.year, block.species, f"haul {hauls}"), why)]
