"""Weight at length: the curves, their weights at chosen lengths, and the residuals."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Drawing

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Paragraph, Table
from pandalus.report.numbers import listing, percent, places, year_span
from pandalus.report.sections.sizes import common
from pandalus.report.sections.survey.stock import Stock
from schemas.wording import counted
from survey.sizes import WeightLength

PARAMETERS = {"w0_g": "w0 (g)", "a_mg": "a (mg)", "l0_mm": "l0 (mm)", "z": "z"}
DOTS: dict[str, Any] = {"marker": ".", "ls": "", "ms": 2.5, "mew": 0, "rasterized": True}


def blocks(stock: Stock) -> list[Block]:
    """Both tables and the residual plot, as far as there are curves and specimens."""
    curves = common.rows_of(stock, "weight_length")
    if curves.empty:
        return []
    found: list[Block] = [*_bent(curves), _parameters(stock, curves), _weights(stock, curves)]
    residuals = common.rows_of(stock, "weight_length_residuals")
    return found if residuals.empty else [*found, _residuals(stock, residuals)]


def _bent(curves: pd.DataFrame) -> list[Block]:
    bent = curves[curves["outlier_shift"] > WeightLength.LARGE_SHIFT]
    if bent.empty:
        return []
    text = (
        f"Outliers among the specimens bend the weight-length curve of "
        f"{listing(bent['year'].unique())}, by up to {percent(bent['outlier_shift'].max())} of the "
        "weight, and the results by size and sex with it. The notices list them."
    )
    return [Paragraph(text, warning=True)]


def _keys(rows: pd.DataFrame) -> pd.DataFrame:
    keys = pd.DataFrame({"Year": rows["year"], "Sex": rows["sex"]})
    return keys if (rows["sex"] != "all").any() else keys[["Year"]]


def _parameters(stock: Stock, curves: pd.DataFrame) -> Table:
    shifted = (curves[["w0_g", "l0_mm"]] != 0).any(axis=None)
    frame, decimals = _keys(curves), {"Scatter CV (%)": 1}
    for name, heading in PARAMETERS.items():
        if shifted or name in ("a_mg", "z"):
            error = f"SE of {heading.split()[0]}"
            frame[heading], frame[error] = curves[name], curves[f"se_{name}"]
            digits = places(curves[name].abs().median(), 4 if name == "z" else 3)
            decimals |= dict.fromkeys([heading, error], digits)
    frame["Specimens"], frame["Scatter CV (%)"] = curves["n"], 100 * curves["scatter_cv"]
    if (curves["source"] != "fitted").any():
        lender = curves["from_year"].map(lambda y: "pooled" if pd.isna(y) else f"from {y:.0f}")
        frame["Curve"] = curves["source"].where(curves["source"] != "borrowed", lender)
    formula = "w = w0 + a (l − l0)^z" if shifted else "w = a l^z"
    caption = f"weight-length curves, {formula}, for lengths in mm."
    if shifted and (curves["se_l0_mm"].isna() & curves["se_z"].notna()).any():
        caption += " An l0 with no standard error (SE) is at its cap."
    frame = frame.dropna(axis=1, how="all")
    return Table(stock.name("weight_length"), stock.title(caption), frame, decimals)


def _weights(stock: Stock, curves: pd.DataFrame) -> Table:
    rows = stock.rows("weight_length_weights")
    wide = rows.pivot_table("weight_g", ["year", "sex"], "length_mm")
    wide = wide.rename(columns=lambda length: f"At {length:g} mm (g)").reset_index()
    frame = _keys(wide).join(wide.drop(columns=["year", "sex"]))
    decimals = {name: min(places(frame[name].max()), 3) for name in frame if name.startswith("At")}
    caption = stock.title("weights at length, from the curves.")
    return Table(stock.name("weight_at_length"), caption, frame, decimals)


def _residuals(stock: Stock, residuals: pd.DataFrame) -> Figure:
    year = residuals["year"].max()
    now, outliers = residuals[residuals["year"] == year], residuals[residuals["outlier"]]
    earlier = residuals[residuals["year"] < year]

    def draw() -> Drawing:
        figure, (left, right) = style.panels(2, columns=2, height=2.8)
        left.plot(now["length_mm"], now["weight_g"], color=style.BLUE, **DOTS)
        curve = now.drop_duplicates("length_mm")
        left.plot(curve["length_mm"], curve["fitted_g"], color=style.BLACK, lw=1)
        left.set(xlabel="Length (mm)", ylabel="Weight (g)", ylim=(0, None))
        layers: list[tuple[pd.DataFrame, str, dict[str, Any]]] = [
            (earlier, year_span(earlier["year"]), DOTS | {"color": "#bbbbbb"}),
            (now, str(year), DOTS | {"color": style.BLUE}),
            (outliers, "Outliers", {"marker": "x", "ls": "", "color": style.RED}),
        ]
        for rows, label, look in (layer for layer in layers if len(layer[0])):
            shown = 100 * np.minimum(rows["residual"], 1)
            right.plot(rows["length_mm"], shown, label=label, **look)
        right.axhline(0, color=style.BLACK, lw=1)
        right.set(xlabel="Length (mm)", ylabel="Departure from the curve (%)")
        figure.legend(loc="outside upper center", ncols=3, markerscale=2)
        return figure

    caption = f"the specimens of {year} with their curve (left), and all residuals (right)."
    if len(outliers):
        fate = "kept in" if outliers["used"].all() else "left out of"
        caption += f" The notices list {counted(len(outliers), 'outlier')}, {fate} the fits."
    if (residuals["residual"] > 1).any():
        caption += " Departures above 100% are drawn at 100%."
    return Figure(stock.name("weight_length_residuals"), stock.title(caption), draw)
