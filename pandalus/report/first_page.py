"""The working group's page: the advice, the status and the survey's trend, with one figure."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import matplotlib.figure
import pandas as pd
from matplotlib.axes import Axes

from pandalus.figures import style
from pandalus.project.results import Results
from pandalus.report.blocks import Figure, Point, Section
from pandalus.report.numbers import listing, percent
from pandalus.report.sections.survey import plots
from pandalus.report.sections.survey.stock import REASONS, Stock, estimated_area
from pandalus.report.sentences import against_last_year
from pandalus.report.species import MOST_SHOWN, ranked_species, shown_species
from schemas.wording import counted

LEADS = ("Advice", "Status", "Survey")
LEAST_GAP = 0.001  # a smaller share of the area is told without its figure
MOST_OTHERS = 2  # summaries shown where there is no advice, status or survey


@dataclass(frozen=True)
class Panel:
    """One part of the figure, with the caption's words for it."""

    draw: Callable[[Axes], None]
    words: str


def findings(
    results: Results, sections: Sequence[Section], chosen: Sequence[str]
) -> tuple[list[Point], list[Section]]:
    """The first page's sentences, and the sections without the summaries that these took."""
    stocks = _stocks(results, chosen)
    leads = LEADS if len(stocks) < 2 else LEADS[:2]
    taken = [each for each in sections if each.lead in leads and each.summary]
    points = [
        Point(f"{lead}.", " ".join(said))
        for lead in leads
        if (said := [text for each in taken if each.lead == lead for text in each.summary])
    ]
    if len(stocks) > 1:
        points += _trends(results, stocks)
    elif stocks and points and points[-1].label == "Survey.":
        points[-1] = replace(points[-1], text=f"{points[-1].text} {_hauls_behind(results)}")
    if not points:
        taken = [each for each in sections if each.summary][:MOST_OTHERS]
        points = [Point("", " ".join(each.summary)) for each in taken]
    titles = {each.title for each in taken}
    return points, [replace(s, summary=()) if s.title in titles else s for s in sections]


def figure(results: Results, sections: Sequence[Section], chosen: Sequence[str]) -> Figure | None:
    """The stock's status beside the survey's series; with neither, the first figure there is."""
    panels = _status_panels(results) if "assess" in chosen and results.has("trajectory") else []
    stocks = [stock for stock in _stocks(results, chosen) if stock.caught]
    if panels and len(stocks) > 1:  # nothing says which of them was assessed
        stocks = []
    if not panels and stocks and all(len(stock.total) == 1 for stock in stocks):
        panels, stocks = [_one_survey_panel(stocks)], []
    panels += [_survey_panel(stock, stocks) for stock in stocks]
    if not panels:
        first = (block for each in sections for block in each.blocks if isinstance(block, Figure))
        return next((replace(block, name="first_page") for block in first), None)

    def draw() -> matplotlib.figure.Figure:
        height = 2.1 if len(panels) <= 3 else 1.5
        drawn, axes = style.panels(len(panels), columns=2 if len(panels) == 4 else 3, height=height)
        for one, panel in zip(axes, panels, strict=True):
            panel.draw(one)
        return drawn

    return Figure("first_page", " ".join(dict.fromkeys(each.words for each in panels)), draw)


def _stocks(results: Results, chosen: Sequence[str]) -> list[Stock]:
    codes = shown_species(results)[:MOST_SHOWN] if "survey" in chosen else []
    return [Stock(results, code) for code in codes]


def _hauls_behind(results: Results) -> str:
    years = results.table("swept_area")["year"]
    count = int((years == years.max()).sum())
    return f"The survey of {years.max()} had {counted(count, 'valid haul')}."


def _name(stock: Stock) -> str:
    return stock.title("").removesuffix(": ")


def _trends(results: Results, stocks: Sequence[Stock]) -> list[Point]:
    """One sentence for each species, and then what they all rest on."""
    others = len(ranked_species(results)) - len(stocks)
    rest = f" The table 'Survey biomass of every species' has the other {others:,} species."
    points = [Point(f"{_name(stock)}.", _trend(stock)) for stock in stocks]
    return [*points, Point("", _hauls_behind(results) + rest * bool(others))]


def _trend(stock: Stock) -> str:
    total, unit, limits = stock.total, stock.unit, stock.total[["lower_t", "upper_t"]]
    biomass, cv = total["biomass_t"], total["cv"]
    if len(total) == 1 and pd.notna(cv.iloc[0]):
        amount, error = unit.text(biomass.iloc[0]), percent(cv.iloc[0], 1)
        text = f"Survey biomass in {stock.year} was {amount} (CV {error})."
    else:
        text = against_last_year("Survey biomass", biomass, unit, cv=cv, limits=limits)
    compared = total.dropna(subset="biomass_t").iloc[-2:]
    reasons = REASONS | {"filled": "strata are filled in from other years"}
    said = compared["status"].map(reasons)
    gaps = (1 - estimated_area(compared) / compared["area_km2"])[compared["status"] == "gaps"]
    for year, share in gaps[gaps >= LEAST_GAP].items():
        said[said.index == year] = f"{percent(share, 1)} of the area has no estimate"
    flaws = [
        f"in {listing(years.index)}, " * (len(total) > 1) + str(reason)
        for reason, years in said.groupby(said, sort=False)
    ]
    return f"{text.removesuffix('.')}; {listing(flaws)}." if flaws else text


def _survey_panel(stock: Stock, stocks: Sequence[Stock]) -> Panel:
    def draw(axes: Axes) -> None:
        plots.estimates(axes, stock.total, 1 / stock.unit.size)
        plots.years_on(axes, stock.total.index, ticks=4)
        name = plots.short(_name(stock), 22) if len(stocks) > 1 else "Survey biomass"
        axes.set_title(f"{name} ({stock.unit.name})")

    key = plots.marker_key(pd.concat([each.total for each in stocks], ignore_index=True))
    return Panel(draw, f"Survey biomass, with {stock.interval}s.{key}")


def _one_survey_panel(stocks: Sequence[Stock]) -> Panel:
    """With one year there is no trend, so the species stand side by side."""
    first, unit = stocks[0], stocks[0].unit
    rows = pd.concat([stock.total for stock in stocks], ignore_index=True)

    def draw(axes: Axes) -> None:
        plots.estimates(axes, rows, 1 / unit.size, joined=False)
        axes.set_xticks(rows.index, [textwrap.fill(plots.short(_name(s)), 12) for s in stocks])
        axes.set(xlim=(-0.5, len(rows) - 0.5), ylabel=f"Biomass ({unit.name})")

    words = f"Survey biomass in {first.year}, with its {first.interval}."
    return Panel(draw, words + plots.marker_key(rows))


def _status_panels(results: Results) -> list[Panel]:
    from pandalus.report.sections.assess import figures, terms  # loads the assessment's library

    found = terms.Assessment(results)
    letter, flim = found.letter, found.settings["flim"]
    words = (
        f"Biomass and mortality by the assessment: {figures.BANDS}. Dashed lines are Bmsy and "
        f"{letter}msy, dotted ones Blim and {flim:g} {letter}msy, and the dash-dotted one "
        f"Btrigger ({found.btrigger})."
    )

    def draw(quantity: str, axes: Axes) -> None:
        figures.ratio_panel(axes, found, quantity)
        figures.year_ticks(axes, 4)
        axes.set(title=found.labels[quantity], ylabel="")

    return [Panel(partial(draw, name), words) for name in ("b_over_bmsy", found.mortality)]
