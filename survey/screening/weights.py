"""Weights against lengths: of each specimen, and of each catch against its length sample."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from survey.arrays import numbers, ratio, texts
from survey.screening.outliers import stands_out
from survey.sizes.raising.misfits import misfits
from survey.sizes.raising.samples import weigh, weigh_rows
from survey.sizes.settings import LengthSettings
from survey.sizes.weight_length.analysis import Curves, WeightLength

STOCK, CATCH = ["year", "species"], ["haul_id", "species"]
SAMPLE = [*CATCH, "part"]
LEAST_WEIGHT_FACTOR = 1.1  # a specimen nearer than this to a published curve is never doubted


def specimen_table(
    specimens: pd.DataFrame, fit: WeightLength, curves: dict[Hashable, Curves], sds: float
) -> pd.DataFrame:
    """Each specimen with its curve's weight. The outliers are the fit's own, where it has one."""
    table = specimens.reset_index(drop=True)
    fitted_g, outlier = np.full(len(table), np.nan), np.zeros(len(table), dtype=bool)
    for stock, rows in table.groupby(STOCK):
        if stock in curves:
            grams = weigh(numbers(rows, "length_mm"), rows["sex"].to_numpy(str), curves[stock])[0]
            fitted_g[rows.index], times = grams, numbers(rows, "weight_g") / grams
            outlier[rows.index] = stands_out(times, least_factor=LEAST_WEIGHT_FACTOR, sds=sds)
    in_fit = pd.Index(fit.residuals["row"]).get_indexer(table.index)
    fitted = in_fit >= 0
    fitted_g[fitted] = numbers(fit.residuals, "fitted_g")[in_fit[fitted]]
    outlier[fitted] = fit.residuals["outlier"].to_numpy(bool)[in_fit[fitted]]
    table = table.assign(fitted_g=fitted_g, doubt="")
    table.loc[outlier, "doubt"] = [
        f"A specimen of {mm:g} mm weighs {g:g} g, where the curve gives {float(f'{usual:.3g}'):g}."
        for mm, g, usual in table.loc[outlier, ["length_mm", "weight_g", "fitted_g"]].to_numpy()
    ]
    return table.set_axis(specimens.index)


def sample_table(
    lengths: pd.DataFrame,
    catches: pd.DataFrame,
    curves: dict[Hashable, Curves],
    settings: LengthSettings,
) -> pd.DataFrame:
    """Each length sample's weight by the curve, beside that of its catch or sorted part.

    ``raised_kg`` is the sample raised by its factor, or else by the count; NaN with neither.
    """
    lengths, catches = _with_shared_parts(lengths.reset_index(drop=True), catches)
    count = numbers(lengths, "count")
    kg = count * weigh_rows(lengths, curves, settings) / 1000
    mm3, own = count * numbers(lengths, "length_mm") ** 3, numbers(lengths, "raising_factor")
    sums = lengths[["year", *SAMPLE]].assign(
        measured=count, sample_kg=kg, own_kg=kg * own, sample_mm3=mm3, own_mm3=mm3 * own
    )
    samples = sums.groupby(["year", *SAMPLE], as_index=False).sum(skipna=False)
    table = samples.merge(_catch_amounts(catches), on=SAMPLE, how="left", indicator=True)
    table["weight_kg"] = table["weight_kg"].mask(table["_merge"] == "left_only", 0.0)
    by_count = ratio(table["count"].where(table["count"] > 0), table["measured"])
    factor = table["raising_factor"].fillna(pd.Series(by_count))
    table["raised_kg"] = table["own_kg"].fillna(table["sample_kg"] * factor)
    table["raised_mm3"] = table["own_mm3"].fillna(table["sample_mm3"] * factor)
    shown = table[["year", *SAMPLE, "measured", "weight_kg", "sample_kg", "raised_kg"]]
    return shown.assign(doubt=_sample_doubts(table))


def _with_shared_parts(*tables: pd.DataFrame) -> list[pd.DataFrame]:
    """A catch is compared part by part only if both tables name its parts."""
    keys = [pd.MultiIndex.from_frame(table[CATCH]) for table in tables]
    parts = [texts(table, "part") for table in tables]
    shared = keys[0][parts[0].notna()].intersection(keys[1][parts[1].notna()])
    return [
        table.assign(part=part.where(key.isin(shared)).fillna(""))
        for table, key, part in zip(tables, keys, parts, strict=True)
    ]


def _catch_amounts(catches: pd.DataFrame) -> pd.DataFrame:
    """Parts that are taken together have a factor only if it is the same for all."""
    amounts = {name: numbers(catches, name) for name in ("weight_kg", "count", "raising_factor")}
    groups = catches[SAMPLE].assign(**amounts).groupby(SAMPLE)
    least, most = (groups["raising_factor"].agg(how, skipna=False) for how in ("min", "max"))
    sums = groups[["weight_kg", "count"]].sum(skipna=False)
    return sums.assign(raising_factor=least.where(least == most)).reset_index()


def _sample_doubts(table: pd.DataFrame) -> pd.Series:
    """A sentence for each catch that the survey, too, finds not to fit its sample."""
    odd = misfits(table)
    said = [
        f"{'Its length sample weighs' if bare else 'Its lengths, raised, weigh'} {kg:,.2f} kg, "
        f"but the catch {catch:,.2f} kg."
        for bare, kg, catch in odd[["at_least", "expected_kg", "weight_kg"]].to_numpy()
    ]
    return pd.Series(said, odd.index, dtype="str").reindex(table.index, fill_value="")
