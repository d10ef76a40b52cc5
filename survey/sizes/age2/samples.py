"""The length frequency of one region in one year, and its bootstrap replicates."""

from dataclasses import dataclass

import numpy as np

from survey.arrays import Array, Mask, ratio
from survey.sizes import classes
from survey.sizes.age2.settings import Age2Settings
from survey.sizes.raising.expansion import Expansion, Raised
from survey.sizes.raising.samples import Samples
from survey.uncertainty.bootstrap import Draws, missed_variance

FEWEST_CLASSES = 4
MOSTLY = 0.5


@dataclass(frozen=True)
class Frequency:
    """Numbers measured, as hauls by classes, between true edges. The end classes are empty."""

    edges: Array
    counts: Array
    sexes: tuple[str, ...]

    @classmethod
    def of(cls, samples: Samples, sexes: tuple[str, ...]) -> "Frequency":
        """The chosen sexes' frequency. Classes that no recorded length can fall in are dropped."""
        cells = np.flatnonzero(np.isin(samples.sex, sexes))
        number = samples.class_number[cells]
        span = np.arange(number.min(), number.max() + 2) if len(cells) else np.arange(2)
        edges = classes.true_edges(classes.lower_bound(span, samples.width_mm), *samples.lattice)
        edges, position = np.unique(edges, return_inverse=True)
        counts = np.zeros((len(edges) + 1, samples.number.shape[0]))
        np.add.at(counts, position[number - span[0]] + 1, samples.number[:, cells].T)
        return cls(edges, counts.T, sexes)

    def of_hauls(self, hauls: Mask) -> "Frequency":
        """Some hauls' frequency, cut to the classes that they reach."""
        counts = self.counts[hauls]
        seen = np.flatnonzero(counts.sum(axis=0))
        first, last = (seen[0], seen[-1]) if len(seen) else (1, 0)
        edges = self.edges[first - 1 : last + 1]
        return Frequency(edges, counts[:, first - 1 : last + 2], self.sexes)


def unsexed_share(
    raised: Raised, sexes: tuple[str, ...], group: Mask, range_mm: tuple[float, float]
) -> float:
    """The share, among those as long as age 2, that is passed over for want of a sex."""
    samples = raised.samples
    if "unsexed" in sexes:
        return 0.0
    low, high = classes.class_number(range_mm, samples.width_mm)
    inside = (samples.class_number >= low) & (samples.class_number <= high)
    number = raised.numbers().total(samples.number, group)[0] * inside
    unsexed = number[samples.sex == "unsexed"].sum()
    return float(ratio(unsexed, unsexed + number[np.isin(samples.sex, sexes)].sum(), at_zero=0))


@dataclass(frozen=True)
class Batch:
    """Replicates of a frequency: raising factors, times each haul was drawn, proportions."""

    raising: Array
    times: Array
    proportions: Array


class RegionSample:
    """What a region's own hauls measured in one year, and the raised total that it stands for.

    ``obstacle`` says why nothing can be fitted: ``unsampled``, ``unsexed``, ``no_catch`` or
    ``too_few``. It is empty if a fit can be tried.
    """

    def __init__(
        self, raised: Raised, whole: Frequency, region: str, group: Mask, settings: Age2Settings
    ) -> None:
        self.block, self.region, self.group = raised.block, region, group
        self.settings, self.range_mm = settings, settings.mean_range(region)
        self.expansion = raised.numbers()
        self.measured = whole.counts.sum(axis=1, keepdims=True)
        self.total = float(self.expansion.total(self.measured, group)[0, 0])
        empty = (self.block.of_hauls("density_t_km2") == 0) & (self.measured[:, 0] == 0)
        self.hauls = group[self.block.stratum_of] & ((raised.factor > 0) | empty)
        self.frequency = whole.of_hauls(self.hauls)
        self.raising = self.expansion.weights[0, self.hauls]
        self.unsexed = unsexed_share(raised, whole.sexes, group, self.range_mm)
        self.obstacle = self._obstacle()
        self.drawn_totals = np.empty(0)
        self.batches: list[Batch] = []

    def _obstacle(self) -> str:
        if not self.expansion.known[self.group].any():
            return "unsampled"
        if self.unsexed > MOSTLY:
            return "unsexed"
        if self.total == 0:
            return "no_catch"
        few = self.frequency.counts.sum() < self.settings.min_measured
        return "too_few" if few or np.count_nonzero(self.proportions()) < FEWEST_CLASSES else ""

    def proportions(self) -> Array:
        """Each class's share of the raised numbers."""
        by_class = self.raising @ self.frequency.counts
        return ratio(by_class, by_class.sum(), at_zero=0)

    def in_range(self) -> float:
        """The plain count: all the animals whose length is in the range, whatever their age.

        A class that an end of the range cuts counts by the part of its width that is inside.
        """
        if not self.frequency.counts.any() or self.obstacle == "unsexed":
            return 0.0 if self.obstacle == "no_catch" else np.nan
        shorter = np.cumsum(self.proportions())[:-1]
        low, high = np.interp(self.range_mm, self.frequency.edges, shorter)
        return self.total * float(high - low)

    def add(self, draws: Draws, expansion: Expansion) -> None:
        """Keep a batch of replicates. One that drew no sample has the region's own frequency."""
        totals = expansion.total(self.measured, self.group)[:, 0]
        self.drawn_totals = np.append(self.drawn_totals, totals)
        if self.obstacle:
            return
        raising, times = expansion.weights[:, self.hauls], draws.hauls[:, self.hauls]
        measured = self.frequency.counts.sum(axis=1)
        raising = np.where((raising @ measured > 0)[:, None], raising, self.raising)
        times = np.where((times @ measured > 0)[:, None], times, 1.0)
        self.batches.append(Batch(raising, times, self._remeasured(raising, draws)))

    def _remeasured(self, raising: Array, draws: Draws) -> Array:
        """The proportions, with Dirichlet draws for what few hauls miss of a sample's error."""
        amounts, measured = raising @ self.frequency.counts, self.frequency.counts.sum(axis=1)
        proportions = amounts / amounts.sum(axis=1, keepdims=True)
        parts, estimate = (
            f * measured / (f @ measured)[..., None] for f in (raising, self.raising)
        )
        if not (missed := missed_variance(parts, estimate, measured)):
            return proportions
        amounts = draws.stream(self.region).gamma(proportions * max(1 / missed, 1))
        return amounts / amounts.sum(axis=1, keepdims=True)
