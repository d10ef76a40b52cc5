"""The report's sections on the production model."""

from collections.abc import Iterator

import pandas as pd

from pandalus.project.results import Results
from pandalus.report.blocks import Block, Headline, Paragraph, Section
from pandalus.report.numbers import Unit, listing, number, percent, year_span
from pandalus.report.sections.assess import advice, diagnostics, figures, tables
from pandalus.report.sections.assess.terms import Assessment

MODELS = {"schaefer": "Schaefer", "fox": "Fox", "pella_tomlinson": "Pella-Tomlinson"}


def sections(results: Results) -> list[Section]:
    """The stock's status, the risks of each catch, and how well the model fits."""
    if not results.has("trajectory"):
        return []
    found = Assessment(results)
    doubt = " The assessment failed its checks, so these figures may be wrong." * found.failed
    status, largest = _status(found), f"{_largest_catch(found)} {found.short_caveat}".strip()
    stock: list[Block] = [
        Paragraph(f"{_method(found)} {status}"),
        figures.history_figure(found),
        figures.kobe_figure(found),
        tables.status_table(found),
        tables.parameter_table(found),
        tables.trajectory_table(found),
    ]
    future: list[Block] = [
        Paragraph(f"{_assumptions(found)} {largest}"),
        tables.risk_table(found),
        figures.risk_figure(found),
        figures.projection_figure(found, "b_over_bmsy"),
        figures.projection_figure(found, found.mortality),
        tables.largest_catch_table(found),
        tables.yield_table(found),
        Paragraph(f"{_long_run(found)} {_rebuilding(found)}"),
    ]
    advised = [advice.section(found)] if results.has("advice") else []
    by_rule = any(section.summary for section in advised)
    return [
        Section("Stock status", stock, [status + doubt], _headlines(found), lead="Status"),
        *advised,
        Section(
            "Catch options and their risks", future, [largest], lead="" if by_rule else "Advice"
        ),
        Section("Fit of the production model", list(_fit(found))),
    ]


def _method(found: Assessment) -> str:
    names = found.inputs.loc[found.inputs["kind"] == "index", "name"].unique()
    predation = " with predation" * found.has_predator
    indices = f"{'indices' if len(names) > 1 else 'index'} {listing(names)}"
    return (
        f"A Bayesian {MODELS[found.settings['model']]} production model{predation} was fitted to "
        f"the catches of {year_span(found.years)} and the {indices}. "
        f"{found.points} {_mortality_form(found)} {_interim(found)}"
        "Estimates are posterior medians."
    )


def _mortality_form(found: Assessment) -> str:
    ratio, end = found.labels[found.mortality], found.settings["mortality_biomass"] or "start"
    if found.log_mortality:
        return (
            f"{ratio} is the instantaneous rate, from the biomass at the year's {end}, over "
            "MSY/Bmsy; it is above 1 where MSY is taken at Bmsy."
        )
    return f"{ratio} is the share removed of the biomass at the year's start, over MSY/Bmsy."


def _interim(found: Assessment) -> str:
    last = found.inputs[found.inputs["kind"] == "catch"].iloc[-1]
    expected = f"The catch of {last['year']} is an expected one, {found.amount(last['value'])}. "
    return "" if last["source"].startswith("series") else expected


def _interval(row: pd.Series) -> str:
    return f"90% interval {number(row['q05'], 2)} to {number(row['q95'], 2)}"


def _status(found: Assessment) -> str:
    biomass, mortality = (found.path(q).iloc[-1] for q in ("b_over_bmsy", found.mortality))
    risks, unit = found.table("status").iloc[-1], Unit(found.unit)
    msy = found.table("parameters").set_index("parameter").loc["MSY"]
    cause = "Mortality from fishing and predation" if found.has_predator else "Fishing mortality"
    return (
        f"At the end of {found.last_year}, biomass was {number(biomass['median'], 2)} times Bmsy "
        f"({_interval(biomass)}). The risk that it was below Bmsy is "
        f"{percent(risks['p_below_bmsy'], 1)}, and below Blim {percent(risks['p_below_blim'], 1)}. "
        f"{cause} was {number(mortality['median'], 2)} times {found.letter}msy, with a risk of "
        f"{percent(risks['p_above_fmsy'], 1)} of being above it. MSY is "
        f"{unit.text(msy['median'])} (quartiles {unit.number(msy['q25'])} and "
        f"{unit.number(msy['q75'])})."
    )


def _assumptions(found: Assessment) -> str:
    text = "Each catch is taken every year, and all options meet the same random variation."
    if not found.has_predator:
        return text
    given = found.settings["projection"]["predator"]
    latest = found.inputs.loc[found.inputs["kind"] == "predator", "value"].iloc[-1]
    levels = given if isinstance(given, list) else [latest if given is None else given]
    course = f"runs through {listing(map(found.amount, levels[:-1]))} and then " * (len(levels) > 1)
    return f"{text} The predator's biomass {course}is held at {found.amount(levels[-1])}."


def _largest_catch(found: Assessment) -> str:
    rows = found.table("largest_catch").query("criterion == 'above_fmsy'")
    rows = rows[rows["level"] == rows["level"].min()]
    first, last, unit = rows.iloc[0], rows.iloc[-1], Unit(found.unit)
    limit = f"the risk of exceeding {found.letter}msy"
    level = f"{100 * first['level']:g}%"
    if pd.isna(first["catch"]):
        return f"Even with no fishing, {limit} in {first['year']} is above {level}."
    text = (
        f"The largest catch that keeps {limit} within {level} in {first['year']} is "
        f"{unit.text(first['catch'])}."
    )
    if len(rows) > 1 and unit.text(last["catch"]) == unit.text(first["catch"]):
        text += f" It does so in every year to {last['year']}."
    elif len(rows) > 1 and pd.notna(last["catch"]):
        text += f" To keep it so in every year to {last['year']}, it is {unit.text(last['catch'])}."
    return text


def _long_run(found: Assessment) -> str:
    row = found.table("long_run").iloc[0]
    return (
        f"Fished at {found.letter}msy until {row['year']:.0f}, the stock would be below "
        f"{number(row['q25'], 2)} Bmsy one year in four, below {number(row['q10'], 2)} one year in "
        f"ten and below {number(row['q05'], 2)} one year in twenty; it would be below Btrigger "
        f"({found.btrigger}) in {percent(row['p_below_btrigger'])} of years."
    )


def _rebuilding(found: Assessment) -> str:
    row = found.table("rebuilding").set_index("process_error").loc["without"]
    if pd.isna(row["median"]):
        return "Even with no fishing, it would probably not rebuild from Blim to Bmsy in a century."
    longest = "over a hundred" if pd.isna(row["q95"]) else f"{row['q95']:.0f}"
    return (
        f"With no fishing and no process error, the years needed to rebuild from Blim to Bmsy are "
        f"{row['median']:.0f} (90% interval {row['q05']:.0f} to {longest})."
    )


def _headlines(found: Assessment) -> list[Headline]:
    rows = {
        f"B/Bmsy, end of {found.last_year}": found.path("b_over_bmsy").iloc[-1],
        f"{found.labels[found.mortality]}, {found.last_year}": found.path(found.mortality).iloc[-1],
    }
    failure = "FAILED its checks" * found.failed
    return [
        Headline(label, number(row["median"], 2), failure or _interval(row))
        for label, row in rows.items()
    ]


def _fit(found: Assessment) -> Iterator[Block]:
    yield diagnostics.fit_figure(found)
    yield tables.runs_table(found)
    if found.has("densities"):
        yield diagnostics.prior_figure(found)
    yield tables.prior_table(found)
    yield diagnostics.correlation_figure(found)
    yield diagnostics.trace_figure(found)
    if found.has("retro"):
        yield diagnostics.retrospective_figure(found)
        yield tables.retrospective_table(found)
    if found.has("sensitivities"):
        yield diagnostics.sensitivity_figure(found)
        yield tables.sensitivity_table(found)
    yield tables.input_table(found)
    yield tables.residual_table(found)
