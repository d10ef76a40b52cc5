import numpy as np
import pandas as pd
import pytest


@pytest.mark.parametrize(
    ("year", "shortest", "fit", "warned"),
    [
        (2012, 10, {}, []),
        (2012, 20, {}, ["2012"]),
        (2011, 20, {}, ["2012"]),
        (2011, 20, {"by_year": False}, ["2012"]),
    ],
)
def test_a_curve_used_beyond_its_specimens_is_named(
    analyse, small_survey, lengths, year, shortest, fit, warned
):
    """Six of the nine measured are of 10 mm."""
    length = np.linspace(shortest, 28, 30)
    specimens = pd.DataFrame({"year": year, "length_mm": length, "weight_g": length**3 / 1000})
    found = analyse(small_survey, lengths, specimens=specimens, weight_length=(), fit=fit)
    notices = [n for n in found.notices if n.topic == "Weight-length curve extrapolated"]
    assert [n.where for n in notices] == warned
    assert all("20-28 mm, and 67%" in n.why for n in notices)
