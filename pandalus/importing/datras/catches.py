"""Catches and lengths from DATRAS HL records."""

import numpy as np
import pandas as pd

from schemas.findings import Findings

# By length code: millimetres in the unit of the length class, and the width of a class.
MM_PER_UNIT = {".": 1, "0": 1, "1": 10, "2": 10, "5": 10}
CLASS_WIDTH_MM = {".": 1, "0": 5, "1": 10, "2": 20, "5": 50}
PLUS_GROUP = "9"  # its length is only the least that the animals had
_SEXES = {"M": "male", "F": "female", "B": "female"}
CATCH = ["haul_id", "species"]
_CATEGORY = [*CATCH, "spec_code", "species_validity", "category", "stage", "sex"]


def animals(records: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """Records that name a species, with it as its WoRMS code where known, and lengths in mm."""
    species = records["aphia"].fillna(records["spec_code"])
    unit = records["length_code"].map(MM_PER_UNIT).astype(float)
    is_plus_group = records["length_code"] == PLUS_GROUP
    unknown = (records["length_class"].notna() & unit.isna() & ~is_plus_group).to_numpy()
    remedy = f"Use one of {' '.join(MM_PER_UNIT)} {PLUS_GROUP}."
    found.cells(records["length_code"].rename("LngtCode"), unknown, "Unknown length code.", remedy)
    amounts = records.filter(["number", "total_number", "category_g", "weight_g"])
    nameless = (species.isna() & (amounts > 0).any(axis=1)).to_numpy()
    found.cells(species.rename("SpecCode"), nameless, "A catch with no species.", "Fill it in.")
    odd = (species.notna() & ~species.str.isdigit()).to_numpy(bool)
    found.cells(species.rename("SpecCode"), odd, "Not a species code.", "Write its digits alone.")
    known = records["sex"].isna() | records["sex"].str.upper().isin([*_SEXES, "U"])
    found.rows(
        ~known, "assumed", "Other sexes", "A code other than M, F, B or U is read as unsexed"
    )
    named = records.assign(species=species, length_mm=records["length_class"] * unit)
    return named[species.notna()]


def number_caught(number: pd.Series, factor: pd.Series, per_haul: pd.Series) -> pd.Series:
    """HLNoAtLngt x SubFactor (1 if missing), x HaulDur / 60 where the data are per hour.

    >>> number_caught(pd.Series([6.0]), pd.Series([4.0]), pd.Series([30 / 60])).item()
    12.0
    """
    return number * factor.fillna(1) * per_haul


def raised(hl: pd.DataFrame, hh: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """HL records with ``count``, the number in the haul, and its factor ``per_haul``."""
    hauls = hh.set_index("haul_id")
    hours = (hauls["duration_min"] / 60).where(hauls["duration_min"] > 0)
    data_type = hauls["data_type"].str.upper()
    per_hour = data_type == "C"
    hl = hl.assign(
        per_hour=hl["haul_id"].map(per_hour).astype(bool),
        pseudocategories=hl["haul_id"].map(data_type == "P").astype(bool),
        per_haul=hl["haul_id"].map(hours.where(per_hour, 1.0)).astype(float),
        valid=hl["haul_id"].map(hauls["valid"]).astype(bool),
        factor=hl["factor"].where(hl["factor"] > 0),
    )
    counted = hl["number"].notna()
    found.rows(counted & hl["factor"].isna(), "assumed", "No SubFactor", "Taken as 1")
    untyped = counted & hl["haul_id"].map(hauls["data_type"]).isna()
    found.rows(untyped, "assumed", "No DataType", "Taken as numbers per haul")
    why = "Numbers and weights per hour cannot be turned into a catch, and are left unknown"
    found.rows(counted & hl["per_haul"].isna(), "left_out", "No duration", why)
    invalid = hl["valid"] & (hl["species_validity"] == "0")
    why = "SpecVal 0 marks the record as invalid, so its catch is left unknown"
    found.rows(invalid, "left_out", "Invalid species record", why)
    hl["per_haul"] = hl["per_haul"].mask(invalid)
    return hl.assign(count=number_caught(hl["number"], hl["factor"], hl["per_haul"]))


def catches(hl: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """A row for each haul and species. A total is unknown if any of its parts is."""
    parts = _categories(hl, found)
    parts["weight_kg"] = _weights_g(parts, found) * parts["per_haul"] / 1000
    by_catch = parts.groupby(CATCH)
    table = by_catch[["weight_kg", "count"]].sum(skipna=False)
    table["spec_code"] = by_catch["spec_code"].first()
    return table.reset_index()


def _categories(hl: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """A row for each sorted part of a catch; its totals stand on every one of its length rows."""
    groups = hl.assign(row=hl.index).groupby([*_CATEGORY, "category_g"], dropna=False)
    firsts = [
        "row",
        "total_number",
        "sample_g",
        "factor",
        "per_haul",
        "per_hour",
        "pseudocategories",
    ]
    parts = groups[firsts].first().assign(count=groups["count"].sum(min_count=1))
    parts = parts.reset_index().set_index("row")
    why = "One category has several values of CatCatchWgt; they are added"
    found.rows(parts.duplicated(_CATEGORY), "assumed", "Several weights", why)
    total = parts["total_number"] * parts["per_haul"]
    differs = (parts["count"] - total).abs() > 0.05 * total + 1
    why = "TotalNo differs by over 5% from the raised numbers at length, which are used"
    found.rows(differs, "warning", "Totals disagree", why)
    return parts.assign(count=parts["count"].fillna(total))


def _weights_g(parts: pd.DataFrame, found: Findings) -> pd.Series:
    """Each part's weight, with one that is repeated for each sex or pseudocategory counted once."""
    unweighed = (parts["category_g"] == 0) & (parts["count"] > 0)
    why = "Animals were counted but weigh 0 g, so the weight is left unknown"
    found.rows(unweighed, "assumed", "Zero weight", why)
    weight = parts["category_g"].mask(unweighed)
    is_own = np.isclose(parts["sample_g"] * parts["factor"].fillna(1), weight, rtol=0.02)
    is_own &= ~parts["pseudocategories"].to_numpy(bool)
    weighed = parts.assign(category=_weighed_category(parts))
    repeated = weighed.duplicated([*CATCH, "category", "category_g"]) & ~is_own & (weight > 0)
    why = "The same CatCatchWgt stands on several parts of a catch, and is counted once"
    found.rows(repeated, "assumed", "Repeated weight", why)
    weights = weight.groupby([weighed[name] for name in (*CATCH, "category")], dropna=False)
    in_category = parts["pseudocategories"] & (weights.transform("count") > 0)
    why = (
        "Under DataType P a category has one CatCatchWgt, but here its parts have several. "
        "They are added; check that they do not overlap"
    )
    found.rows(in_category & (weights.transform("nunique") > 1), "warning", "Several weights", why)
    return weight.mask(repeated | (in_category & weight.isna()), 0.0)


def _weighed_category(parts: pd.DataFrame) -> pd.Series:
    """What CatCatchWgt is the weight of.

    That is the whole species in data per hour, the first digit of CatIdentifier under
    DataType P, and otherwise the category.
    """
    category = parts["category"].mask(parts["pseudocategories"], parts["category"].str[0])
    return category.mask(parts["per_hour"])


def lengths(hl: pd.DataFrame, found: Findings) -> pd.DataFrame:
    """Numbers at length in the whole catch, since its parts were subsampled at different rates."""
    counted = hl["count"] > 0
    usable = counted & (hl["length_mm"] > 0)
    plus_group = counted & (hl["length_code"] == PLUS_GROUP)
    why = (
        "LngtCode 9 is a plus group. Its animals count in the catch's number and weight, "
        "but their length is left out, so the stock's lengths lack these largest animals"
    )
    found.rows(plus_group, "left_out", "Length plus group", why)
    why = "The animals count in the catch, but have no length above zero"
    found.rows(counted & ~usable & ~plus_group, "left_out", "No length", why)
    rows = hl.assign(sex=sexes(hl))[usable]
    return rows.groupby([*CATCH, "sex", "length_mm"], as_index=False)["count"].sum()


def sexes(records: pd.DataFrame) -> pd.Series:
    """Each record's sex, in the tables' words."""
    return records["sex"].str.upper().map(_SEXES).fillna("unsexed")
