"""Ages far off for their lengths, and numbers at age that rest little on their own aged fish."""

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import listed, listed_rows, place
from survey.arrays import Array, Mask, ratio

MOST_UNASSIGNED = 0.1
"""Above this share of the numbers, the fish with no age are felt in the numbers at age."""
MOST_BORROWED = 0.25
"""Above this share of the numbers, the ages are more than patched by borrowing."""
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


def far_off_ages(fish: pd.DataFrame) -> list[Notice]:
    """A warning for each year of one species with far-off ages. All its years are compared."""
    # The fish of one length must not stand in order of age, or a running median would follow them.
    fish = fish.sample(frac=1, random_state=0)
    odd = fish[far_off(fish["length_mm"].to_numpy(), fish["age"].to_numpy())].sort_index()
    notices = []
    for year, rows in odd.groupby("year"):
        pairs = zip(rows["age"], rows["length_mm"], strict=True)
        why = (
            f"Fish of the same length are of quite other ages: "
            f"{listed((f'age {age:g} at {length:g} mm' for age, length in pairs), 5)}. "
            "Each is used as it stands. Correct it, or empty its age."
        )
        when = place(str(year), rows["species"].iloc[0])
        where = f"specimens, {listed_rows(rows.index, 20)} ({when})"
        notices.append(Notice("warning", "Age far off for its length", where, why))
    return notices


def status_of_ages(aged: int, unassigned: float, borrowed: float) -> str:
    """A word for a year whose ages are lacking or much borrowed; empty if they are sound.

    >>> status_of_ages(300, 0.0, 0.4), status_of_ages(300, 0.02, 0.1)
    ('borrowed_ages', '')
    """
    if not aged:
        return "no_ages"
    if unassigned > MOST_UNASSIGNED:
        return "partly_unaged"
    return "borrowed_ages" if borrowed > MOST_BORROWED else ""


def share_notices(where: str, aged: int, unassigned: float, borrowed: float) -> list[Notice]:
    """What share of a year's numbers has no age, and what share has a borrowed one."""
    if not aged:
        why = "No fish was aged, so all its numbers are unassigned."
        return [Notice("left_out", "Year with lengths but no ages", where, why)]
    remedy = (
        " Wider keys have fewer holes: a larger [ages] class_width_mm, "
        'by_sex = false or group_by = "total".'
    )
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
