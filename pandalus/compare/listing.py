"""A comparison as lines to read, or as CSV to work on."""

import csv
import io
from collections.abc import Iterator
from typing import Any

import pandas as pd

from pandalus.compare.comparison import PUBLISHED, Comparison
from pandalus.compare.tables import CELL_COLUMNS, Changes
from pandalus.figures.names import printable
from pandalus.report.numbers import number
from schemas.wording import counted

ROWS_OF_PUBLISHED, ROWS_OF_OTHERS, VALUES_OF_A_ROW = 10, 2, 3


def as_lines(found: Comparison, *, everything: bool = False) -> list[str]:
    """The causes, then each table's largest changes, or with ``everything`` all of them."""
    lines = [
        f"{side}: {folder.path}{' (a project with simulated data)' if folder.simulated else ''}"
        for side, folder in (("Old", found.old), ("New", found.new))
    ]
    lines += ["", "Inputs and settings"]
    lines += [f"  {cause}" for cause in found.causes or ["The same in both."]]
    changed = {name: changes for name, changes in found.tables.items() if changes}
    for name, changes in changed.items():
        most = None if everything else ROWS_OF_PUBLISHED if name in PUBLISHED else ROWS_OF_OTHERS
        lines += ["", _heading(name, changes), *(f"  {x}" for x in _table_lines(changes, most))]
    lines.append("")
    for side, folder in (("old", found.old), ("new", found.new)):
        if names := found.only_in(folder):
            lines.append(f"Only in the {side} folder: {', '.join(f'{n}.csv' for n in names)}.")
    shared = counted(len(found.tables), "table")
    verdict = f"Changed: {len(changed)} of" if changed else "No number changed in"
    return [*map(printable, lines), f"{verdict} the {shared} that both folders have."]


def as_csv(found: Comparison) -> str:
    """Every difference in the tables, one to a line."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(["table", "difference", *CELL_COLUMNS])
    for record in _records(found):
        padding = [""] * (2 + len(CELL_COLUMNS) - len(record))
        writer.writerow([*map(_csv_cell, record), *padding])
    return buffer.getvalue()


def _records(found: Comparison) -> Iterator[tuple[Any, ...]]:
    for name, changes in found.tables.items():
        yield from ((name, "changed", *cell) for cell in changes.cells.itertuples(index=False))
        yield from ((name, "row added", row) for row in changes.added)
        yield from ((name, "row removed", row) for row in changes.removed)
        yield from ((name, "column added", "", column) for column in changes.added_columns)
        yield from ((name, "column removed", "", column) for column in changes.removed_columns)
    yield from ((name, "table added") for name in found.only_in(found.new))
    yield from ((name, "table removed") for name in found.only_in(found.old))


def _csv_cell(value: Any) -> Any:
    """An apostrophe keeps a spreadsheet from reading a user's text as a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if pd.isna(value) else value


def _heading(name: str, changes: Changes) -> str:
    counts = [f"{changes.cells['row'].nunique():,} of {counted(changes.compared, 'row')} changed"]
    counts += [f"{len(changes.added):,} added"] * bool(changes.added)
    counts += [f"{len(changes.removed):,} removed"] * bool(changes.removed)
    keys = f" (by {', '.join(changes.keys)})" if changes.keys else ""
    return f"{name}.csv{keys}: {', '.join(counts)}"


def _table_lines(changes: Changes, most: int | None) -> Iterator[str]:
    rows = _largest_first(changes.cells)
    shown: dict[str, list[str]] = {row: [] for row in rows[:most]}
    for cell in changes.cells[changes.cells["row"].isin(list(shown))].to_dict("records"):
        shown[cell["row"]].append(_change(cell))
    for row, values in shown.items():
        yield f"{row}: ".removeprefix(": ") + _some(values, most and VALUES_OF_A_ROW)
    if most is not None and len(rows) > most:
        yield f"and {len(rows) - most:,} more; --all lists them"
    for label, names in (
        ("rows added", changes.added),
        ("rows removed", changes.removed),
        ("columns added", changes.added_columns),
        ("columns removed", changes.removed_columns),
    ):
        if names:
            yield f"{label}: {_some(names, most and VALUES_OF_A_ROW)}"


def _largest_first(cells: pd.DataFrame) -> list[str]:
    """The changed rows, by the leftmost value that changed, since estimates precede their errors.

    Among those alike, totals come first, and then the largest relative changes.
    """
    first = cells.drop_duplicates("row")
    order = {
        "leftmost": -pd.factorize(first["column"])[0],
        "total": [("total" in row.split(", ")) for row in first["row"]],
        "size": first["relative"].astype(float).abs().fillna(float("inf")),
    }
    return list(first.assign(**order).sort_values(list(order), ascending=False)["row"])


def _some(texts: list[str], most: int | None) -> str:
    more = [] if most is None or len(texts) <= most else [f"and {len(texts) - most:,} more"]
    return "; ".join([*texts[:most], *more])


def _change(cell: dict[Any, Any]) -> str:
    """A change, with enough digits to be seen.

    >>> _change({"column": "cv", "old": 0.108, "new": 0.1080004, "relative": 3.7e-6})
    'cv 0.1080000 -> 0.1080004 (+0.00037%)'
    """
    pairs = ([_value(cell[side], figures) for side in ("old", "new")] for figures in range(4, 18))
    old, new = next((pair for pair in pairs if pair[0] != pair[1]), (cell["old"], cell["new"]))
    share = 100 * cell["relative"]
    relative = f" ({share:+,.1f}%)" if abs(share) >= 0.1 else f" ({share:+.2g}%)"
    return f"{cell['column']} {old} -> {new}{'' if pd.isna(share) else relative}"


def _value(value: Any, figures: int) -> str:
    if pd.isna(value):
        return "empty"
    return number(value, figures=figures) if isinstance(value, float) else str(value)
