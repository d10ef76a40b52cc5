"""Ages far off for their lengths, and numbers at age that rest little on their own aged fish."""

from typing import Literal

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import listed, listed_rows
from survey.arrays import Array, Mask, ratio
from survey.settings import TOTAL
from survey.sizes.ages.settings import AgeSettings

MOST_UNASSIGNED = 0.1
"""Above this share of the numbers, the fish with no age are felt in the numbers at age."""
MOST_BORROWED = 0.25
"""Above this share of the numbers, the ages are more than patched by borrowing."""
MOST_FAR_OFF = 0.01
"""Slow growers are rarer than this, so above it the far-off ages are a warning."""
FEWEST_COMPARED, NEIGHBOURS = 9, 51
FAR_SDS, FAR_FACTOR = 5.0, 3.0
"""Fish of one length differ twofold in age, so a far-off age must pass both of these."""


def far_off(length_mm: Array, age: Array) -> Mask:
    """Which ages lie far from those of the fish nearest in length.

    A resistant line of log(age + 1) on log length takes out growth. What is left is compared with
    its running median and spread, since old fish vary more than young ones.

    >>> length = np.arange(100.0, 700, 50)
    >>> age = np.where(length == 200, 20, length // 100)
    >>> length[far_off(length, age)].tolist()
    [200.0]
    """
    if len(age) < FEWEST_COMPARED:
        return np.zeros(len(age), dtype=bool)
    order = np.argsort(length_mm, kind="stable")
    x, y = np.log(length_mm[order]), np.log1p(age[order])
    short, _, long = np.array_split(np.arange(len(x)), 3)
    rise, run = (np.median(values[long]) - np.median(values[short]) for values in (y, x))
    residual = y - ratio(rise, run, at_zero=0) * x
    distance = np.abs(residual - _running_median(residual))
    sd = 1.4826 * _running_median(distance)
    return (distance > np.maximum(FAR_SDS * sd, np.log(FAR_FACTOR)))[np.argsort(order)]


def _running_median(values: Array) -> Array:
    return pd.Series(values).rolling(NEIGHBOURS, min_periods=1, center=True).median().to_numpy()


def far_off_ages(fish: pd.DataFrame) -> pd.Series:
    """Which of one species' aged fish are far off. All its years are compared."""
    # The fish of one length must not stand in order of age, or a running median would follow them.
    shuffled = fish.dropna(subset="age").sample(frac=1, random_state=0)
    odd = far_off(shuffled["length_mm"].to_numpy(), shuffled["age"].to_numpy())
    return pd.Series(odd, shuffled.index).reindex(fish.index, fill_value=False)


def far_off_notice(where: str, odd: pd.DataFrame, share: float) -> Notice:
    """Name a year's far-off ages, which stand for a ``share`` of its numbers."""
    pairs = zip(odd["recorded_age"], odd["length_mm"], strict=True)
    why = (
        "Fish of the same length are of quite other ages: "
        f"{listed((f'age {age:g} at {length:g} mm' for age, length in pairs), 5)}. Each is used, "
        f"and together they stand for {100 * share:.2g}% of the numbers. If one is a slip, "
        "correct it or empty its age."
    )
    where = f"specimens, {listed_rows(odd['row'], 20)} ({where})"
    kind: Literal["warning", "assumed"] = "warning" if share > MOST_FAR_OFF else "assumed"
    return Notice(kind, "Age far off for its length", where, why)


def status_of_ages(aged: int, unassigned: float, borrowed: float, far_off: float = 0.0) -> str:
    """A word for a year whose ages are lacking, much borrowed or far off; empty if they are sound.

    >>> status_of_ages(300, 0.0, 0.4), status_of_ages(300, 0.02, 0.1)
    ('borrowed_ages', '')
    """
    if not aged:
        return "no_ages"
    if unassigned > MOST_UNASSIGNED:
        return "partly_unaged"
    if borrowed > MOST_BORROWED:
        return "borrowed_ages"
    return "far_off_ages" if far_off > MOST_FAR_OFF else ""


def remedy_for_holes(settings: AgeSettings, width_mm: float, median_mm: float) -> str:
    """The settings that would leave these keys fewer holes without blurring the ages."""
    wider_mm = float(f"{median_mm / 30:.1g}")
    ways = {
        'borrow = "neighbours"': settings.borrow == "none",
        'group_by = "total"': settings.group_by != TOTAL,
        f"class_width_mm = {wider_mm:g}": width_mm < median_mm / 100,
    }
    open_ways = " or ".join(way for way, helps in ways.items() if helps)
    return " Add any aged fish that exist" + (f", or set [ages] {open_ways}." if open_ways else ".")


def share_notices(
    where: str, remedy: str, aged: int, unassigned: float, borrowed: float
) -> list[Notice]:
    """What share of a year's numbers has no age, and what share has a borrowed one."""
    if not aged:
        why = "No fish was aged, so all its numbers are unassigned."
        return [Notice("left_out", "Year with lengths but no ages", where, why)]
    notices = []
    if unassigned > 0:
        why = f"{100 * unassigned:.3g}% of the numbers have no aged fish to go by, and get no age."
        notices.append(
            Notice("warning", "Many fish have no age", where, why + remedy)
            if unassigned > MOST_UNASSIGNED
            else Notice("left_out", "Fish with no age", where, why)
        )
    if borrowed > 0:
        why = f"{100 * borrowed:.3g}% of the numbers take ages from another length, sex or region."
        notices.append(
            Notice("warning", "Many ages are borrowed", where, why + remedy)
            if borrowed > MOST_BORROWED
            else Notice("imputed", "Borrowed ages", where, why)
        )
    return notices
