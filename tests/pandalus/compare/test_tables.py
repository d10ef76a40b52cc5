import numpy as np
import pandas as pd
from pytest import approx

from pandalus.compare.tables import compare_tables

OLD = pd.DataFrame(
    {
        "year": [2011, 2011, 2012, 2012],
        "stratum": ["007", "7", "007", "7"],
        "region": "N",
        "biomass_t": [100.0, 0.0, np.nan, -4.0],
        "status": "sampled",
    }
)


def test_row_order_and_rounding_noise_are_no_change():
    assert not compare_tables(OLD, OLD.assign(biomass_t=OLD["biomass_t"] * (1 + 1e-12))[::-1])


def test_changes_from_zero_gaps_and_negatives():
    cells = compare_tables(OLD, OLD.assign(biomass_t=[np.nan, 5, 5, -3])).cells
    assert list(cells["row"]) == ["2011, 007", "2011, 7", "2012, 007", "2012, 7"]
    assert list(cells["change"]) == approx([np.nan, 5, np.nan, 1], nan_ok=True)
    assert list(cells["relative"]) == approx([np.nan, np.nan, np.nan, 0.25], nan_ok=True)


def test_tolerance():
    new = OLD.assign(biomass_t=OLD["biomass_t"] * 1.004)
    assert [len(compare_tables(OLD, new, tolerance=x).cells) for x in (0.003, 0.005)] == [2, 0]


def test_a_stratum_that_moves_to_another_region_is_still_matched():
    found = compare_tables(OLD, OLD.assign(region=["S", "N", "N", "N"]))
    assert found.cells.iloc[:, :4].values.tolist() == [["2011, 007", "region", "N", "S"]]
    assert not found.added


def test_columns_that_come_and_go():
    found = compare_tables(OLD, OLD.drop(columns="status").assign(cv=0.1))
    assert (found.added_columns, found.removed_columns) == (["cv"], ["status"])


def test_one_row_of_another_species_is_not_a_change_of_value():
    old = pd.DataFrame({"year": [2012], "species": "cod", "value": 1.0})
    found = compare_tables(old, old.assign(species="eel", value=2.0))
    assert (found.added, found.removed, len(found.cells)) == (["2012, eel"], ["2012, cod"], 0)


def test_a_number_becomes_a_key_where_rows_need_it():
    old = pd.DataFrame({"gear": "a", "mesh": [43.0, 55.0], "value": [1.0, 2.0]})
    assert list(compare_tables(old, old.assign(value=[1, 3.0])).cells["row"]) == ["a, 55"]


def test_identical_rows_and_empty_tables():
    twice = pd.DataFrame({"name": ["a", "a"]})
    assert compare_tables(twice, twice[:1]).removed == ["a #2"]
    assert len(compare_tables(OLD[:0], OLD).added) == 4
    assert not compare_tables(pd.DataFrame(), pd.DataFrame())
