import numpy as np
import pandas as pd
import pytest

import schemas
from survey.sizes.raising.coding import coded


@pytest.fixture(params=["in runs", "shuffled"])
def table(request):
    rng = np.random.default_rng(0)
    rows = {
        "haul_id": np.repeat(["007", "8", " 8", "x"], 100),
        "sex": np.repeat(["male", None, "Female", "female"], 100),
        "length_mm": rng.integers(10, 20, 400),
    }
    frame = pd.DataFrame(rows).astype({"sex": "str"})
    return frame.sample(frac=1, random_state=0) if request.param == "shuffled" else frame


def test_the_short_cut_gives_what_conforming_every_row_gives(table):
    whole = schemas.conform(table, "lengths")
    for name, column in coded(table, ["all"])[0].items():
        assert column.values[column.codes].tolist() == whole[name].tolist()


def test_every_row_of_a_repeated_fault_is_named(table):
    table.loc[[5, 250], "length_mm"] = -1
    with pytest.raises(schemas.InputError) as caught:
        coded(table, ["all"])
    assert {problem.row for problem in caught.value.problems} == {5, 250}
