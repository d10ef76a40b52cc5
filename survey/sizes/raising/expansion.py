"""From length samples to the stock: the paper's "area expansion"."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from survey.arrays import Array, Mask, ratio
from survey.sizes import classes
from survey.sizes.raising.factors import DENSITY, Basis, Factors
from survey.sizes.raising.samples import Samples
from survey.uncertainty.blocks import Block
from survey.uncertainty.bootstrap import Draws

TOTALS: dict[Basis, str] = {"weight": "biomass_t", "count": "number"}
MOST_BORROWED = 0.5
"""Above this share, a result says more of other catches' lengths than of its own."""
BORROWED = "borrowed_lengths"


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

    def in_strata(self, samples: Array, strata: NDArray[np.intp]) -> Array:
        """Raise ``samples`` to each of some strata, as replicates by strata by anything."""
        hauls = (self.stratum_of == stratum for stratum in strata)
        own = np.stack([self.weights[:, here] @ samples[here] for here in hauls], axis=1)
        return own + self.borrowed[:, strata, None] * (self.weights @ samples)[:, None]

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
    factors: Factors

    @property
    def factor(self) -> Array:
        """What raises each haul's row of the samples to its numbers on a km²."""
        return self.factors.number

    def numbers(self, draws: Draws | None = None) -> Expansion:
        """The expansion of the numbers measured."""
        return self._expansion(self.factor, self._sampled(self.basis), self.basis, draws)

    def biomass(self, draws: Draws | None = None) -> Expansion:
        """The expansion of the samples' weights, which parts each stratum's biomass exactly."""
        return self._expansion(self.factors.mass, self.factors.raised_t_km2, "weight", draws)

    @cached_property
    def at_length(self) -> tuple[Array, Array]:
        """Numbers and tonnes, as strata by sexes and classes; zero in a stratum with none known."""
        samples, first = self.samples, class_starts(self.samples)
        number = self.numbers().by_stratum(samples.number)
        mass = (
            number * np.nan if samples.mass_t is None else self.biomass().by_stratum(samples.mass_t)
        )
        return np.add.reduceat(number, first, axis=1), np.add.reduceat(mass, first, axis=1)

    def borrowed_share(self, group: Mask) -> float:
        """The share of a group's stock, by weight or if more by number, that no sample is from."""
        shares = [0.0]
        for basis, unsampled in self.unsampled.items():
            if borrowed := unsampled[group].sum():
                shares.append(borrowed / np.nansum(self.block.of_strata(TOTALS[basis])[group]))
        return float(max(shares))

    def status(self, group: Mask, known: Mask | None = None) -> str:
        """How whole a sum over a group is, and if whole, whether its lengths are its own."""
        known = self.numbers().known if known is None else known
        status = self.block.status(known, group, TOTALS[self.basis])
        whole = status not in ("unsampled", "gaps", "filled")
        return BORROWED if whole and self.borrowed_share(group) > MOST_BORROWED else status

    @cached_property
    def unsampled(self) -> dict[Basis, Array]:
        """Each stratum's tonnes, and its number, in catches and parts that have no sample."""
        amounts = {}
        for basis, column in TOTALS.items():
            total, density = self.block.of_strata(column), self.block.of_hauls(DENSITY[basis])
            sampled, caught = (
                np.bincount(self.block.stratum_of, np.nan_to_num(values), len(total))
                for values in (self._sampled(basis), density)
            )
            share = np.clip(1 - ratio(sampled, caught, at_zero=0), 0, 1).round(12)
            amounts[basis] = np.nan_to_num(total) * share
        return amounts

    def _sampled(self, basis: Basis) -> Array:
        """The density that each haul's samples speak for."""
        return np.nan_to_num(self.block.of_hauls(DENSITY[basis]) * self.factors.sampled[basis])

    def _expansion(
        self, factor: Array, sampled: Array, basis: Basis, draws: Draws | None
    ) -> Expansion:
        """Scale each stratum's samples until what they speak for adds up to its estimate."""
        block, stratum_of = self.block, self.block.stratum_of
        estimate = block.of_strata(TOTALS[basis])
        totals = np.nan_to_num(estimate[None] if draws is None else draws.totals(TOTALS[basis]))
        in_stratum = np.eye(len(estimate))[stratum_of]  # hauls by strata
        drawn = np.ones((1, len(factor))) if draws is None else draws.hauls
        # A replicate that drew only unmeasured catches keeps the stratum's own distribution.
        keeps_own = ((drawn * sampled) @ in_stratum == 0) & (totals > 0)
        drawn = np.where(keeps_own[:, stratum_of], 1, drawn)
        raised = (drawn * sampled) @ in_stratum
        measured_totals = np.where(raised > 0, totals, 0)
        # Samples that speak for no weight, as of a catch too light for the scales, stand as raised.
        hauls = ~np.isnan(block.of_hauls(DENSITY[basis])) @ in_stratum
        plain = ratio(block.of_strata("area_km2"), hauls, at_zero=0) * ~np.isnan(estimate)
        scale = np.where(raised > 0, ratio(measured_totals, raised), plain)
        all_measured = measured_totals.sum(axis=1, keepdims=True)
        borrowed = ratio(totals - measured_totals, all_measured, at_zero=0)
        weights = drawn * factor * scale[:, stratum_of]
        return Expansion(weights, borrowed, stratum_of, ~np.isnan(estimate))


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
