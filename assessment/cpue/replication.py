"""How many clusters stand behind each year, and how much they differ within a year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from assessment.cpue import glm
from assessment.cpue.design import Array
from assessment.cpue.fitting import FittedFleet

FEWEST_CLUSTERS = 3


@dataclass(frozen=True)
class Replication:
    """Arrays by year with an index, and an analysis of the rate's residuals within year cells.

    ``effective`` is the number of equal clusters that would be as good as the year's own, and
    ``thin`` years have too few to show their error. ``design_effect`` is the factor on a year's
    variance that the correlation within all years' clusters implies. That correlation has
    ``pooled_df`` degrees of freedom, and ``p_value`` is of the F test that it is zero.
    """

    effective: Array
    thin: Array
    design_effect: Array
    pooled_df: int
    p_value: float


def replication(fitted: FittedFleet, cluster_of: Array) -> Replication:
    """Count the clusters of the records that have a catch and help to compare years."""
    model, years = fitted.parts[0].model, fitted.cells.estimated
    pieces = _pieces(fitted, cluster_of)
    sizes = pieces.groupby(["year", "cluster"])["weight"].sum()
    totals = sizes.groupby("year").sum()
    effective = (totals**2 / (sizes**2).groupby("year").sum()).loc[years].to_numpy()
    alone = (pieces.groupby(["year", "cell"]).size() == 1).groupby("year").any().loc[years]
    between, within, df, p_value = _variances(pieces)
    usual_size = ((pieces["weight"] ** 2).groupby(pieces["year"]).sum() / totals).loc[years]
    with np.errstate(divide="ignore", invalid="ignore"):
        effect = (within + between * usual_size) / (within + between * model.weights.mean())
    thin = (effective.round(9) < FEWEST_CLUSTERS) | alone.to_numpy()
    return Replication(effective, thin, np.fmax(effect.to_numpy(), 1), df, p_value)


def _informative(fitted: FittedFleet) -> Array:
    """Among the records with a catch, those with no level, such as a vessel, of one year only."""
    year = fitted.design.codes["year"][fitted.caught]
    informative = np.ones(len(year), dtype=bool)
    for name, codes in fitted.design.codes.items():
        if name != "year":
            seen = np.zeros(fitted.design.shape([name, "year"]), dtype=bool)
            seen[codes[fitted.caught], year] = True
            informative &= (seen.sum(axis=1) > 1)[codes[fitted.caught]]
    return informative


def _pieces(fitted: FittedFleet, cluster_of: Array) -> pd.DataFrame:
    """The weight, and weighted sums of residuals, of each cluster in each year cell."""
    rate, (years, cells), used = fitted.parts[0], fitted.cells.weights.shape, _informative(fitted)
    weights = rate.model.weights[used]
    residuals = glm.working_residuals(rate.model, rate.fits[-1])[used]
    pair = (cluster_of * (years * cells) + fitted.cells.of_record)[fitted.caught][used]
    piece, pairs = pd.factorize(pair)
    cluster, cell = np.divmod(pairs, years * cells)
    return pd.DataFrame({"cluster": cluster, "cell": cell, "year": cell // cells}).assign(
        records=np.bincount(piece),
        weight=np.bincount(piece, weights),
        sum=np.bincount(piece, weights * residuals),
        squares=np.bincount(piece, weights * residuals**2),
    )


def _variances(pieces: pd.DataFrame) -> tuple[float, float, int, float]:
    """The nested analysis of variance: between clusters, within them, the former's df, and p."""
    cells = pieces.assign(square=pieces["weight"] ** 2).groupby("cell").sum()
    df, within_df = len(pieces) - len(cells), pieces["records"].sum() - len(pieces)
    if not df or not within_df:
        return 0.0, 1.0, df, 1.0
    explained = (pieces["sum"] ** 2 / pieces["weight"]).sum()
    within = max((pieces["squares"].sum() - explained) / within_df, 1e-12)
    mean_square = (explained - (cells["sum"] ** 2 / cells["weight"]).sum()) / df
    size = (cells["weight"] - cells["square"] / cells["weight"]).sum() / df
    p_value = special.fdtrc(df, within_df, max(mean_square, 0) / within)
    return max((mean_square - within) / size, 0), within, df, p_value
