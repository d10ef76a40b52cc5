"""Age 2 against its parents, and later biomass against age 2: Figures 12 and 13."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Paragraph, Table
from pandalus.report.numbers import Unit, count_unit, mass_unit, number
from pandalus.report.sections.sizes import common
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import Stock

AGE2, FISHABLE, FEMALE = "age2_number", "fishable_biomass_t", "female_biomass_t"


def blocks(stock: Stock) -> list[Block]:
    """Both figures and the regressions' table, as far as there are years for them."""
    parents, fits = (common.rows_of(stock, n) for n in ("recruitment_parents", "recruitment"))
    found: list[Block] = [_parents(stock, parents)] if len(parents) > 1 else []
    if fits.empty:
        return found
    points = stock.rows("recruitment_points")
    units = count_unit(points[AGE2]), mass_unit(points[FISHABLE])
    table = _table(stock, fits, points, *units)
    return [*found, _caution(fits), _regressions(stock, points, *units), table]


def _dots(axes: Axes, x: pd.Series, y: pd.Series, source: pd.Series) -> None:
    for name, face in (("survey", style.BLUE), ("series", "white")):
        these = source == name
        axes.plot(x[these], y[these], "o", color=style.BLUE, markerfacecolor=face)


def _source_key(rows: pd.DataFrame) -> str:
    used = (rows["source"] == "series").any()
    return " Open circles use a value from the project's table of series." if used else ""


def _parents(stock: Stock, rows: pd.DataFrame) -> Figure:
    count, mass, lag = count_unit(rows[AGE2]), mass_unit(rows[FEMALE]), rows["lag"].iloc[0]
    rows = rows.set_index("year")
    points = pd.DataFrame({"x": rows[FEMALE] / mass.size, "y": rows[AGE2] / count.size})

    def draw() -> Drawing:
        figure, (axes,) = style.panels(height=3.1)
        _dots(axes, points["x"], points["y"], rows["source"])
        axes.set(xlim=(0, 1.1 * points["x"].max() or 1), ylim=(0, 1.1 * points["y"].max() or 1))
        plots.label_points(axes, points)
        axes.set_xlabel(f"Female biomass {lag} years before ({mass.name})")
        axes.set_ylabel(f"Age 2 ({common.count_heading(count)})")
        return figure

    caption = f"numbers at age 2, labelled by year, against female biomass {lag} years before."
    return Figure(stock.name("age2_and_females"), stock.title(caption) + _source_key(rows), draw)


def _regressions(stock: Stock, points: pd.DataFrame, count: Unit, mass: Unit) -> Figure:
    lags = list(points.sort_values(AGE2).groupby("lag"))

    def draw() -> Drawing:
        figure, panels = style.panels(len(lags), columns=3, height=2.8, sharex=True, sharey=True)
        for axes, (lag, rows) in zip(panels, lags, strict=True):
            x, y = rows[AGE2] / count.size, rows.filter(regex="_t$") / mass.size
            axes.fill_between(x, y["lower_t"], y["upper_t"], color=style.SKY, alpha=0.35, lw=0)
            axes.plot(
                x, y[["prediction_lower_t", "prediction_upper_t"]], "--", color=style.GREY, lw=1
            )
            axes.plot(x, y["fitted_t"], color=style.BLACK, lw=1.1)
            _dots(axes, x, y[FISHABLE], rows["source"])
            axes.set_title(f"{lag} year{'s' * (lag != 1)} later")
        panels[0].set(xlim=(0, None), ylim=(0, None), ylabel=f"Fishable biomass ({mass.name})")
        figure.supxlabel(f"Age 2 ({common.count_heading(count)})")
        return figure

    caption = (
        "fishable biomass against earlier numbers at age 2: linear regressions, with "
        f"{stock.level} confidence intervals (shaded) and prediction intervals (dashed)."
    )
    caption = stock.title(caption) + _source_key(points)
    return Figure(stock.name("recruitment_regressions"), caption, draw)


def _caution(fits: pd.DataFrame) -> Paragraph:
    best = fits.loc[fits["r_squared"].fillna(0).idxmax()]
    return Paragraph(
        f"Numbers at age 2 are most closely related to the fishable biomass {best['lag']} years "
        f"later (r² {number(best['r_squared'], 2)}). Allowing for serial correlation, those "
        f"{best['n']} pairs of years are worth about {number(best['effective_n'], 0)} independent "
        "ones. The intervals and the plain p-values take all years as independent, and so can "
        "overstate what is known."
    )


def _table(
    stock: Stock, fits: pd.DataFrame, points: pd.DataFrame, count: Unit, mass: Unit
) -> Table:
    furthest = points.sort_values("year").groupby("lag").tail(1).set_index("lag").loc[fits["lag"]]
    fits = fits.set_index("lag")
    columns = {
        "Pairs": fits["n"],
        f"Intercept ({mass.name})": fits["intercept_t"] / mass.size,
        f"Slope ({mass.name} per {count.name.removesuffix('s')})": fits["slope_t"]
        * count.size
        / mass.size,
        "r²": fits["r_squared"],
        "p": fits["p"],
        "Adjusted p": fits["adjusted_p"],
        "Forecast year": furthest["year"],
        f"Forecast ({mass.name})": furthest["fitted_t"] / mass.size,
        f"Lower ({mass.name})": furthest["prediction_lower_t"].clip(lower=0) / mass.size,
        f"Upper ({mass.name})": furthest["prediction_upper_t"] / mass.size,
    }
    caption = (
        "regressions of fishable biomass on age 2. The adjusted p allows for serial correlation. "
        f"The forecast is from the latest number at age 2, with its {stock.level} prediction "
        "interval, cut off at zero."
    )
    frame = pd.DataFrame(columns).rename_axis("Lag").reset_index()
    decimals = {"r²": 2, "p": 3, "Adjusted p": 3}
    return Table(stock.name("recruitment"), stock.title(caption), frame, decimals)
