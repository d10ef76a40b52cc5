"""What the readers of all workbooks share: choosing the sheet, and finding its header."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from schemas.files.cells import fold
from schemas.files.grid import (
    Grid,
    Request,
    check_size,
    find_header,
    head_length,
    header_names,
    header_score,
    refusal,
)
from schemas.settings import suggestion

Row = list[object]


def choose_sheet(
    names: list[str], top_rows: Callable[[str], Iterable[Sequence[object]]], request: Request
) -> str:
    """The sheet that is asked for, or has the table's name, or alone has one of its columns."""
    table = request.found.table
    wanted = request.sheet or table
    matching = [wanted] if wanted in names else [n for n in names if fold(n) == fold(wanted)]
    if not matching and request.sheet is None:
        matching = [
            name
            for name in names
            if len(names) == 1 or any(header_score(row, request)[0] for row in top_rows(name))
        ]
    if len(matching) == 1:
        return matching[0]
    setting = f'{table} = {{ path = "{request.path.name}", sheet = "..." }} under [files]'
    remedy = f"Set {setting}. {suggestion(wanted, names)}"
    raise refusal(table, f"The workbook has no sheet {wanted!r}.", remedy)


def trimmed(sheet: Iterable[Row], request: Request) -> list[Row]:
    """A sheet's rows without their empty ends. Reading stops as soon as a limit is passed."""
    rows, width = list[Row](), 0
    for row in sheet:
        while row and row[-1] is None:
            row.pop()
        width = max(width, len(row))
        check_size(len(rows), width, request.found.table)
        rows.append(row)
    while rows and not rows[-1]:
        rows.pop()
    return rows


def grid_of(rows: list[Row], sheet: str, sheets: list[str], request: Request) -> Grid:
    """The cells below the sheet's header."""
    place = find_header(rows[: head_length(request)], request)
    below = np.arange(place + 1, len(rows)) + 1
    width = max(map(len, rows[place:]))
    padded = [row + [None] * (width - len(row)) for row in rows[place + 1 :]]
    cells = pd.DataFrame(padded, below, range(width), dtype=object)
    return Grid(header_names(rows[place]), cells, ".", sheet, tuple(sheets))
