"""Numbers at age: the tables, the bubble plot, and how well each age foretells the next."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Drawing
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Paragraph, Section, Table
from pandalus.report.numbers import count_unit, listing, number, percent, places
from pandalus.report.sections.sizes import common
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import Stock

MOST_YEARS = 10  # as many columns as fit a page
MOST_PANELS = 9
UNASSIGNED = "No age"
REASONS = common.REASONS | {
    "partly_unaged": "many fish could be given no age",
    "borrowed_ages": "many fish took the ages of other lengths, sexes or regions",
    "far_off_ages": "many fish have ages that are far off for their lengths",
    "relative": "the numbers are a relative index only",
}


def section(stock: Stock, *, alone: bool) -> Section | None:
    """The stock at age, if any of it was aged."""
    totals = common.rows_of(stock, "ages_totals")
    if totals.empty or (aged := totals[totals["status"] != "no_ages"]).empty:
        return None
    aged = aged.assign(label=_labels(aged))
    sentence, flaws = _sentence(aged), _flaws(aged)
    draw = _bubbles if aged["year"].nunique() > 1 else _bars
    blocks: list[Block] = [
        Paragraph(f"{sentence} {_method(stock, totals)}"),
        *([Paragraph(flaws, warning=True)] if flaws else []),
        draw(stock, aged.dropna(subset="age")),
        _numbers(stock, aged),
        _latest(stock, aged),
        *_consistency(stock),
    ]
    summary = f"{sentence} {_flaws(aged[aged['year'] == aged['year'].max()])}".rstrip()
    return Section(stock.title("numbers at age"), blocks, [summary] if alone else [])


def _labels(rows: pd.DataFrame) -> pd.Series:
    ages = rows["age"].astype("Int64").astype("str") + np.where(rows["plus_group"], "+", "")
    return ages.fillna(UNASSIGNED)


def _sentence(aged: pd.DataFrame) -> str:
    latest = aged[aged["year"] == aged["year"].max()]
    top = latest.dropna(subset="age").nlargest(1, "number").iloc[0]
    cv = f" (CV {percent(top['cv'])})" if pd.notna(top["cv"]) else ""
    return (
        f"In {top['year']} the most numerous age was {top['label']}, with "
        f"{count_unit(top['number']).text(top['number'])}{cv}, or {percent(top['share'])} of all."
    )


def _method(stock: Stock, totals: pd.DataFrame) -> str:
    settings = stock.results.settings("survey")["ages"]
    by = ["year", *["sex"] * settings["by_sex"], *{settings["group_by"]} - {"total"}]
    holes = "gets no age" if settings["borrow"] == "none" else "borrows from the nearest that have"
    text = f"There is an age-length key for each {listing(by)}; a length with no aged fish {holes}."
    if len(unaged := totals["year"][totals["status"] == "no_ages"]):
        text += f" No fish was aged in {listing(unaged)}."
    return text


def _flaws(aged: pd.DataFrame) -> str:
    flaws = [
        f"In {listing(rows['year'].unique())} {REASONS[str(status)]}."
        for status, rows in aged[aged["status"].isin(list(REASONS))].groupby("status")
    ]
    return " ".join(flaws)


def _bars(stock: Stock, aged: pd.DataFrame) -> Figure:
    """One survey shows no cohorts, so its ages stand side by side."""
    unit, whole = count_unit(aged["number"].max()), (aged["status"] == "complete").all()

    def draw() -> Drawing:
        figure, (axes,) = style.panels(height=2.2)
        fill, heights = style.SKY if whole else "white", aged["number"] / unit.size
        axes.bar(aged["age"].astype(int), heights, color=fill, edgecolor=style.BLUE, linewidth=0.6)
        _age_axis(axes, aged, "x")
        axes.set_ylabel(f"Number ({common.count_heading(unit)})")
        return figure

    caption = f"numbers at age in {aged['year'].iloc[0]}."
    caption += "" if whole else " Open bars: the estimate is not complete."
    return Figure(stock.name("numbers_at_age_bars"), stock.title(caption), draw)


def _bubbles(stock: Stock, aged: pd.DataFrame) -> Figure:
    years, ages = pd.Index(aged["year"].unique()), aged["age"].astype(int)
    span = ages.max() - ages.min() + 1
    height = float(np.clip(1.2 + 0.2 * span, 2.6, 6))

    def draw() -> Drawing:
        figure, (axes,) = style.panels(height=height)
        columns = (years.max() - years.min()) / min(np.diff(years), default=1) + 1
        widest = np.clip(min(1.4 * 72 * (height - 0.8) / (span + 1), 430 / columns), 14, 34)
        area = widest**2 * aged["number"] / aged["number"].max()
        whole = aged["status"] == "complete"
        for rows, fill in ((whole, style.SKY), (~whole, "white")):
            bubbles = axes.scatter(aged["year"][rows], ages[rows], area[rows], alpha=0.75)
            bubbles.set(facecolor=fill, edgecolor=style.BLUE, linewidth=0.6)
        plots.years_on(axes, years)
        _age_axis(axes, aged, "y")
        axes.set_xlabel("Year")
        return figure

    largest = count_unit(aged["number"]).text(aged["number"].max())
    caption = (
        f"numbers at age. A bubble's area shows its number; the largest is {largest}. "
        "A strong cohort rises to the right, by one age each year."
    )
    if (aged["status"] != "complete").any():
        caption += " Open bubbles: the year's estimate is not complete."
    return Figure(stock.name("numbers_at_age_bubbles"), stock.title(caption), draw)


def _age_axis(axes: Axes, aged: pd.DataFrame, name: str) -> None:
    youngest, oldest = int(aged["age"].min()), int(aged["age"].max())
    margin, labels = max(0.8, 0.03 * (oldest - youngest)), aged.groupby("age")["label"].first()
    ticks = MaxNLocator(12, integer=True, steps=[1, 2, 5, 10]).tick_values(youngest, oldest)
    shown = sorted({int(tick) for tick in ticks if tick in labels.index} or {youngest})
    getattr(axes, f"{name}axis").set_ticks(shown, [labels[age] for age in shown])
    axes.set(**{f"{name}lim": (youngest - margin, oldest + margin), f"{name}label": "Age"})


def _numbers(stock: Stock, aged: pd.DataFrame) -> Table:
    years = aged["year"].unique()
    shown = aged[aged["year"].isin(years[-MOST_YEARS:])]
    unit = count_unit(shown["number"].max() / 10)
    wide = shown.pivot(index="label", columns="year", values="number").rename(columns=str)
    wide = wide.loc[shown["label"].unique()] / unit.size
    wide = wide[(wide > 0).any(axis=1)]
    decimals = dict.fromkeys(wide, min(places(wide.max(axis=None), 4), 3))
    wide.loc["Total"] = wide.sum()
    caption = f"numbers at age ({common.count_heading(unit)}). Ages never found are left out."
    if len(years) > MOST_YEARS:
        caption += " Earlier years are in ages_totals.csv."
    caption = f"{caption} {_flaws(shown)}".rstrip()
    frame = wide.rename_axis(index="Age", columns=None).reset_index()
    name = stock.name("numbers_at_age")
    return Table(name, stock.title(caption), frame, decimals, strong=[len(frame) - 1])


def _latest(stock: Stock, aged: pd.DataFrame) -> Table:
    year = aged["year"].max()
    rows = aged[(aged["year"] == year) & (aged["number"] > 0)]
    unit = count_unit(rows["number"].max() / 10)
    heading = f"Number ({common.count_heading(unit)})"
    columns = {
        "Age": rows["label"],
        heading: rows["number"] / unit.size,
        "CV (%)": 100 * rows["cv"],
        "Mean length (mm)": rows["mean_length_mm"],
        "Mean weight (g)": rows["mean_weight_g"],
        "Fish aged": rows["aged"],
        "Borrowed (%)": 100 * rows["borrowed_share"],
    }
    frame = pd.DataFrame(columns).dropna(axis=1, how="all").reset_index(drop=True)
    decimals = {name: 0 for name in frame if name.endswith("(%)")}
    decimals[heading] = min(places(columns[heading].max(), 4), 3)
    caption = f"each age in {year}. Borrowed is the share that came from lengths with no aged fish."
    caption = f"{caption} {_flaws(rows)}".rstrip()
    return Table(stock.name("ages_latest"), stock.title(caption), frame, decimals)


def _consistency(stock: Stock) -> list[Block]:
    fits = common.rows_of(stock, "ages_consistency")
    if fits.empty:
        return [Paragraph("Too few surveys were aged to show how well one age predicts the next.")]
    pairs, lag = stock.rows("ages_cohorts"), int(fits["lag"].iloc[0])
    commonest = pairs[pairs["age"].isin(fits["age"])].groupby("age")["number"].median()
    shown = fits[fits["age"].isin(commonest.nlargest(MOST_PANELS).index)]
    unit, later = count_unit(commonest), "a year later" if lag == 1 else f"{lag} years later"

    def draw() -> Drawing:
        figure, panels = style.panels(len(shown), columns=3, height=2.0)
        for axes, fit in zip(panels, shown.to_dict("records"), strict=True):
            cohorts = pairs.loc[pairs["age"] == fit["age"], ["number", "later_number"]]
            _draw_cohorts(axes, cohorts / unit.size, fit["slope"])
            r = number(fit["correlation"], 2)
            axes.set_title(f"Age {fit['age']} to {fit['age'] + lag}: r = {r}")
        figure.supxlabel(f"Number at the younger age ({common.count_heading(unit)})")
        figure.supylabel(f"Number {later}")
        return figure

    text = (
        f"A cohort's log numbers at one age and {later} have a median correlation of "
        f"{number(fits['correlation'].median(), 2)}."
    )
    if fits["pairs"].max() < 6:
        text += f" No age has more than {fits['pairs'].max()} cohorts, so this may well be chance."
    caption = f"how well each age predicts its cohort {later}. A point is a cohort."
    if len(shown) < len(fits):
        caption += " These are the most numerous ages; ages_consistency.csv has all."
    return [Paragraph(text), Figure(stock.name("age_consistency"), stock.title(caption), draw)]


def _draw_cohorts(axes: Axes, cohorts: pd.DataFrame, slope: float) -> None:
    earlier, later = cohorts["number"], cohorts["later_number"]
    centre, ends = np.exp(np.log(cohorts).mean()), np.array([earlier.min(), earlier.max()])
    axes.plot(ends, centre["later_number"] * (ends / centre["number"]) ** slope, color=style.GREY)
    axes.plot(earlier, later, "o", color=style.BLUE)
    for name, axis, values in (("x", axes.xaxis, earlier), ("y", axes.yaxis, later)):
        style.log_axis(axes, name)
        low, high = values.min() / 2, values.max() * 2
        ticks = LogLocator(subs=(1,) if high > 50 * low else (1, 2, 5), numticks=20)
        powers = np.log10([low, high])
        axis.set_ticks(ticks.tick_values(10 ** np.floor(powers[0]), 10 ** np.ceil(powers[1])))
        axes.set(**{f"{name}lim": (low, high)})
        axis.set_minor_locator(NullLocator())
