"""A stratified bootstrap of hauls that is right for strata of one and two hauls."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from survey.arrays import Array, ratio
from survey.uncertainty.blocks import DENSITIES, VARIANCES, Block
from survey.uncertainty.intervals import lognormal_interval
from survey.uncertainty.settings import BootstrapSettings

BATCH = 250


def rescaled_multipliers(hauls: int, replicates: int, rng: np.random.Generator) -> Array:
    """Rao and Wu's weights: n - 1 hauls are drawn, and each counts n / (n - 1) times.

    Drawing n would give a stratum of two hauls only half its variance.

    >>> np.sort(rescaled_multipliers(2, 1, np.random.default_rng(0))).tolist()
    [[0.0, 2.0]]
    """
    drawn = rng.multinomial(hauls - 1, np.full(hauls, 1 / hauls), size=replicates)
    return drawn * hauls / (hauls - 1)


def lognormal_multipliers(cv: Array, ranks: NDArray[np.int64]) -> Array:
    """Multipliers, as replicates by strata, whose mean is one and whose CV is each stratum's.

    They are evenly spaced quantiles, dealt out by ``ranks``. Random draws from so long a tail
    would miss the CV by a tenth or more.

    >>> multipliers = lognormal_multipliers(np.array([0.95]), np.arange(250)[:, None])
    >>> print(multipliers.mean().round(3), multipliers.std().round(3))
    1.0 0.95
    """
    scores, log_sds, cvs = _lognormal_table(len(ranks))
    multipliers = np.exp(scores[ranks] * np.interp(cv, cvs, log_sds))
    return multipliers / multipliers.mean(axis=0)


@lru_cache(maxsize=8)
def _lognormal_table(replicates: int) -> tuple[Array, Array, Array]:
    """Evenly spaced normal scores, a range of log SDs, and the CV that each gives those scores."""
    from scipy.special import ndtri

    scores, log_sds = ndtri((np.arange(replicates) + 0.5) / replicates), np.linspace(0, 4, 201)
    tried = np.exp(np.outer(scores, log_sds))
    return scores, log_sds, tried.std(0) / tried.mean(0)


def missed_variance(parts: Array, estimate: Array, measured: Array) -> float:
    """The sampling error of measuring that resampling hauls does not show, as one over a size.

    Haul h, with the part w of the numbers and n measured, brings w² / n of it. The replicates
    (the rows of ``parts``) show var(w) / n: about as much if hauls are many, none if there is one.

    >>> missed_variance(np.ones((10, 1)), np.ones(1), np.array([200.0]))
    0.005
    """
    some = measured > 0
    return max(float(((estimate**2 - parts.var(axis=0))[some] / measured[some]).sum()), 0.0)


@dataclass(frozen=True)
class Draws:
    """A batch of replicates: multipliers of the hauls, and a random order for each stratum."""

    block: Block
    hauls: Array
    ranks: NDArray[np.int64]
    single_haul_cv: float
    seed: int

    def stream(self, name: str) -> np.random.Generator:
        """Further draws for this batch, apart from those under any other name."""
        return np.random.default_rng([self.seed, zlib.crc32(name.encode())])

    def totals(self, column: str) -> Array:
        """Each replicate's ``biomass_t`` or ``number`` by stratum.

        A stratum that has one haul, or was filled, has nothing to resample and takes its CV.
        """
        block = self.block
        estimate, density = block.of_strata(column), block.of_hauls(DENSITIES[column])
        member = np.eye(len(estimate))[block.stratum_of] * ~np.isnan(density)[:, None]
        drawn = self.hauls @ member
        mean = (self.hauls * np.nan_to_num(density)) @ member / np.where(drawn > 0, drawn, 1)
        totals = np.where(drawn > 0, mean * block.of_strata("area_km2"), estimate)
        alone = (member.sum(axis=0) < 2) | block.filled
        if alone.any():
            cv = np.where(block.filled, np.nan_to_num(block.of_strata("cv")), self.single_haul_cv)
            totals = np.where(alone, estimate * lognormal_multipliers(cv, self.ranks), totals)
        return totals * self._imputation_errors(column)

    def _imputation_errors(self, column: str) -> Array | float:
        """Multipliers of the strata's totals that add the variance which imputed catches bring."""
        imputed = self.block.of_strata(VARIANCES[column][1])
        if not (imputed > 0).any():
            return 1.0
        whole = self.block.of_strata(VARIANCES[column][0])
        mean_square = self.block.of_strata(column) ** 2 + whole - imputed
        cv = np.sqrt(np.nan_to_num(ratio(imputed, mean_square)))
        return lognormal_multipliers(cv, self.stream("imputation").permuted(self.ranks, axis=0))


def draw(
    block: Block, settings: BootstrapSettings, single_haul_cv: float, *, by_count: bool = False
) -> Iterator[Draws]:
    """The block's replicates in batches. They do not depend on the other years or species."""
    if not settings.replicates:
        return
    rng = np.random.default_rng([settings.seed, block.year, zlib.crc32(block.species.encode())])
    known = ~np.isnan(block.of_hauls("density_t_km2"))
    if by_count:
        known |= ~np.isnan(block.of_hauls("number_km2"))
    strata = [np.flatnonzero(known & (block.stratum_of == s)) for s in range(len(block.design))]
    batches = -(-settings.replicates // BATCH)
    for size in ((settings.replicates + n) // batches for n in range(batches)):
        hauls = np.ones((size, len(known)))
        for members in strata:
            if len(members) > 1:
                hauls[:, members] = rescaled_multipliers(len(members), size, rng)
        ranks = rng.permuted(np.tile(np.arange(size)[:, None], len(strata)), axis=0)
        yield Draws(block, hauls, ranks, single_haul_cv, int(rng.integers(2**62)))


def replicate_cv(value: Array, replicates: Array) -> Array:
    """The replicates' SD over the first axis, as a share of the estimate. NaN is passed over."""
    enough = (~np.isnan(replicates)).sum(axis=0) > 1
    sd = np.nanstd(np.where(enough, replicates, 0.0), axis=0, ddof=1)
    return np.where(enough, sd, np.nan) / np.where(value == 0, np.nan, value)


def errors(value: Array, replicates: Array, level: float) -> tuple[Array, Array, Array]:
    """The CV over the first axis of ``replicates``, and the lognormal interval that it gives.

    That is the interval of the survey's biomass. Percentiles would not serve: with two hauls,
    they span no more than the two. An estimate of zero has no CV, and its upper percentile.

    >>> [round(float(x), 1) for x in errors(np.array(100.0), np.array([50.0, 100, 150]), 0.95)]
    [0.5, 39.6, 252.4]
    """
    unknown = np.full(np.shape(value), np.nan)
    if len(replicates) < 2:
        return unknown, unknown, unknown
    cv = replicate_cv(value, replicates)
    lower, upper = lognormal_interval(value, cv, level)
    return cv, lower, np.where(value == 0, np.quantile(replicates, (1 + level) / 2, axis=0), upper)


def percentiles(replicates: Array, level: float) -> Array:
    """The percentile interval, for an index that cannot leave a range. NaN is passed over.

    The replicates lie along the last axis, and so do the two limits.

    >>> percentiles(np.arange(101.0), 0.9).round(6).tolist()
    [5.0, 95.0]
    """
    unknown = np.isnan(replicates)
    if unknown.all():
        return np.full((*replicates.shape[:-1], 2), np.nan)
    if unknown.any() and replicates.ndim > 1:
        return np.array([percentiles(row, level) for row in replicates])
    known = replicates[~unknown] if unknown.any() else replicates
    return np.moveaxis(np.quantile(known, [(1 - level) / 2, (1 + level) / 2], axis=-1), 0, -1)
