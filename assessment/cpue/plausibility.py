"""Warnings of what may be true, but more often is a slip in the logbooks."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from assessment.cpue.clusters import find_clusters
from assessment.cpue.filters import rows
from assessment.cpue.fitting import FittedFleet
from assessment.cpue.index import index_table
from assessment.cpue.replication import replication
from assessment.cpue.sandwich import with_clustered_errors
from assessment.cpue.settings import CpueSettings
from assessment.cpue.specification import fleet_cluster
from schemas import Notice
from schemas.wording import counted, listed

MAX_YEARLY_RATIO = 3
OUTLIER_SDS, OUTLIER_RATIO = 5, 10
MAX_WEIGHT_RATIO = 100
SD_PER_MAD = 1.4826
REPEATED_SHARE, FEWEST_REPEATED = 0.4, 20
CLUSTERED_P, CLUSTERED_RATIO = 0.001, 1.3


def suspicions(fitted: FittedFleet, settings: CpueSettings) -> Iterator[Notice]:
    """All such warnings for a fleet that has an index."""
    for find in (_jumps, _outliers, _heavy_records, _repeated_records, _alike_levels):
        yield from find(fitted)
    if fleet_cluster(fitted.fleet.name, fitted.fleet.records, settings) is None:
        yield from _clustered_by_vessel(fitted)


def _clustered_by_vessel(fitted: FittedFleet) -> Iterator[Notice]:
    """Vessels have good and bad years beyond chance, and by enough to matter."""
    if "vessel" not in fitted.fleet.records:
        return
    vessels = find_clusters(fitted.fleet.records, ["vessel"])
    if not replication(fitted, vessels.of_record).p_value < CLUSTERED_P:
        return
    given, clustered = (
        index_table(each.steps[-1], None)["cv"]
        for each in (fitted, with_clustered_errors(fitted, vessels))
    )
    if (ratio := (clustered / given).median()) > CLUSTERED_RATIO:
        why = (
            f"A vessel's records of one year are alike, so the CVs are too small. Clustered by "
            f"vessel they are {ratio:.1f} times as large (median {clustered.median():.1%}, against "
            f'{given.median():.1%}). Set cluster = ["vessel"] under [cpue], or name the trips.'
        )
        yield Notice("warning", "Records are clustered", f"fleet {fitted.fleet.name}", why)


def _jumps(fitted: FittedFleet) -> Iterator[Notice]:
    index = fitted.steps[-1]
    changes = np.diff(index.values)
    for at in np.flatnonzero(np.abs(changes) > np.log(MAX_YEARLY_RATIO)):
        why = (
            f"The index is {np.exp(changes[at]):.2g} times that of {index.years[at]}. Check that "
            "catch and effort are in the same units in both years."
        )
        where = f"fleet {fitted.fleet.name}, {index.years[at + 1]}"
        yield Notice("warning", "Jump in CPUE", where, why)


def _outliers(fitted: FittedFleet) -> Iterator[Notice]:
    model, fit = fitted.parts[0].model, fitted.parts[0].fits[-1]
    errors = pd.Series(np.log(model.response) - model.matrix @ fit.coefficients)
    # A wild record pulls its year's effect along, so it is set against the year's median.
    off = (
        errors - errors.groupby(fitted.design.codes["year"][fitted.caught]).transform("median")
    ).abs()
    limit = max(OUTLIER_SDS * SD_PER_MAD * off.median(), np.log(OUTLIER_RATIO))
    labels = fitted.fleet.records.index[fitted.caught][off.to_numpy() > limit]
    if len(labels):
        why = (
            f"In {counted(len(labels), 'record')} of fleet {fitted.fleet.name}, the rate is over "
            f"{np.exp(limit):,.0f} times above or below the model's. All are kept. Check for "
            "other units and for missing-value codes."
        )
        yield Notice("warning", "Outlying catch rates", rows(labels), why)


def _heavy_records(fitted: FittedFleet) -> Iterator[Notice]:
    weights = fitted.parts[0].model.weights
    heavy = weights > MAX_WEIGHT_RATIO * np.median(weights)
    if heavy.any():
        why = (
            f"The effort, and so the weight, is over {MAX_WEIGHT_RATIO} times the median of fleet "
            f"{fitted.fleet.name}. Check that it is not a missing-value code."
        )
        labels = fitted.fleet.records.index[fitted.caught][heavy]
        yield Notice("warning", "Very large effort", rows(labels), why)


def _repeated_records(fitted: FittedFleet) -> Iterator[Notice]:
    records = fitted.fleet.records[fitted.caught]
    counts = records.duplicated().groupby(records["year"].to_numpy()).agg(["sum", "mean"])
    many = counts[(counts["mean"] > REPEATED_SHARE) & (counts["sum"] >= FEWEST_REPEATED)]
    for year, count in many["sum"].items():
        why = f"{count:,} records repeat others exactly, and are kept. Was the year entered twice?"
        yield Notice("warning", "Repeated records", f"fleet {fitted.fleet.name}, {year}", why)


def _alike_levels(fitted: FittedFleet) -> Iterator[Notice]:
    for name, levels in fitted.design.levels.items():
        names = pd.Series(levels).astype(str)
        plain = names.str.casefold().str.replace(r"^0+|\s", "", regex=True)
        alike = names[plain.duplicated(keep=False)].groupby(plain).agg(" and ".join)
        if len(alike):
            why = f"These are taken as different levels of {name}: {listed(alike)}."
            yield Notice("warning", "Levels spelt alike", f"fleet {fitted.fleet.name}", why)
