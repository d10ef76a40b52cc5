"""Errors of the latitude, spread and depth indices. They need no lengths."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from survey.biomass.analysis import SurveyResult
from survey.biomass.distribution import indices_of
from survey.biomass.indices import INDEX_COLUMNS
from survey.settings import SurveySettings
from survey.uncertainty.blocks import Block, blocks_of
from survey.uncertainty.bootstrap import draw, percentiles, replicate_cv
from survey.uncertainty.settings import BootstrapSettings

WORTH_PROCESSES = 250_000  # replicates in all; fewer are drawn before a process has started


def errors_by_year(survey: SurveyResult, bootstrap: BootstrapSettings) -> Iterator[pd.DataFrame]:
    """Each species' indices with their bootstrap CVs and percentile intervals, a year at a time.

    Many replicates are shared among processes.
    """
    from joblib import Parallel, delayed

    if not bootstrap.replicates:
        return iter(())
    tables = survey.design, survey.strata, survey.densities
    replicates = survey.strata.groupby(["year", "species"]).ngroups * bootstrap.replicates
    prefer = "processes" if replicates > WORTH_PROCESSES else "threads"
    return Parallel(bootstrap.jobs, prefer=prefer, return_as="generator", max_nbytes=None)(
        delayed(_of_year)([t[t["year"] == year] for t in tables], survey.settings, bootstrap)
        for year in np.unique(survey.strata["year"])
    )


def _of_year(
    tables: list[pd.DataFrame], settings: SurveySettings, bootstrap: BootstrapSettings
) -> pd.DataFrame:
    rows = [row for block in blocks_of(*tables) for row in _rows(block, settings, bootstrap)]
    return pd.DataFrame(rows, columns=INDEX_COLUMNS)


def _rows(block: Block, settings: SurveySettings, bootstrap: BootstrapSettings) -> list[tuple]:
    batches = draw(block, bootstrap, settings.single_haul_cv)
    biomass = np.vstack([block.of_strata("biomass_t"), *(d.totals("biomass_t") for d in batches)])
    rows, level = [], settings.interval_level
    key = repr((settings.rank_by, settings.ranks, settings.depth_midpoints_m))
    if key not in block.of_year:
        block.of_year[key] = indices_of(block.design, settings)
    for name, values in block.of_year[key](biomass).items():
        estimate, replicates = values[0], values[1:]
        if not np.isnan(estimate):
            cv, limits = replicate_cv(estimate, replicates), percentiles(replicates, level)
            rows.append((block.year, block.species, name, estimate, float(cv), *limits))
    return sorted(rows)
