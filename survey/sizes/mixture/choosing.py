"""Choosing the number of components, and between a common CV and free SDs."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from survey.sizes.mixture.effective import effective_size
from survey.sizes.mixture.likelihoods import Multinomial
from survey.sizes.mixture.model import Model, build_model
from survey.sizes.mixture.solving import score
from survey.sizes.mixture.starts import starts
from survey.sizes.settings import MixtureSettings

Floats = NDArray[np.float64]
SEARCH_STEPS = 40


@dataclass(frozen=True)
class Candidate:
    """A model at its best start. ``loss`` is its deviance over twice the sample size."""

    model: Model
    fit: Floats
    loss: float

    @property
    def distinct(self) -> bool:
        """Whether neighbouring components lie at least one SD apart, as age groups must."""
        _, mean, sd = self.model.components(self.fit)
        order = np.argsort(mean)
        return bool(np.all(np.diff(mean[order]) >= (sd[order][1:] + sd[order][:-1]) / 2))


@dataclass(frozen=True)
class Choice:
    """The chosen model, the effective sample size, and the p-value of the common CV."""

    candidate: Candidate
    effective_n: float
    common_cv_p: float


def choose(edges: Floats, counts: Floats, raising: Floats, settings: MixtureSettings) -> Choice:
    """Test the spread at each number of components, and take the number of least BIC."""
    proportions = raising @ counts / (raising @ counts).sum()
    ladder = _ladder(edges, proportions, settings)
    richest = ladder[-1][0]
    size = effective_size(counts, raising, richest.model, richest.fit)
    rungs = ladder[-1:] if settings.components else ladder
    choices = [_tested(rung, size, settings.test_level) for rung in rungs]
    distinct = [choice for choice in choices if choice.candidate.distinct]
    return min(distinct or choices, key=_bic)


def _bic(choice: Choice) -> float:
    candidate, size = choice.candidate, choice.effective_n
    return 2 * size * candidate.loss + candidate.model.free_parameters * max(np.log(size), 2)


def _ladder(edges: Floats, proportions: Floats, settings: MixtureSettings) -> list[list[Candidate]]:
    """For each number of components in turn, the fit of each spread, started from those before."""
    spreads = ["common_cv", "free"] if settings.spread == "test" else [settings.spread]
    fewest = max(len(settings.component), 1)
    supported = int(np.count_nonzero(proportions)) // 3
    most = settings.components or min(settings.max_components, supported)
    ladder: list[list[Candidate]] = []
    for count in range(fewest, max(most, fewest) + 1):
        rung: list[Candidate] = []
        for position, spread in enumerate(spreads):
            earlier = [*rung, *([ladder[-1][position]] if ladder else [])]
            model = build_model(edges, count, spread, settings.component)
            rung.append(_best(model, proportions, earlier, settings.max_iterations))
        ladder.append(rung)
    return ladder


def _best(model: Model, proportions: Floats, earlier: Sequence[Candidate], limit: int) -> Candidate:
    rows = starts(model, proportions, [c.model.components(c.fit) for c in earlier])
    fits, loss, _ = score(model, Multinomial(proportions[None]), rows, min(SEARCH_STEPS, limit))
    return Candidate(model, fits[loss.argmin()], float(loss.min()))


def _tested(rung: Sequence[Candidate], size: float, level: float) -> Choice:
    """The likelihood-ratio test of a common CV against free SDs."""
    from scipy.special import chdtrc

    simple, rich = rung[0], rung[-1]
    extra = rich.model.free_parameters - simple.model.free_parameters
    if extra <= 0:
        return Choice(simple, size, np.nan)
    p = float(chdtrc(extra, max(2 * size * (simple.loss - rich.loss), 0)))
    return Choice(rich if p < level else simple, size, p)
