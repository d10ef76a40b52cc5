"""Tables that show how a fleet's model fits, and what each term does to its index."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy import special

from assessment.cpue.design import Array
from assessment.cpue.fitting import FittedFleet, Part
from assessment.cpue.index import Z_95, scaled, standard_errors
from assessment.cpue.specification import Term

QUANTILES = {"q05": 0.05, "q25": 0.25, "median": 0.5, "q75": 0.75, "q95": 0.95}
FITTED_CLASSES = 20
QQ_POINTS = 199
CURVE_POINTS = 41


def coefficients(fitted: FittedFleet) -> pd.DataFrame:
    """Effects against each factor's base level; empty where the data do not determine them."""
    labels = pd.DataFrame(fitted.design.labels(), columns=["term", "level"])
    bases = {":".join(term): fitted.design.base(term) for term in fitted.design.terms}
    units = labels["term"].map({name: c.unit for name, c in fitted.design.curves.items()}).fillna(1)
    labels["base_level"] = labels["term"].map(bases | {"intercept": ""})
    tables = []
    for part in fitted.parts:
        fit, known = part.fits[-1], part.aliasing.estimable()
        errors = np.zeros(len(labels))
        errors[fit.columns] = np.sqrt(np.maximum(np.diag(part.covariance), 0))
        estimates = pd.DataFrame({"estimate": fit.coefficients, "se": errors})
        estimates = estimates.div(units.astype(float), axis=0)[known]
        tables.append(pd.DataFrame({"part": part.name, **labels}).join(estimates))
    return pd.concat(tables)


def deviance(fitted: FittedFleet) -> pd.DataFrame:
    """The analysis of deviance, with the terms added in order; untested if it is clustered."""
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
            "p_value": p_value.where((df > 0) & (part.clustered is None)),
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


def effects(fitted: FittedFleet) -> pd.DataFrame:
    """The catch rate along each curve, over that at the median, with its 95% interval."""
    part, owner, rows = fitted.parts[0], np.array(fitted.design.labels())[:, 0], []
    for name, curve in fitted.design.curves.items():
        if len(curve.knots) < 2 or not part.aliasing.estimable()[owner == name].all():
            continue
        low, high = np.quantile(curve.values, [0.005, 0.995])
        values = np.linspace(low, high, CURVE_POINTS)
        contrasts = np.zeros((CURVE_POINTS, len(owner)))
        contrasts[:, owner == name] = curve.basis(values) - curve.basis(np.median(curve.values))
        reach = Z_95 * standard_errors(contrasts[:, part.fits[-1].columns], part.covariance)
        ratios = np.exp(contrasts @ part.fits[-1].coefficients + np.outer([0, -1, 1], reach))
        rows += [(name, *point) for point in zip(values, *ratios, strict=True)]
    types = {"term": "str", "value": float, "ratio": float, "lower": float, "upper": float}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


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
    """The residuals' spread by each factor's levels, and by classes of the rate and of curves."""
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
    codes, means = _even_classes(predictor)
    yield "fitted_kg_h", codes, np.exp(means).tolist()
    for name, levels in fitted.design.levels.items():
        yield name, fitted.design.codes[name][fitted.caught], levels
    for name, curve in fitted.design.curves.items():
        codes, means = _even_classes(curve.values[fitted.caught])
        yield name, codes, means.tolist()


def _even_classes(values: Array) -> tuple[Array, Array]:
    """Each value's class, of about equally many records, and the classes' means."""
    edges = np.quantile(values, np.arange(1, FITTED_CLASSES) / FITTED_CLASSES)
    codes = np.unique(np.searchsorted(edges, values), return_inverse=True)[1]
    return codes, np.bincount(codes, values) / np.bincount(codes)


def normal_quantiles(values: Array) -> pd.DataFrame:
    """The residuals' quantiles against the normal's, evenly spaced out to the extremes."""
    reach = -special.ndtri(0.5 / len(values))
    expected = np.linspace(-reach, reach, min(len(values), QQ_POINTS))
    observed = np.quantile(values, special.ndtr(expected), method="hazen")
    return pd.DataFrame({"expected": expected, "observed": observed})
