import pandas as pd
import pytest

import survey
from survey import sizes

CUBE = {"a_mg": 1, "z": 3}  # 1 g at 10 mm, and 8 g at 20 mm


@pytest.fixture
def small_survey():
    """Three strata and six hauls, small enough to work by hand.

    Densities in t/km²: A has 1, 3 and 0 (no catch row); B has 2 and 6; C has 5.
    """
    strata = pd.DataFrame(
        {
            "stratum": ["A", "B", "C"],
            "area_km2": [300.0, 100.0, 50.0],
            "region": ["north", "south", "south"],
            "depth_min_m": [100, 200, 200],
            "depth_max_m": [200, 400, 400],
        }
    )
    hauls = pd.DataFrame(
        {
            "haul_id": list("123456"),
            "year": 2012,
            "stratum": list("AAABBC"),
            "swept_area_km2": [0.01, 0.02, 0.01, 0.01, 0.01, 0.04],
            "bottom_temp_c": [1.0, 2.0, None, 4.0, 6.0, None],
        }
    )
    catches = pd.DataFrame(
        {
            "haul_id": list("12456"),
            "weight_kg": [10.0, 60.0, 20.0, 60.0, 200.0],
            "count": [100.0, 400.0, 50.0, 150.0, 80.0],
        }
    )
    return {"strata": strata, "hauls": hauls, "catches": catches}


@pytest.fixture
def in_years():
    """Repeat a survey in several years, with each year's catches multiplied by a factor."""

    def repeat(tables, factors):
        def renamed(table, year):
            return table.assign(haul_id=table["haul_id"] + f"-{year}")

        hauls = [renamed(tables["hauls"], year).assign(year=year) for year in factors]
        catches = [
            renamed(tables["catches"], year).assign(weight_kg=tables["catches"]["weight_kg"] * k)
            for year, k in factors.items()
        ]
        joined = {"hauls": hauls, "catches": catches}
        return tables | {name: pd.concat(x, ignore_index=True) for name, x in joined.items()}

    return repeat


@pytest.fixture
def without_hauls():
    """Remove hauls, and their catches, from a survey."""

    def remove(tables, *names):
        kept = {n: tables[n][~tables[n]["haul_id"].isin(names)] for n in ("hauls", "catches")}
        return tables | kept

    return remove


@pytest.fixture
def lengths():
    """Samples of the small survey. Haul 5 and stratum C go unmeasured."""
    rows = [
        ("1", "male", 10.0, 2),
        ("1", "multiparous", 20.0, 1),
        ("2", "male", 10.0, 4),
        ("2", "primiparous", 20.0, 1),
        ("4", "female", 20.0, 1),
    ]
    return pd.DataFrame(rows, columns=["haul_id", "sex", "length_mm", "count"])


@pytest.fixture
def analyse():
    """Estimate and analyse, by default with the cube law and no bootstrap."""

    def run(tables, lengths, *, specimens=None, age2=None, rules=None, bootstrap=None, **settings):
        ages = sizes.AgeSettings(**settings.pop("ages", {}))
        result = survey.estimate(**tables, settings=survey.SurveySettings(**(rules or {})))
        return sizes.analyse(
            result,
            lengths,
            specimens,
            sizes.LengthSettings(**({"weight_length": CUBE} | settings)),
            ages=ages,
            age2=sizes.Age2Settings(**(age2 or {})),
            bootstrap=sizes.BootstrapSettings(**({"replicates": 0, "jobs": 1} | (bootstrap or {}))),
        )

    return run
