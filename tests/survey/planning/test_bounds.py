import pandas as pd
import pytest

from schemas import InputError
from survey.planning import PlanSettings
from survey.planning.bounds import with_bounds

STRATA = pd.DataFrame({"stratum": ["A", "B"], "cells": [1, 30], "candidates": [3, 45]})


def test_parts_of_cells_count_only_to_meet_the_minimum():
    assert with_bounds(STRATA, 10, PlanSettings())["maximum"].tolist() == [2, 30]


@pytest.mark.parametrize(
    ("total", "settings", "said"),
    [
        (3, {}, r"too few.*stratum A: 2, stratum B: 2\). Plan at least 4"),
        (-1, {}, "too few"),
        (10**12, {}, r"cells allow.*stratum B: 30\). Plan at most 32"),
        (9, {"max_stations": 6}, "Plan at most 8, or raise plan.max_stations"),
        (9, {"min_stations": 4}, "Stratum A must have 4 stations, but its number of cells is 3"),
        (3, {"stratum_max_stations": {"B": 1}}, "Stratum B must have 2 .* maximum is 1. Raise"),
    ],
)
def test_refusals(total, settings, said):
    with pytest.raises(InputError, match=said):
        with_bounds(STRATA, total, PlanSettings(**settings))


def test_the_limit_on_stations():
    with pytest.raises(InputError, match="limit is 100,000 stations"):
        with_bounds(STRATA.assign(cells=10**6, candidates=10**6), 100_001, PlanSettings())
