"""Tables that show how a fleet's model fits, and what each term does to its index."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy import special

from assessment.cpue.design import Array
from assessment.cpue.fitting import FittedFleet, Part
from assessment.cpue.index import scaled
from assessment.cpue.specification import Term

QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}
FITTED_CLASSES = 20
QQ_POINTS = 199


def coefficients(fitted: FittedFleet) -> pd.DataFrame:
    """Effects against each factor's base level; empty where the data do not determine them."""
    labels = pd.DataFrame(fitted.design.labels(), columns=["term", "level"])
    levels = fitted.design.levels
    bases = {":".join(t): ":".join(str(levels[n][0]) for n in t) for t in fitted.design.terms}
    labels["base_level"] = labels["term"].map(bases | {"intercept": ""})
    tables = []
    for part in fitted.parts:
        fit, known = part.fits[-1], part.aliasing.estimable()
        errors = np.zeros(len(labels))
        errors[fit.columns] = np.sqrt(np.diag(fit.covariance))
        estimates = pd.DataFrame({"estimate": fit.coefficients, "se": errors})[known]
        tables.append(pd.DataFrame({"part": part.name, **labels}).join(estimates))
    return pd.concat(tables)


def deviance(fitted: FittedFleet) -> pd.DataFrame:
    """The analysis of deviance, with the terms added in order."""
    names = ["intercept", *map(":".join, fitted.design.terms)]
    return pd.concat(_deviance(part, names) for part in fitted.parts)


def _deviance(part: Part, names: list[str]) -> pd.DataFrame:
    left = pd.Series([fit.deviance for fit in part.fits])
    residual_df = pd.Series([fit.residual_df for fit in part.fits])
    drop, df = (-left.diff()).clip(lower=0), -residual_df.diff()
    statistic = drop / part.fits[-1].dispersion
    if part.model.errors == "binomial":
        p_value = special.chdtrc(df, statistic)
    else:
        p_value = special.fdtrc(df, residual_df.iloc[-1], statistic / df)
    return pd.DataFrame(
        {
            "part": part.name,
            "step": range(len(names)),
            "term": names,
            "df": df.astype("Int64"),
            "deviance": drop,
            "residual_df": residual_df,
            "residual_deviance": left,
            "share_explained": drop / left[0],
            "p_value": p_value.where(df > 0),
        }
    )


def steps(fitted: FittedFleet, base_year: int | None) -> pd.DataFrame:
    """The index as each term is added."""
    return pd.concat(
        pd.DataFrame({"step": step, "term": ":".join(term), "year": index.years}).assign(
            index=scaled(index, base_year).to_numpy()
        )
        for step, (term, index) in enumerate(zip(fitted.design.terms, fitted.steps, strict=True), 1)
    )


def influence(fitted: FittedFleet) -> pd.DataFrame:
    """How much a year's mix of a term's levels raised its catch rate above the usual mix."""
    design, model, used = fitted.design, fitted.parts[0].model, fitted.cells.estimated
    year, owner = design.codes["year"][fitted.caught], np.array(design.labels())[:, 0]
    rows = []
    for group in _tied_terms(design.terms):
        names = [":".join(term) for term in group]
        effects = model.matrix @ (fitted.parts[0].fits[-1].coefficients * np.isin(owner, names))
        totals = np.bincount(year, model.weights)[used]
        means = np.bincount(year, model.weights * effects)[used] / totals
        ratios = np.exp(means - np.average(means, weights=totals))
        label = " + ".join(names)
        rows += [(label, *pair) for pair in zip(fitted.cells.years[used], ratios, strict=True)]
    return pd.DataFrame(rows, columns=["term", "year", "influence"])


def _tied_terms(terms: Sequence[Term]) -> list[list[Term]]:
    """Terms that interactions tie together, but for those tied to year."""
    groups: list[list[Term]] = []
    for term in terms:
        tied = [group for group in groups if any(set(term) & set(other) for other in group)]
        rest = [group for group in groups if group not in tied]
        groups = [*rest, [*(other for group in tied for other in group), term]]
    return [group for group in groups if ("year",) not in group]


def quantile_residuals(part: Part) -> Array:
    """Residuals that are standard normal if the model is right."""
    model, fit = part.model, part.fits[-1]
    log_ratio = np.log(model.response) - model.matrix @ fit.coefficients
    precision = model.weights / max(fit.dispersion, 1e-12)
    if model.errors == "lognormal":
        return log_ratio * np.sqrt(precision)
    below = special.gammainc(precision, precision * np.exp(log_ratio))
    return special.ndtri(np.clip(below, 1e-15, 1 - 1e-15))


def residuals(fitted: FittedFleet, values: Array) -> pd.DataFrame:
    """The residuals' spread by class of fitted rate, and by each factor's levels."""
    tables = []
    for against, codes, levels in _classes(fitted):
        groups = pd.Series(values).groupby(codes)
        spread = groups.quantile(np.array(list(QUANTILES.values()))).unstack()
        table = groups.agg(records="size", mean="mean").join(spread.set_axis(QUANTILES, axis=1))
        table.insert(0, "level", [str(levels[code]) for code in table.index])
        table.insert(0, "against", against)
        tables.append(table.iloc[np.argsort([levels[code] for code in table.index])])
    return pd.concat(tables)


def _classes(fitted: FittedFleet) -> Iterator[tuple[str, Array, Sequence[object]]]:
    rate = fitted.parts[0]
    predictor = (rate.model.matrix @ rate.fits[-1].coefficients).round(9)
    edges = np.quantile(predictor, np.arange(1, FITTED_CLASSES) / FITTED_CLASSES)
    codes = np.unique(np.searchsorted(edges, predictor), return_inverse=True)[1]
    yield "fitted_kg_h", codes, np.exp(np.bincount(codes, predictor) / np.bincount(codes)).tolist()
    for name, levels in fitted.design.levels.items():
        yield name, fitted.design.codes[name][fitted.caught], levels


def normal_quantiles(values: Array) -> pd.DataFrame:
    """The residuals' quantiles against the normal's, evenly spaced out to the extremes."""
    reach = -special.ndtri(0.5 / len(values))
    expected = np.linspace(-reach, reach, min(len(values), QQ_POINTS))
    observed = np.quantile(values, special.ndtr(expected), method="hazen")
    return pd.DataFrame({"expected": expected, "observed": observed})
