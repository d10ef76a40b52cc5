"""The yearly fit: the modal analysis of one region in one year, with its bootstrap refits."""

from dataclasses import replace

import numpy as np
import pandas as pd

from survey.arrays import Array
from survey.sizes.age2.estimate import VANISHED, WIDEST_CV, Estimate
from survey.sizes.age2.mixture.fit import ADVICE, Mixture, fit_hauls, refit, rivals
from survey.sizes.age2.mixture.likelihoods import DeltaLognormal, Likelihood, Multinomial
from survey.sizes.age2.samples import Batch, RegionSample
from survey.sizes.age2.settings import Age2Settings

POOR_FIT_P = 0.001
STATISTICS = ("spread", "effective_n", "deviance", "df", "common_cv_p")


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


def largest_by_far(shares: pd.Series, minor_share: float) -> list[int]:
    """The largest of these components if the others hardly count beside it, and else all.

    >>> largest_by_far(pd.Series([0.01, 0.29]), 0.1), largest_by_far(pd.Series([0.1, 0.2]), 0.1)
    ([1], [0, 1])
    """
    if len(shares) > 1 and shares.sum() - shares.max() < minor_share * shares.sum():
        return [int(shares.idxmax())]
    return shares.index.tolist()


def fit_singly(sample: RegionSample) -> Estimate:
    """Fit the region's own hauls, and take for age 2 the component whose mean is in the range."""
    settings = settings_for(sample.settings, sample.block.year, sample.region)
    if sample.obstacle:
        return Estimate(sample, sample.obstacle)
    if settings.likelihood == "delta_lognormal" and len(_units(sample)) < 2:
        return Estimate(sample, "too_few")
    edges, counts, raising = sample.frequency.edges, sample.frequency.counts, sample.raising
    observed = Batch(raising[None], np.ones((1, len(raising))), sample.proportions()[None])
    failed = Estimate(sample, "not_converged", "separate", f"The fit did not converge. {ADVICE}")
    try:
        mixture = fit_hauls(edges, counts, raising, settings, _likelihood(sample, observed))
    except np.linalg.LinAlgError:
        return failed
    failed = replace(
        failed,
        components=mixture.components,
        fitted=mixture.fitted.sum(axis=0),
        statistics={name: getattr(mixture, name) for name in STATISTICS},
    )
    return _identified(failed, mixture) if all(c.passed for c in mixture.checks) else failed


def _identified(fitted: Estimate, mixture: Mixture) -> Estimate:
    sample, (low, high) = fitted.sample, fitted.sample.range_mm
    in_range = mixture.components.loc[age2_components(mixture.components, sample.range_mm)]
    found = largest_by_far(in_range["share"], sample.settings.minor_share)
    if len(found) != 1:
        means = ", ".join(f"{mean:.1f}" for mean in mixture.components["mean_mm"])
        why = (
            f"{'More than one' if found else 'No'} component has its mean in {low:g}-{high:g} mm: "
            f"the means are {means} mm. Set the region's range or the number of components, or "
            "require a component in [[age2.component]]."
        )
        return replace(fitted, status="ambiguous" if found else "none", why=why)
    (age2,) = found
    drawn, unconverged = _refits(sample, mixture, age2)
    doubts = [*_doubts(mixture, age2, unconverged, len(drawn)), *_rivals(sample, mixture, age2)]
    return replace(
        fitted,
        status="ok",
        why=_passed_over(in_range, age2),
        age2=age2,
        drawn=drawn,
        doubts=tuple(doubts),
    )


def _passed_over(in_range: pd.DataFrame, age2: int) -> str:
    others = in_range.drop(index=age2)
    if others.empty:
        return ""
    share, mean = in_range.loc[age2, ["share", "mean_mm"]]
    return (
        f"Of {len(in_range)} components in the range, the largest is taken for age 2: {share:.1%} "
        f"of the animals, at {mean:.1f} mm. The {others['share'].sum():.1%} beside it is left out."
    )


def _units(sample: RegionSample) -> Array:
    """Which hauls make up each of the delta-lognormal's units."""
    if sample.settings.as_hauls is None:
        return np.eye(len(sample.raising))
    groups = np.array(list(sample.block.groups(sample.settings.as_hauls).values()))
    units = groups[:, sample.block.stratum_of[sample.hauls]]
    return units[units.any(axis=1)].astype(float)


def _likelihood(sample: RegionSample, batch: Batch) -> Likelihood:
    counts = sample.frequency.counts
    if sample.settings.likelihood == "multinomial":
        return Multinomial(batch.proportions)
    if sample.settings.as_hauls is None:
        return DeltaLognormal.of((sample.raising[:, None] * counts)[None], batch.times)
    by_unit = np.stack([(batch.raising * unit) @ counts for unit in _units(sample)], axis=1)
    return DeltaLognormal.of(by_unit, np.ones(by_unit.shape[:2]))


def _refits(sample: RegionSample, mixture: Mixture, age2: int) -> tuple[Array, int]:
    """Each replicate's share and mean of age 2, and the number that did not converge."""
    drawn, unconverged, steps = [np.empty((0, 2))], 0, sample.settings.max_iterations
    for batch in sample.batches:
        share, mean, converged = refit(mixture, _likelihood(sample, batch), len(batch.times), steps)
        drawn.append(np.column_stack([share[:, age2], mean[:, age2]]))
        unconverged += int((~converged).sum())
    return np.concatenate(drawn), unconverged


def _doubts(mixture: Mixture, age2: int, unconverged: int, replicates: int) -> list[str]:
    from scipy.special import chdtrc

    doubts, part = [], mixture.components.iloc[age2]
    if part["share"] > VANISHED and part["at_bound"]:
        doubts.append(f"The mean of age 2 is held at its bound of {part['mean_mm']:g} mm.")
    if part["share"] > VANISHED and part["sd_mm"] > WIDEST_CV * part["mean_mm"]:
        doubts.append(
            f"Age 2 has an SD of {part['sd_mm']:.2g} mm, so it may hold more than one age."
        )
    if mixture.df > 0 and chdtrc(mixture.df, mixture.deviance) < POOR_FIT_P:
        doubts.append(f"It fits poorly: deviance {mixture.deviance:.0f} on {mixture.df} df.")
    if unconverged > 0.05 * replicates:
        doubts.append(
            f"{unconverged} of {replicates} bootstrap refits did not converge, and count "
            "as they stood."
        )
    return doubts


def _rivals(sample: RegionSample, mixture: Mixture, age2: int) -> list[str]:
    """The errors are those of the chosen model, so say if another gives a very different share."""
    share, readings = mixture.components.loc[age2, "share"], []
    for parts in rivals(mixture):
        found = age2_components(parts, sample.range_mm)
        other = parts.loc[found[0], "share"] if len(found) == 1 else share
        if abs(other - share) > max(0.2 * share, 0.01):
            readings.append(
                f"A fit of {len(parts)} components is nearly as good, and gives age 2 a share of "
                f"{other:.1%}, not {share:.1%}. Set [age2] components if the number is known."
            )
    return readings
