"""Recruitment: later fishable biomass on age-2 numbers, and those on their parents' biomass."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import schemas
from schemas import Notice, Problem
from schemas.problems import refuse
from schemas.settings import suggestion
from schemas.wording import place
from survey.arrays import Array
from survey.sizes.age2.settings import Age2Settings

AGE2, FISHABLE, FEMALE = "age2_number", "fishable_biomass_t", "female_biomass_t"
MASS_UNITS = {"t": 1.0, "kt": 1e3}
UNITS = {AGE2: {"number": 1.0, "mn": 1e6, "bn": 1e9}, FISHABLE: MASS_UNITS, FEMALE: MASS_UNITS}
FEWEST_YEARS = 4


@dataclass(frozen=True)
class Recruitment:
    """The regressions; their points, fitted values and forecasts; and age 2 beside its parents."""

    fits: pd.DataFrame
    points: pd.DataFrame
    parents: pd.DataFrame
    notices: tuple[Notice, ...]


def recruitment(
    indices: pd.DataFrame,
    settings: Age2Settings | None = None,
    *,
    series: pd.DataFrame | None = None,
    level: float = 0.95,
) -> Recruitment:
    """Regress fishable biomass on the age-2 numbers of some years before, for each species.

    ``indices`` has year, species, index and value, and may have status. ``series`` supplies
    other years, from the columns that ``settings.earlier`` names.

    >>> age2 = pd.DataFrame({"year": range(2000, 2005), "value": [1, 2, 3, 4, 5]})
    >>> fishable = pd.DataFrame({"year": range(2002, 2007), "value": [12, 15, 15, 19, 19]})
    >>> indices = pd.concat([age2.assign(index=AGE2), fishable.assign(index=FISHABLE)])
    >>> fits = recruitment(indices.assign(species="all"), Age2Settings(lags=[2])).fits
    >>> fits[["lag", "n", "intercept_t", "slope_t"]].round(1)
       lag  n  intercept_t  slope_t
    0    2  5         10.6      1.8
    """
    settings = settings or Age2Settings()
    species = sorted(set(indices["species"][indices["index"] == AGE2]))
    earlier = earlier_years(series, settings, len(species))
    fits, points, parents, notices = [], [], [], []
    for code in species:
        table, said = _by_year(indices[indices["species"] == code], earlier, code)
        notices += said
        parents.append(_pairs(table, FEMALE, AGE2, settings.parent_lag, code).dropna())
        for lag in sorted(set(settings.lags)):
            pairs = _pairs(table, AGE2, FISHABLE, lag, code)
            known = pairs.dropna()
            if len(known) >= FEWEST_YEARS and known[AGE2].nunique() > 1:
                fit, predicted = _regress(pairs, level)
                fits.append({"species": code, "lag": lag} | fit)
                points.append(pairs.join(predicted))
            elif table[FISHABLE].notna().any():
                why = f"It needs {FEWEST_YEARS} pairs of years that differ, and has {len(known)}."
                where = f"lag {lag}" if code == "all" else f"species {code}, lag {lag}"
                notices.append(Notice("left_out", "No recruitment regression", where, why))
    notices += _serial_correlation(fits)
    joined = (pd.concat(p, ignore_index=True) if p else pd.DataFrame() for p in (points, parents))
    return Recruitment(pd.DataFrame(fits), next(joined), next(joined), tuple(notices))


def earlier_years(
    series: pd.DataFrame | None, settings: Age2Settings, species: int = 1
) -> pd.DataFrame:
    """The indices that ``series`` supplies, by year, in tonnes and numbers.

    >>> series = pd.DataFrame({"year": [1993], "age2_bn": [4.25]})
    >>> earlier_years(series, Age2Settings(earlier={"age2_number": "age2_bn"})).loc[1993].tolist()
    [4250000000.0]
    """
    if not settings.earlier:
        return pd.DataFrame()
    if series is None or species > 1:
        message = "There is no table series." if series is None else "Series are of one species."
        remedy = "Add it" if series is None else "Name that one in [age2] species"
        refuse([Problem(message, f"{remedy}, or remove this setting.", column="age2.earlier")])
    table = schemas.conform(series, "series").set_index("year")
    refuse(_unusable_columns(table, settings))
    return pd.DataFrame(
        {i: table[c] * UNITS[i][c.rpartition("_")[2]] for i, c in settings.earlier.items()}
    )


def _unusable_columns(series: pd.DataFrame, settings: Age2Settings) -> Iterator[Problem]:
    numeric = list(series.select_dtypes("number"))
    for index, column in settings.earlier.items():
        setting = f"age2.earlier.{index}"
        if column not in numeric:
            message = "The series have no such column of numbers."
            yield Problem(message, suggestion(column, numeric), column=setting, value=column)
        elif column.rpartition("_")[2] not in UNITS[index]:
            remedy = f"End the column's name in one of _{', _'.join(UNITS[index])}."
            yield Problem("Its unit is unknown.", remedy, column=setting, value=column)


def _by_year(
    indices: pd.DataFrame, earlier: pd.DataFrame, species: str
) -> tuple[pd.DataFrame, list[Notice]]:
    """The three indices by year, and beside each whether it is the survey's or from ``series``."""
    marked = indices.get("status", pd.Series("", indices.index)) == "incomplete"
    why = "Its age-2 total lacks a region, so it is not used in the recruitment analysis."
    notices = [
        Notice("left_out", "Marked age-2 total", place(year, species), why)
        for year in indices["year"][marked & (indices["index"] == AGE2) & indices["value"].notna()]
    ]
    own = indices[~marked].pivot(index="year", columns="index", values="value")
    years = sorted({*indices["year"], *earlier.index})
    own, other = (t.reindex(index=years, columns=list(UNITS)).astype(float) for t in (own, earlier))
    taken = own.isna() & other.notna()
    for index in (index for index in UNITS if taken[index].any()):
        first, last = taken.index[taken[index]][[0, -1]]
        why = f"{taken[index].sum()} values from {first} to {last} are those of series."
        notices.append(Notice("assumed", "Recruitment analysis uses series", index, why))
    return own.fillna(other).join(taken.add_suffix("_taken")), notices


def _pairs(table: pd.DataFrame, cause: str, effect: str, lag: int, species: str) -> pd.DataFrame:
    """Each known value of one index, beside the other ``lag`` years later."""
    before = table[table[cause].notna()]
    after = table.reindex(before.index + lag)
    taken = before[f"{cause}_taken"].to_numpy() | (after[f"{effect}_taken"].to_numpy() == 1)
    return pd.DataFrame(
        {
            "species": species,
            "lag": lag,
            "year": after.index.to_numpy(dtype=np.int64),
            cause: before[cause].to_numpy(),
            effect: after[effect].to_numpy(),
            "source": np.where(taken, "series", "survey"),
        }
    )


def _regress(pairs: pd.DataFrame, level: float) -> tuple[dict[str, float], pd.DataFrame]:
    from scipy.stats import t as student
    from statsmodels.regression.linear_model import OLS

    known, scale = pairs[FISHABLE].notna().to_numpy(), float(pairs[AGE2].max())
    design = np.column_stack([np.ones(len(pairs)), pairs[AGE2] / scale])
    fit = OLS(pairs[FISHABLE].to_numpy()[known], design[known]).fit()
    predicted = fit.get_prediction(design)
    bounds = [predicted.conf_int(obs=obs, alpha=1 - level) for obs in (False, True)]
    names = ["fitted_t", "lower_t", "upper_t", "prediction_lower_t", "prediction_upper_t"]
    years, n = pairs["year"].to_numpy()[known], int(known.sum())
    serial = [lag_one_correlation(years, x) for x in (design[known, 1], fit.model.endog, fit.resid)]
    effective = effective_years(n, serial[0], serial[1])
    with np.errstate(divide="ignore", invalid="ignore"):
        t, r_squared, p = fit.tvalues[1], fit.rsquared, fit.pvalues[1]
    spare = effective - 2 if effective > 2 else np.nan
    return {
        "n": n,
        "intercept_t": fit.params[0],
        "slope_t": fit.params[1] / scale,
        "se_slope_t": fit.bse[1] / scale,
        "r_squared": r_squared,
        "p": p,
        "residual_correlation": serial[2],
        "effective_n": effective,
        "adjusted_p": 2 * student.sf(abs(t) * np.sqrt(spare / (n - 2)), spare),
    }, pd.DataFrame(np.column_stack([predicted.predicted_mean, *bounds]), columns=names)


def lag_one_correlation(years: NDArray[np.int64], values: Array) -> float:
    """The serial correlation, over those years that follow one another.

    >>> lag_one_correlation(np.arange(4), np.array([1.0, 2.0, 3.0, 4.0]))
    0.25
    """
    centred, follows = values - values.mean(), np.diff(years) == 1
    squares = centred @ centred
    return float((centred[1:] * centred[:-1])[follows].sum() / squares) if squares else 0.0


def effective_years(n: int, first: float, second: float) -> float:
    """Bartlett's number of independent pairs in two series with these serial correlations.

    >>> effective_years(20, 0.5, 0.5)
    12.0
    """
    return float(min(n, n * (1 - first * second) / (1 + first * second)))


def _serial_correlation(fits: list[dict]) -> Iterator[Notice]:
    for fit in fits:
        why = (
            f"Its {fit['n']} years are worth about {fit['effective_n']:.0f} independent ones, and "
            f"its residuals have a serial correlation of {fit['residual_correlation']:.2f}. The "
            "intervals and p take the years as independent; adjusted_p does not."
        )
        where = (
            "" if fit["species"] == "all" else f"species {fit['species']}, "
        ) + f"lag {fit['lag']}"
        yield Notice("assumed", "Serial correlation in the recruitment regression", where, why)
