"""What past surveys say about each stratum's density and its variance."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.settings import unknown_names
from survey.planning.borrowing import borrowed_variances
from survey.planning.settings import PlanSettings


@dataclass(frozen=True)
class History:
    """``table`` has a row for each species and stratum; the arrays are by species, then stratum.

    A species' expected squared CV is its row of ``relative_variance`` over n, summed.
    That rests on all the ``surveys`` (years), and the allocation on ``smoothed_variance``, which is
    the same with more weight on the latest.
    """

    table: pd.DataFrame
    species: tuple[str, ...]
    weights: np.ndarray
    relative_variance: np.ndarray
    smoothed_variance: np.ndarray
    notices: tuple[Notice, ...]
    surveys: int = 0

    @property
    def cost(self) -> np.ndarray:
        """Each stratum's part in the weighted sum of squared CVs, with one station."""
        return self.weights @ self.smoothed_variance


def earlier_densities(densities: pd.DataFrame | None, year: int) -> pd.DataFrame:
    """The haul densities of the years before the planned one."""
    types = {"year": int, "species": "str", "stratum": "str", "density_t_km2": float}
    if densities is None:
        return pd.DataFrame(columns=[*types, "lat", "lon"]).astype(types)
    remedy = "Give the table `densities` of survey.estimate."
    missing = [name for name in types if name not in densities]
    refuse(Problem("The column is missing.", remedy, "densities", column=c) for c in missing)
    densities = densities.astype(types)
    return densities[densities["year"] < year]


def exponential_smoothing(values: pd.Series, smoothing: float) -> pd.Series:
    """The mean over the index level ``year``, with weights of (1 - smoothing) ** age.

    >>> index = pd.MultiIndex.from_product([["a"], [2011, 2012]], names=["stratum", "year"])
    >>> exponential_smoothing(pd.Series([3.0, 6.0], index), 0.5).tolist()
    [5.0]
    """
    values = values.dropna()
    keys = [name for name in values.index.names if name != "year"]
    year = pd.Series(values.index.get_level_values("year"), values.index, dtype=float)
    weight = (1 - smoothing) ** (year.groupby(keys).transform("max") - year)
    return (weight * values).groupby(keys).sum() / weight.groupby(keys).sum()


def learn(densities: pd.DataFrame, design: pd.DataFrame, settings: PlanSettings) -> History:
    """Smooth past means and variances for the strata of ``design``, with the fallbacks."""
    known = densities[densities["stratum"].isin(design["stratum"])].dropna(subset="density_t_km2")
    samples = known.groupby(["species", "stratum", "year"])["density_t_km2"]
    yearly = samples.agg(["count", "mean", "var"])
    caught = sorted(densities["species"].unique())
    if caught:
        message = "No haul of an earlier year has this species."
        refuse(unknown_names(settings.species_weights, caught, message, "plan.species_weights"))
    tables, notices = {}, []
    for species in caught:
        own = yearly[yearly.index.get_level_values("species") == species].droplevel("species")
        table = _smoothed(own, design, settings.smoothing)
        if (table["variance"] > 0).any():
            tables[species] = _with_fallback(table).assign(species=species, **_pooled(own, design))
            notices += _fallback_notices(species, tables[species])
        else:
            notices.append(_no_variance(species))
    history = _history(tables, settings.species_weights, design["area_km2"].to_numpy(), notices)
    return replace(history, surveys=known["year"].nunique())


def _smoothed(yearly: pd.DataFrame, design: pd.DataFrame, smoothing: float) -> pd.DataFrame:
    table = design[["stratum", "area_km2"]].set_index("stratum")
    table["years"] = yearly["var"].groupby("stratum").count().reindex(table.index, fill_value=0)
    table["density_t_km2"] = exponential_smoothing(yearly["mean"], smoothing)
    variances = yearly["var"].fillna(borrowed_variances(yearly))
    table["variance"] = exponential_smoothing(variances, smoothing)
    borrowed = exponential_smoothing(variances - yearly["var"].fillna(0), smoothing)
    table["borrowed_share"] = (borrowed / table["variance"]).fillna(table["variance"].isna() * 1.0)
    return table.reset_index()


def _pooled(yearly: pd.DataFrame, design: pd.DataFrame) -> dict[str, pd.Series]:
    """Each stratum's mean variance over the mean squared biomass, and its borrowed share.

    No year is discounted: a huge haul is no less likely to recur for being old. A stock that
    only rises or falls as a whole leaves the ratio as it is.
    """
    table = _with_fallback(_smoothed(yearly, design, smoothing=0))
    area, usual = table["area_km2"], table.set_index("stratum")["density_t_km2"]
    densities = yearly["mean"].unstack("stratum").reindex(columns=usual.index).fillna(usual)
    biomass = densities.to_numpy() @ area.to_numpy()
    return {
        "relative_variance": area**2 * table["variance"] / np.mean(biomass**2),
        "borrowed_share": table["borrowed_share"],
    }


def _with_fallback(table: pd.DataFrame) -> pd.DataFrame:
    """Give a stratum that never had a haul the area-weighted mean of the others."""
    cases = {
        "no_history": table["variance"].isna(),
        "zero_catches": (table["variance"] == 0) & (table["density_t_km2"] == 0),
        "borrowed_cv": (table["years"] == 0) | (table["borrowed_share"] > 0),
    }
    table = table.assign(basis=np.select(list(cases.values()), list(cases), "history"))
    for column in ("density_t_km2", "variance"):
        known = table.dropna(subset=column)
        table[column] = table[column].fillna(np.average(known[column], weights=known["area_km2"]))
    return table


_FALLBACKS = {
    "no_history": (
        "No history for the allocation",
        "No earlier year has a haul here. The area-weighted mean density and mean variance of the "
        "other strata are used.",
    ),
    "borrowed_cv": (
        "CV borrowed for the allocation",
        "A year with one haul has no variance. It takes the CV between hauls of this stratum's "
        "other years, or else of the other strata, or else the CV between years.",
    ),
    "zero_catches": (
        "Only zero catches for the allocation",
        "The variance is taken as zero, so this species asks for no more than the minimum of "
        "stations here. Raise plan.stratum_min_stations to watch for its return.",
    ),
}


def _fallback_notices(species: str, table: pd.DataFrame) -> list[Notice]:
    return [
        Notice("assumed", topic, f"stratum {stratum}, species {species}", why)
        for basis, (topic, why) in _FALLBACKS.items()
        for stratum in table.loc[table["basis"] == basis, "stratum"]
    ]


def _no_variance(species: str) -> Notice:
    why = "No stratum has an earlier year with two different catches, so it has no expected CV."
    return Notice("left_out", "Species left out of the allocation", f"species {species}", why)


def _history(
    tables: dict[str, pd.DataFrame],
    given: dict[str, float],
    area: np.ndarray,
    notices: list[Notice],
) -> History:
    columns = [
        "species",
        "stratum",
        "years",
        "density_t_km2",
        "variance",
        "basis",
        "borrowed_share",
        "relative_variance",
    ]
    relative = [
        t["area_km2"] ** 2 * t["variance"] / (t["area_km2"] @ t["density_t_km2"]) ** 2
        for t in tables.values()
    ]
    joined = pd.concat(tables.values(), ignore_index=True) if tables else pd.DataFrame()
    table = joined.reindex(columns=columns).rename(columns={"variance": "variance_t2_km4"})
    matrix = np.array(relative, float).reshape(len(tables), len(area))
    weight = (
        np.array([given.get(species, 0.0) for species in tables])
        if given
        else even_weights(matrix, area)
    )
    shares = weight / weight.sum() if weight.any() else weight
    pooled = table["relative_variance"].to_numpy(float).reshape(matrix.shape)
    return History(table, tuple(tables), shares, pooled, matrix, tuple(notices))


def even_weights(relative_variance: np.ndarray, area: np.ndarray) -> np.ndarray:
    """One over each species' squared CV under proportional allocation, with one station in all.

    A gain of one per cent then counts alike for all, and a rare species cannot take the survey.

    >>> even_weights(np.array([[1.0, 1.0], [0.0, 4.0]]), np.array([5.0, 5.0])).tolist()
    [0.25, 0.125]
    """
    return 1 / (relative_variance @ (area.sum() / area))
