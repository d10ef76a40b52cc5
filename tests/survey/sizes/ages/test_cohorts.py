import pandas as pd
import pytest

from survey.sizes.ages.cohorts import cohort_pairs, consistency


def test_the_correlation_of_log_numbers_by_hand():
    """In powers of ten, age 1 is 1, 2, 3 and age 2 a year later 1, 3, 2: r and slope are 0.5."""
    young = pd.DataFrame({"year": [2001, 2002, 2003], "age": 1, "number": [10, 100, 1000]})
    older = pd.DataFrame({"year": [2002, 2003, 2004], "age": 2, "number": [10, 1000, 100]})
    oldest = older.assign(year=older["year"] + 1, age=3)
    totals = pd.concat([young, older, oldest]).assign(species="cod")
    pairs = cohort_pairs(totals.assign(plus_group=totals["age"] == 3))
    [row] = consistency(pairs).to_numpy().tolist()
    assert row == pytest.approx(["cod", 1, 1, 3, 0.5, 0.5])
