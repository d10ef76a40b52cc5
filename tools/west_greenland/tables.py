"""The example's real tables, ``strata.csv`` and ``series.csv``, from the published figures."""

import pandas as pd

from tools.west_greenland import published, write

LAST_YEAR = 2012
LEAST_COD_KT = 0.25  # stands for a printed 0, which is any stock under 0.5 kt

# Each geographical area's region in Table 3 of the survey paper, and in its Tables 9 and 10.
REGIONS = {
    "U1": ("U", "U"),
    "U2": ("U", "U"),
    "U3": ("U", "U"),
    "I1": ("I", "I"),
    "I2": ("I", "I"),
    "C0": ("C0", "C0"),
    "W1": ("W1-2", "W1-4"),
    "W2": ("W1-2", "W1-4"),
    "W3": ("W3-4", "W1-4"),
    "W4": ("W3-4", "W1-4"),
    "W5": ("W5-7", "W5-6"),
    "W6": ("W5-7", "W5-6"),
    "W7": ("W5-7", "W7-9"),
    "W8": ("W8-9", "W7-9"),
    "W9": ("W8-9", "W7-9"),
}


def strata() -> pd.DataFrame:
    """The 58 strata of Table 2, with the paper's groupings."""
    table = published("table2_strata")
    return table[["stratum", "area_km2", "depth_min_m", "depth_max_m"]].assign(
        region=[REGIONS[area][0] for area in table["area"]],
        age2_region=[REGIONS[area][1] for area in table["area"]],
        zone=["inshore" if area.startswith("I") else "offshore" for area in table["area"]],
    )


def series() -> pd.DataFrame:
    """The assessment's inputs and the survey's published indices, by year."""
    return _assessment_series().join(_survey_series()).reset_index()


def _assessment_series() -> pd.DataFrame:
    table = published("assessment_table1_inputs").set_index("year")
    table = table.reindex(pd.RangeIndex(table.index.min(), LAST_YEAR + 1, name="year"))
    return pd.DataFrame(
        {
            "catch_kt": table["catch_kt"].ffill(),  # placeholders after 2006, as for cod
            "cpue": table["cpue"],
            "cod_kt": table["cod_kt"].ffill().clip(lower=LEAST_COD_KT),
            "predation_kt": table["predation_kt"].shift(1),  # printed a year too early
        }
    )


def _survey_series() -> pd.DataFrame:
    by_sex = published("table7_biomass_by_sex_kt").set_index("year")
    total = published("table3_biomass_kt").set_index("year")["total"]
    total.loc[[2006, 2007]] = by_sex["total"]  # Table 3's are not the sums of their rows
    return pd.DataFrame(
        {
            "total_biomass_kt": total,
            "fishable_biomass_kt": published("table8_fishable_kt").set_index("year")["total"],
            "female_biomass_kt": by_sex["females"],
            "age2_bn": published("table10_age2_bn").set_index("year")["total"],
        }
    )


if __name__ == "__main__":
    write(strata(), "strata")
    write(series(), "series")
