from pathlib import Path

import pandas as pd
import pytest

from assessment.tac import TacSettings, calculate_tac
from schemas import InputError


@pytest.fixture
def printed():
    return pd.read_csv(Path(__file__).parent / "data" / "table1.csv", index_col="year")


@pytest.fixture
def series(examples):
    """The paper's inputs. A year is also its row's label."""
    table = pd.read_csv(examples / "west-greenland-tac-2003" / "series.csv")
    return table.set_axis(table["year"].to_numpy())


@pytest.fixture
def indices(series):
    """The paper's 1998-2003, as the survey step would give them."""
    own = series.loc[1998:2003]
    values = {
        "fishable_biomass_t": own["fishable_kt"] * 1e3,
        "age2_number": own["age2_bn"] * 1e9,
        "age2_mean_mm": own["age3_length_mm"] - 4,
    }
    common = {"year": own["year"], "species": "shrimp", "cv": own["cv_pct"] / 100}
    parts = [pd.DataFrame(common | {"index": name, "value": v}) for name, v in values.items()]
    return pd.concat(parts, ignore_index=True).assign(coverage=1.0, status="complete")


@pytest.fixture
def rule():
    def run(series, indices=None, **settings):
        return calculate_tac(series, TacSettings(**{"m_factors": ()} | settings), indices=indices)

    return run


@pytest.fixture
def refusal(rule):
    def problems(*tables, **settings):
        with pytest.raises(InputError) as caught:
            rule(*tables, **settings)
        return caught.value.problems

    return problems


@pytest.fixture
def told():
    """Where and why, for the notices of one topic."""
    return lambda result, topic: {n.where: n.why for n in result.notices if n.topic == topic}
