"""Errors of the latitude, spread and depth indices. They need no lengths."""

import numpy as np
import pandas as pd

from survey.biomass.distribution import distribution_indices
from survey.biomass.indices import INDEX_COLUMNS
from survey.settings import SurveySettings
from survey.uncertainty.blocks import Block
from survey.uncertainty.bootstrap import draw, errors, percentiles
from survey.uncertainty.settings import BootstrapSettings


def distribution_errors(
    block: Block, settings: SurveySettings, bootstrap: BootstrapSettings
) -> pd.DataFrame:
    """Each index of one year and species, with its bootstrap CV and percentile interval."""
    batches = draw(block, bootstrap, settings.single_haul_cv)
    biomass = np.vstack([block.of_strata("biomass_t"), *(d.totals("biomass_t") for d in batches)])
    rows, level = [], settings.interval_level
    for name, values in distribution_indices(biomass, block.design, settings).items():
        estimate, replicates = values[0], values[1:]
        if not np.isnan(estimate):
            cv, limits = errors(estimate, replicates, level)[0], percentiles(replicates, level)
            rows.append((block.year, block.species, name, estimate, float(cv), *limits))
    return pd.DataFrame(sorted(rows), columns=INDEX_COLUMNS)
