import numpy as np
import pandas as pd
import pytest

from pandalus.project.csv_text import LONG_TABLE, as_csv

COLUMNS = {
    "numbers": pd.Series([0.0, -0.0, np.nan, np.inf, 1e16, 1e-5, 0.1 + 0.2, 3.0]),
    "single precision": pd.Series([0.1, np.nan], dtype="float32"),
    "counts": pd.Series([1, -(2**62)]),
    "counts with gaps": pd.Series([1, None], dtype="Int64"),
    "flags": pd.Series([True, False]),
    "flags with gaps": pd.Series([True, None], dtype="boolean"),
    "names": pd.Series(["007", "", None, " Nuuk Ø ", "NA"], dtype="str"),
    "names as objects": pd.Series(["a", None, np.nan], dtype=object),
    "no names": pd.Series([None], dtype="str"),
    "categories": pd.Series([2.0, None], dtype="category"),
    "mixed": pd.Series([1, 1.0, True, "1"], dtype=object),
    "dates": pd.Series(pd.to_datetime(["2012-06-01", None])),
    **{f"with {mark!r}": pd.Series([f"a{mark}b"]) for mark in ',"\n\r'},
}


@pytest.mark.parametrize("name", COLUMNS)
def test_a_long_table_is_written_as_pandas_writes_it(name):
    values = COLUMNS[name].repeat(LONG_TABLE + 1)
    for table in (values.to_frame(name), pd.DataFrame({name: values, "year": 2012})):
        assert as_csv(table) == table.to_csv(index=False, lineterminator="\n").encode()
