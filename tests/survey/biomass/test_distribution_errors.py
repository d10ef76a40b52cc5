import pandas as pd

import survey
from survey.biomass.distribution_errors import errors_by_year
from survey.sizes import BootstrapSettings


def test_the_errors_are_the_same_in_other_processes(shelf, monkeypatch):
    result = survey.estimate(shelf["strata"], shelf["hauls"], shelf["catches"])
    bootstrap = BootstrapSettings(replicates=20, jobs=2)
    singly = pd.concat(errors_by_year(result, BootstrapSettings(replicates=20, jobs=1)))
    monkeypatch.setattr("survey.biomass.distribution_errors.WORTH_PROCESSES", 0)
    shared = pd.concat(errors_by_year(result, bootstrap))
    pd.testing.assert_frame_equal(shared, singly, check_exact=True)
