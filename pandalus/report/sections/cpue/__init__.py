"""The report's section on standardised catch rates."""

from collections.abc import Iterator

import pandas as pd

from assessment.cpue import COMBINED
from pandalus.project.results import Results
from pandalus.report.blocks import Block, Headline, Paragraph, Section
from pandalus.report.numbers import listing, number, percent, year_span
from pandalus.report.sections.cpue import figures, tables
from pandalus.report.sentences import summarise
from schemas.wording import counted

MOST_FLEETS_IN_FULL = 6
CAUSES = {
    "not_linked": "no vessel, or other factor, links it to the other years",
    "empty_cells": "an area or other level was not fished",
    "no_catch": "all catches were zero",
    "only_year": "there is no other year to compare it with",
    "not_joined": "none of the joined fleets fished",
}


def sections(results: Results) -> list[Section]:
    """The index, then each fleet's diagnostics."""
    if not results.has("cpue"):
        return []
    index, fleets = results.table("cpue"), results.table("cpue_fleets")
    base = results.settings("cpue").get("cpue", {}).get("base_year")
    scale = "mean = 1" if base is None else f"{base} = 1"
    combined = index[index["fleet"] == COMBINED].set_index("year")
    summary, errors = _summary(combined, scale), _errors(fleets)
    blocks = [
        Paragraph(f"{_method(fleets)} {summary}"),
        *_gaps(index, several=len(fleets) > 1),
        figures.index_figure(index, scale, errors),
        tables.index_table(index, scale, errors),
        tables.fleet_table(fleets),
        tables.filter_table(results.table("cpue_filters")),
        tables.deviance_table(results.table("cpue_deviance"), clustered=_clusters(fleets).any()),
        *_diagnostics(results, fleets),
    ]
    return [Section("Standardised catch rates", blocks, [summary], [_headline(combined, scale)])]


def _method(fleets: pd.DataFrame) -> str:
    span = year_span([fleets["first_year"].min(), fleets["last_year"].max()])
    text = (
        f"Catch per hour in {counted(fleets['records'].sum(), 'logbook record')} of {span} was "
        "standardised with a multiplicative model"
    )
    joined = fleets[fleets["weight"] > 0]
    if len(fleets) == 1:
        return f"{text} of {listing(fleets['terms'].iloc[0].split(' + '))}."
    if len(joined) == 1:
        return f"{text} for each fleet. The combined index is that of {joined['fleet'].iloc[0]}."
    return (
        f"{text} for each fleet. The indices of {listing(joined['fleet'])} were joined through "
        "the years that they share."
    )


def _clusters(fleets: pd.DataFrame) -> pd.Series:
    """What each fleet's errors are clustered by, or "". Release 0.1 stored no such column."""
    return (
        fleets.set_index("fleet").reindex(columns=["cluster"])["cluster"].astype("str").fillna("")
    )


def _errors(fleets: pd.DataFrame) -> str:
    """A sentence on what the errors of the combined index assume."""
    clusters = _clusters(fleets[fleets["weight"] > 0])
    ways = [
        (f"are clustered by {columns}" if columns else "take the records as independent")
        + (f" in {listing(names.index)}" if clusters.nunique() > 1 else "")
        for columns, names in clusters.groupby(clusters, sort=False)
    ]
    return f"The errors {'; they '.join(ways)}."


def _summary(combined: pd.DataFrame, scale: str) -> str:
    # Only the last CV is given: the years' errors are correlated, so two do not test a change.
    text = summarise(f"Standardised CPUE ({scale})", combined["index"], cv=combined["cv"].tail(1))
    if combined["part_year"].iloc[-1]:
        text += f" The logbooks of {combined.index[-1]} cover only part of the year."
    return text


def _headline(combined: pd.DataFrame, scale: str) -> Headline:
    last = combined.dropna(subset="index").iloc[-1]
    part = "; part year" if last["part_year"] else ""
    note = f"{scale}; CV {percent(last['cv'], 1)}{part}"
    return Headline(f"Standardised CPUE, {last.name}", number(last["index"]), note)


def _gaps(index: pd.DataFrame, *, several: bool) -> Iterator[Paragraph]:
    for (fleet, status), rows in index.groupby(["fleet", "status"], sort=False):
        if status == "ok" or (fleet == COMBINED and status != "not_joined"):
            continue
        owner = f"The index of fleet {fleet}" if several else "The index"
        owner = "The combined index" if fleet == COMBINED else owner
        years = listing(rows["year"], most=12)
        if status == "filled":
            text = f"{owner} for {years} rests in part on values filled in for unfished cells."
        elif status == "few_clusters":
            text = f"{owner} for {years} rests on too few clusters, so its CV is in part borrowed."
        else:
            text = f"{owner} cannot be estimated for {years}: {CAUSES[status]}."
        yield Paragraph(text, warning=True)


def _diagnostics(results: Results, fleets: pd.DataFrame) -> Iterator[Block]:
    fitted = fleets[fleets["fleet"].isin(results.table("cpue_steps")["fleet"])]
    shown = fitted.nlargest(MOST_FLEETS_IN_FULL, "records").sort_index()
    if len(shown) < len(fitted):
        yield Paragraph(f"Diagnostics are drawn for the {len(shown)} fleets with most records.")
    for position, fleet in enumerate(shown["fleet"], 1):
        steps, influence, residuals, quantiles = (
            (table := results.table(f"cpue_{name}"))[table["fleet"] == fleet]
            for name in ("steps", "influence", "residuals", "quantiles")
        )
        subject = f"Fleet {fleet}" if len(fleets) > 1 else "CPUE model"
        if steps["step"].nunique() > 1:
            yield figures.term_figure(f"cpue_terms_{position}", subject, steps, influence)
        if results.has("cpue_effects"):
            effects = (table := results.table("cpue_effects"))[table["fleet"] == fleet]
            if len(effects):
                yield figures.effect_figure(f"cpue_effects_{position}", subject, effects)
        yield figures.residual_figure(f"cpue_residuals_{position}", subject, residuals, quantiles)
