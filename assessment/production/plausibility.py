"""What is warned of in the model's inputs: values that look like slips, and too few of them."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from assessment.production.columns import as_spelt
from schemas import Notice

JUMP = 5  # a slipped digit is tenfold, and a patchy survey can triple
LAST_CATCH_RATIO = 3
UNIT_STEP = 100  # a wrong unit is a thousandfold, and a closure can leave a small bycatch
RECENT_YEARS = 5
LIKE_THE_LAST = 0.75
FEW_YEARS = 10


def input_warnings(table: pd.DataFrame, series: pd.DataFrame) -> Iterator[Notice]:
    """All the warnings of a table of inputs. ``series`` gives the rows of the cells."""
    for _, rows in table[table["kind"] == "index"].groupby("name", sort=False):
        yield from _index_jumps(rows, series)
    catches = table[table["kind"] == "catch"]
    yield from _odd_catches(catches, series)
    yield from _catch_steps(catches, series)
    yield from _odd_last_catch(catches, series)
    yield from _scarcity(table)


def stand_out(values: np.ndarray) -> dict[int, float]:
    """The places of values far above, or far below, both of the two nearest; and by what factor.

    >>> stand_out(np.array([2.0, 1, 40, 2, 1, 0.1]))
    {2: 20.0, 5: 0.1}
    """
    found = {}
    for place in range(len(values) if len(values) > 2 else 0):
        middle = min(max(place, 1), len(values) - 2)
        nearest = [other for other in (middle - 1, middle, middle + 1) if other != place]
        ratios = values[place] / values[nearest]
        if ratios.min() > JUMP or ratios.max() < 1 / JUMP:
            found[place] = float(ratios.min() if ratios.min() > 1 else ratios.max())
    return found


def _index_jumps(rows: pd.DataFrame, series: pd.DataFrame) -> Iterator[Notice]:
    """Single values that stand out, and steps to a new level."""
    values = rows["value"].to_numpy(dtype=float)
    single = stand_out(values)
    jumps = {place: f"{ratio:.3g} times its neighbours" for place, ratio in single.items()}
    for place, ratio in enumerate(values[1:] / values[:-1], start=1):
        if not (1 / JUMP <= ratio <= JUMP or {place - 1, place} & set(single)):
            jumps[place] = f"{ratio:.3g} times the one before"
    for place, how_far in sorted(jumps.items()):
        row = rows.iloc[place]
        why = (
            f"The value of {row['name']} in {row['year']} is {how_far}. Check its digits and its "
            "unit. If it is right, consider error_multipliers or leave_out."
        )
        yield Notice("warning", "Jump in an index", _cell(row, series), why)


def _odd_catches(catches: pd.DataFrame, series: pd.DataFrame) -> Iterator[Notice]:
    """Catches that stand out, unless they and their neighbours are too small to matter."""
    rows = catches[catches["value"] > 0]
    values = rows["value"].to_numpy(dtype=float)
    for place, ratio in stand_out(values).items():
        row = rows.iloc[place]
        matters = max(values[place], values[place] / ratio) > np.median(values) / 2
        if matters and catches["year"].min() < row["year"] < catches["year"].max():
            why = f"The catch of {row['year']} is {ratio:.3g} times its neighbours. Check it."
            yield Notice("warning", "Jump in the catch", _cell(row, series), why)


def _catch_steps(catches: pd.DataFrame, series: pd.DataFrame) -> Iterator[Notice]:
    """Steps to a new level that are as large as a change of unit."""
    rows = catches[catches["value"] > 0]
    values = rows["value"].to_numpy(dtype=float)
    single = set(stand_out(values)) - {0}
    for place, ratio in enumerate(values[1:] / values[:-1], start=1):
        matters = values[place - 1 : place + 1].max() > np.median(values) / 2
        if matters and max(ratio, 1 / ratio) > UNIT_STEP and not {place - 1, place} & single:
            row = rows.iloc[place]
            why = (
                f"The catch of {row['year']} is {ratio:.3g} times the one before. Check that all "
                "years are in one unit."
            )
            yield Notice("warning", "Jump in the catch", _cell(row, series), why)


def _odd_last_catch(catches: pd.DataFrame, series: pd.DataFrame) -> Iterator[Notice]:
    last, earlier = catches.iloc[-1], catches["value"].iloc[:-1]
    usual = earlier.tail(RECENT_YEARS).median()
    facts = f"The catch of {last['year']} is {last['value']:g}, after years of about {usual:g}."
    if last["value"] < usual / LAST_CATCH_RATIO and not _continues_a_cut(catches["value"], usual):
        why = f"{facts} If it is too low, the advice is too high. Check its unit."
        if last["source"].startswith("series"):
            why += (
                " If the year is not over, leave the cell empty and give the whole year's "
                "expected catch as interim_catch."
            )
        yield Notice("warning", "Last catch is low", _cell(last, series), why)
    elif last["value"] > LAST_CATCH_RATIO * earlier.max():
        why = f"{facts} Check its digits and its unit."
        yield Notice("warning", "Last catch is high", _cell(last, series), why)


def _continues_a_cut(catches: pd.Series, usual: float) -> bool:
    """Whether this is a further year of a low quota, and not low enough for a slipped digit."""
    return bool(catches.iloc[-1] >= max(LIKE_THE_LAST * catches.iloc[-2], usual / JUMP))


def option_warnings(catches: Iterable[float], stock: float, usual: float) -> Iterator[Notice]:
    """Catch options that seem to be in another unit than the ``stock`` and its ``usual`` catch."""
    for catch in sorted(set(catches)):
        if catch > stock:
            size = f"more than the whole stock, whose median is {stock:.3g}"
        elif 0 < catch < usual / UNIT_STEP:
            size = f"next to nothing beside the usual catch of {usual:g}"
        else:
            continue
        why = f"It is {size}. Give it in the unit of the catches in series."
        yield Notice("warning", "Odd catch option", f"catch {catch:g}", why)


def _cell(row: pd.Series, series: pd.DataFrame) -> str:
    """Where a value of the input table came from."""
    source, _, column = row["source"].partition(": ")
    if source != "series":
        return f"{row['source']}, {row['year']}"
    column = as_spelt(series, column)
    cell = series.loc[series["year"] == row["year"], column]
    return f"series, row {cell.index[0]}, column {column}, value {cell.iloc[0]:.10g}"


def _scarcity(table: pd.DataFrame) -> list[Notice]:
    rows = table[table["kind"] == "index"]
    single = "One value only sets its own catchability, and says nothing of the stock."
    notices = [
        Notice("warning", "Short index", f"index {name}", single)
        for name, count in rows.groupby("name").size().items()
        if count == 1
    ]
    if (count := rows["year"].nunique()) < FEW_YEARS:
        why = f"Years with an index: {count}. The results will rest largely on the priors."
        notices.append(Notice("warning", "Short index", "all indices", why))
    return notices
