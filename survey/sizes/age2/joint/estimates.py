"""From a region's joint fit to an estimate for each of its years."""

import zlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from survey.arrays import Array
from survey.sizes.age2.estimate import Estimate
from survey.sizes.age2.joint import model
from survey.sizes.age2.joint.fit import JOINT_ADVICE, JointFit, fit_years
from survey.sizes.age2.joint.penalties import AGE2
from survey.sizes.age2.joint.replicates import refit
from survey.sizes.age2.samples import RegionSample

COLUMNS = ("share", "mean_mm", "sd_mm")
CHECK_RANGE = "Check [age2] mean_range_mm: it is in millimetres, and centred on the mode of age 2."


def fit_jointly(samples: Sequence[RegionSample], seed: int) -> list[Estimate]:
    """An estimate for each of one region's samples. A fit that fails costs this region alone."""
    low, high = samples[0].range_mm
    if not any(sample.in_range() > 0 for sample in samples):
        return _lost(
            samples, "none", f"No animal of any year is {low:g}-{high:g} mm. {CHECK_RANGE}"
        )
    try:
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            fit = fit_years(samples)
        estimates = _estimates(samples, fit, seed) if fit.converged else []
    except (np.linalg.LinAlgError, ValueError):  # the second is scipy's for a matrix not finite
        estimates = []
    if not estimates:
        return _lost(samples, "not_converged", f"The joint fit did not converge. {JOINT_ADVICE}")
    if low <= fit.usual_mm <= high:
        return estimates
    why = f"Age 2 is usually {fit.usual_mm:.1f} mm, outside {low:g}-{high:g} mm. {CHECK_RANGE}"
    return [replace(estimate, status="none", why=why, age2=None) for estimate in estimates]


def _lost(samples: Sequence[RegionSample], status: str, why: str) -> list[Estimate]:
    return [Estimate(sample, status, "joint", why) for sample in samples]


def _estimates(samples: Sequence[RegionSample], fit: JointFit, seed: int) -> list[Estimate]:
    from scipy.special import rel_entr

    series, place = fit.series, f"{samples[0].block.species}, {samples[0].region}"
    drawn = [_drawn_proportions(sample) for sample in samples]
    refits = refit(fit, drawn, np.random.default_rng([seed, zlib.crc32(place.encode())]))
    expected, estimates = series.expected(fit.parameters)[0], []
    for year, (sample, own) in enumerate(zip(samples, series.at.of_years, strict=True)):
        observed, size = sample.proportions(), fit.effective_n[year]
        fitted = expected[year, : len(observed)].copy()
        fitted[-1] += 1 - fitted.sum()  # the open class, which the padding moved to the end
        ages = _ages(sample, fit.parameters[own], series.middle_mm, observed)
        replicates = _ages(sample, refits[:, own], series.middle_mm, drawn[year])
        errors = replicates.std(axis=0, ddof=1) if len(replicates) > 1 else np.nan * ages
        names = [*COLUMNS, *(f"se_{name}" for name in COLUMNS)]
        deviance = 2 * size * rel_entr(observed, fitted).sum()
        estimate = Estimate(
            sample,
            "ok",
            "joint",
            components=pd.DataFrame(np.hstack([ages, errors]), columns=names).assign(
                at_bound=False
            ),
            fitted=fitted,
            statistics={"effective_n": size, "deviance": deviance},
            age2=AGE2,
            drawn=replicates[:, AGE2, :2],
        )
        estimates.append(estimate)
    return _with_others_in_range(estimates)


def _with_others_in_range(estimates: Sequence[Estimate]) -> list[Estimate]:
    """The usual lengths are medians over the years, so no year's own fit can excuse itself."""
    from scipy.special import ndtr

    mean, sd = np.median([one.components[["mean_mm", "sd_mm"]] for one in estimates], axis=0).T
    low, high = estimates[0].sample.range_mm
    inside = ndtr((high - mean) / sd) - ndtr((low - mean) / sd)
    inside[AGE2] = 0
    return [
        replace(one, others_in_range=one.sample.total * (one.components["share"] @ inside))
        for one in estimates
    ]


def _drawn_proportions(sample: RegionSample) -> Array:
    none = np.empty((0, len(sample.frequency.edges) + 1))
    return np.concatenate([none, *(batch.proportions for batch in sample.batches)])


def _ages(sample: RegionSample, rows: Array, middle_mm: float, proportions: Array) -> Array:
    """Each age's share of the animals caught, mean and SD, along the last axis."""
    share = model.split(rows, sample.frequency.edges, middle_mm, proportions)
    return np.stack([share, *model.ages(rows, middle_mm)[1:]], axis=-1)
