"""The tables of the CPUE section."""

import pandas as pd

from assessment.cpue import COMBINED
from pandalus.report.blocks import Table


def index_table(index: pd.DataFrame, scale: str, errors: str) -> Table:
    """The combined index by year, beside the nominal rate and the fleets' own."""
    combined = index[index["fleet"] == COMBINED].reset_index(drop=True)
    frame = pd.DataFrame(
        {
            "Year": combined["year"],
            "Index": combined["index"],
            "CV (%)": 100 * combined["cv"],
            "Nominal": combined["nominal"],
            "Nominal (kg/h)": combined["nominal_kg_h"],
            "Records": combined["records"],
        }
    )
    caption = f"Standardised CPUE and the nominal rate ({scale})."
    caption += f" A year's CV is of its level against the whole series. {errors}"
    fleets = index[index["fleet"] != COMBINED].dropna(subset="on_combined_scale")
    if fleets["fleet"].nunique() > 1:
        caption += " The fleets' indices are on the scale of the combined one."
        for fleet, rows in fleets.groupby("fleet"):
            frame[f"Fleet {fleet}"] = frame["Year"].map(rows.set_index("year")["on_combined_scale"])
    marks = {(row, 1): "*" for row in combined.index[combined["part_year"]]}
    caption += " * Part year." if marks else ""
    decimals = dict.fromkeys(frame.columns[[1, 3, *range(6, frame.shape[1])]], 3)
    return Table("cpue_index", caption, frame, decimals | {"CV (%)": 1}, marks)


def fleet_table(fleets: pd.DataFrame) -> Table:
    """Each fleet's model."""
    frame = pd.DataFrame(
        {
            "Fleet": fleets["fleet"],
            "First year": fleets["first_year"],
            "Last year": fleets["last_year"],
            "Family": fleets["family"].str.replace("_", "-"),
            "Terms": fleets["terms"],
            "Records": fleets["records"],
            "Explained (%)": 100 * fleets["share_explained"],
            "Weight": fleets["weight"],
        }
    )
    caption = "CPUE models, the deviance that they explain, and their weights in the index."
    decimals = {"Explained (%)": 1, "Weight": 2}
    if "clusters" in fleets and fleets["clusters"].notna().any():
        frame.insert(6, "Clusters", fleets["clusters"])
        decimals["Clusters"] = 0
    return Table("cpue_fleets", caption, frame, decimals)


def filter_table(filters: pd.DataFrame) -> Table:
    """What each filter removed."""
    whole = filters.groupby("fleet")["catch_left_kg"].transform("first")
    frame = pd.DataFrame(
        {
            "Fleet": filters["fleet"],
            "Left out": filters["filter"].where(filters["order"] > 0, "none (all records)"),
            "Records removed": filters["records_removed"],
            "Catch removed (%)": 100 * filters["catch_removed_kg"] / whole,
            "Records left": filters["records_left"],
            "Vessels left": filters["vessels_left"],
        }
    ).dropna(axis="columns", how="all")
    caption = "Logbook records removed by each filter, in the order applied."
    return Table("cpue_filters", caption, frame, {"Catch removed (%)": 1})


def deviance_table(deviance: pd.DataFrame, *, clustered: bool) -> Table:
    """The analysis of deviance."""
    frame = pd.DataFrame(
        {
            "Fleet": deviance["fleet"],
            "Part": deviance["part"],
            "Term": deviance["term"],
            "Df": deviance["df"],
            "Deviance": deviance["deviance"],
            "Residual df": deviance["residual_df"],
            "Residual deviance": deviance["residual_deviance"],
            "Explained (%)": 100 * deviance["share_explained"],
            "p": deviance["p_value"].clip(lower=1e-300),  # a 0 is underflow, not certainty
        }
    )
    frame = frame.drop(columns=[name for name in ("Fleet", "Part") if frame[name].nunique() == 1])
    decimals = {"Df": 0, "Deviance": 1, "Residual deviance": 1, "Explained (%)": 1, "p": 3}
    caption = "Analysis of deviance of the CPUE models, with the terms added in order."
    if clustered:
        caption += " Clustered records get no p-value, since its test takes them as independent."
        frame = frame if frame["p"].notna().any() else frame.drop(columns="p")
    return Table("cpue_deviance", caption, frame, decimals)
