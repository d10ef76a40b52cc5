import tomllib

import numpy as np
import pandas as pd
import pytest

from assessment.economics import EconomicsSettings, simulate
from schemas import InputError


@pytest.fixture(scope="session")
def davis(examples):
    """Run the Davis Strait example, with some tables or settings replaced."""
    folder = examples / "davis-strait-1993"
    given = tomllib.loads((folder / "pandalus.toml").read_text())["economics"]

    def run(**changes):
        tables = {
            name: changes.pop(name, run.table(name)) for name in ("count_groups", "count_key")
        }
        tables["length_at_age"] = changes.pop("length_at_age", None)
        settings = EconomicsSettings(**given | {"replicates": 100} | changes)
        return simulate(settings=settings, **tables)

    run.table = lambda name: pd.read_csv(folder / f"{name}.csv")
    run.settings = given
    return run


@pytest.fixture
def refusal(davis):
    def problems(**changes):
        with pytest.raises(InputError) as caught:
            davis(**changes)
        return caught.value.problems

    return problems


@pytest.fixture(scope="session")
def by_hand():
    """Two ages, with numbers that can be followed on paper.

    Lengths are 20 and 30 mm, so weights are 8 and 27 g and selection is 1/2 and 3/4. With
    F = 4 ln 2 and M = ln 2, Z is 3 ln 2 and 4 ln 2, and 8 million recruits leave 1 million.
    Catch: 8e6 x 7/8 x 2/3 x 8 g = 112/3 t, and 1e6 x 15/16 x 3/4 x 27 g = 1215/64 t.
    """
    groups = pd.DataFrame(
        {"count_group": ["large", "small"], "price_per_kg": [10, 2], "discard_fraction": [0, 0.5]}
    )
    key = pd.DataFrame({"age": [1, 2], "large": [0.25, 1], "small": [0.75, 0]})
    given = {
        "first_age": 1,
        "last_age": 2,
        "recruits": 8e6,
        "natural_mortality": np.log(2),
        "fishing_mortality": 4 * np.log(2),
        "effort_days": 100,
        "growth": {"l_inf_mm": 40, "k": np.log(2)},
        "weight_length": {"a_g": 0.001, "b": 3},
        "selection": [{"mesh_mm": 40, "l50_mm": 20, "l75_mm": 30}],
        "costs": {"per_day": 500, "per_kg": 1, "share_of_revenue": 0.1},
        "replicates": 100,
    }

    def run(columns=None, **changes):
        table = groups.assign(**(columns or {}))
        return simulate(table, EconomicsSettings(**given | changes), count_key=key)

    return run
