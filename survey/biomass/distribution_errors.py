"""Errors of the latitude, spread and depth indices. They need no lengths."""

import numpy as np
import pandas as pd

from survey.biomass.distribution import indices_of
from survey.biomass.indices import INDEX_COLUMNS
from survey.settings import SurveySettings
from survey.uncertainty.blocks import Block
from survey.uncertainty.bootstrap import draw, percentiles, replicate_cv
from survey.uncertainty.settings import BootstrapSettings


def distribution_errors(
    block: Block, settings: SurveySettings, bootstrap: BootstrapSettings
) -> pd.DataFrame:
    """Each index of one year and species, with its bootstrap CV and percentile interval."""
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
    return pd.DataFrame(sorted(rows), columns=INDEX_COLUMNS)
