"""The year after the last survey, forecast so as to give a TAC two years ahead."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from assessment.tac.inputs import RECRUITMENT, WORDS
from assessment.tac.rule import running_mean
from assessment.tac.settings import TacSettings
from schemas import Check, Notice
from schemas.wording import listed_years

LAG = 2
MIN_PAIRS = 4
LEVEL = 0.05
UNCHANGED = ("cv", "end_effect", "age3_length_mm", "age3_prop_retained")


class NoForecastError(Exception):
    """Why no second TAC can be given."""


@dataclass
class Forecast:
    """The forecast year's inputs, with the regression where one was needed."""

    row: pd.Series
    regression: pd.DataFrame | None = None
    checks: list[Check] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def assume(self, quantity: str, value: float, why: str) -> None:
        """Use a value, unless the user gave one."""
        if pd.isna(self.row[quantity]) and pd.notna(value):
            self.row[quantity] = value
            where = f"{WORDS[quantity]}, {self.row.name}"
            self.notices.append(Notice("assumed", "Forecast input", where, why))


def forecast(values: pd.DataFrame, year: int, settings: TacSettings) -> Forecast:
    """Complete the row of ``year``. What the user gave for it stands."""
    found, last = Forecast(values.loc[year].copy()), values.loc[year - 1]
    if given := [WORDS[quantity] for quantity in found.row.dropna().index]:
        why = f"Taken from series as a forecast, not as an observation: {', '.join(given)}."
        usual = given == [WORDS["catch_kt"]]
        notice = Notice("assumed" if usual else "warning", "Forecast given", str(year), why)
        found.notices.append(notice)
    if pd.isna(found.row["fishable_kt"]):
        _forecast_biomass(found, values, year, settings)
    for quantity in (q for q in UNCHANGED if settings.recruitment or q not in RECRUITMENT):
        found.assume(quantity, last[quantity], f"As in {year - 1}.")
    years = settings.age2_forecast_years
    age2 = running_mean(values["age2_bn"], years, settings)[year - 1]
    found.assume("age2_bn", age2, f"The mean of {year - years}-{year - 1}: {age2:.4g} billion.")
    past = values.loc[year - settings.long_term_years + 1 : year - 1]
    catch = (past["catch_kt"] / past["fishable_kt"]).mean() * found.row["fishable_kt"]
    found.assume("catch_kt", catch, f"{catch:.4g} kt, at the long-term mean exploitation rate.")
    return found


def regress(age2: pd.Series, biomass: pd.Series, new_age2: float) -> dict[str, float]:
    """Biomass against age 2 by least squares, and the forecast with its 95% prediction limits.

    >>> fit = regress(pd.Series([1.0, 2, 3, 4]), pd.Series([13.0, 13, 15, 19]), 5)
    >>> round(fit["slope"], 9), round(fit["forecast_kt"], 9)
    (2.0, 20.0)
    """
    from scipy import stats

    fit, n = stats.linregress(age2, biomass, alternative="greater"), len(age2)
    expected = fit.intercept + fit.slope * new_age2
    squares = ((age2 - age2.mean()) ** 2).sum()
    error = fit.stderr * np.sqrt(squares * (1 + 1 / n) + (new_age2 - age2.mean()) ** 2)
    margin = stats.t.ppf(1 - LEVEL / 2, n - 2) * error
    found = {
        "intercept_kt": fit.intercept,
        "slope": fit.slope,
        "slope_se": fit.stderr,
        "r_squared": fit.rvalue**2,
        "p_value": fit.pvalue,
        "age2_bn": new_age2,
        "forecast_kt": expected,
        "lower_kt": max(expected - margin, 0),
        "upper_kt": expected + margin,
    }
    return {name: float(value) for name, value in found.items()}


def _pairs(values: pd.DataFrame, year: int, settings: TacSettings) -> pd.DataFrame:
    window = values.loc[year - settings.long_term_years + 1 : year - 1]
    pairs = window[["age2_bn"]].assign(fishable_kt=window["fishable_kt"].shift(-LAG)).dropna()
    if not settings.recruitment:
        raise NoForecastError("Biomass is forecast from age 2, which is not in use.")
    if len(pairs) < MIN_PAIRS or pairs["age2_bn"].nunique() == 1:
        raise NoForecastError(
            f"The regression needs {MIN_PAIRS} years with differing numbers at age 2 and a biomass "
            f"{LAG} years later; {listed_years(window.index)} has too few."
        )
    if pd.isna(values.loc[year - LAG, "age2_bn"]):
        raise NoForecastError(f"There is no number at age 2 for {year - LAG}.")
    return pairs


def _forecast_biomass(
    found: Forecast, values: pd.DataFrame, year: int, settings: TacSettings
) -> None:
    pairs, age2 = _pairs(values, year, settings), values.loc[year - LAG, "age2_bn"]
    fit = regress(pairs["age2_bn"], pairs["fishable_kt"], age2)
    if fit["forecast_kt"] <= 0:
        raise NoForecastError(f"The regression on age 2 forecasts no biomass for {year}.")
    span = {"year": year, "first_year": pairs.index[0], "last_year": pairs.index[-1]}
    found.regression = pd.DataFrame([span | {"n": len(pairs)} | fit])
    found.checks.append(_check(fit, len(pairs), year))
    why = (
        f"{fit['forecast_kt']:.4g} kt, from the regression on age 2 "
        f"in {listed_years(pairs.index)}. "
        "The TAC's lower limit leaves out the error of this forecast."
    )
    found.assume("fishable_kt", fit["forecast_kt"], why)
    if not pairs["age2_bn"].min() <= age2 <= pairs["age2_bn"].max():
        why = f"Age 2 in {year - LAG} lies outside the range of the years that were regressed."
        found.notices.append(Notice("warning", "Forecast extrapolates", str(year), why))


def _check(fit: dict[str, float], pairs: int, year: int) -> Check:
    return Check(
        "Biomass rises with age 2",
        bool(fit["p_value"] < LEVEL),
        f"Slope {fit['slope']:.3g} kt per billion over {pairs} years, one-sided p = "
        f"{fit['p_value']:.2g}; the limit is {LEVEL}.",
        f"The TAC for {year + 1} has no footing: raise long_term_years, give your own forecast "
        "(forecast_year), or set two_years_ahead = false.",
    )
