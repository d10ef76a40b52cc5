"""A derived table as CSV. A long one gets the same bytes as from pandas, in far less time."""

import io
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

LONG_TABLE = 1000  # rows
UNQUOTED = csv.WriteOptions(include_header=False, quoting_style="none")


def as_csv(table: pd.DataFrame) -> bytes:
    """The table without its index, in UTF-8 and with numbers to the last digit."""
    columns = [values for _, values in table.items()]
    if len(table) > LONG_TABLE and len(columns) > 1 and all(map(_is_plain, columns)):
        spelt = pa.table(list(map(_spelt, columns)), names=list(map(str, table.columns)))
        with suppress(pa.ArrowInvalid):  # some text needs quotes
            csv.write_csv(spelt, rows := io.BytesIO(), UNQUOTED)
            return _by_pandas(table.head(0)) + rows.getvalue()
    return _by_pandas(table)


def _by_pandas(table: pd.DataFrame) -> bytes:
    table.to_csv(buffer := io.BytesIO(), index=False, lineterminator="\n", encoding="utf-8")
    return buffer.getvalue()


def _is_plain(values: pd.Series) -> bool:
    """Whether values that are equal are also spelt alike, as 1 and 1.0 in one column are not."""
    is_text = pd.api.types.infer_dtype(values) in ("string", "empty")
    return is_text or values.dtype == np.float64 or values.dtype.kind in "iub"


def _spelt(values: pd.Series) -> Any:
    """A column as text. Each distinct value is spelt once."""
    if values.dtype == np.float64:  # told apart by their bits, since 0.0 equals -0.0
        positions, bits = pd.factorize(values.to_numpy().view(np.int64))
        distinct = bits.view(np.float64)
    else:
        positions, distinct = pd.factorize(values)
    words = pa.array(map(str, distinct.tolist()), pa.string(), size=len(distinct))
    return words.take(pa.array(positions, mask=values.isna().to_numpy()))
