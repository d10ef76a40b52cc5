"""Count groups, and the key that divides each age's catch among them."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from assessment.economics.growth import Array, age_at_length
from assessment.economics.settings import Growth, WeightLength
from schemas import Notice, Problem
from schemas.files.cells import fold
from schemas.problems import refuse
from schemas.settings import suggestion
from schemas.wording import listed

ROUNDING = 0.0101  # a key printed with two decimals may miss 1 by this much


def key_from_growth(ages: Array, min_count: Array, growth: Growth, weight: WeightLength) -> Array:
    """The part of each year of age that an animal spends in each count group.

    A group runs from its lowest count up to the next group's. The two end groups are open.

    >>> growth, weight = Growth(l_inf_mm=40, k=np.log(4)), WeightLength(a_g=0.001, b=3)
    >>> key_from_growth(np.array([0, 1]), np.array([50, 125]), growth, weight).round(3).tolist()
    [[0.5, 0.5], [1.0, 0.0]]
    """
    order = np.argsort(-min_count)
    length_on_leaving = (1000 / min_count[order][:-1] / weight.a_g) ** (1 / weight.b)
    turns = np.r_[-np.inf, age_at_length(length_on_leaving, growth), np.inf]
    return np.diff(np.clip(turns - ages[:, None], 0, 1))[:, np.argsort(order)]


def lowest_counts(groups: pd.DataFrame) -> Array:
    """Each group's lowest count: its ``min_count_per_kg``, or else the start of its name.

    >>> lowest_counts(pd.DataFrame({"count_group": ["<70", "70-90", "90+"]})).tolist()
    [0.0, 70.0, 90.0]
    """
    given = "min_count_per_kg" in groups
    counts = groups["min_count_per_kg"] if given else groups["count_group"].map(_named_count)
    refuse(
        Problem(
            "The name gives no count."
            if pd.isna(counts.iloc[at])
            else "Two groups begin at the same count.",
            "Give each group its own min_count_per_kg, or supply the table count_key.",
            "count_groups",
            groups.index[at],
            "min_count_per_kg" if given else "count_group",
            f"{counts.iloc[at]:g}" if given else groups["count_group"].iloc[at],
        )
        for at in np.flatnonzero(counts.isna() | counts.duplicated())
    )
    if not given:
        refuse(_range_problems(groups["count_group"], counts))
    return counts.to_numpy(float)


def _range_problems(names: pd.Series, counts: pd.Series) -> Iterator[Problem]:
    """Names that leave counts out, or overlap. '21-25' may be followed by '26-30'."""
    for (row, name), count in zip(names.items(), counts, strict=True):
        end, following = (
            re.search(r"(?:\d ?[-–/]|^[<Uu]).?(?<!\d)(\d+)$", name),
            counts[counts > count],
        )
        if end and len(following) and following.min() - float(end[1]) not in (0, 1):
            message = f"This group ends at {end[1]}, but the next begins at {following.min():g}."
            remedy = "Add or correct a group, or give each its min_count_per_kg."
            yield Problem(message, remedy, "count_groups", row, "count_group", name)


def _named_count(name: str) -> float:
    if re.fullmatch(r"[<Uu][ /]?\d+", name):
        return 0.0
    match = re.fullmatch(r"(\d+) ?(?:\+|[-–/] ?\d+)|> ?(\d+)", name)
    return float(match[1] or match[2]) if match else np.nan


def given_key(key: pd.DataFrame, names: list[str], ages: Array) -> tuple[Array, list[Notice]]:
    """A user's key as an array of ages by groups, once it is found whole and sound."""
    spelling = {_plain(name): name for name in names}
    key = key.rename(columns=lambda c: c if c in names else spelling.get(_plain(c), c))
    remarks = key.select_dtypes(exclude="number").columns.difference(names)
    key = key.drop(columns=remarks)
    shares = key.drop(columns="age").apply(pd.to_numeric, errors="coerce").astype(float)
    refuse([*_layout_problems(key, names, ages), *_share_problems(shares, key["age"])])
    shares = shares.set_axis(key["age"].astype(int)).loc[ages.astype(int), names]
    totals = shares.sum(axis=1)
    notices = [
        Notice("assumed", "Key rounded", f"count_key, age {age}", f"Scaled from {total:g} to 1.")
        for age, total in totals[(totals - 1).abs() > 1e-9].items()
    ]
    notices += [
        Notice(
            "left_out", "Columns not read", f"count_key, {column}", "It holds words, not shares."
        )
        for column in remarks
    ]
    if unused := sorted(set(key["age"]) - set(ages)):
        where = f"count_key, age {listed(unused)}"
        notices.append(Notice("left_out", "Ages not modelled", where, "Outside the model's ages."))
    return shares.div(totals, axis=0).to_numpy(), notices


def _plain(name: object) -> str:
    return fold(str(name).replace("–", "-"))


def _layout_problems(key: pd.DataFrame, names: list[str], ages: Array) -> Iterator[Problem]:
    for column in key.columns.drop("age").difference(names):
        remedy = suggestion(str(column), names)
        yield Problem("This is no group of count_groups.", remedy, "count_key", column=str(column))
    for name in pd.Index(names).difference(key.columns):
        remedy = "Add it, with zeros if no age falls in it."
        yield Problem(f"There is no column for the count group {name!r}.", remedy, "count_key")
    if absent := sorted(set(ages.astype(int)) - set(key["age"])):
        message = f"There is no row for age {listed(absent)}."
        remedy = "Add a row for each age from first_age to last_age."
        yield Problem(message, remedy, "count_key", column="age")


def _share_problems(shares: pd.DataFrame, ages: pd.Series) -> Iterator[Problem]:
    for (row, cells), age in zip(shares.iterrows(), ages, strict=True):
        remedy = "Give fractions from 0 to 1, not percentages, and 0 for none."
        for column, share in cells[cells.isna() | (cells < 0)].items():
            message, value = ("No share.", None) if pd.isna(share) else ("Negative.", f"{share:g}")
            yield Problem(message, remedy, "count_key", row, str(column), value)
        if abs(cells.sum() - 1) > ROUNDING:
            message = f"The shares of age {age} add up to {cells.sum():g}, not 1."
            yield Problem(message, remedy, "count_key", row)
