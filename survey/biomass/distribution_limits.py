"""Intervals of the distribution indices that allow for the patches a survey may have missed."""

import zlib

import numpy as np
import pandas as pd

from survey.arrays import Array, numbers
from survey.biomass.analysis import SurveyResult
from survey.biomass.distribution import indices_of
from survey.biomass.limits import effort_of, labels_of, series_of, sums_by
from survey.settings import ONE_REGION
from survey.uncertainty.bootstrap import percentiles
from survey.uncertainty.patchy import possible_amounts

DRAWS = 2000
MOST_CELLS = 1_000_000  # of the draws that are held at once
KEYS = ["year", "species", "index"]


def with_index_limits(
    errors: pd.DataFrame, survey: SurveyResult, seed: int, jobs: int = 1
) -> pd.DataFrame:
    """Replace the bootstrap's percentiles in ``distribution_errors``, unless they are asked for.

    An interval always holds its estimate, which percentiles need not at the end of a range.
    """
    if errors.empty or survey.settings.interval != "patchy":
        return errors
    design, settings = survey.design, survey.settings
    by_stratum = not settings.ranks and (design[settings.rank_by] == ONE_REGION).all()
    units = labels_of(design, "stratum" if by_stratum else settings.rank_by)
    depths = design.filter(["depth_band", "depth_min_m", "depth_max_m"]).map(str)
    found = [
        *_limits(survey, depths.agg(" ".join, axis=1), ["depth_index_m"], seed, jobs),
        *_limits(survey, units, ["spread_index", "lat_index"], seed, jobs),
    ]
    limits = pd.DataFrame(found, columns=[*KEYS, "lower", "upper"])
    limits = errors[KEYS].merge(limits, on=KEYS, how="left").set_axis(errors.index)
    return errors.assign(
        lower=np.minimum(limits["lower"], errors["value"]),
        upper=np.maximum(limits["upper"], errors["value"]),
    )


def _limits(
    survey: SurveyResult, labels: pd.Series, names: list[str], seed: int, jobs: int
) -> list[tuple]:
    """The limits of some indices, from the groups of strata that they cannot tell apart."""
    from joblib import Parallel, delayed

    design, settings = survey.design.assign(_unit=labels), survey.settings
    sums = sums_by(design, survey.strata, "_unit")
    terms, units = _terms(sums), design.drop_duplicates(["year", "_unit"])

    def of_one_year(year: int, rows: pd.DataFrame) -> list[tuple]:
        of_year, limits = units[units["year"] == year], list[tuple]()
        scores = _scores(of_year["_unit"], int(year), seed)
        column, species = pd.factorize(rows["species"])
        group = pd.Index(of_year["_unit"]).get_indexer(rows["group"])
        by_species = np.zeros((len(terms), len(species), 1, len(of_year)))
        by_species[:, column, 0, group] = terms[:, rows.index]
        indices_at, at_once = indices_of(of_year, settings), max(MOST_CELLS // scores.size, 1)
        for batch in (slice(n, n + at_once) for n in range(0, len(species), at_once)):
            indices = indices_at(possible_amounts(scores, *by_species[:, batch]))
            for name in names:
                ends = percentiles(indices[name], settings.interval_level)
                limits += [(year, c, name, *e) for c, e in zip(species[batch], ends, strict=True)]
        return limits

    years = Parallel(jobs, prefer="threads")(delayed(of_one_year)(*y) for y in sums.groupby("year"))
    return [row for rows in years for row in rows]


def _terms(sums: pd.DataFrame) -> Array:
    """Each group's biomass, own CV, pooled CV and allowance. What is unknown adds nothing."""
    value, cv, effort = numbers(sums, "biomass_t"), numbers(sums, "cv"), effort_of(sums)
    patchiness = series_of(sums).patchiness(value, cv, effort)
    pooled = np.where(effort.guessed, np.fmax(patchiness.cv, cv), patchiness.cv)
    return np.nan_to_num([value, cv, pooled, patchiness.allowance])


def _scores(groups: pd.Series, year: int, seed: int) -> Array:
    """Evenly spaced normal quantiles, as draws by groups, in an order that is each group's own."""
    from scipy.special import ndtri

    quantiles = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
    streams = (np.random.default_rng([seed, year, zlib.crc32(name.encode())]) for name in groups)
    return np.column_stack([stream.permutation(quantiles) for stream in streams])
