"""Catches that read as none, but may only be missing from the records."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from schemas import Notice
from schemas.wording import counted
from survey.arrays import Mask, numbers
from survey.hauls.catches import Parts

MANY_HAULS = 10  # a vessel with fewer may well catch nothing
ZERO_TOPICS = {"weight_kg": "Count but a weight of zero", "count": "Weight but a count of zero"}


def doubtful_zeros(parts: pd.DataFrame) -> dict[str, Mask]:
    """The weights of 0 beside a count, and the counts of 0 beside a weight."""
    weight, count = numbers(parts, "weight_kg"), numbers(parts, "count")
    return {"weight_kg": (weight == 0) & (count > 0), "count": (count == 0) & (weight > 0)}


def zero_notices(parts: pd.DataFrame, zeros: dict[str, Mask]) -> Iterator[Notice]:
    """Each doubtful zero. Those that move a total are warned of with that total."""
    for name, topic in ZERO_TOPICS.items():
        rows = np.flatnonzero(zeros[name])
        hauls, species = (parts[column].array.take(rows) for column in ("haul_id", "species"))
        for haul, one in zip(hauls, species, strict=True):
            yield Notice("assumed", topic, f"haul {haul}, species {one}", "It is taken as zero.")


def hauls_without_records(hauls: pd.DataFrame, parts: Parts) -> tuple[Mask, list[Notice]]:
    """The hauls of a year, or of a vessel in a year, of which none has a row in the catches.

    A single species can be absent from one vessel's ground, so vessels count only among several.
    """
    has_row = np.bincount(parts.haul, minlength=len(hauls)) > 0
    unrecorded, notices = np.zeros(len(hauls), dtype=bool), []
    fleets = [(["year"], 1)]
    if "vessel" in hauls and len(parts.species) > 1:
        fleets.append((["year", "vessel"], MANY_HAULS))
    for keys, fewest in fleets:
        for rows in hauls.groupby(keys).indices.values():
            if len(rows) < fewest or has_row[rows].any() or unrecorded[rows].all():
                continue
            unrecorded[rows] = True
            why = (
                f"The catches have no row for its {counted(len(rows), 'haul')}, so all count as "
                "zero. Add their catches, or leave them out under [drop.hauls]. If they did catch "
                "nothing, give one of them a row with a weight of 0."
            )
            where = ", vessel ".join(map(str, hauls[keys].iloc[rows[0]]))
            notices.append(Notice("warning", "No catches recorded", where, why))
    return unrecorded, notices
