"""Specimens from DATRAS CA records."""

import numpy as np
import pandas as pd

from pandalus.importing.datras.catches import sexes
from schemas.files.grid import check_size
from schemas.findings import Findings

_COLUMNS = ["haul_id", "year", "species", "sex", "length_mm", "weight_g", "age"]


def specimens(ca: pd.DataFrame, hauls: pd.Series, found: Findings) -> pd.DataFrame:
    """The CA records that have a length, and a weight or an age."""
    ca = ca.assign(weight_g=ca["weight_g"].where(ca["weight_g"] > 0), sex=sexes(ca))
    usable = (ca["length_mm"] > 0) & (ca["weight_g"].notna() | ca["age"].notna())
    why = "CA records lack a length, or have neither a weight nor an age"
    found.rows(~usable, "left_out", "Not weighed or aged", why)
    known = ca["haul_id"].isin(hauls)
    why = "CA records match no HH record, and are kept with their year alone"
    found.rows(usable & ~known, "assumed", "Specimens without a haul", why)
    why = "The age is that of a plus group, and is taken as it stands"
    plus = usable & ca["age"].notna() & (ca["plus_group"] == "+")
    found.rows(plus, "assumed", "Age plus group", why)
    return _one_row_each(ca.assign(haul_id=ca["haul_id"].where(known))[usable], found)[_COLUMNS]


def _one_row_each(ca: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """A record of several aged animals counts for each in a key, and once in a weight curve."""
    animals = np.ceil(ca["animals"]).where(ca["age"].notna() & (ca["animals"] > 1), 1)
    check_size(int(animals.sum()), len(_COLUMNS), found.table)
    rows = ca.loc[ca.index.repeat(animals.astype(int))]
    return rows.assign(weight_g=rows["weight_g"].mask(rows.index.duplicated()))
