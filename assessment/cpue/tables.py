"""The yearly table of each fleet and of the combined index, and the table of fleets."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from assessment.cpue.fitting import FittedFleet
from assessment.cpue.index import LogIndex, index_table, relative
from assessment.cpue.joining import Joint
from assessment.cpue.specification import COMBINED

TOTALS = ["records", "catch_kg", "effort_h"]
COLUMNS = [
    *("year", "fleet", "index", "cv", "nominal", "part_year", "status"),
    *("lower", "upper", "cv_to_base", "on_combined_scale", "nominal_kg_h", *TOTALS),
    "effective_clusters",
]


def yearly(
    fits: Sequence[FittedFleet], joint: Joint, part_years: set[tuple[str, int]], base: int | None
) -> pd.DataFrame:
    """Rows for each fleet's years, then for the combined index."""
    tables = {fitted.fleet.name: _fleet_years(fitted, part_years, base) for fitted in fits}
    combined = _combined_years(tables, joint, base)
    combined["on_combined_scale"] = combined["index"]
    scale = np.log(combined["index"][joint.index.years[0]]) - joint.index.values[0]
    for fitted in fits:
        if (name := fitted.fleet.name) in joint.levels:
            own = pd.Series(fitted.steps[-1].values, fitted.steps[-1].years)
            tables[name]["on_combined_scale"] = np.exp(own - joint.levels[name] + scale)
    table = pd.concat(tables | {COMBINED: combined}, names=["fleet", "year"]).reset_index()
    return table.reindex(columns=COLUMNS).astype({"year": int, "part_year": bool, "records": int})


def _fleet_years(
    fitted: FittedFleet, part_years: set[tuple[str, int]], base: int | None
) -> pd.DataFrame:
    groups = fitted.fleet.records.groupby("year")
    table = groups[["catch_kg", "effort_h"]].sum().astype(float).assign(records=groups.size())
    table.index = table.index.astype(int)
    table["status"] = pd.Series(fitted.cells.status, fitted.cells.years)
    if fitted.clusters is not None:
        table["effective_clusters"] = fitted.clusters["effective"]
        table.loc[fitted.clusters.index[fitted.clusters["thin"]], "status"] = "few_clusters"
    table["part_year"] = [(fitted.fleet.name, year) in part_years for year in table.index]
    return _with_index(table, fitted.steps[-1] if fitted.steps else None, base)


def _combined_years(
    tables: Mapping[str, pd.DataFrame], joint: Joint, base: int | None
) -> pd.DataFrame:
    """A year's totals are of the fleets behind its index, or of all if it has none."""
    rows = pd.concat(tables, names=["fleet", "year"]).reset_index()
    joined = rows["fleet"].isin(list(joint.levels))
    behind = joined & rows["index"].notna()
    rows["status"] = rows["status"].where(joined, "not_joined")
    rows = rows[behind | ~rows["year"].isin(joint.index.years)]
    groups = rows.groupby("year")
    table = groups[TOTALS].sum().assign(part_year=groups["part_year"].any())
    table["status"] = groups["status"].min()  # "few_clusters" and "filled" sort before "ok"
    return _with_index(table, joint.index, base)


def _with_index(table: pd.DataFrame, index: LogIndex | None, base: int | None) -> pd.DataFrame:
    """Add the index, and the nominal rate scaled over the same years."""
    rate = table["catch_kg"] / table["effort_h"]
    if index is None:
        return table.assign(nominal_kg_h=rate, nominal=relative(rate, base), index=np.nan)
    scale = (relative(rate[index.years], base) / rate[index.years]).iloc[0]
    return table.assign(nominal_kg_h=rate, nominal=rate * scale).join(index_table(index, base))


def fleets(fits: Sequence[FittedFleet], joint: Joint, weights: Mapping[str, float]) -> pd.DataFrame:
    """Each fleet's model, how well it fits, and its share of the joined fleets' weight."""
    total = sum(weights[name] for name in joint.levels)
    shares = {name: weights[name] / total for name in joint.levels}
    table = pd.DataFrame([_fleet_row(fitted) for fitted in fits])
    clusters = [fitted.fleet.clusters for fitted in fits]
    table["weight"] = table["fleet"].map(shares).fillna(0.0)
    return table.assign(
        disagreement_sd=joint.disagreement_sd if len(shares) > 1 else np.nan,
        cluster=pd.array([str(own) if own else None for own in clusters], "str"),
        clusters=pd.array([len(own.keys) if own else None for own in clusters], "Int64"),
    )


def _fleet_row(fitted: FittedFleet) -> dict[str, object]:
    fleet, fits = fitted.fleet, fitted.parts[0].fits if fitted.parts else []
    return {
        "fleet": fleet.name,
        "family": fleet.family,
        "terms": " + ".join(map(":".join, fleet.terms)),
        "first_year": fitted.cells.years.min(),
        "last_year": fitted.cells.years.max(),
        "records": len(fleet.records),
        "zero_catches": int((~fitted.caught).sum()),
        "dispersion": fits[-1].dispersion if fits else np.nan,
        "share_explained": 1 - fits[-1].deviance / (fits[0].deviance or np.nan) if fits else np.nan,
    }
