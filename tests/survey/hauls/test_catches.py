import numpy as np
import pandas as pd
import pytest
from pytest import approx

from schemas import InputError
from survey import estimate


def test_parts_are_summed_and_kept(small_survey):
    """Each catch is split one to three, which leaves the survey's 1,050 t and 4.1 million."""
    whole = small_survey["catches"].set_index("haul_id")
    parts = [
        (whole * k).assign(part=name, raising_factor=8 * k)
        for name, k in (("a", 0.25), ("b", 0.75))
    ]
    result = estimate(**small_survey | {"catches": pd.concat(parts).reset_index()})
    assert result.indices["value"].tolist() == approx([1050, 4.1e6])
    first = result.catch_parts.query("haul_id == '1'")[
        ["part", "weight_kg", "count", "raising_factor"]
    ]
    assert first.values.tolist() == [["a", 2.5, 25, 2], ["b", 7.5, 75, 6]]


def test_a_row_that_may_be_the_total_of_the_parts_is_refused(small_survey):
    catches = pd.DataFrame({"haul_id": "1", "part": ["a", "b", None], "weight_kg": [4, 6, 10]})
    with pytest.raises(InputError, match="if it is the total of the others, remove it"):
        estimate(**small_survey | {"catches": catches})
    assert estimate(**small_survey | {"catches": catches[:2]}).strata["biomass_t"][0] == approx(100)


def test_nothing_about_an_invalid_haul_is_refused(small_survey):
    odd = pd.DataFrame(
        [{"haul_id": "7", "year": 2012, "stratum": "X", "gear": "?", "valid": False}]
    )
    hauls = pd.concat([small_survey["hauls"].assign(valid=True), odd], ignore_index=True)
    twin = pd.DataFrame([{"haul_id": "7", "species": "Cod", "weight_kg": np.nan}])
    catches = pd.concat([small_survey["catches"].assign(species="cod"), twin], ignore_index=True)
    result = estimate(small_survey["strata"], hauls, catches, {"gear": [{"name": "Cosmos"}]})
    assert result.indices["value"].tolist() == approx([1050, 4.1e6])


def test_too_many_hauls_times_species_are_refused_at_once():
    strata = pd.DataFrame({"stratum": ["A"], "area_km2": 100})
    hauls = pd.DataFrame({"haul_id": range(30_000), "year": 2024, "stratum": "A"})
    catches = pd.DataFrame({"haul_id": 0, "species": range(1500), "weight_kg": 1})
    with pytest.raises(InputError, match=r"30,000 hauls times 1,500 species .* up to 666 species"):
        estimate(strata, hauls.assign(swept_area_km2=0.1), catches)
