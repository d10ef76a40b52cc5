import tomllib
from pathlib import Path

import pandas as pd
import pytest

from assessment.production import ProductionSettings, fit
from assessment.production.simulated_stock import SERIES


@pytest.fixture(scope="session")
def expected():
    return lambda name: pd.read_csv(Path(__file__).parent / "data" / f"{name}.csv")


@pytest.fixture(scope="session")
def example(examples):
    """An example's series and settings."""

    def read(name):
        given = tomllib.loads((examples / name / "pandalus.toml").read_text(encoding="utf-8"))
        return pd.read_csv(examples / name / "series.csv"), ProductionSettings(**given["assess"])

    return read


@pytest.fixture(scope="session")
def small():
    """A fit of the simulated stock, with default priors."""
    return fit(
        SERIES,
        ProductionSettings(sampler={"draws": 1500, "warmup": 500, "target_acceptance": 0.95}),
    )
