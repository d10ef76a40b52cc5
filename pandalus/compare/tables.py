"""Two versions of a derived table, row against row."""

from dataclasses import dataclass
from itertools import takewhile

import numpy as np
import pandas as pd
from pandas.api.types import is_bool_dtype, is_numeric_dtype

# Numbers that say which row it is, rather than what was found.
NUMERIC_KEYS = frozenset({"year", "length_mm", "age", "lag"})
# Text that describes a row, where the table has the column on the left to name it.
DESCRIBED_BY = {
    "haul_id": ("stratum", "region", "gear"),
    "station": ("stratum", "kind"),
    "fleet": ("family", "terms", "base_level"),
    "parameter": ("prior", "source"),
    "stratum": ("region", "depth_band"),
}
FINDINGS = frozenset({"status"})
CELL_COLUMNS = ("row", "column", "old", "new", "change", "relative")


@dataclass(frozen=True)
class Changes:
    """How a table changed.

    ``cells`` has a row for each value that differs: ``row`` (its keys, as text), ``column``,
    ``old``, ``new``, ``change`` and ``relative``. ``added`` and ``removed`` name whole rows.
    """

    keys: list[str]
    compared: int
    cells: pd.DataFrame
    added: list[str]
    removed: list[str]
    added_columns: list[str]
    removed_columns: list[str]

    def __bool__(self) -> bool:
        whole = (self.added, self.removed, self.added_columns, self.removed_columns)
        return bool(len(self.cells)) or any(whole)


def compare_tables(old: pd.DataFrame, new: pd.DataFrame, *, tolerance: float = 1e-9) -> Changes:
    """Match rows by their keys, and find the values that differ by more than ``tolerance``.

    >>> old = pd.DataFrame({"year": [2011, 2012], "biomass_t": [200.0, 100.0]})
    >>> new = pd.DataFrame({"year": [2012, 2013], "biomass_t": [110.0, 90.0]})
    >>> found = compare_tables(old, new)
    >>> found.cells[["row", "relative"]].values.tolist(), found.added, found.removed
    ([['2012', 0.1]], ['2013'], ['2011'])
    """
    shared = [name for name in new if name in old]
    keys = key_columns(old[shared], new[shared])
    before, after = _labelled(old, keys), _labelled(new, keys)
    both = after.index.intersection(before.index, sort=False)
    pairs = ((before.loc[both, name], after.loc[both, name]) for name in shared if name not in keys)
    cells = [found for pair in pairs if len(found := _cells(*pair, tolerance))]
    return Changes(
        keys,
        len(both),
        pd.concat(cells, ignore_index=True) if cells else pd.DataFrame(columns=CELL_COLUMNS),
        added=list(after.index.difference(both, sort=False)),
        removed=list(before.index.difference(both, sort=False)),
        added_columns=[name for name in new if name not in old],
        removed_columns=[name for name in old if name not in new],
    )


def key_columns(old: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    """The leading labels, and as many further columns as it takes to tell the rows apart.

    >>> table = pd.DataFrame({"year": 2012, "region": ["N", "S"], "cv": 0.1, "status": "gaps"})
    >>> key_columns(table, table)
    ['year', 'region']
    """
    described = {name for key, names in DESCRIBED_BY.items() if key in new for name in names}
    labels = [name for name in new if _is_label(old[name], new[name])]
    keys = [name for name in takewhile(labels.__contains__, new) if name not in described]
    for name in (name for name in new if name not in keys):
        if all(len(t) < 2 or (keys and not t.duplicated(keys).any()) for t in (old, new)):
            break
        keys.append(name)
    return keys


def _is_label(*versions: pd.Series) -> bool:
    name = versions[0].name
    return name in NUMERIC_KEYS or (name not in FINDINGS and not any(map(_has_numbers, versions)))


def _has_numbers(values: pd.Series) -> bool:
    return is_numeric_dtype(values) and not is_bool_dtype(values)


def _as_text(values: pd.Series) -> pd.Series:
    text = values.astype("str").fillna("")
    return text.str.removesuffix(".0") if _has_numbers(values) else text


def _labelled(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """The table under its rows' keys as text. Rows that are alike in all of them are counted."""
    parts = [_as_text(table[name]) for name in keys] or [pd.Series("", table.index, dtype="str")]
    labels = parts[0].str.cat(parts[1:], sep=", ") if len(parts) > 1 else parts[0]
    copy = labels.groupby(labels).cumcount() + 1
    return table.set_axis(pd.Index(labels.mask(copy > 1, labels + " #" + copy.astype("str"))))


def _cells(old: pd.Series, new: pd.Series, tolerance: float) -> pd.DataFrame:
    if _has_numbers(old) and _has_numbers(new):
        before, after = old.astype(float), new.astype(float)
        same = np.isclose(after, before, rtol=tolerance, atol=0, equal_nan=True)
        change = after - before
        relative = change / before.abs().where(before != 0)
    else:
        same = (_as_text(old) == _as_text(new)).to_numpy()
        change = relative = pd.Series(np.nan, old.index)
    values = (old.index, old.name, old.astype(object), new.astype(object), change, relative)
    return pd.DataFrame(dict(zip(CELL_COLUMNS, values, strict=True)))[~same]
