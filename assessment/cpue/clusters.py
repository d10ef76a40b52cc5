"""Which of a fleet's records may share their luck, as the tows of one trip do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from assessment.cpue.design import Array
from assessment.cpue.filters import rows
from schemas import Notice, Problem
from schemas.wording import counted, listed

MANY_EMPTY = 0.1


@dataclass(frozen=True)
class Clusters:
    """Each record's cluster by number, and for each cluster a key that holds in all fleets."""

    columns: tuple[str, ...]
    of_record: Array
    keys: Array

    def __str__(self) -> str:
        return " and ".join(self.columns)


def find_clusters(records: pd.DataFrame, columns: Sequence[str]) -> Clusters:
    """Records that agree in all the columns. With an empty cell, also in vessel and year.

    >>> records = pd.DataFrame({"year": [1, 1, 1, 2], "trip": ["a", None, None, None]})
    >>> find_clusters(records, ["trip"]).of_record.tolist()
    [0, 1, 1, 2]
    """
    empty = records[list(columns)].isna().any(axis=1)
    parts = [records[name] for name in sorted(columns)]
    parts += [records[name].where(empty) for name in _fallback(records)]
    key = pd.concat(parts, axis=1, ignore_index=True)
    of_record = key.groupby(list(key), dropna=False, sort=False).ngroup().to_numpy()
    first = key.iloc[np.unique(of_record, return_index=True)[1]]
    keys = pd.util.hash_pandas_object(first, index=False).to_numpy()
    return Clusters(tuple(columns), of_record, keys)


def _fallback(records: pd.DataFrame) -> list[str]:
    return [name for name in ("vessel", "year") if name in records]


def empty_cells(fleet: str, records: pd.DataFrame, clusters: Clusters) -> Iterator[Notice]:
    """What was done with the records that name no cluster."""
    blank = records[list(clusters.columns)].isna()
    if (empty := blank.any(axis=1)).any():
        why = (
            f"In {counted(empty.sum(), 'record')} of fleet {fleet}, "
            f"{' or '.join(blank.columns[blank.any()])} is empty. They are kept, and those of the "
            f"same {' and '.join(_fallback(records))} count as one cluster."
        )
        where, many = rows(records.index[empty]), empty.mean() > MANY_EMPTY
        yield Notice("warning" if many else "assumed", "Cluster not recorded", where, why)


def nothing_to_compare(
    fleet: str, records: pd.DataFrame, clusters: Clusters, cell: Sequence[str]
) -> Iterator[Problem]:
    """Clusters that the model's own year effects fit exactly, so that they show no error."""
    caught = (records["catch_kg"] > 0).to_numpy(bool)
    cells = [records[name][caught] for name in cell]
    numbers = pd.Series(clusters.of_record, records.index)[caught].groupby(cells, observed=True)
    if caught.any() and (numbers.min() == numbers.max()).all():
        yield Problem(
            f"By {clusters}, fleet {fleet} has only one cluster in each {listed(cell)}, so no "
            "error can be estimated.",
            "Name smaller clusters, such as trips. A fleet can have its own under [cpue.fleets], "
            "where cluster = [] takes its records as independent.",
            column="cpue.cluster",
        )
