"""The modal analysis of one region in one year, and its bootstrap replicates."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from survey.arrays import Array, Mask, ratio
from survey.sizes import classes
from survey.sizes.age2.mixture.fit import Mixture, fit_hauls, refit
from survey.sizes.age2.mixture.likelihoods import DeltaLognormal, Likelihood, Multinomial
from survey.sizes.age2.settings import Age2Settings
from survey.sizes.raising.expansion import Expansion, Raised
from survey.sizes.raising.samples import Samples
from survey.uncertainty.bootstrap import Draws, missed_variance

FEWEST_CLASSES = 4
VANISHED = 1e-9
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


def settings_for(settings: Age2Settings, year: int, region: str) -> Age2Settings:
    """The settings with only those required components that are for this year and region.

    >>> settings = Age2Settings(component={"mean_mm": 12, "years": [2011]})
    >>> settings_for(settings, 2012, "north").component
    ()
    """
    required = tuple(
        component
        for component in settings.component
        if year in (component.years or [year]) and region in (component.regions or [region])
    )
    return settings.model_copy(update={"component": required})


def age2_components(components: pd.DataFrame, mean_range_mm: tuple[float, float]) -> list[int]:
    """The components whose mean lies in the range. One of no share counts only if it is alone.

    >>> age2_components(pd.DataFrame({"mean_mm": [8, 12, 17], "share": 1 / 3}), (10, 15))
    [1]
    """
    inside = components[components["mean_mm"].between(*mean_range_mm)]
    return inside.index[inside["share"] > VANISHED].tolist() or inside.index[:1].tolist()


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


class Modes:
    """One region's mixture, fitted to its own hauls and scaled to its raised total.

    ``status`` is ``ok``; ``none`` or ``ambiguous`` for no or several components in the age-2
    range; ``not_converged``; ``too_few``; ``unsexed``; ``no_catch``; or ``unsampled``.
    """

    def __init__(
        self, raised: Raised, whole: Frequency, region: str, group: Mask, settings: Age2Settings
    ) -> None:
        self.block, self.region, self.group = raised.block, region, group
        self.settings = settings_for(settings, self.block.year, region)
        self.expansion = raised.numbers()
        self.measured = whole.counts.sum(axis=1, keepdims=True)
        self.total = float(self.expansion.total(self.measured, group)[0, 0])
        empty = (self.block.of_hauls("density_t_km2") == 0) & (self.measured[:, 0] == 0)
        self.hauls = group[self.block.stratum_of] & ((raised.factor > 0) | empty)
        self.frequency = whole.of_hauls(self.hauls)
        self.raising = self.expansion.weights[0, self.hauls]
        self.unsexed = unsexed_share(raised, whole.sexes, group, settings.mean_range(region))
        self.mixture: Mixture | None = None
        self.age2: int | None = None
        self.status = self._why_no_fit() or self._fit()
        self.unconverged = 0

    def _why_no_fit(self) -> str:
        if not self.expansion.known[self.group].any():
            return "unsampled"
        if self.unsexed > MOSTLY:
            return "unsexed"
        if self.total == 0:
            return "no_catch"
        by_class = self.raising @ self.frequency.counts
        few = self.frequency.counts.sum() < self.settings.min_measured
        if few or np.count_nonzero(by_class) < FEWEST_CLASSES:
            return "too_few"
        delta = self.settings.likelihood == "delta_lognormal"
        return "too_few" if delta and self._units().shape[0] < 2 else ""

    def _fit(self) -> str:
        likelihood = self._likelihood(self.raising[None], np.ones((1, len(self.raising))))
        edges, counts = self.frequency.edges, self.frequency.counts
        try:
            self.mixture = fit_hauls(edges, counts, self.raising, self.settings, likelihood)
        except np.linalg.LinAlgError:
            return "not_converged"
        if not all(check.passed for check in self.mixture.checks):
            return "not_converged"
        found = age2_components(self.mixture.components, self.settings.mean_range(self.region))
        if len(found) != 1:
            return "ambiguous" if found else "none"
        self.age2 = found[0]
        return "ok"

    def _units(self) -> Array:
        """Which hauls make up each of the delta-lognormal's units."""
        if self.settings.as_hauls is None:
            return np.eye(len(self.raising))
        groups = np.array(list(self.block.groups(self.settings.as_hauls).values()))
        units = groups[:, self.block.stratum_of[self.hauls]]
        return units[units.any(axis=1)].astype(float)

    def _likelihood(self, raising: Array, times: Array) -> Likelihood:
        """The likelihood of each row of raising factors, in which hauls were drawn ``times``."""
        counts = self.frequency.counts
        if self.settings.likelihood == "multinomial":
            raised = raising @ counts
            return Multinomial(raised / raised.sum(axis=1, keepdims=True))
        if self.settings.as_hauls is None:
            return DeltaLognormal.of((self.raising[:, None] * counts)[None], times)
        by_unit = np.stack([(raising * unit) @ counts for unit in self._units()], axis=1)
        return DeltaLognormal.of(by_unit, np.ones(by_unit.shape[:2]))

    def estimate(self) -> tuple[float, float, float]:
        """The number at age 2, and the mean and SD of its length."""
        if self.mixture is None or self.age2 is None:
            return 0.0 if self.status == "no_catch" else np.nan, np.nan, np.nan
        share, mean, sd = self.mixture.components.loc[self.age2, ["share", "mean_mm", "sd_mm"]]
        return (self.total * share, mean, sd) if share > VANISHED else (0.0, np.nan, np.nan)

    def replicate(self, draws: Draws, expansion: Expansion) -> Array:
        """Each replicate's number at age 2, its mean length, and the region's whole number."""
        total = expansion.total(self.measured, self.group)[:, 0]
        if self.mixture is None or self.age2 is None:
            return np.column_stack([total * self.estimate()[0], total * np.nan, total])
        raising, times = expansion.weights[:, self.hauls], draws.hauls[:, self.hauls]
        measured = self.frequency.counts.sum(axis=1)
        raising = np.where((raising @ measured > 0)[:, None], raising, self.raising)
        times = np.where((times @ measured > 0)[:, None], times, 1.0)
        likelihood, steps = self._likelihood(raising, times), self.settings.max_iterations
        if isinstance(likelihood, Multinomial):
            likelihood = self._remeasured(likelihood, raising, draws)
        share, mean, converged = refit(self.mixture, likelihood, len(total), steps)
        self.unconverged += int((~converged).sum())
        number = total * share[:, self.age2]
        there = number > VANISHED * total
        return np.column_stack([number, np.where(there, mean[:, self.age2], np.nan), total])

    def _remeasured(self, drawn: Multinomial, raising: Array, draws: Draws) -> Multinomial:
        """Add, by Dirichlet draws, what few hauls miss of the error of measuring a sample."""
        measured = self.frequency.counts.sum(axis=1)
        parts, estimate = (
            f * measured / (f @ measured)[..., None] for f in (raising, self.raising)
        )
        if not (missed := missed_variance(parts, estimate, measured)):
            return drawn
        amounts = draws.stream(self.region).gamma(drawn.proportions * max(1 / missed, 1))
        return Multinomial(amounts / amounts.sum(axis=1, keepdims=True))

    def observed(self) -> Array:
        """The numbers by class that were fitted, scaled to the raised total."""
        by_class = self.raising @ self.frequency.counts
        return self.total * ratio(by_class, by_class.sum(), at_zero=0)
