"""Which specimens can be used, and the year of each."""

import numpy as np
import pandas as pd

from schemas import Notice, Problem
from schemas.problems import capped, refuse
from schemas.wording import listed_rows
from survey.arrays import Array, numbers
from survey.sizes.settings import LengthSettings

COLUMNS = ["year", "species", "sex", "length_mm", "weight_g"]


def usable_specimens(
    specimens: pd.DataFrame | None, hauls: pd.DataFrame | None, settings: LengthSettings
) -> tuple[pd.DataFrame, list[Notice]]:
    """The weighed and measured specimens of the chosen species, in a fixed order.

    One that was taken only for its age is passed over in silence.

    >>> rows = {"haul_id": "a", "species": "all", "sex": "male", "length_mm": 20.0}
    >>> specimens = pd.DataFrame(rows | {"weight_g": [4.8, 0.0]})
    >>> hauls = pd.DataFrame({"haul_id": ["a"], "year": [2012]})
    >>> usable, notices = usable_specimens(specimens, hauls, LengthSettings())
    >>> usable["year"].tolist(), notices[0].where
    ([2012], 'specimens, row 1')
    """
    if specimens is None:
        return pd.DataFrame(columns=COLUMNS), []
    if settings.species:
        specimens = specimens[specimens["species"].isin(settings.species)]
    weight = numbers(specimens, "weight_g")
    only_aged = ~np.isnan(numbers(specimens, "age")) & ~(weight > 0)
    specimens = specimens.assign(weight_g=weight)[~only_aged]
    specimens = specimens.assign(year=_known_years(specimens, hauls))[COLUMNS]
    whole = ((specimens["weight_g"] > 0) & (specimens["length_mm"] > 0)).fillna(False)
    notices = []
    if not whole.all():
        where = f"specimens, {listed_rows(specimens.index[~whole], 50)}"
        why = "A weight or length of zero, or none, cannot be fitted."
        notices.append(Notice("left_out", "Specimen not weighed or measured", where, why))
    return specimens[whole].sort_values(COLUMNS, kind="stable"), notices


def years_of(specimens: pd.DataFrame, hauls: pd.DataFrame | None) -> Array:
    """Each specimen's own year, or else that of its haul; NaN with neither."""
    years = numbers(specimens, "year")
    if "haul_id" in specimens and hauls is not None:
        of_haul = dict(zip(hauls["haul_id"].astype(str), hauls["year"], strict=True))
        found = specimens["haul_id"].map(of_haul).to_numpy(dtype=float, na_value=np.nan)
        years = np.where(np.isnan(years), found, years)
    return years


def _known_years(specimens: pd.DataFrame, hauls: pd.DataFrame | None) -> np.ndarray:
    years = years_of(specimens, hauls)
    remedy = "Give its year, or a haul_id that is in hauls."
    message, rows = "This specimen's year is unknown.", specimens.index[np.isnan(years)]
    refuse(capped(Problem(message, remedy, "specimens", row, "year") for row in rows))
    return years.astype(np.int64)
