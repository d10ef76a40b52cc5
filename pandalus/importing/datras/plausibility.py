"""Catch weights that do not fit the lengths of the same animals."""

import pandas as pd

from pandalus.importing.datras.catches import CATCH, CLASS_WIDTH_MM
from schemas.findings import Findings
from schemas.wording import counted

ODD_CONDITION = 5
# Fulton's K is about 1 for most fish and over 0.01 for a pipefish. Kilograms for grams give 0.001.
LEAST_CONDITION = 0.005
LEAST_CATCHES = 5


def screened(catches: pd.DataFrame, hl: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """The catches, less the weights of any cruise that did not report them in grams.

    Those are left unknown, not multiplied, since the factor is not always 1000. A single odd
    weight is kept, since its lengths may be what is wrong.
    """
    middle_cm = (hl["length_mm"] + hl["length_code"].map(CLASS_WIDTH_MM).astype(float) / 2) / 10
    by_catch = hl.assign(cubes=hl["count"] * middle_cm**3, row=hl.index).groupby(CATCH)
    facts = by_catch[["row", "year", "quarter", "country", "ship"]].first()
    facts["cubes"] = by_catch["cubes"].sum(skipna=False)
    table = catches.join(facts, on=CATCH).set_index("row")
    fultons_k = 100 * (1000 * table["weight_kg"]) / table["cubes"].where(table["cubes"] > 0)
    not_grams = _not_in_grams(table.assign(k=fultons_k), found)
    fultons_k = fultons_k.mask(not_grams)
    ratio = fultons_k / fultons_k.groupby(table["species"]).transform("median")
    why = (
        f"The weight is over {ODD_CONDITION} times too large or small for the lengths, "
        "beside the species' other catches. It is kept; check its unit"
    )
    odd = (ratio > ODD_CONDITION) | (ratio < 1 / ODD_CONDITION)
    found.rows(odd, "warning", "Odd catch weight", why)
    return catches.assign(weight_kg=catches["weight_kg"].mask(not_grams.to_numpy()))


def _not_in_grams(table: pd.DataFrame, found: Findings) -> pd.Series:
    marked = pd.Series(False, table.index)
    cruises = table[table["weight_kg"] > 0].groupby(
        ["year", "quarter", "country", "ship"], dropna=False
    )
    for (year, quarter, country, ship), rows in cruises:
        if rows["k"].count() >= LEAST_CATCHES and rows["k"].median() < LEAST_CONDITION:
            marked[rows.index] = True
            why = (
                f"The catch weights of ship {ship} ({country}) in {year}, quarter {quarter}, are "
                f"about 1/{1 / rows['k'].median():,.0f} of what fish of their lengths weigh, so "
                f"they cannot be grams. Its {counted(len(rows), 'weight')} are left unknown, "
                "for the survey to impute."
            )
            found.notice("warning", "Weights in the wrong unit", why)
    return marked
