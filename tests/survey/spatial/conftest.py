import numpy as np
import pandas as pd
import pytest

import survey
from survey import spatial
from survey.spatial.mesh import Mesh


@pytest.fixture
def square():
    """The unit square, cut along its diagonal from vertex 0 to vertex 2."""
    return Mesh(np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), np.array([[0, 1, 2], [0, 2, 3]]))


@pytest.fixture
def run(shelf):
    """Analyse the simulated shelf, with any of its tables replaced. ``call`` may only check."""

    def analyse(settings=None, *, call=spatial.analyse, by=None, mesh=None, polygons=None, **own):
        given = shelf | own
        result = survey.estimate(given["strata"], given["hauls"], given["catches"], by)
        settings = {"vertices": 70, "jobs": 1, **(settings or {})}
        return call(result, settings, grid=given["grid"], mesh=mesh, polygons=polygons)

    return analyse


@pytest.fixture
def refusal(run):
    """The text of the error that the check of the inputs raises."""
    from schemas import InputError

    def text(settings=None, **own):
        with pytest.raises(InputError) as caught:
            run(settings, call=spatial.check_inputs, **own)
        return str(caught.value)

    return text


@pytest.fixture
def said():
    """A result's notices as a table, by topic."""
    return lambda result: pd.DataFrame(map(vars, result.notices)).set_index("topic")
