"""Parquet files. Rows are numbered from 2, as they would be in a spreadsheet."""

import numpy as np
import pandas as pd
import pyarrow as pa

from schemas.files.grid import Grid, Request, check_size, header_names, refusal


def read_parquet(request: Request) -> Grid:
    """Read the columns in their stored types, a stored index among them."""
    from pyarrow import parquet

    try:
        with parquet.ParquetFile(request.path) as file:
            check_size(file.metadata.num_rows, file.metadata.num_columns, request.found.table)
            table = file.read()
    except pa.ArrowException as error:
        message = "The Parquet file is damaged or cut short."
        raise refusal(request.found.table, message, "Export it again.") from error
    table = _with_range_index(table)
    kept = [n for n, name in enumerate(table.column_names) if not name.startswith("__index_level")]
    cells = pd.DataFrame({place: _series(table.column(n)) for place, n in enumerate(kept)})
    headers = header_names([table.column_names[n] for n in kept])
    return Grid(headers, cells.set_axis(np.arange(len(cells)) + 2))


def _series(column: pa.ChunkedArray) -> pd.Series:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_nested(column.type):
        return pd.Series([None if cell is None else str(cell) for cell in column.to_pylist()])
    # Without the nullable type, one empty cell would round long identifiers to floats.
    return column.to_pandas(
        types_mapper={pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype()}.get
    )


def _with_range_index(table: pa.Table) -> pa.Table:
    """Restore a named index in even steps, such as years, which pandas stores only as a range."""
    for index in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        if isinstance(index, dict) and index.get("name"):
            steps = range(index["start"], index["stop"], index["step"])
            if table.num_columns and len(steps) == len(table):
                table = table.append_column(str(index["name"]), pa.array(steps))
    return table
