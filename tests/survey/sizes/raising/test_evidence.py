import numpy as np
import pandas as pd
import pytest

from survey import sizes

SETTINGS = sizes.LengthSettings(weight_length={"a_mg": 1, "z": 3})


def evidence(tables, lengths, settings=SETTINGS):
    return sizes.sample_evidence(tables["hauls"], tables["catches"], lengths, settings=settings)


def test_only_species_with_unknown_catches_are_spoken_of(small_survey, lengths):
    """Haul 2's sample is four of 1 g and one of 8 g."""
    assert evidence(small_survey, lengths).empty
    small_survey["catches"].loc[1, "weight_kg"] = np.nan
    [_, row, _] = evidence(small_survey, lengths).to_numpy().tolist()
    assert row == pytest.approx(["2", "all", "", 5, 2.4, np.nan], nan_ok=True)


def test_each_part_has_its_own_mean_weight(small_survey, lengths):
    parts = {"haul_id": "2", "part": ["a", "b"], "weight_kg": np.nan, "raising_factor": [10, 2]}
    small_survey["catches"] = pd.DataFrame(parts)
    found = evidence(small_survey, lengths[2:4].assign(part=["a", "b"]))
    assert found[["part", "mean_weight_g", "raised_count"]].to_numpy().tolist() == [
        ["a", 1, 40],
        ["b", 8, 2],
    ]


def test_rows_weigh_in_by_their_own_factors(small_survey, lengths):
    small_survey["catches"].loc[1, "weight_kg"] = np.nan
    found = evidence(small_survey, lengths.assign(raising_factor=[1, 1, 10, 2, 1]))
    assert found["mean_weight_g"][1] == pytest.approx((40 + 16) / 42)


@pytest.mark.parametrize("slip", [183, -1])
def test_faulty_lengths_are_no_evidence(small_survey, lengths, slip):
    small_survey["catches"].loc[1, "weight_kg"] = np.nan
    lengths.loc[3, "length_mm"] = slip
    assert evidence(small_survey, lengths).empty
