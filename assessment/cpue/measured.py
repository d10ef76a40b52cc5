"""A fleet's measurements as columns of its records, and what is refused or warned of in them."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from assessment.cpue.filters import rows
from assessment.cpue.measurements import Measurement, classes, numbers_in
from schemas import Notice, Problem
from schemas.problems import capped, refuse
from schemas.wording import counted, listed

ALWAYS_LEVELS = ("year", "month", "vessel", "area", "fleet")
FEW_LEVELS, MANY_LEVELS, RECORDS_A_LEVEL = 12, 60, 10
HEAPED_SHARE, HEAPED_RATIO, FAR_RANGES = 0.05, 10, 5


def with_measurements(records: pd.DataFrame, measured: Mapping[str, Measurement]) -> pd.DataFrame:
    """The records with a column of numbers, or of classes, under each such term's name."""
    columns = {}
    for name, each in measured.items() if len(records) else ():
        values = numbers_in(records[each.column])
        refuse(capped(_not_numbers(records.loc[values.isna(), each.column], name)))
        columns[name] = values if each.is_curve else classes(values, each.numbers)
    return records.assign(**columns)


def _not_numbers(cells: pd.Series, term: str) -> Iterator[Problem]:
    message = f"The term {term} needs a number, written with no thousands separator."
    remedy = "Correct it or, if it means missing, list it under [missing.logbooks]."
    for label, cell in zip(cells.index, cells, strict=True):
        yield Problem(message, remedy, "logbooks", label, str(cells.name), str(cell))


def looks_measured(column: pd.Series) -> bool:
    """Whether a factor is all numbers, with more values than months, weeks or gears would have."""
    if column.name in ALWAYS_LEVELS or (levels := column.nunique()) <= FEW_LEVELS:
        return False
    values = numbers_in(column.drop_duplicates())
    if values.notna().mean() < 0.9:
        return False
    return levels > MANY_LEVELS or len(column) < RECORDS_A_LEVEL * levels or (values % 1 > 0).any()


def taken_as_levels(fleet: str, column: pd.Series) -> Notice:
    """The warning for a factor that looks like a measurement."""
    name, single = column.name, int((~column.duplicated(keep=False)).sum())
    why = (
        f"{name} looks like a measurement, but each of its {column.nunique():,} values is a level "
        f"of its own, and {single:,} of {counted(len(column), 'record')} are alone in theirs and "
        f'inform no year. In terms, write "spline({name})", "linear({name})" or '
        f'"classes({name})"; or "factor({name})" if the numbers are codes.'
    )
    return Notice("warning", "Measurement taken as levels", f"fleet {fleet}", why)


def suspect_values(
    fleet: str, records: pd.DataFrame, measured: Sequence[Measurement]
) -> Iterator[Notice]:
    """Extremes that many records share, or that lie far out, as missing-value codes do."""
    for name in dict.fromkeys(each.column for each in measured):
        values = numbers_in(records[name])
        if suspects := _suspects(values):
            held, written = values.isin(suspects), listed(f"{value:g}" for value in suspects)
            why = (
                f"In {counted(held.sum(), 'record')} of fleet {fleet}, {name} is an odd extreme "
                f"({written}), which is taken as measured. Correct it or, if it means missing, "
                f"set {name} = [{written}] under [missing.logbooks]."
            )
            yield Notice("warning", "Measurement may be a code", rows(values.index[held]), why)


def _suspects(values: pd.Series) -> list[float]:
    shares = values.value_counts(normalize=True).sort_index()
    if len(shares) <= FEW_LEVELS:
        return []
    distinct = shares.index.to_numpy()
    low, high = np.quantile(distinct, [0.1, 0.9])
    far = np.maximum(low - distinct, distinct - high) > FAR_RANGES * (high - low)
    heaped = shares.to_numpy() > max(HEAPED_SHARE, HEAPED_RATIO / len(shares))
    heaped[1:-1] = False
    return distinct[far | heaped].tolist()
