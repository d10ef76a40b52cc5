"""The report's section on the survey-based TAC rule."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import matplotlib.figure
import numpy as np
import pandas as pd

from pandalus.figures import style
from pandalus.report.blocks import Block, Figure, Headline, Paragraph, Section, Table
from pandalus.report.numbers import Unit, count_unit, number, percent

if TYPE_CHECKING:
    from pandalus.project.results import Results

KINDS = {"point": "point value", "lower": "lower limit"}


def sections(results: Results) -> list[Section]:
    """The TACs, how they were reached, and how much they depend on M and on the forecast."""
    if not results.has("tac"):
        return []
    tac, workings = results.table("tac"), results.table("tac_workings")
    settings = results.settings("tac")["tac"]
    unit = Unit("kt") if tac["tac_point"].max() >= 10 else Unit("t", 1e-3)
    latest = tac.drop_duplicates("years_ahead", keep="last")
    summary = _advice(latest, unit, sound=all(check.passed for check in results.checks("tac")))
    blocks: list[Block] = [Paragraph(summary), Paragraph(_method(settings))]
    blocks += [_against_catch(tac, workings, unit), _inputs(workings, unit, settings)]
    blocks.append(_steps(workings, unit, settings))
    if results.has("tac_regression"):
        fit = results.table("tac_regression").iloc[0]
        blocks += [Paragraph(_forecast(fit, unit)), _regression(fit, workings, unit)]
    if settings["recruitment"]:
        blocks.append(_sensitivity(results.table("tac_sensitivity"), latest["year"], unit))
    next_year = latest.iloc[0]
    note = f"survey rule; {unit.text(next_year['tac_lower'])} from the lower limit"
    headline = Headline(f"TAC for {next_year['year']}", unit.text(next_year["tac_point"]), note)
    return [Section("TAC from the survey", blocks, [summary], [headline], lead="Advice")]


def _advice(latest: pd.DataFrame, unit: Unit, sound: bool) -> str:
    first, *later = latest.itertuples()
    text = (
        f"The survey-based rule gives a TAC for {first.year} of {unit.text(first.tac_point)}, or "
        f"{unit.text(first.tac_lower)} from the lower confidence limit of fishable biomass."
    )
    for row in later:
        text += (
            f" From a forecast of the stock, it gives {unit.text(row.tac_point)} and "
            f"{unit.text(row.tac_lower)} for {row.year}"
        )
        text += "." if sound else ", but that forecast failed its check and should not be used."
    return text


def _method(settings: dict[str, Any]) -> str:
    recruits = (
        f", adds what age 2 above or below its {settings['age2_years']}-year mean will bring to "
        "the fishery,"
    )
    return (
        "The rule (Kanneworff and Wieland 2003) takes any end effect off the survey's fishable "
        f"biomass{recruits * settings['recruitment']} and multiplies by the mean exploitation rate "
        f"of the last {settings['exploitation_years']} years. The lower limit lies "
        f"{settings['standard_errors']:g} standard errors down. The rule carries recent "
        "exploitation forward: it does not test whether that rate can be sustained."
    )


def _against_catch(tac: pd.DataFrame, workings: pd.DataFrame, unit: Unit) -> Figure:
    catch = workings[workings["basis"] == "survey"]
    by_year = tac.set_index("year").reindex(range(tac["year"].min(), tac["year"].max() + 1))
    ahead = by_year[by_year["years_ahead"] == 2]

    def draw() -> matplotlib.figure.Figure:
        figure, (axes,) = style.panels(height=3.2)
        axes.bar(catch["year"], catch["catch_kt"] / unit.size, color="#c8c8c8", label="Catch")
        for at, (kind, words) in enumerate(KINDS.items()):
            look, column = style.series_style(at), f"tac_{kind}"
            axes.plot(by_year.index, by_year[column] / unit.size, label=f"TAC, {words}", **look)
            axes.plot(ahead.index, ahead[column] / unit.size, mfc="white", ms=6, **look)
        axes.set(ylabel=f"Catch and TAC ({unit.name})", ylim=(0, None))
        style.year_axis(axes)
        style.legend_above(figure, axes)
        return figure

    caption = "The TAC that the rule gives for each year, against that year's catch."
    caption += " Open marks rest on a forecast." * (not ahead.empty)
    return Figure("tac_against_catch", caption, draw)


def _years(workings: pd.DataFrame) -> pd.Series:
    return workings["year"].astype(str) + np.where(workings["basis"] == "forecast", "*", "")


def _starred(workings: pd.DataFrame) -> str:
    return " The starred row is a forecast." * bool((workings["basis"] == "forecast").any())


def _count_unit(billions: pd.Series) -> Unit:
    unit = count_unit(billions * 1e9)
    return Unit(unit.name, unit.size / 1e9)


def _inputs(table: pd.DataFrame, unit: Unit, settings: dict[str, Any]) -> Table:
    count = _count_unit(table["age2_bn"])
    columns = {
        "Year": (_years(table), 0),
        f"Catch ({unit.name})": (table["catch_kt"] / unit.size, 1),
        f"Fishable biomass ({unit.name})": (table["fishable_kt"] / unit.size, 1),
        "CV (%)": (100 * table["cv"], 1),
        "End effect (%)": (100 * table["end_effect"], 1),
        "Exploitation rate": (table["exploitation"], 3),
    }
    if settings["recruitment"]:
        columns[f"Age 2 ({count.name})"] = (table["age2_bn"] / count.size, 2)
        columns["Length at age 3 (mm)"] = (table["age3_length_mm"], 1)
        columns["Age 3 retained"] = (table["age3_prop_retained"], 2)
    return _table("tac_inputs", f"Inputs of the TAC rule.{_starred(table)}", columns)


def _steps(workings: pd.DataFrame, unit: Unit, settings: dict[str, Any]) -> Table:
    table, count = workings.dropna(subset="tac_next_point_kt"), _count_unit(workings["age2_bn"])
    columns = {
        "Survey year": (_years(table), 0),
        f"Corrected biomass ({unit.name})": (table["corrected_kt"] / unit.size, 1),
        f"Lower limit ({unit.name})": (table["lower_kt"] / unit.size, 1),
    }
    if settings["recruitment"]:
        columns[f"Age 2 less its mean ({count.name})"] = (table["age2_diff_bn"] / count.size, 2)
        columns[f"Recruitment term ({unit.name})"] = (table["recruit_term_kt"] / unit.size, 1)
    columns["Mean exploitation rate"] = (table["exploitation_mean"], 3)
    columns["TAC year"] = (table["year"] + 1, 0)
    for kind, words in KINDS.items():
        columns[f"TAC, {words} ({unit.name})"] = (table[f"tac_next_{kind}_kt"] / unit.size, 1)
    caption = f"From each survey to the next year's TAC.{_starred(table)}"
    if _starred(table):
        caption += f" Its exploitation rate is the mean of {settings['long_term_years']} years."
    return _table("tac_steps", caption, columns)


def _table(name: str, caption: str, columns: dict[str, tuple[pd.Series, int]]) -> Table:
    frame = pd.DataFrame({heading: values for heading, (values, _) in columns.items()})
    numeric = frame.select_dtypes("number").columns
    return Table(name, caption, frame, {heading: columns[heading][1] for heading in numeric})


def _forecast(fit: pd.Series, unit: Unit) -> str:
    return (
        f"Fishable biomass in {fit['year']:.0f} is forecast at {unit.text(fit['forecast_kt'])} "
        f"from numbers at age 2 two years before, which explain {percent(fit['r_squared'])} of its "
        f"variance over {fit['n']:.0f} years. The 95% prediction interval is "
        f"{unit.number(fit['lower_kt'])} to {unit.text(fit['upper_kt'])}. The second TAC's lower "
        "limit allows for the survey's CV only, and not for this error."
    )


def _regression(fit: pd.Series, workings: pd.DataFrame, unit: Unit) -> Figure:
    by_year, count = workings.set_index("year"), _count_unit(workings["age2_bn"])
    pairs = by_year[["age2_bn"]].assign(later=by_year["fishable_kt"].shift(-2))
    pairs = pairs.loc[int(fit["first_year"]) : int(fit["last_year"])].dropna()

    def draw() -> matplotlib.figure.Figure:
        figure, (axes,) = style.panels(height=3.0)
        ends = np.array([0, 1.05 * max(pairs["age2_bn"].max(), fit["age2_bn"])])
        line = fit["intercept_kt"] + fit["slope"] * ends
        axes.plot(ends / count.size, line / unit.size, color=style.GREY, label="Regression")
        axes.plot(pairs["age2_bn"] / count.size, pairs["later"] / unit.size, "o", label="Surveys")
        low, middle, high = fit[["lower_kt", "forecast_kt", "upper_kt"]] / unit.size
        look: dict[str, Any] = {
            "fmt": "s",
            "color": style.RED,
            "label": f"Forecast for {fit['year']:.0f}",
        }
        axes.errorbar(
            fit["age2_bn"] / count.size, middle, [[middle - low], [high - middle]], **look
        )
        axes.set(xlabel=f"Age 2 ({count.name})", xlim=(0, None), ylim=(0, None))
        axes.set(ylabel=f"Biomass two years later ({unit.name})")
        style.legend_above(figure, axes)
        return figure

    caption = "The forecast of fishable biomass, with its 95% prediction interval."
    return Figure("tac_forecast", caption, draw)


def _sensitivity(sensitivity: pd.DataFrame, latest: pd.Series, unit: Unit) -> Table:
    table = sensitivity[sensitivity["year"].isin(latest)]
    columns = {"TAC year": (table["year"], 0), "M (per year)": (table["natural_mortality"], 2)}
    for kind, words in KINDS.items():
        columns[f"TAC, {words} ({unit.name})"] = (table[f"tac_{kind}"] / unit.size, 1)
        columns[f"Change, {words} (%)"] = (100 * table[f"change_{kind}"], 1)
    most = sensitivity[["change_point", "change_lower"]].abs().max(axis=None)
    caption = (
        "The latest TACs at other natural mortalities of the recruits. Over all years and these "
        f"values of M, no TAC changes by more than {number(100 * most, 1)}%."
    )
    return _table("tac_sensitivity", caption, columns)
