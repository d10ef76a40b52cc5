import pandas as pd

import survey
from survey.biomass.distribution_errors import distribution_errors, errors_by_year
from survey.sizes import BootstrapSettings
from survey.uncertainty.blocks import blocks_of


def test_the_errors_are_the_same_in_other_processes(shelf, monkeypatch):
    result = survey.estimate(shelf["strata"], shelf["hauls"], shelf["catches"])
    bootstrap = BootstrapSettings(replicates=20, jobs=2)
    blocks = blocks_of(result.design, result.strata, result.densities)
    singly = pd.concat(distribution_errors(x, result.settings, bootstrap) for x in blocks)
    monkeypatch.setattr("survey.biomass.distribution_errors.WORTH_PROCESSES", 0)
    shared = pd.concat(errors_by_year(result, bootstrap))
    pd.testing.assert_frame_equal(shared, singly, check_exact=True)
