"""Choosing the number of components, and between a common CV and free SDs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from survey.arrays import Array
from survey.sizes.age2.mixture.effective import effective_size
from survey.sizes.age2.mixture.likelihoods import Multinomial
from survey.sizes.age2.mixture.model import Model, build_model
from survey.sizes.age2.mixture.solving import score
from survey.sizes.age2.mixture.starts import starts
from survey.sizes.age2.settings import MixtureSettings

SEARCH_STEPS = 30
SEARCH_TOLERANCE = 1e-5

# In units of deviance. BIC's price of a parameter would often merge a weak age 2 into age 3,
# which does far more harm than one component too many.
PRICE_OF_PARAMETER = 3.0
PRICE_OF_ODDITY = 8.0
CLOSE_PRICE = 6.0
CLOSE_SDS = 1.8
SD_LEEWAY = 1.4


@dataclass(frozen=True)
class Candidate:
    """A model at its best start. ``loss`` is its deviance over twice the sample size."""

    model: Model
    fit: Array
    loss: float

    def unlike_ages(self) -> float:
        """The price of neighbours that do not look like successive ages.

        Such neighbours lie close together, or the older has a much smaller SD or larger CV.
        A large component that presses on the bound of its mean pays too. Two that lie within one
        SD are not two ages at any price.
        """
        size, mean, sd = self.model.components(self.fit)
        pressing = np.sum(self.model.mean_at_bound(self.fit) & (size > 0.02))
        order = np.argsort(mean)
        mean, sd = mean[order], sd[order]
        apart, widening = np.diff(mean) / ((sd[1:] + sd[:-1]) / 2), sd[1:] / sd[:-1]
        odd = (widening < 1 / SD_LEEWAY) | (widening > SD_LEEWAY * mean[1:] / mean[:-1])
        required = order < len(self.model.required)
        chosen = ~(required[1:] & required[:-1])
        if (apart[chosen] < 1).any():
            return np.inf
        return PRICE_OF_ODDITY * float(
            np.sum(apart[chosen] < CLOSE_SDS) + odd[chosen].sum() + pressing
        )


@dataclass(frozen=True)
class Choice:
    """The chosen model, the effective size, the p-value of a common CV, and close runners-up."""

    candidate: Candidate
    effective_n: float
    common_cv_p: float
    rivals: tuple[Candidate, ...] = ()


def choose(edges: Array, counts: Array, raising: Array, settings: MixtureSettings) -> Choice:
    """Test the spread at each number of components, and take the number of least price."""
    proportions = raising @ counts / (raising @ counts).sum()
    ladder = _ladder(edges, proportions, settings)
    richest = ladder[-1][0]
    slopes = richest.model.expected(richest.fit[None])[1][0]
    size = effective_size(counts, raising, slopes[richest.model.upper > richest.model.lower])
    rungs = ladder[-1:] if settings.components else ladder
    choices = [_tested(rung, size, settings.test_level) for rung in rungs]
    best, *others = sorted(choices, key=_price)
    rivals = (other for other in others if _price(other)[0] < _price(best)[0] + CLOSE_PRICE)
    return replace(best, rivals=tuple(rival.candidate for rival in rivals))


def _price(choice: Choice) -> tuple[float, float]:
    candidate = choice.candidate
    price = 2 * choice.effective_n * candidate.loss
    price += PRICE_OF_PARAMETER * candidate.model.free_parameters
    return price + candidate.unlike_ages(), price


def _ladder(edges: Array, proportions: Array, settings: MixtureSettings) -> list[list[Candidate]]:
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


def _best(model: Model, proportions: Array, earlier: Sequence[Candidate], limit: int) -> Candidate:
    rows = starts(model, proportions, [c.model.components(c.fit) for c in earlier])
    likelihood, steps = Multinomial(proportions[None]), min(SEARCH_STEPS, limit)
    fits, loss, _ = score(model, likelihood, rows, steps, SEARCH_TOLERANCE)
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
