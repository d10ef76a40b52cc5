"""Lengths and specimens from NMD individuals."""

import pandas as pd

from pandalus.importing.nmd.catches import round_weights
from pandalus.importing.nmd.notices import Teller
from schemas.findings import Findings

# By the code in lengthresolution, as RstoxData reads it.
RESOLUTION_MM = {
    str(code): mm for code, mm in enumerate((1, 5, 10, 30, 50, 0.5, 0.1, 0.1, 2, 3, 20, 200), 1)
}
NARROWEST_CLASS_MM = 0.5
_SEXES = {"1": "female", "2": "male"}


def measured(individuals: pd.DataFrame, parts: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """The animals that have a length of their species' usual kind, in millimetres."""
    of_sample = parts[["species", "part", "lengthmeasurement"]]
    animals = individuals.astype({"sample": int}).join(of_sample, on="sample", how="inner")
    tell = Teller(animals, "animal", found)
    has_length = animals["length"] > 0
    tell(~has_length, "left_out", "No length", "The animals count in the catch alone")
    kinds = animals["lengthmeasurement"].where(has_length)
    tally = kinds.groupby(animals["species"]).value_counts().reset_index()
    usual = animals["species"].map(tally.groupby("species")["lengthmeasurement"].first())
    unlike = kinds.notna() & (kinds != usual)
    why = (
        "These were not measured as most of their species were (lengthmeasurement). "
        "Their lengths are left out, and they count in the catch alone"
    )
    tell(unlike, "warning", "Another kind of length", why)
    why = "A sex other than 1 (female) or 2 (male) is read as unsexed"
    tell(animals["sex"].notna() & ~animals["sex"].isin(_SEXES), "assumed", "Other sexes", why)
    return animals.assign(
        length_mm=(animals["length"] * 1000).round(6),
        sex=animals["sex"].map(_SEXES).fillna("unsexed"),
    )[has_length & ~unlike]


def lengths(animals: pd.DataFrame) -> pd.DataFrame:
    """The numbers measured, by part of the catch."""
    classes = animals.groupby(["haul_id", "species", "part", "sex", "length_mm"])
    return classes.size().rename("count").reset_index()


def specimens(animals: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """The animals that were weighed whole, or aged."""
    tell = Teller(animals, "animal", found)
    kg = round_weights(animals["individualweight"], animals["individualproducttype"], tell)
    why = "The readings differ and none is marked as preferred, so the first is used"
    tell(animals["readings"] > 1, "assumed", "Several ages", why)
    table = animals.assign(weight_g=(kg.where(kg > 0) * 1000).round(6))
    columns = ["haul_id", "species", "sex", "length_mm", "weight_g", "age"]
    return table.dropna(subset=["weight_g", "age"], how="all")[columns]


def class_widths_mm(animals: pd.DataFrame, found: Findings) -> pd.Series:
    """By species, the coarsest unit in which it was measured."""
    units = animals["lengthresolution"].map(RESOLUTION_MM).astype(float)
    why = "With no known lengthresolution, the class is the species' others', or else 10 mm"
    Teller(animals, "animal", found)(units.isna(), "assumed", "No length resolution", why)
    return units.groupby(animals["species"]).max().clip(lower=NARROWEST_CLASS_MM)
