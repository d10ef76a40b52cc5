import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from schemas import Inputs


def test_long_identifiers_survive_an_empty_cell_and_short_floats_stay_short(tmp_path):
    columns = {
        "haul_id": pa.array([2**53 + 1, None]),
        "length_mm": pa.array([17.3, 22.1], pa.float32()),
        "weight_g": [1.0, 2.0],
        "tags": [["a"], None],
    }
    parquet.write_table(pa.table(columns), tmp_path / "specimens.parquet")
    frame = Inputs(tmp_path).table("specimens")
    assert frame["haul_id"].iloc[0] == "9007199254740993"
    assert frame["length_mm"].tolist() == [17.3, 22.1]


def test_an_identifier_stored_as_a_float_is_whole_or_refused(tmp_path, refused):
    names = np.array([12345678901.0, 2.0**60])
    pd.DataFrame({"stratum": names[:1]}).to_parquet(tmp_path / "strata.parquet")
    assert Inputs(tmp_path).table("strata")["stratum"].item() == "12345678901"
    pd.DataFrame({"stratum": names}).to_parquet(tmp_path / "strata.parquet")
    assert [problem.row for problem in refused(Inputs(tmp_path).table, "strata")] == [3]
