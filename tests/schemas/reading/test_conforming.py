import numpy as np
import pandas as pd
import pytest

from schemas import conform, limits


def test_types_index_and_further_columns():
    given = pd.DataFrame(
        {
            "haul_id": [1, 2],
            "year": [2012.0, 2011.0],
            "stratum": [11.0, np.nan],
            "depth_m": ["200", None],
            "valid": [1, 0],
            "Own": [[1], [2]],
        },
        index=[7, 7],
    )
    before, frame = given.copy(), conform(given, "hauls")
    assert list(map(str, frame.dtypes)) == ["str", "int64", "str", "float64", "boolean", "object"]
    assert frame.iloc[0].tolist() == ["1", 2012, "11", 200, True, [1]]
    assert frame.index.tolist() == [7, 7]
    pd.testing.assert_frame_equal(given, before)
    pd.testing.assert_frame_equal(conform(frame, "hauls"), frame)


def test_defaults_stand_for_absent_columns():
    frame = conform(pd.DataFrame({"haul_id": ["NA"], "length_mm": [20]}), "lengths")
    assert frame.iloc[0].tolist() == ["NA", 20, "all", "unsexed", 1]


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        ("strata", "area_km2", 0),
        ("strata", "area_km2", -1),
        ("strata", "depth_max_m", 100),
        ("hauls", "year", 2012.5),
        ("hauls", "year", None),
        ("hauls", "start_lat", 90.5),
        ("hauls", "end_lon", -181),
        ("hauls", "duration_min", 0),
        ("hauls", "bottom_temp_c", 99),
        ("hauls", "valid", "perhaps"),
        ("catches", "weight_kg", -0.1),
        ("catches", "weight_kg", np.inf),
        ("catches", "haul_id", " "),
    ],
)
def test_one_bad_cell_is_one_problem(refused, table, column, value):
    good = {"stratum": "a", "depth_min_m": 200, "haul_id": "h", "year": 2012, "weight_kg": 1}
    [problem] = refused(conform, pd.DataFrame([good | {column: value}], index=[5]), table)
    assert (problem.source, problem.row, problem.column) == (table, 5, column)


def test_an_invalid_haul_may_have_swept_nothing(refused):
    frame = pd.DataFrame({"haul_id": list("abc"), "year": 2012, "distance_km": [0, 0, -1]})
    problems = refused(conform, frame.assign(valid=[False, True, False]), "hauls")
    assert [problem.row for problem in problems] == [1]


def test_a_stratum_may_return_for_other_years_only(refused):
    frame = pd.DataFrame({"stratum": "a", "first_year": [None, 2004, None]})
    [problem] = refused(conform, frame, "strata")
    assert (problem.row, problem.remedy[:10]) == (2, "See row 0.")


def test_series_hold_numbers_but_may_have_a_column_of_words(refused):
    frame = pd.DataFrame({"year": [1, 2], "cod": ["1.5", None], "source": ["NAFO 2012", None]})
    assert list(map(str, conform(frame, "series").dtypes)) == ["int64", "float64", "str"]
    assert refused(conform, frame.assign(cod=["1.5", "few"]), "series")[0].value == "few"


def test_a_long_run_of_one_fault_ends_in_a_count(refused):
    frame = pd.DataFrame({"haul_id": range(1200), "weight_kg": -1})
    problems = refused(conform, frame, "catches")
    assert len(problems) == limits.MAX_LISTED_PROBLEMS + 1
    assert "1,100 more rows" in problems[-1].message


def test_missing_columns_and_unknown_tables(refused):
    assert [p.column for p in refused(conform, pd.DataFrame(), "hauls")] == ["haul_id", "year"]
    assert "'hauls'" in refused(conform, pd.DataFrame(), "haul")[0].remedy
